"""Run the dynamic program along a route, carrying the surviving subspaces from site to site."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..analytic.enclosure import Enclosure
from ..analytic.landscape import Disc, Point
from ..analytic.route import Leg, Stop
from ..analytic.subspace import Subspace
from ..local.structure import Site
from ..progress import announce
from .intersection import Decomposition, intersections

#: The choices made so far, as pairs of a site and an index.
Label = tuple[tuple[Site, int], ...]
Enclose = Callable[[Disc], Sequence[Enclosure]]


@dataclass
class Journey:
    """What one pass over a route found."""

    #: For each tree of the route, the labels that survive it.
    survivors: list[list[Label]] = field(default_factory=list)
    steps: list[tuple[Site, list[Label]]] = field(default_factory=list)
    #: The subspaces of each site that were brought to the reference point.
    at_hub: list[tuple[Site, Decomposition]] = field(default_factory=list)


def travel(route: Sequence[Stop], enclose: Enclose, most: int) -> Journey | None:
    """Follow the route. Give up as soon as more than ``most`` tuples survive anywhere."""
    journey = Journey()
    arrivals: dict[Site, list[tuple[Point, Decomposition]]] = {stop.site: [] for stop in route}
    for number, stop in enumerate(route, start=1):
        announce(f"numerical continuation, point {number} of {len(route)}")
        alive = _meet(stop, enclose(stop.disc), arrivals[stop.site])
        if len(alive) > most:
            return None
        if alive and stop.leg:
            alive = _carry(alive, stop.leg, enclose)
        if alive and stop.leg and stop.leg.destination is None:
            journey.at_hub.append((stop.site, alive))
            continue
        journey.steps.append((stop.site, list(alive)))
        if not alive:
            journey.survivors = [[]]
            return journey
        if stop.leg and stop.leg.destination:
            arrivals[stop.leg.destination].append((stop.leg.waypoints[-1], alive))
        else:
            journey.survivors.append(list(alive))
    at_hub = intersections(decomposition for _, decomposition in journey.at_hub)
    for (site, _), alive in zip(journey.at_hub, at_hub):
        if len(alive) > most:
            return None
        journey.steps.append((site, list(alive)))
    if journey.at_hub:
        journey.survivors.append(list(alive))
    return journey


def _meet(
    stop: Stop, enclosures: Sequence[Enclosure], arrivals: Sequence[tuple[Point, Decomposition]]
) -> Decomposition:
    """Intersect what arrived with each part, in its coordinates, and move on to the exit."""
    alive: Decomposition = {}
    for index, enclosure in enumerate(enclosures):
        if not enclosure.conditions.dimension():
            continue
        decompositions = [{((stop.site, index),): enclosure.conditions}] + [
            {label: space.preimage(enclosure.jets[point]) for label, space in arrived.items()}
            for point, arrived in arrivals
        ]
        *_, common = intersections(decompositions)
        for label, space in common.items():
            alive[label] = space.image(enclosure.jets[stop.leg.waypoints[0]]) if stop.leg else space
    return alive


def _carry(alive: Decomposition, leg: Leg, enclose: Enclose) -> Decomposition:
    """Move subspaces from the first waypoint of a leg to the last."""
    for disc in leg.discs:
        (enclosure,) = enclose(disc)
        if not enclosure.conditions.dimension():
            return {}
        entrance, way_out = (enclosure.jets[point] for point in disc.points)
        inside: dict[Label, Subspace] = {
            label: enclosure.conditions.intersection(space.preimage(entrance))
            for label, space in alive.items()
        }
        alive = {label: s.image(way_out) for label, s in inside.items() if s.dimension()}
    return alive

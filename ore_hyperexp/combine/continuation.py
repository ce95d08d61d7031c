"""Run the dynamic program along a route, carrying the surviving subspaces from site to site."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ..analytic.enclosure import Enclosure
from ..analytic.landscape import Disc, Point
from ..analytic.route import Leg, Stop
from ..analytic.subspace import Subspace
from ..local.parts import Part
from ..local.structure import LocalStructure, Site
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
    #: Parts that no solution has, if the pass ended early because a shorter route will now do.
    ruled_out: frozenset[Part] = frozenset()


def travel(structure: LocalStructure, route: Sequence[Stop], enclose: Enclose) -> Journey | None:
    """Follow the route. Give up as soon as more than ``2r`` tuples survive anywhere."""
    journey, most = Journey(), 2 * structure.equation.order
    arrivals: dict[Site, list[tuple[Point, Decomposition]]] = {stop.site: [] for stop in route}
    for number, stop in enumerate(route, start=1):
        announce(f"numerical continuation, point {number} of {len(route)}")
        everything = enclose(stop.disc)
        enclosures = {index: everything[index] for index in structure.open_indices(stop.site)}
        alive = _meet(stop, enclosures, arrivals[stop.site])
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
        journey.ruled_out = _worth_ruling_out(structure, alive, route[number:])
        if journey.ruled_out:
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


def _worth_ruling_out(
    structure: LocalStructure, alive: Decomposition, ahead: Sequence[Stop]
) -> frozenset[Part]:
    """
    Return the parts that have died out, if that spares more sites than have been visited.

    The conjugates of a solution are solutions. So a choice that no solution has at one site
    takes its conjugates with it, at all the sites of the place.
    """
    taken = {pair for label in alive for pair in label}
    dead = frozenset(
        choice.part
        for site in {site for site, _ in taken}
        for index, choice in enumerate(site.choices)
        if (site, index) not in taken
    )
    after = replace(structure, ruled_out=structure.ruled_out | dead)
    settled = sum(len(after.open_indices(stop.site)) < 2 for stop in ahead)
    return dead - structure.ruled_out if settled > len(next(iter(alive))) else frozenset()


def _meet(
    stop: Stop, enclosures: dict[int, Enclosure], arrivals: Sequence[tuple[Point, Decomposition]]
) -> Decomposition:
    """Intersect what arrived with each part, in its coordinates, and move on to the exit."""
    alive: Decomposition = {}
    for index, enclosure in enclosures.items():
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

"""
A route: a disc at each visited site, and chains of ordinary discs that join them in a forest.

Monodromy fixes the line of a hyperexponential solution, so any path will do. Nothing here has
to be rigorous, since :class:`~.landscape.Landscape` certifies each disc and each point.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.rational_field import QQ

from ..local.structure import Site
from .landscape import GAUSSIAN, Disc, Landscape, Point

#: A disc's radius is half the distance to the nearest site, times this if that saves a disc.
_STRETCH = 1.2
#: How far a leg may bow out to avoid a site, as a fraction of its length.
_BENDS = (0, 0.25, -0.25, 0.5, -0.5, 1, -1)


@dataclass(frozen=True)
class Leg:
    """The way from one site's disc to the next. Disc ``k`` holds waypoints ``k`` and ``k + 1``."""

    #: The site at the far end, or ``None`` for the reference point.
    destination: Site | None
    waypoints: Sequence[Point]
    discs: Sequence[Disc]


@dataclass(frozen=True)
class Stop:
    """A visited site, and the leg that leaves it, if any."""

    site: Site
    disc: Disc
    leg: Leg | None


def plan_route(
    landscape: Landscape, sites: Sequence[Site], accuracy: int, most_terms: int, hub: Point | None
) -> list[Stop]:
    """
    Return the stops, each before its destination, leaving out what needs too many terms.

    With a ``hub``, every leg ends there. Otherwise the legs follow a shortest spanning tree.
    """
    planner = _Planner(landscape, accuracy, most_terms)
    links = [(site, None) for site in sites] if hub is not None else planner.tree(sites)
    legs = {site: planner.leg(site, destination, hub) for site, destination in links}
    points: dict[Site | None, list[Point]] = {site: [] for site in (*sites, None)}
    for site, leg in legs.items():
        if leg:
            points[site].append(leg.waypoints[0])
            points[leg.destination].append(leg.waypoints[-1])
    discs = {site: landscape.disc(site, points[site], accuracy, most_terms) for site in legs}
    stops = [Stop(site, disc, legs[site]) for site, disc in discs.items() if disc]
    if len(stops) < len(sites):
        return plan_route(landscape, [stop.site for stop in stops], accuracy, most_terms, hub)
    return stops


class _Planner:
    def __init__(self, landscape: Landscape, accuracy: int, most_terms: int) -> None:
        self.landscape, self.accuracy, self.most_terms = landscape, accuracy, most_terms
        self.plane = ComplexField(landscape.precision)
        self.positions = {site: self.plane(z.mid()) for site, z in landscape.positions.items()}

    def tree(self, sites: Sequence[Site]) -> list[tuple[Site, Site | None]]:
        """Link each site to the next towards the outermost, and that to infinity (Prim)."""
        finite = [site for site in sites if not site.is_infinity]
        root = self.landscape.infinity if len(finite) < len(sites) else None
        links: list[tuple[Site, Site | None]] = [(root, None)] if root else []
        nearest: dict[Site, tuple[Any, Site | None]] = {
            site: (float("inf"), root)
            for site in sorted(finite, key=lambda s: -abs(self.positions[s]))
        }
        while nearest:
            site = min(nearest, key=lambda s: nearest[s][0])
            links.append((site, nearest.pop(site)[1]))
            for other, (distance, _) in nearest.items():
                if (new := abs(self.positions[other] - self.positions[site])) < distance:
                    nearest[other] = (new, site)
        return links[::-1]

    def leg(self, site: Site, destination: Site | None, hub: Point | None) -> Leg | None:
        """Join the site's disc to that of the destination, or to the hub."""
        if destination is None and hub is None:
            return None
        if destination is None:
            end, end_reach = self.plane(hub), 0
            start, start_reach = self._anchor(site, end)
        else:
            start, start_reach = self._anchor(site, self.plane.zero())
            end, end_reach = self._anchor(destination, start)
        path = self._path(start, start_reach, end, end_reach)
        if path is None:
            return None
        waypoints = [self._ordinary_near(z) for z in path]
        if destination is None:
            waypoints[-1] = hub
        discs = []
        for a, b in zip(waypoints, waypoints[1:]):
            centre = self._ordinary_near(self.plane(a + b) / 2, abs(self.plane(a - b)))
            if not (disc := self.landscape.disc(centre, [a, b], self.accuracy, self.most_terms)):
                return None
            discs.append(disc)
        return Leg(destination, waypoints, discs)

    def _anchor(self, site: Site, towards: ComplexNumber) -> tuple[ComplexNumber, Any]:
        """Return a disc that the site's own series cover. For infinity it is a single point."""
        if site.is_infinity:
            outermost = max((abs(z) for z in self.positions.values()), default=0)
            direction = towards / abs(towards) if towards else self.plane.one()
            return direction * (max(2 * outermost, abs(towards)) or 1), 0
        z = self.positions[site]
        distances = [abs(z - other) / 2 for s, other in self.positions.items() if s is not site]
        return z, min(distances, default=max(abs(z), 1))

    def _path(
        self, a: ComplexNumber, reach_a: Any, b: ComplexNumber, reach_b: Any
    ) -> list[Any] | None:
        length = abs(b - a)
        if length <= _STRETCH * (reach_a + reach_b):
            return [a + (b - a) * (reach_a / (reach_a + reach_b))] if length else [a]
        middle = (a + b) / 2
        in_the_way = any(abs(z - middle) < 0.49 * length for z in self.positions.values())
        paths = []
        for bend in _BENDS if in_the_way else [0]:
            corner = middle + (b - a) * self.plane(0, bend)
            start = a + (corner - a) * (reach_a / abs(corner - a))
            end = b + (corner - b) * (reach_b / abs(corner - b))
            paths.append(self._walk(start, [corner, end] if bend else [end]))
        return min(filter(None, paths), key=len, default=None)

    def _walk(self, start: ComplexNumber, goals: list[ComplexNumber]) -> list[Any] | None:
        """Cross one ordinary disc after another. Give up if a site blocks the way."""
        path, smallest = [start], QQ(2) ** (16 - self.landscape.precision)
        for goal in goals:
            while remaining := abs(goal - path[-1]):
                direction = (goal - path[-1]) / remaining
                step = min(
                    (_stride((path[-1] - z) / direction) for z in self.positions.values()),
                    default=remaining,
                )
                if step <= smallest * abs(path[-1]) or len(path) > self.most_terms:
                    return None
                path.append(goal if remaining <= _STRETCH * step else path[-1] + direction * step)
        return path

    def _ordinary_near(self, z: ComplexNumber, scale: Any = None) -> Point:
        """Round to a short dyadic point, by little compared with the distance to any site."""
        scale = scale or min((abs(z - site) for site in self.positions.values()), default=1)
        grid = QQ(2) ** (self.plane(scale).real().log2().floor() - 4)
        rounded = GAUSSIAN([(c.exact_rational() / grid).round() * grid for c in z])
        nudged = (rounded + grid * (1 - QQ(2) ** -k) for k in count())
        return next(point for point in nudged if self.landscape.is_ordinary(point))


def _stride(w: ComplexNumber) -> Any:
    """Return the largest ``2h`` with ``|w + h| >= 2h``: a disc that keeps its distance from 0."""
    return 2 * (w.real() + (w.real() ** 2 + 3 * w.norm()).sqrt()) / 3

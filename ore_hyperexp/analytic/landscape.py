"""The singular points as seen from a disc: how far they are, and what they do to the tail bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, zip_longest
from math import ceil, inf
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.real_arb import RBF, RealBall

from ..algebra.embeddings import rising_precisions
from ..local.structure import LocalStructure, Site
from .tail_bound import TailBound

#: The field of the ordinary points on a route.
GAUSSIAN = QuadraticField(-1, "I")
Point = Any

#: Where the outer circle of the tail bound may lie, between the inner one and the nearest site.
_OUTER_CIRCLES = (1 / 8, 1 / 2, 3 / 4, 7 / 8, 15 / 16)


@dataclass(frozen=True, eq=False)
class Disc:
    """A centre, and the ordinary points at which its series are summed, to so many terms."""

    centre: Site | Point
    points: Sequence[Point]
    bound: TailBound
    terms: int

    @property
    def site(self) -> Site | None:
        return self.centre if isinstance(self.centre, Site) else None

    @property
    def at_infinity(self) -> bool:
        return self.site is not None and self.site.is_infinity

    def local_variable(self, point: Point, precision: int) -> ComplexBall:
        return _local_variable(self.centre, point, precision)


def _local_variable(centre: Site | Point, point: Point, precision: int) -> ComplexBall:
    balls = ComplexBallField(precision)
    if not isinstance(centre, Site):
        return balls(point - centre)
    if centre.is_infinity:
        return balls(1 / point)
    # The point differs from the centre, but may be close to it.
    attempts = (
        ComplexBallField(bits)(point) - centre.position(bits)
        for bits in rising_precisions(precision + 16)
    )
    return balls(next(t for t in attempts if t.accuracy() >= precision))


class Landscape:
    """The finite sites as well-separated balls, with the worst part at each."""

    def __init__(self, structure: LocalStructure, hub: Point | None = None) -> None:
        self.structure = structure
        *finite, self.infinity = structure.sites
        embedding, leading = structure.equation.constants.embedding, structure.equation.operator[-1]
        self._leading = cache(lambda bits: embedding.on(leading, bits))
        if hub is not None and not self.is_ordinary(hub):
            raise ValueError(f"reference_point={hub} is a singular point; choose another")
        for self.precision in rising_precisions():
            self.positions = {site: site.position(self.precision) for site in finite}
            marks = list(self.positions.values())
            marks += [] if hub is None else [ComplexBallField(self.precision)(hub)]
            resolution = 2 ** (self.precision - 40)
            if all(abs(a - b) * resolution > abs(a) + abs(b) for a, b in combinations(marks, 2)):
                break
        self._worst = {site: _worst_coefficients(site) for site in structure.sites}

    def is_ordinary(self, point: Point) -> bool:
        """Decide whether the leading coefficient is non-zero: by balls, or else exactly."""
        enclosures = (self._leading(bits) for bits in (128, 1024, 8192))
        if any(not p(p.base_ring()(point)).contains_zero() for p in enclosures):
            return True
        equation = self.structure.equation
        leading = equation.constants.to_public.on(equation.operator[-1])
        return bool(leading.change_ring(QQbar)(QQbar(point)) != 0)

    def disc(
        self, centre: Site | Point, points: Sequence[Point], accuracy: int, most_terms: int
    ) -> Disc | None:
        """Find the cheapest tail bound that covers ``points``, unless it needs too many terms."""
        views = self._views(centre)
        limit = min((1 / view.closeness for view in views if view.closeness > 0), default=None,
                    key=lambda distance: distance.mid())  # fmt: skip
        reaches = [RBF(_local_variable(centre, m, 53).above_abs()).upper() for m in points]
        inner = RBF(max(reaches) if reaches else (limit / 4).mid() if limit else 1)
        room = (limit.min(16 * inner) if limit else 16 * inner) - inner
        inner_growth = sum(view.growth(inner) for view in views)
        order, degree = self.structure.equation.order, self.structure.degree_bound
        best, fewest = None, inf
        for fraction in _OUTER_CIRCLES:
            outer = RBF((inner + room * RBF(fraction)).mid())
            if outer > inner + inner / 1000 and all(outer * view.closeness < 1 for view in views):
                growth = _upper(RBF(inner_growth + sum(view.growth(outer) for view in views)))
                bound = TailBound(inner, inner / outer, growth, degree)
                if (terms := bound.terms_for(accuracy, order)) < fewest:
                    best, fewest = bound, terms
        return Disc(centre, points, best, ceil(fewest)) if best and fewest <= most_terms else None

    def _views(self, centre: Site | Point) -> list[_View]:
        others = [
            (self._worst[site], z) for site, z in self.positions.items() if site is not centre
        ]
        if centre is self.infinity:
            return [_View(worst, _upper(z), RBF.zero(), RBF.one()) for worst, z in others]
        if isinstance(centre, Site):
            position = self.positions[centre]
        else:
            position = ComplexBallField(self.precision)(centre)
        views = [_View(self._worst[self.infinity], RBF.zero(), _upper(position), RBF.one())]
        for worst, z in others:
            closeness = _upper(1 / (z - position))
            views.append(_View(worst, closeness, closeness, RBF.zero()))
        return views


@dataclass(frozen=True)
class _View:
    """
    Another site, seen from a centre.

    Its factor is ``(1 - t/t_k)^alpha exp(-sum c_m w^m / m)`` up to a constant, where ``1/w`` is its
    own local variable and ``|1/t_k| <= closeness``. As a series in ``t``, ``w`` has the majorant
    ``(constant + slope t) / (1 - closeness t)``. Exact upper bounds serve for all three.
    """

    worst: list[RealBall]
    closeness: RealBall
    constant: RealBall
    slope: RealBall

    def growth(self, s: RealBall) -> RealBall:
        """Bound ``|log(factor(t) / factor(0))|`` for ``|t| <= s``."""
        gap = 1 - self.closeness * s
        total = -self.worst[0] * gap.log()
        # Build W(s)^m - W(0)^m without subtracting, which would cancel when W(0) is large.
        rise = (self.slope + self.constant * self.closeness) * s / gap
        difference = RBF.zero()
        for m, c in enumerate(self.worst[1:], start=1):
            difference = difference * (self.constant + rise) + rise * self.constant ** (m - 1)
            total += c / m * difference
        return total


def _upper(z: ComplexBall | RealBall) -> RealBall:
    return RBF(RBF(abs(z)).upper())


def _worst_coefficients(site: Site) -> list[RealBall]:
    moduli = [[_upper(c) for c in choice.coefficients(53)] for choice in site.choices]
    return [max(column) for column in zip_longest(*moduli, fillvalue=RBF.zero())]

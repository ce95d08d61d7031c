"""What an engine provides for a disc, and the steps that both engines share to get there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log2
from typing import Protocol

from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial

from ..local.structure import Choice
from .discs import Disc, Point
from .fixed_point import FixedPointSeries, ball_field
from .subspace import Row, Subspace
from .tail_bound import BoundedSeries


@dataclass(frozen=True)
class Enclosure:
    """
    Holds each hyperexponential solution that has one given part, throughout one disc.

    The solution has coordinates ``c`` in ``conditions``. At each point of the disc, its first
    ``r`` Taylor coefficients are a non-zero multiple of ``jets[point] c``.
    """

    conditions: Subspace
    jets: Mapping[Point, Sequence[Row]]


class Engine(Protocol):
    """Who does the continuation."""

    def enclose(self, disc: Disc) -> list[Enclosure]:
        """Return an enclosure for each choice at the centre, or just one if that is ordinary."""


def bits_for(disc: Disc) -> int:
    """Return the accuracy that keeps rounding errors below the tail, with bits to spare."""
    tail = disc.bound.tail(disc.terms, 0).log(2)
    return max(int(-float(tail.mid()) + log2(disc.terms)), 0) + 16


def terms_read(disc: Disc, order: int) -> int:
    """Return how many Taylor coefficients of the operator the series of the disc depend on."""
    parts = disc.site.place.parts if disc.site else []
    return disc.terms + max((p.level + order * (p.rank + 1) for p in parts), default=0)


def enclosure_from_series(
    disc: Disc,
    choice: Choice | None,
    basis: Sequence[FixedPointSeries],
    rows: Sequence[Row],
    order: int,
) -> Enclosure:
    """Apply the tail bound to a formal basis in ``t/radius``, and sum it at the disc's points."""
    # Each product of complex balls can cost half a bit.
    balls = ball_field(bits_for(disc) + disc.terms // 2)
    bounded, bits = BoundedSeries.of(basis, rows, disc.bound, balls), balls.precision()
    if not (bounded.conditions.dimension() and disc.points):
        return Enclosure(bounded.conditions, {})
    exponential = choice.coefficients(bits) if choice else []
    local = [disc.local_variable(point, bits) for point in disc.points]
    jets = {}
    for point, t, series in zip(disc.points, local, bounded.taylor_expansions(local, order)):
        if choice and not choice.part.is_trivial:
            factor = _exponential_near(series[0].parent()([t, 1]), exponential, order)
            series = [b._mul_trunc_(factor, order) for b in series]
        jets[point] = jet_matrix(disc, point, series, order)
    return Enclosure(bounded.conditions, jets)


def jet_matrix(disc: Disc, point: Point, columns: Sequence[Polynomial], order: int) -> list[Row]:
    """Rewrite Taylor expansions at ``point`` from the local variable to ``x``, as a matrix."""
    if disc.at_infinity:
        ring = columns[0].parent()
        step = ring([0, *ring([point, 1]).inverse_series_trunc(order).list()[1:]])
        columns = [b.truncate(order)(step) for b in columns]
    return [[b[j] for b in columns] for j in range(order)]


def _exponential_near(t: Polynomial, coefficients: Sequence[ComplexBall], order: int) -> Polynomial:
    """Expand ``Exp(e)`` around ``t(0)``, divided by its value there, which needs no branch."""
    ring, inverse = t.parent(), t.inverse_series_trunc(order)
    slope = ring.zero()
    for c in reversed(coefficients):
        slope = (slope + ring([c])).multiplication_trunc(inverse, order)
    return ring([0] + [slope[j - 1] / j for j in range(1, order)])._exp_series(order)

"""The built-in engine: the same recurrence and the same tail bound at every kind of point."""

from __future__ import annotations

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.equation import Equation
from ..algebra.fields import polynomials
from ..algebra.operators import Operator
from ..algebra.recurrence import Recurrence
from ..local.structure import Choice
from .enclosure import Enclosure, bits_for, enclosure_from_series, in_units_of_radius, terms_read
from .landscape import Disc
from .subspace import Row

logger = logging.getLogger(__name__)

#: Rounding errors grow along a recurrence. Past so many attempts, wide balls are passed on.
_ATTEMPTS = 6
#: The bits lost for each term, by whether the centre is regular. Each disc corrects the guess.
_FIRST_LOSS = {True: 3.0, False: 8.0}


class BuiltinEngine:
    """Enclose solutions by their series, in ball arithmetic."""

    def __init__(self, equation: Equation) -> None:
        self._equation = equation
        self._loss = dict(_FIRST_LOSS)

    def enclose(self, disc: Disc) -> list[Enclosure]:
        shifted = cache(lambda bits: self._shifted_operator(disc, bits))
        is_regular = disc.site is None or disc.site.place.is_regular
        target = bits_for(disc)
        bits = target + int(self._loss[is_regular] * disc.terms)
        enclosures, most_lost = [], 0.0
        for choice in disc.site.choices if disc.site else [None]:
            for _ in range(_ATTEMPTS):
                # Arb pays for whole words.
                bits += -bits % 64
                basis, rows = self._formal_basis(disc, choice, shifted, bits)
                correct = _correct_bits(basis)
                logger.debug("%s terms at %s bits: %.0f correct", disc.terms, bits, correct)
                if correct >= target:
                    most_lost = max(most_lost, bits - correct)
                    break
                bits += int(min(target - correct, 3 * bits)) + 32
            order = self._equation.order
            enclosures.append(enclosure_from_series(disc, choice, basis, rows, order))
        self._loss[is_regular] = max(1.15 * most_lost / disc.terms, 0.9 * self._loss[is_regular])
        return enclosures

    def _formal_basis(
        self, disc: Disc, choice: Choice | None, shifted: Callable[[int], Operator], bits: int
    ) -> tuple[list[Polynomial], list[Row]]:
        """Return the series ``b`` in ``t/r``, and the conditions for having no logarithm."""
        operator, order = shifted(bits), self._equation.order
        ring = operator[0].parent()
        if choice:
            offsets = choice.part.offsets
            recurrence = choice.part.recurrence(operator, choice.coefficients(bits))
        else:
            offsets = tuple(range(order))
            recurrence = Recurrence([p.shift(order - i) for i, p in enumerate(operator)])
        coefficients = []
        for n in range(disc.terms):
            if n % 8 == 0:
                recurrence.truncate(disc.terms - n)
            coefficients.append(recurrence.advance(free=n in offsets))
        zero, radius = ring.base_ring().zero(), ring.base_ring()(disc.bound.radius)
        basis, units = [], []
        for k, offset in enumerate(n for n in offsets if n < disc.terms):
            series = in_units_of_radius(disc, [row[k] for row in coefficients[offset:]])
            basis.append(ring([zero] * offset + series))
            units.append(radius**-offset)
        return basis, [[c * unit for c, unit in zip(row, units)] for row in recurrence.conditions]

    def _shifted_operator(self, disc: Disc, bits: int) -> Operator:
        """Expand the coefficients at the centre, far enough for the terms of the disc."""
        equation, site = self._equation, disc.site
        embedding = equation.constants.embedding
        length = terms_read(disc, equation.order)
        if disc.at_infinity:
            return [embedding.on(p.truncate(length), bits) for p in equation.operator_at_infinity]
        centre: Any = site.place.point if site else disc.centre
        if embedding.field is QQ and centre.is_rational():
            step = polynomials(QQ)([QQ(centre), 1])
            return [embedding.on(p(step).truncate(length), bits) for p in equation.operator]
        balls = ComplexBallField(bits)
        step = polynomials(balls)([site.position(bits) if site else centre, 1])
        return [embedding.on(p, bits)(step).truncate(length) for p in equation.operator]


def _correct_bits(basis: list[Polynomial]) -> float:
    """Measure the absolute accuracy of series that start with the coefficient one."""
    sums = [b(b.base_ring().one()) for b in basis]
    if not all(total.above_abs().is_finite() for total in sums):
        return float("-inf")
    precision = basis[0].base_ring().precision()
    return min(precision, *(-float(total.rad().log2()) for total in sums))

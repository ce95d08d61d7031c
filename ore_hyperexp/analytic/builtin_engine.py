"""The built-in engine: the same recurrence and the same tail bound at every kind of point."""

from __future__ import annotations

import logging
from collections.abc import Callable
from functools import cache, cached_property, partial
from math import prod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.fields.extensions import Number
from ..algebra.operators.changes import Operator, shifted
from ..algebra.operators.recurrence import Recurrence
from ..local.structure import Choice, LocalStructure, Site
from .discs import Disc
from .enclosure import Enclosure, bits_for, enclosure_from_series, terms_read
from .series import WideBallsError, formal_basis
from .shift import Shifter

logger = logging.getLogger(__name__)

#: How many terms of the leading coefficient are divided out.
_DIVIDED_TERMS = 32


class BuiltinEngine:
    """Enclose solutions by their series. The operator is exact where it is rational, else balls."""

    def __init__(self, structure: LocalStructure) -> None:
        self._equation = equation = structure.equation
        self._places = structure.places
        embedding = equation.constants.embedding
        self._enclosed = cache(lambda bits: [embedding.on(p, bits) for p in equation.operator])
        #: The precision of the balls, for each term. Each disc corrects the guess.
        self._bits_per_term = 4.0

    def enclose(self, disc: Disc) -> list[Enclosure]:
        self._bits_per_term *= 0.98
        expanded = cache(partial(self._expanded, disc))
        choices = disc.site.choices if disc.site else [None]
        return [self._enclosure(disc, choice, expanded) for choice in choices]

    def _enclosure(
        self, disc: Disc, choice: Choice | None, expanded: Callable[[int | None], Operator]
    ) -> Enclosure:
        order = self._equation.order
        offsets = choice.part.offsets if choice else range(order)
        is_exact = self._has_rational_centre(disc) and not self._shifter.is_long
        if choice and choice.part.inclusion.target is not QQ:
            is_exact = False
        while True:
            bits = 128 * (1 + int(self._bits_per_term * disc.terms) // 128)
            operator = expanded(None if is_exact else bits)
            if choice is None:
                recurrence = Recurrence([p << (order - i) for i, p in enumerate(operator)])
            elif is_exact:
                recurrence = choice.part.recurrence(operator, choice.part.coefficients)
            else:
                recurrence = choice.part.recurrence(operator, choice.coefficients(bits))
            if disc.is_regular and not is_exact:
                recurrence.differences = _nearly_monic(recurrence.differences, disc.terms)
            try:
                series = formal_basis(recurrence, offsets, disc.radius, disc.terms, bits_for(disc))
            except WideBallsError as error:
                logger.debug("%s terms at %s bits: %s too few", disc.terms, bits, error.missing)
                needed = bits + min(error.missing, bits)
                self._bits_per_term = 1.1 * needed / disc.terms
            else:
                return enclosure_from_series(disc, choice, *series, order)

    def _has_rational_centre(self, disc: Disc) -> bool:
        return self._equation.constants.embedding.field is QQ and _centre(disc).is_rational()

    @cached_property
    def _shifter(self) -> Shifter:
        operator = self._equation.operator
        factors: list[Polynomial] = [place.polynomial for place in self._places[:-1]]
        return Shifter(operator, prod(factors, start=operator[-1].parent().one()))

    def _expanded(self, disc: Disc, bits: int | None) -> Operator:
        """Expand the coefficients at the centre: as balls, or exactly if ``bits`` is ``None``."""
        equation = self._equation
        length = terms_read(disc, equation.order)
        if disc.at_infinity:
            local: Operator = [p.truncate(length) for p in equation.operator_at_infinity]
        elif not self._has_rational_centre(disc):
            assert bits
            centre = disc.site.position(bits) if disc.site else _centre(disc)
            return shifted(self._enclosed(bits), centre, length)
        else:
            local = self._shifter.at(QQ(_centre(disc)), length, bits)
        if bits and local[0].base_ring() is equation.constants.field:
            return [equation.constants.embedding.on(p, bits) for p in local]
        return local


def _centre(disc: Disc) -> Number:
    centre = disc.centre
    return centre.place.point if isinstance(centre, Site) else centre


def _nearly_monic(operator: Operator, terms: int) -> list[Polynomial]:
    """
    Multiply by the start of the inverse of the leading coefficient, which keeps the solutions.

    The bound on rounding errors adds up moduli, so it sees a multiple root of that coefficient as
    many times nearer than it is. Without the coefficient, the series need far fewer bits.
    """
    if operator[-1][0].contains_zero():
        # The balls are too wide, which the series will report.
        return list(operator)
    inverse = operator[-1].inverse_series_trunc(_DIVIDED_TERMS)
    return [p.multiplication_trunc(inverse, terms) for p in operator]

r"""
Taylor expansions of one operator, at many rational points.

A shift takes time quadratic in the degree, and much of that degree is a power of the polynomial of
the singular points. So that polynomial is shifted once, and its powers are truncated::

    sage: from ore_hyperexp.analytic.shift import Shifter
    sage: x = polygen(QQ)
    sage: Shifter([x, (x + 1)*(x - 2)^500], x - 2).at(QQ(3), terms=2)
    [x + 3, 2001*x + 4]
"""

from __future__ import annotations

from functools import cached_property

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..algebra.operators.changes import Operator, shifted
from .rounded_shift import RoundedShifter

#: Below this degree, the products cost more than the shorter shift saves.
_LONG = 128
_SAMPLE = Integer(2**31 - 1)
#: With coefficients of more bits, rounding them costs less than it saves.
_MANY_BITS = 6000


class Shifter:
    def __init__(self, operator: Operator, singular: Polynomial) -> None:
        self._singular = singular
        splits = [_without_powers(p, singular) for p in operator]
        self._cofactors = [cofactor for cofactor, _ in splits]
        self._exponents = [exponent for _, exponent in splits]

    @cached_property
    def is_long(self) -> bool:
        """Whether balls are quicker than exact numbers."""
        return any(c.nbits() > _MANY_BITS for p in self._cofactors for c in p.numerator())

    @cached_property
    def _rounded(self) -> RoundedShifter:
        return RoundedShifter(self._cofactors)

    def at(self, point: Rational, terms: int, bits: int | None = None) -> Operator:
        """Substitute ``x + point`` for ``x``, and keep so many terms. ``bits`` allows balls."""
        if bits and point and self.is_long:
            expansions = self._rounded.at(point, terms, bits)
        else:
            expansions = list(shifted(self._cofactors, point, terms))
        if any(self._exponents):
            (singular,) = shifted([self._singular], point, terms)
            singular = expansions[0].parent()(singular)
            for k, exponent in enumerate(self._exponents):
                power = singular._power_trunc(exponent, terms)
                expansions[k] = expansions[k].multiplication_trunc(power, terms)
        return expansions


def _without_powers(p: Polynomial, factor: Polynomial) -> tuple[Polynomial, int]:
    """Divide by a power of the factor. Values at a large integer suggest the exponent."""
    if p.degree() < _LONG:
        return p, 0
    value, divisor = p.numerator()(_SAMPLE), abs(factor.numerator()(_SAMPLE))
    exponent = int(value.valuation(divisor)) if value and divisor > 1 else 0
    quotient, remainder = p.quo_rem(factor**exponent)
    return (p, 0) if remainder else (quotient, exponent)

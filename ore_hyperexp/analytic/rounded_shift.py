r"""
Taylor expansions of polynomials with long coefficients, as balls that keep only the first bits.

``p(c + c u)`` is the sum of the ``a_k c^k (1 + u)^k``. So each ``a_k c^k`` is rounded to a multiple
of one unit, and the short integers that are left are shifted by 1, exactly::

    sage: from ore_hyperexp.analytic.rounded_shift import RoundedShifter
    sage: x = polygen(QQ)
    sage: (expansion,) = RoundedShifter([(x - 2)^500]).at(QQ(3), terms=2, bits=64)
    sage: [c.contains_exact(exact) and c.accuracy() > 32 for c, exact in zip(expansion, [1, 500])]
    [True, True]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, chain, repeat
from math import comb
from operator import mul, rshift

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.parent import Parent

from ..algebra.fields.rationals import polynomials
from ..algebra.operators.changes import shifted

#: How many units a rounded term may be off: less than one for each factor, and for the product.
_ERROR = 3


class RoundedShifter:
    def __init__(self, rational: Sequence[Polynomial]) -> None:
        self._polynomials = rational
        self._coefficients = [p.numerator().list() for p in rational]
        self._length = max(map(len, self._coefficients))

    def at(self, point: Rational, terms: int, bits: int) -> list[Polynomial]:
        """Substitute ``x + point`` for ``x``, to so many bits of each value. The point is not 0."""
        ring = polynomials(ComplexBallField(bits))
        values = [p(point) * p.denominator() for p in self._polynomials]
        units = [_size(value.numerator(), value.denominator()) - bits for value in values]
        sums = shifted(self._rounded_terms(point, units), QQ.one(), terms)
        errors = _errors(ring, self._length, terms)
        expansions = []
        for p, in_units, unit in zip(self._polynomials, sums, units):
            in_u = (ring(in_units.list()) + errors) * (QQ(2) ** unit / p.denominator())
            expansions.append(in_u(ring([0, ~point])))
        return expansions

    def _rounded_terms(self, point: Rational, units: Sequence[int]) -> list[Polynomial]:
        """Write each ``a_k c^k`` as a number of units, times a fraction between -1 and 1."""
        above = _powers(point.numerator(), self._length)
        below = _powers(point.denominator(), self._length)
        sizes = list(map(_size, above, below))
        wholes = [
            list(map(rshift, coefficients, [unit - size for size in sizes]))
            for coefficients, unit in zip(self._coefficients, units)
        ]
        width = max(map(Integer.nbits, chain(*wholes)), default=0)
        fractions = [(a << (width - size)) // b for a, b, size in zip(above, below, sizes)]
        products = (map(rshift, map(mul, numbers, fractions), repeat(width)) for numbers in wholes)
        return [polynomials(QQ)(polynomials(ZZ)(list(numbers))) for numbers in products]


def _powers(base: Integer, count: int) -> list[Integer]:
    return list(accumulate(repeat(base, count - 1), mul, initial=ZZ.one()))


def _size(above: Integer, below: Integer) -> int:
    """Return an exponent for which the modulus of a quotient is below that power of 2."""
    return int(above.nbits()) - int(below.nbits()) + 1


@lru_cache(maxsize=64)
def _errors(ring: Parent, length: int, terms: int) -> Polynomial:
    """Enclose the sum of the ``e_k (1 + u)^k``, for so many real errors ``e_k``."""
    return ring([RBF.zero().add_error(_ERROR * comb(length, j + 1)) for j in range(terms)])

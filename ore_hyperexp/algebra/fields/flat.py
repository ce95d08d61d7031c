r"""
Fractions of Singular's polynomials, which hold both numbers and polynomials with parameters.

A *flat* polynomial has the variables ``x``, the generator ``w`` of an extension, and the
parameters, in that order. Its coefficients are rational::

    sage: from ore_hyperexp.algebra.fields.flat import layers, lowest_terms
    sage: x, w, a = PolynomialRing(QQ, "x, w, a", order="lex").gens()
    sage: layers(a*x^2 + w*x^2 + 3, 0)
    [3, 0, w + a]
    sage: lowest_terms(a*x + a^2, 2*a^2)
    (1/2*x + 1/2*a, a)
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeVar

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ... import interrupts
from .rationals import polynomials

Same = TypeVar("Same", bound="FlatFraction")

#: Singular's gcds and factorizations may be long from this size on.
MANY_MONOMIALS = 1000


class FlatFraction:
    """``above/below`` in lowest terms, where ``below`` is monic and has only parameters."""

    #: The :class:`~.parameter_field.ParameterField`, which knows the relation of the generator.
    field: Any
    above: MPolynomial
    below: MPolynomial

    def _like(self: Same, above: MPolynomial, below: MPolynomial) -> Same:
        """Make another of this kind, from a pair that is in normal form."""
        raise NotImplementedError

    def fraction(self: Same, above: MPolynomial, below: MPolynomial) -> Same:
        """Make another of this kind, from any pair."""
        return self._like(*lowest_terms(self.field.reduced(above), below))

    def _add_(self: Same, other: Same) -> Same:
        if not (self.above and other.above):
            return self if self.above else other
        if self.below == other.below:
            return self._like(*lowest_terms(self.above + other.above, self.below))
        # Only a factor that both denominators have can cancel.
        ours, theirs, shared = cancelled(self.below, other.below)
        above, shared, _ = cancelled(self.above * theirs + other.above * ours, shared)
        return self._like(above, ours * theirs * shared)

    def _neg_(self: Same) -> Same:
        return self._like(-self.above, self.below)

    def _sub_(self: Same, other: Same) -> Same:
        return self._add_(other._neg_())

    def _mul_(self: Same, other: FlatFraction) -> Same:
        if not (self.above and other.above):
            return self._like(self.above.parent().zero(), self.above.parent().one())
        if self.below.is_one() and other.below.is_one():
            return self._like(self.field.reduced(self.above * other.above), self.below)
        if self.field.has_generator(self.above) and self.field.has_generator(other.above):
            return self.fraction(self.above * other.above, self.below * other.below)
        # With no relation to apply, two small gcds do for one large one.
        first, second_below, _ = cancelled(self.above, other.below)
        second, first_below, _ = cancelled(other.above, self.below)
        return self._like(first * second, first_below * second_below)

    def __bool__(self) -> bool:
        return bool(self.above)


def lowest_terms(above: MPolynomial, below: MPolynomial) -> tuple[MPolynomial, MPolynomial]:
    """Cancel common factors, and make the denominator monic."""
    if below.is_one():
        return above, below
    if not above:
        return above, below.parent().one()
    above, below, _ = cancelled(above, below)
    leading = below.lc()
    if leading == 1:
        return above, below
    return above * ~leading, below * ~leading


def cancelled(
    first: MPolynomial, second: MPolynomial
) -> tuple[MPolynomial, MPolynomial, MPolynomial]:
    """Divide two non-zero polynomials by their monic gcd, which comes last."""
    if first.is_constant() or second.is_constant():
        return first, second, first.parent().one()
    common = flat_gcd(first, second)
    if common.is_constant():
        return first, second, first.parent().one()
    common *= ~common.lc()
    return first // common, second // common, common


def flat_gcd(first: MPolynomial, second: MPolynomial) -> MPolynomial:
    if first.number_of_terms() + second.number_of_terms() < MANY_MONOMIALS:
        return first.gcd(second)
    with interrupts.at_once():
        return first.gcd(second)


def common_multiple(monic: Iterable[MPolynomial], ring: Parent) -> MPolynomial:
    """Return the least common multiple."""
    common = ring.one()
    for factor in monic:
        common *= cancelled(factor, common)[0]
    return common


def layer(flat: MPolynomial, place: int, power: int) -> MPolynomial:
    """Return the coefficient of a power of the variable at this place."""
    powers: list[int | None] = [None] * flat.parent().ngens()
    powers[place] = power
    return flat.coefficient(powers)


def layers(flat: MPolynomial, place: int) -> list[MPolynomial]:
    """Return the coefficients of all powers of the variable at this place."""
    degree = flat.degrees()[place] if flat else -1
    return [layer(flat, place, power) for power in range(degree + 1)]


def univariate(flat: MPolynomial, place: int) -> Polynomial:
    """Convert a polynomial in which only the variable at this place occurs."""
    return polynomials(QQ)({exponents[place]: c for exponents, c in flat.dict().items()})

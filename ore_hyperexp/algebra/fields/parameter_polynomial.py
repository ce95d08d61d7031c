r"""
Polynomials over a field with parameters, each held as one :class:`~.flat.FlatFraction`.

Arithmetic on a list of coefficients would take a gcd for each pair of them. Here it takes at most
a few in all, and none for a polynomial without denominators::

    sage: from ore_hyperexp.algebra.fields.extensions import ground_with, polynomials
    sage: ground = ground_with(("a",))
    sage: x, a = polynomials(ground.field).gen(), ground.parameter("a")
    sage: p = (x + 1/a)*(x - a)
    sage: p.above, p.below
    (x^2*p0 - x*p0^2 + x - p0, p0)
    sage: p.quo_rem(x + 1/a)
    (x - a, 0)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_element_generic import Polynomial_generic_field
from sage.structure.element import parent as parent_of
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from .flat import FlatFraction, cancelled, common_multiple, layer, layers
from .interface import Number


class ParameterPolynomial(FlatFraction, Polynomial_generic_field):
    """Either the fraction or the coefficients are given, and the other is found when needed."""

    def __init__(
        self,
        parent: Parent,
        value: Any = None,
        check: bool = True,
        is_gen: bool = False,
        construct: bool = False,
    ) -> None:
        Polynomial.__init__(self, parent, is_gen=is_gen)
        self.field = parent.base_ring()
        coefficients = [self.field(c) for c in _listed([0, 1] if is_gen else value)]
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        self._coefficients = coefficients
        self._degree = Integer(len(coefficients) - 1)

    def _like(self, above: MPolynomial, below: MPolynomial) -> ParameterPolynomial:
        new = type(self).__new__(type(self))
        Polynomial.__init__(new, self.parent())
        new.field = self.field
        new.above = above
        new.below = below
        new._degree = _degree(above)
        return new

    def __getattr__(self, name: str) -> Any:
        if name not in ("above", "below"):
            return Polynomial.__getattr__(self, name)
        self.above, self.below = joined(self._coefficients, self.field.ground.ring)
        return getattr(self, name)

    @cached_property
    def _coefficients(self) -> list[Number]:
        return [self.field.fraction(part, self.below) for part in self._layers]

    @cached_property
    def _layers(self) -> list[MPolynomial]:
        return layers(self.above, 0)

    @cached_property
    def _read(self) -> dict[int, Number]:
        """The coefficients that were asked for one by one."""
        return {}

    def __getitem__(self, power: int) -> Number:
        if not 0 <= power <= self._degree:
            return self.field.zero()
        if "_coefficients" in vars(self):
            return self._coefficients[power]
        if power not in self._read:
            self._read[power] = self.field.fraction(layer(self.above, 0, power), self.below)
        return self._read[power]

    def __iter__(self) -> Any:
        return iter(self._coefficients)

    def __bool__(self) -> bool:
        return bool(self._degree >= 0)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A stored polynomial comes back as one of Sage's own, and must keep its hash."""
        return int(Polynomial.__hash__(self))

    def __reduce__(self) -> tuple[object, ...]:
        return self.parent(), (self._coefficients,)

    def _richcmp_(self, other: ParameterPolynomial, relation: int) -> bool:
        if self._degree != other._degree:
            return richcmp(self._degree, other._degree, relation)
        if relation in (op_EQ, op_NE):
            return richcmp((self.below, self.above), (other.below, other.above), relation)
        return richcmp(self._coefficients[::-1], other._coefficients[::-1], relation)

    def degree(self, variable: Polynomial | None = None) -> Integer:
        return self._degree

    def valuation(self, prime: Polynomial | None = None) -> Integer:
        if not self:
            return infinity
        if prime is None:
            return Integer(next(k for k in range(self._degree + 1) if layer(self.above, 0, k)))
        count, rest = Integer(0), self
        # A gcd is far quicker than a remainder that is not zero.
        while rest.gcd(prime).degree() == prime.degree():
            count += 1
            rest //= prime
        return count

    def _lmul_(self, number: FlatFraction) -> ParameterPolynomial:
        return self._mul_(number)

    _rmul_ = _lmul_

    def _mul_trunc_(self, other: ParameterPolynomial, terms: int) -> ParameterPolynomial:
        first = self._below_power(self.above, terms)
        second = self._below_power(other.above, terms)
        return self.fraction(self._below_power(first * second, terms), self.below * other.below)

    def _derivative(self, variable: Polynomial | None = None) -> ParameterPolynomial:
        return self.fraction(self.above._derivative(self._x), self.below)

    def truncate(self, terms: int) -> ParameterPolynomial:
        if terms > self._degree:
            return self
        return self.fraction(self._below_power(self.above, terms), self.below)

    def shift(self, power: int) -> ParameterPolynomial:
        if power < 0:
            return self.parent()(self._coefficients[-power:])
        return self._like(self.above * self._x**power, self.below)

    __lshift__ = shift

    def __rshift__(self, power: int) -> ParameterPolynomial:
        return self.shift(-power)

    def monic(self) -> ParameterPolynomial:
        if not self:
            raise ZeroDivisionError("division by zero")
        return self._monic

    @cached_property
    def _monic(self) -> ParameterPolynomial:
        leading = layer(self.above, 0, self._degree)
        if self.field.has_generator(leading):
            return self._mul_(~self.leading_coefficient())
        return self.fraction(self.above, leading)

    def _floordiv_(self, other: ParameterPolynomial) -> ParameterPolynomial:
        monic = other.monic()
        if monic._degree > 0 and not self.field.has_generator(monic.above):
            # Most divisions are exact. By Gauss's lemma they then need no new denominator.
            quotient = self.above // monic.above
            if quotient * monic.above == self.above:
                scale = ~other.leading_coefficient()
                return self.fraction(quotient * monic.below, self.below)._mul_(scale)
        return self.quo_rem(other)[0]

    def __mod__(self, other: Any) -> ParameterPolynomial:
        return self._divided(self.parent()(other).monic(), with_quotient=False)[1]

    def quo_rem(self, other: Any) -> tuple[ParameterPolynomial, ParameterPolynomial]:
        divisor = self.parent()(other)
        quotient, rest = self._divided(divisor.monic(), with_quotient=True)
        return quotient._mul_(~divisor.leading_coefficient()), rest

    def _divided(
        self, monic: ParameterPolynomial, with_quotient: bool
    ) -> tuple[ParameterPolynomial, ParameterPolynomial]:
        """Divide by hand. Singular adds whole coefficients much faster than fractions."""
        ring, degree = self.above.parent(), monic._degree
        if degree == 0:
            return self, self.parent().zero()
        if self._degree < degree:
            return self.parent().zero(), self
        divisor = monic.above * monic.above.denominator()
        leading = layer(divisor, 0, degree)
        whole = self.above.denominator()
        multiplier, quotient, rest = ring.one(), ring.zero(), ring.zero()
        # Each term is brought down only when its turn comes, which keeps the rest short.
        for part in reversed(layers(self.above * whole, 0)):
            rest = rest * self._x + part * multiplier
            quotient *= self._x
            if _degree(rest) == degree:
                top, missing, _ = cancelled(layer(rest, 0, degree), leading)
                multiplier *= missing
                rest = rest * missing - self.field.reduced(top * divisor)
                if with_quotient:
                    quotient = quotient * missing + top
        below = multiplier * whole * self.below
        return self.fraction(quotient * leading, below), self.fraction(rest, below)

    def __call__(self, *values: Any, **named: Any) -> Any:
        value: Any = values[0] if len(values) == 1 else None
        if named or parent_of(value) not in (self.field, self.parent()):
            return Polynomial.__call__(self, *values, **named)
        # Horner's rule, with the powers of the value's denominator kept apart.
        *lower, total = self._layers or [self.above]
        power = total.parent().one()
        for part in reversed(lower):
            power *= value.below
            total = self.field.reduced(total * value.above) + part * power
        return value.fraction(total, power * self.below)

    @property
    def _x(self) -> MPolynomial:
        return self.field.ground.ring.gen(0)

    def _below_power(self, flat: MPolynomial, terms: int) -> MPolynomial:
        return flat.reduce([self._x**terms]) if _degree(flat) >= terms else flat

    def list(self, copy: bool = True) -> Sequence[Number]:
        return [*self._coefficients]


def joined(coefficients: Sequence[Any], ring: Parent) -> tuple[MPolynomial, MPolynomial]:
    """Put the coefficients of a polynomial over one denominator."""
    denominators = {c.below for c in coefficients if not c.below.is_one()}
    common = common_multiple(denominators, ring)
    x = ring.gen(0)
    total = ring.zero()
    for power, c in enumerate(coefficients):
        if c:
            whole = c.above if c.below == common else c.above * (common // c.below)
            total += whole * x**power
    return total, common


def _degree(flat: MPolynomial) -> Integer:
    """Return the degree in ``x``, which the order of the terms puts first."""
    return Integer(flat.lm().degrees()[0] if flat else -1)


def _listed(value: Any) -> Sequence[Any]:
    """Return the coefficients of whatever Sage makes a polynomial from."""
    if value is None:
        return []
    if isinstance(value, (list, tuple)):
        return value
    if isinstance(value, dict):
        return [value.get(power, 0) for power in range(max(value, default=-1) + 1)]
    return value.list() if isinstance(value, Polynomial) else [value]

r"""
Put a number, or an algebraic function of the other parameters, for one parameter.

The field keeps ``1/(sqrt(c) + 1)`` as ``(sqrt(c) - 1)/(c - 1)``, whose denominator vanishes at 1
for the sake of a conjugate. So a number is not evaluated, but expanded in a series near the value::

    sage: from ore_hyperexp import special_values
    sage: special_values("y'' = (1/(sqrt(c) + 1) - 1/2) x y", "c")
    [(1, [1, x])]
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from math import prod

from sage.arith.misc import binomial
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...algebra.fields.extensions import Inclusion, Number, adjoin_root, ground_of, polynomials
from ...algebra.fields.factoring import irreducible_factors
from ...algebra.fields.linear import primitive
from ...algebra.fields.parameter_field import ParameterNumber
from ...algebra.fields.tower import Tower
from ...algebra.operators.arithmetic import trimmed
from ...algebra.operators.changes import Operator
from ...algebra.operators.equation import Equation
from ...algebra.symbolic.constants import Constants


def in_parameter(number: Number, name: str) -> tuple[Polynomial, Polynomial]:
    """Write a number of the ground field as a quotient of polynomials in one parameter."""
    assert isinstance(number, ParameterNumber)
    ground = number.parent().ground
    variable = ground.parameter(name).above
    above, below = (ground.field.unflattened(f, variable) for f in (number.above, number.below))
    return above, below


@dataclass(frozen=True)
class Specialization:
    """A value for the parameter ``name``. Each radical goes to the principal root of its image."""

    name: str
    constants: Constants
    value: Number

    @staticmethod
    def at_roots(
        source: Constants, name: str, polynomial: Polynomial
    ) -> Iterator[list[Specialization]]:
        """Yield the roots of a polynomial in the parameter, in conjugate groups."""
        others = [other for other in source.parameters if other != name]
        base, _ = Constants.of(source.to_abstract.source).with_parameters(others)
        for factor in irreducible_factors(_over(base, polynomial)):
            inclusion, root = adjoin_root(factor)
            targets = (base.extended(inclusion, e) for e in base.embedding.extensions(inclusion))
            yield [Specialization(name, target.showing([root]), root) for target in targets]

    def applied(self, generic: Equation) -> tuple[Specialization, Equation] | None:
        """Return the value in a field with the radicals, and the equation there, if it has one."""
        scale = generic.operator[-1].parent().fraction_field()(generic.scale)
        numerators = [p * scale.numerator() for p in generic.operator]
        terms = 1
        while True:
            try:
                near = _Expansion(generic.constants, self, terms)
                operator = near.limits(numerators, scale.denominator())
                break
            except _TooFewTermsError:
                terms *= 2
            except _PoleError:
                return None
        if not operator:
            return None
        return near.at, Equation(primitive(operator), near.at.constants, generic.notation)

    def symbolic_value(self) -> Expression:
        return self.constants.presentation()(self.value)

    def position(self) -> tuple[float, float]:
        value = complex(self.constants.embedding.ball(self.value, 64).mid())
        return value.real, value.imag


class _TooFewTermsError(ArithmeticError):
    """All the known terms of a series have cancelled."""


class _PoleError(ArithmeticError):
    """A coefficient or a radicand is infinite at the value."""


class _Expansion:
    """Constants as series in ``t``, where the parameter is its value plus a power of ``t``."""

    def __init__(self, source: Constants, at: Specialization, terms: int) -> None:
        self.at, self._terms = at, terms
        self._ring = LaurentSeriesRing(at.constants.field, "t")
        radicals = [(number, index) for number, index in source.generators if index > 1]
        # With this power, even a radicand that vanishes has a root that is a series.
        self._power = prod(index for _, index in radicals)
        self._tower = Tower.over_ground(source.field).extended(source.to_abstract.image)
        self._images = [self._ring(at.constants.to_abstract.image)]
        for number, index in radicals:
            if number not in self._tower:
                self._adjoin_root(self._series(number**index), index)
                self._tower = self._tower.extended(number)
        if source.field.gen() not in self._tower:
            raise ValueError(
                "special_values needs coefficients that are written with radicals of the "
                "parameters, and not with other algebraic functions of them"
            )

    def limits(self, numerators: Operator, denominator: Polynomial) -> Operator:
        """Return the limits of some quotients, up to a common factor. The denominator is monic."""
        below = [self._series(c) for c in denominator.list()]
        above = [[self._series(c) for c in p.list()] for p in numerators]
        everything = [*below, *chain.from_iterable(above)]
        if any(series.prec() < 1 for series in everything):
            raise _TooFewTermsError
        lowest = min(series.valuation() for series in below)
        if any(series.valuation() < lowest for series in everything):
            raise _PoleError
        ring = polynomials(self.at.constants.field)
        return trimmed([ring([series[lowest] for series in row]) for row in above])

    def _series(self, number: Number) -> LaurentSeries:
        total = self._ring.zero()
        for exponents, c in self._tower.terms(number):
            powers = (z**k for z, k in zip(self._images, exponents) if k)
            total += prod(powers, start=self._quotient(*in_parameter(c, self.at.name)))
        return total

    def _quotient(self, above: Polynomial, below: Polynomial) -> LaurentSeries:
        if below.is_one():
            return self._near_value(above)
        divisor = self._near_value(below)
        if not divisor:
            raise _TooFewTermsError
        return self._near_value(above) / divisor

    def _near_value(self, polynomial: Polynomial) -> LaurentSeries:
        """Expand a polynomial in the parameter, by Taylor's formula."""
        derivative = _over(self.at.constants, polynomial)
        coefficients = [self.at.constants.field.zero()] * (self._terms * self._power)
        for k in range(min(self._terms, derivative.degree() + 1)):
            coefficients[k * self._power] = derivative(self.at.value)
            derivative = derivative.derivative() * QQ((1, k + 1))
        series = self._ring.power_series_ring()(coefficients, len(coefficients))
        return self._ring.element_class(self._ring, series)

    def _adjoin_root(self, radicand: LaurentSeries, index: int) -> None:
        if radicand.prec() < 1:
            raise _TooFewTermsError
        if not radicand:
            self._images.append(self._ring.zero().add_bigoh(-(-radicand.prec() // index)))
            return
        order = radicand.valuation()
        if order < 0:
            raise _PoleError
        constants, inclusion, root = self.at.constants.with_radical(radicand[order], index)
        self.at = replace(self.at, constants=constants, value=inclusion(self.at.value))
        self._ring = LaurentSeriesRing(constants.field, "t")
        self._images = [self._moved(z, inclusion) for z in self._images]
        small = self._moved(radicand.shift(-order) / radicand[order] - 1, inclusion)
        binomials = [binomial(QQ((1, index)), k) for k in range(small.prec())]
        unit = self._ring.zero()
        for c in reversed(binomials):
            unit = unit * small + c
        self._images.append((unit.add_bigoh(small.prec()) * root).shift(order // index))

    def _moved(self, series: LaurentSeries, inclusion: Inclusion) -> LaurentSeries:
        moved = self._ring.zero()
        for k, c in zip(series.exponents(), series.coefficients()):
            moved += self._ring(inclusion(c)).shift(k)
        return moved.add_bigoh(series.prec())


def _over(constants: Constants, polynomial: Polynomial) -> Polynomial:
    """Move a polynomial whose coefficients are free of the parameter."""
    ground = ground_of(constants.field).field
    return polynomials(constants.field)([ground(c) for c in polynomial.list()])

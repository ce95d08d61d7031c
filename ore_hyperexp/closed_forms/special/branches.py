r"""
Signs and roots of the rational functions in a form, on the interval where it is wanted::

    sage: from ore_hyperexp.closed_forms.calculus import Line
    sage: from ore_hyperexp.closed_forms.calculus.domain import RATIONAL
    sage: from ore_hyperexp.closed_forms.special.branches import Branches
    sage: line, t = Line(x, start=SR(0), near=SR(1/100)), RATIONAL.fractions.gen()
    sage: sign, root = Branches(RATIONAL, line).square_root(4*(t - 1)^3)
    sage: sign, line.written(root)
    (-1, 2*(-x + 1)^(3/2))

A sign only chooses between forms that are all right, so it may be a guess.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.rings.rational_field import QQ

from ...algebra.fields.extensions import Inclusion, Number
from ..calculus import Domain, Function, Line
from ..calculus.coefficients import fewest_factors
from ..calculus.generators import polynomial_logarithm
from ..calculus.writing import leading_sign
from ..integration.rational import exponential_of_integral


@dataclass(frozen=True)
class Branches:
    domain: Domain
    line: Line

    def exact(self, value: Fraction | Number) -> Function:
        return Function.rational(value, self.domain)

    def exponential(self, slope: Fraction) -> Function:
        return exponential_of_integral(slope, self.domain, self.line)

    def is_real(self, value: Fraction | Number) -> bool:
        _, imaginary = self.line.parts(self.exact(value))
        return bool(imaginary.is_trivial_zero())

    def is_imaginary(self, value: Fraction | Number) -> bool:
        """Whether it is so, in an equation that should have real solutions."""
        real, _ = self.line.parts(self.exact(value))
        return bool(self.line.is_real and value and real.is_trivial_zero())

    def sign(self, value: Fraction | Number) -> int:
        """Return the sign on the interval, or for large ``x``, or else the one that is printed."""
        fraction = self.domain.fractions(value)
        unit = _leading(fraction)
        real, imaginary = self.line.parts(self.exact(unit))
        shown = imaginary if real.is_trivial_zero() else real
        sign = self.line.sign(shown) or leading_sign(shown, self.line.x)
        return sign * (self.line.sign(self.line.number(fraction / unit, self.domain)) or 1)

    def square_root(self, square: Fraction) -> tuple[int, Function]:
        """Return a sign, and the root of the square times that, which is made of positive bases."""
        unit, root = _leading(square), Function.rational(1)
        for side, polynomial in ((1, square.numerator()), (-1, square.denominator())):
            for base, k in fewest_factors(polynomial, self.domain):
                if self.sign(base) < 0:
                    base, unit = -base, unit * (-1) ** k
                logarithm = polynomial_logarithm(base, self.domain, self.line)
                root *= (logarithm * QQ((side * k, 2))).exp()
        sign = self.sign(unit)
        return sign, self.root(sign * unit, 2) * root

    def root(self, number: Number, index: int) -> Function:
        """Return a root in the smallest field: the real one, or else the one nearest to that."""

        def rank(found: tuple[Domain, Inclusion, Number]) -> tuple[int, float, float]:
            domain, _, root = found
            value = domain.approximation(root)
            return domain.degree, round(abs(value.imag / abs(value)), 6), -value.real - value.imag

        binomial = self.domain.polynomials.gen() ** index - number
        domain, _, root = min(self.domain.roots(binomial), key=rank)
        return Function.rational(root, domain)


def _leading(fraction: Fraction) -> Number:
    return fraction.numerator().leading_coefficient() / fraction.denominator().leading_coefficient()

r"""
Integrals that have names: ``Ei``, ``Si``, ``Ci``, ``erf`` and the incomplete gamma function.

The kernel is ``exp(a u^n + b)`` for a linear ``u``, times at most one power of ``u``::

    sage: from ore_hyperexp import general_solution
    sage: general_solution("y' = sin(x)/x + exp(1/x) + x^(1/3) exp(-x)")
    x*e^(1/x) - x^(1/3)*e^(-x) + _K1 - Ei(1/x) - 1/3*gamma(1/3, x) + sin_integral(x)

A name is used only where it keeps a real integrand real, and brings no branch point of its own.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.error import erf, erfi
from sage.functions.exp_integral import Ei, cos_integral, sin_integral
from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...algebra.fields.extensions import Number
from ...algebra.fields.factoring import irreducible_factors
from ..calculus import Function, Generator, Line, Piece, Term
from ..calculus.function import constant_in
from ..calculus.kernel import PLAIN
from ..calculus.writing import leading_sign
from .incomplete_gamma import incomplete_gamma

#: A rational function, and what makes the integral of the kernel times it.
Known = tuple[Fraction, Callable[[], Function]]


class _Power(NamedTuple):
    base: Polynomial
    exponent: Number


def named_integrals(term: Term, line: Line) -> list[Known]:
    exponents = dict(term.kernel.exponent)
    exponent = exponents.pop(PLAIN, None)
    if exponent is None or constant_in(exponent) is not None or term.kernel.monomial:
        return []
    bases = [(term.polynomial(g.base), alpha) for g, alpha in term.logarithms()]
    if len(bases) < len(exponents) or len(bases) > 1:
        return []
    if bases and (bases[0][0] is None or bases[0][0].degree() != 1):
        return []
    return _Shape(term, exponent, _Power(*bases[0]) if bases else None, line).integrals()


class _Shape:
    def __init__(self, term: Term, exponent: Fraction, power: _Power | None, line: Line) -> None:
        self._term, self._exponent, self._power, self._line = term, exponent, power, line
        self._domain, slope = term.domain, exponent.derivative()
        self._n = int(slope.numerator().degree() - slope.denominator().degree() + 1)
        varying = slope.numerator() * slope.denominator()
        if varying.degree():
            self._u = (varying // varying.gcd(varying.derivative())).monic()
        else:
            self._u = power.base.monic() if power else self._domain.polynomials.gen()
        self._w = slope * self._u / self._n if self._n else slope

    def integrals(self) -> list[Known]:
        n, u, power = self._n, self._u, self._power
        is_power = n and constant_in(self._w / self._domain.fractions(u) ** n) is not None
        if u.degree() != 1 or not is_power or (power is not None and power.base.monic() != u):
            return []
        if power is None:
            known = [self._exponential_integral(c) for c in self._critical_values()]
            if n % 2 == 0:
                known.append(self._error_function(self._domain.fractions(u) ** (n // 2)))
        elif n % 2 and 2 * power.exponent == 1:
            known = [self._error_function(self._domain.fractions(u) ** ((n - 1) // 2))]
        else:
            known = [self._incomplete_gamma(power, j) for j in range(abs(n))]
        return [pair for pair in known if pair is not None]

    def _critical_values(self) -> list[Fraction]:
        """Return ``b``, and if the exponent takes each value once, its values at the poles."""
        values = [self._exponent - self._w] if self._n != 1 else []
        if abs(self._n) == 1:
            for f in irreducible_factors(self._term.coefficient.denominator()):
                if f.degree() == 1 and self._exponent.denominator() % f:
                    values.append(self._domain.fractions(self._exponent(-f[0])))
        return values

    def _known(self, side: Fraction, offset: Fraction, pieces: Callable[[], list[Piece]]) -> Known:
        """The pieces are an integral of ``side`` times the kernel, over ``exp(offset)``."""

        def integral() -> Function:
            scale = Function.rational(offset, self._domain).exp()
            derivative = self._term._replace(coefficient=side).function / scale
            return scale * Function.of(Generator(pieces(), derivative.collected, is_primitive=True))

        return side, integral

    def _exponential_integral(self, offset: Fraction) -> Known | None:
        line, argument = self._line, self._exponent - offset
        real, angle = line.parts(Function.rational(argument, self._domain))
        if real.is_trivial_zero():
            sign = line.sign(angle) or leading_sign(angle, line.x)
            pieces = [Piece(cos_integral(sign * angle))]
            pieces.append(Piece(sin_integral(sign * angle), (SR.zero(), SR(sign))))
        elif angle.is_trivial_zero() or (line.start is None and not line.is_real):
            pieces = [Piece(Ei(line.number(argument, self._domain)))]
        else:
            return None
        return self._known(argument.derivative() / argument, offset, pieces.copy)

    def _error_function(self, whole: Fraction) -> Known | None:
        """The exponent is ``a v^2 + b``, where ``v`` is ``whole`` times any square root."""
        line, domain = self._line, self._domain
        radicand = domain.fractions(self._power.base if self._power else 1)
        a = constant_in(self._w / (whole**2 * radicand))
        if a is None or (line.is_real and not line.are_real([a], domain)):
            return None

        def pieces() -> list[Piece]:
            is_growing = self._sign(a) == 1
            larger, _, root = domain.square_root(a if is_growing else -a)
            scale = line.number(root, larger)
            v = line.number(whole, domain) * line.number(radicand, domain).sqrt()
            function = erfi if is_growing else erf
            return [Piece(function(scale * v), (pi.sqrt() / (2 * scale), SR.zero()))]

        side = whole.derivative() + whole * radicand.derivative() / (2 * radicand)
        return self._known(side, self._exponent - self._w, pieces)

    def _incomplete_gamma(self, power: _Power, j: int) -> Known | None:
        line, domain, n = self._line, self._domain, self._n
        base = domain.fractions(power.base)
        rate = constant_in(-self._w / base**n)
        if rate is None or not line.are_real([rate, power.exponent], domain):
            return None
        if self._sign(rate) == -1:
            return None

        def pieces() -> list[Piece]:
            shown, w = line.number(base, domain), line.number(-self._w, domain)
            top = line.number(power.exponent + j, domain)
            # A power of a product splits only if one of the factors is positive.
            if line.sign(shown) == 1 or (n == 1 and self._sign(rate) == 1):
                scale = line.number(rate, domain) ** (-top / n)
            else:
                # This is constant too, but it is another constant where the base is negative.
                scale = shown**top * w ** (-top / n)
            return [Piece(incomplete_gamma(top / n, w), (-scale * QQ((1, n)), SR.zero()))]

        return self._known(base ** (j - 1) * base.derivative(), self._exponent - self._w, pieces)

    def _sign(self, number: Number) -> int | None:
        shown: Expression = self._line.number(number, self._domain)
        return self._line.sign(shown)

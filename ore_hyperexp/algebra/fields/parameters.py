r"""
The ground field of rational functions in some parameters.

A parameter is a transcendental constant. Where digits are needed, it stands for the real number
``exp(c sqrt(p))``, for a rational ``c`` and a prime ``p`` that depend on its name alone. By the
theorem of Lindemann and Weierstrass these numbers are algebraically independent. So this is a
true embedding into the complex numbers, and no value is unlucky::

    sage: from ore_hyperexp.algebra.fields.extensions import ground_with, polynomials
    sage: ground = ground_with(("a", "b"))
    sage: a, b = map(ground.parameter, "ab")
    sage: x = polynomials(ground.field).gen()
    sage: sorted(ground.factors(x^2 - (a + b)*x + a*b), key=str)
    [x - a, x - b]
    sage: ground.mean((3*a + b)/(a - 1))
    3
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from math import log, prod
from random import Random
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ... import interrupts
from .flat import MANY_MONOMIALS, common_multiple, layers, univariate
from .interface import PrimitiveElement, UnluckyPrimeError
from .parameter_field import ParameterField, ParameterNumber
from .rationals import RATIONALS, polynomials


def symbolic_parameter(name: str) -> Expression:
    """Return the symbol, or the transcendental constant such as ``log(2)``, with this name."""
    return SR.symbol(name) if name.isidentifier() and name != "pi" else SR(name)


@cache
def _stand_in(name: str) -> tuple[Rational, int]:
    """Return ``c`` and ``p``. Stored terms rely on these, so they can never change."""
    code = int.from_bytes(name.encode(), "big")
    # The golden ratio spreads similar names far apart, over 1.2 to 1.8 and 2.2 to 2.8. A value near
    # a whole number would often be near a singular point, which makes the numerics slow.
    half, fraction = divmod(code * 2654435769 % 2**32, 2**31)
    target = 1.2 + half + 0.6 * fraction / 2**31
    prime = ZZ(code << 32).next_probable_prime()
    return QQ((round(1000 * log(target)), 1000 * prime.isqrt())), prime


@lru_cache(maxsize=1024)
def _value(name: str, precision: int) -> ComplexBall:
    multiple, prime = _stand_in(name)
    return (multiple * ComplexBallField(precision)(prime).sqrt()).exp()


class RationalFunctions:
    """
    The :class:`~.interface.Ground` with parameters.

    Denominators are cleared, and Singular computes in ``ring``. Its variables are ``x``, then the
    generator of an extension, then the parameters.
    """

    def __init__(self, parameters: tuple[str, ...]) -> None:
        self.parameters = parameters
        names = ["x", "w", *(f"p{k}" for k in range(len(parameters)))]
        self.ring = PolynomialRing(QQ, names, order="lex")
        self.field = ParameterField(self, None)
        self._extensions = lru_cache(maxsize=256)(lambda modulus: ParameterField(self, modulus))

    def __reduce__(self) -> tuple[object, ...]:
        return rational_functions, (self.parameters,)

    def parameter(self, name: str) -> ParameterNumber:
        return self.field.fraction(self.ring.gen(2 + self.parameters.index(name)))

    def extension(self, modulus: Polynomial) -> ParameterField:
        return self._extensions(modulus)

    def denominator(self, numbers: Sequence[Any]) -> ParameterNumber:
        common = common_multiple({c.below for c in numbers}, self.ring)
        whole = ZZ.one()
        for c in numbers:
            whole = whole.lcm(c.above.denominator())
        return self.field.fraction(common * whole)

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        flat = self.field.flattened(polynomial)
        if not any(flat.degrees()[1:]):
            rational = RATIONALS.factors(univariate(flat, 0))
            return [polynomials(self.field)(f.list()) for f in rational]
        with interrupts.at_once(flat.number_of_terms() >= MANY_MONOMIALS):
            found = flat.factor()
        return [self.field.unflattened(self._proved(f)).monic() for f, _ in found if f.degrees()[0]]

    def _proved(self, factor: MPolynomial) -> MPolynomial:
        """Confirm Singular's word: a factor is irreducible if it is so at some whole values."""
        degree = factor.degrees()[0]
        if degree == 1:
            return factor
        rng = Random(0)
        coefficients = layers(factor, 0)
        for size in range(2, 60):
            values = [QQ(rng.randrange(-(2**size), 2**size)) for _ in self.parameters]
            image = polynomials(QQ)([_at(c, values) for c in coefficients])
            if image and [f.degree() for f in RATIONALS.factors(image)] == [degree]:
                return factor
        # By Hilbert's theorem, almost all values keep an irreducible polynomial irreducible.
        raise ArithmeticError(f"Singular calls {factor} irreducible, but it seems not to be")

    def norm(self, polynomial: Polynomial) -> Polynomial:
        field = polynomial.base_ring()
        return self.field.unflattened(field.norm(field.flattened(polynomial)))

    def primitive_element(self, irreducible: Polynomial) -> PrimitiveElement:
        base = irreducible.base_ring()
        x, w = self.ring.gens()[:2]
        flat, multiple = base.flattened(irreducible), 0
        while True:
            norm, others = base.norm_and_cofactor(flat.subs({x: x - multiple * w}))
            if not norm.gcd(norm.derivative(x)).degree(x):
                break
            multiple = 1 - multiple if multiple <= 0 else -multiple
        # At a root of the norm, all conjugates of the cofactor vanish but one.
        above = base.trace(w * others)
        below = base.trace(others)
        read = self.field.unflattened
        return read(norm), read(above), read(below), multiple

    def mean(self, number: Any) -> Rational:
        """Take the constant term of the expansion at infinity, in one parameter after another."""
        for variable in self.ring.gens()[2:]:
            if number.below.is_one():
                break
            above, below = (
                self.field.unflattened(f, variable) for f in (number.above, number.below)
            )
            number = (above // below)[0]
        return number.above.constant_coefficient()

    def enclose(self, polynomial: Polynomial, precision: int) -> Polynomial:
        balls = ComplexBallField(precision)
        values = [_value(name, precision) for name in self.parameters]
        above = [evaluated(c.above, values, balls) for c in polynomial]
        below = [evaluated(c.below, values, balls) for c in polynomial]
        return polynomials(balls)([a / b for a, b in zip(above, below)])

    def reduce(self, polynomial: Polynomial, ring: Parent) -> Polynomial:
        prime = int(ring.characteristic())
        values = [QQ(Random(f"{name} {prime}").randrange(prime)) for name in self.parameters]
        return residues_at(polynomial, ring, values)

    def symbolic(self, number: Any) -> Expression:
        """Write a number of the ground field as a product of irreducible factors."""
        symbols = [symbolic_parameter(name) for name in self.parameters]
        unit, factors = self.factored(number)
        return SR(unit).mul(*(evaluated(f.above, symbols, SR) ** k for f, k in factors))

    def factored(self, number: Any) -> tuple[Rational, list[tuple[Any, int]]]:
        """Return a rational number, and powers of irreducible polynomials over ``ZZ``."""
        if number.is_rational():
            return QQ(number), []
        unit = number.above.lc()
        factors = list[tuple[Any, int]]()
        for polynomial, sign in ((number.above, 1), (number.below, -1)):
            for f, k in [] if polynomial.is_constant() else polynomial.factor():
                primitive = f / f.lc() * (f / f.lc()).denominator()
                factors.append((self.field.fraction(primitive), sign * k))
                unit /= primitive.lc() ** (sign * k)
        return unit, factors


def evaluated(polynomial: MPolynomial, values: Sequence[RingElement], ring: Parent) -> RingElement:
    """Put values from any ring for the parameters, in a polynomial of the parameters alone."""
    total = ring.zero()
    for exponents, c in zip(polynomial.exponents(as_ETuples=False), polynomial.coefficients()):
        total += prod((v**k for v, k in zip(values, exponents[2:]) if k), start=ring(c))
    return total


def sample_values(count: int) -> Iterator[list[Rational]]:
    """Yield values for so many parameters. Their denominators keep exponents from being whole."""
    prime = ZZ(7)
    while True:
        values = []
        for _ in range(count):
            prime = prime.next_prime()
            values.append(QQ(((3 * prime + 1) // 2, prime)))
        yield values


def at_values(polynomial: Polynomial, values: Sequence[Rational]) -> Polynomial:
    """Map a polynomial over a ground field to one over ``QQ``, or raise ``ZeroDivisionError``."""
    return polynomials(QQ)([_at(c.above, values) / _at(c.below, values) for c in polynomial])


def residues_at(polynomial: Polynomial, ring: Parent, values: Sequence[Rational]) -> Polynomial:
    """Put in whole values, and map into a ring of polynomials modulo a prime."""
    residue = ring.base_ring()
    pairs = [(_at(c.above, values), _at(c.below, values)) for c in polynomial]
    try:
        return ring([residue(above) / residue(below) for above, below in pairs])
    except ZeroDivisionError:
        raise UnluckyPrimeError from None


def _at(polynomial: MPolynomial, values: Sequence[Rational]) -> Rational:
    if polynomial.is_constant():
        return polynomial.constant_coefficient()
    return QQ(polynomial(QQ.zero(), QQ.zero(), *values))


@cache
def rational_functions(parameters: tuple[str, ...]) -> RationalFunctions:
    return RationalFunctions(parameters)

"""The ground field ``QQ``. Its extensions are Sage's number fields, and PARI does the work."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce

from cypari2.gen import Gen
from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ... import interrupts
from .interface import Field, Number, PrimitiveElement, UnluckyPrimeError

#: Beyond this degree, PARI takes seconds to find a smaller polynomial.
_LARGEST_TO_REDUCE = 32


@lru_cache(maxsize=256)
def polynomials(field: Field) -> Parent:
    """Return ``field[x]``, and keep it alive, since Sage is slow to make a parent."""
    if hasattr(field, "own_polynomials"):
        return field.own_polynomials
    return PolynomialRing(field, "x")


def integral(rational: Sequence[Polynomial]) -> list[Polynomial]:
    """Scale polynomials over ``QQ`` by one factor into ``ZZ[x]``."""
    common = reduce(Integer.lcm, [p.denominator() for p in rational], ZZ.one())
    return [(p * common if common > 1 else p).numerator() for p in rational]


def power_sums(monic: Polynomial, count: int) -> list[RingElement]:
    """Return the first sums of powers of the roots, by Newton's identities."""
    slope = monic.derivative().reverse(monic.degree() - 1)
    series = slope * monic.reverse().inverse_series_trunc(count)
    return [series[k] for k in range(count)]


class Rationals:
    """The :class:`~.interface.Ground` without parameters."""

    parameters: tuple[str, ...] = ()
    field = QQ

    def extension(self, modulus: Polynomial) -> Field:
        return _number_field(modulus)

    def denominator(self, numbers: Sequence[Number]) -> Number:
        return QQ(polynomials(QQ)(numbers).denominator())

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        interrupts.require_main_thread()
        converted = polynomial.__pari__()
        with interrupts.at_once(polynomial.degree() > 20):
            factors = converted.factor()[0]
        return [polynomial.parent()(f).monic() for f in factors]

    def norm(self, polynomial: Polynomial) -> Polynomial:
        modulus, lifted = to_pari(polynomial)
        with interrupts.at_once():
            resultant = pari.polresultant(modulus, lifted, "y")
        return polynomials(QQ)(resultant)

    def primitive_element(self, irreducible: Polynomial) -> PrimitiveElement:
        modulus, lifted = to_pari(irreducible)
        with interrupts.at_once():
            absolute, generator, multiple = pari.rnfequation(modulus, lifted, 1)
        ring = polynomials(QQ)
        old_generator = ring([QQ(c) for c in generator.lift().Vecrev()])
        return ring(absolute), old_generator, ring.one(), int(multiple)

    def mean(self, number: Number) -> Rational:
        return number

    def enclose(self, polynomial: Polynomial, precision: int) -> Polynomial:
        return polynomials(ComplexBallField(precision))(polynomial.list())

    def reduce(self, polynomial: Polynomial, ring: Parent) -> Polynomial:
        denominator = ring.base_ring()(polynomial.denominator())
        if not denominator:
            raise UnluckyPrimeError
        return ring(polynomial.numerator()) * ~denominator

    def factored(self, number: Number) -> tuple[Rational, list[tuple[Number, int]]]:
        return number, []

    def symbolic(self, number: Number) -> Expression:
        return SR(number)


RATIONALS = Rationals()


@lru_cache(maxsize=256)
def _number_field(integral: Polynomial) -> Field:
    return NumberField(integral, "w", check=False)


@lru_cache(maxsize=256)
def smaller_polynomial(minimal: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return a small polynomial for the same number field, and the old root in the new one."""
    if minimal.degree() > _LARGEST_TO_REDUCE and minimal.denominator() == 1:
        return minimal, minimal.parent().gen()
    converted = minimal.__pari__()
    with interrupts.at_once():
        reduced, old_in_new = converted.polredbest(1)
    return minimal.parent()(reduced), minimal.parent()(old_in_new.lift())


def to_pari(polynomial: Polynomial) -> tuple[Gen, Gen]:
    """Return the modulus of the field in ``y``, and the polynomial in ``x`` and ``y``."""
    modulus = pari(polynomial.base_ring().polynomial().list()).Polrev("y")
    return modulus, pari([pari(c.list()).Polrev("y") for c in polynomial.list()]).Polrev("x")

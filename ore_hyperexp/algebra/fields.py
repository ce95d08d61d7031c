"""
Abstract number fields, and the inclusions between them.

Inside the pipeline, a field is ``QQ`` or an absolute number field with no embedding whose
generator is an algebraic integer. Nothing here computes a maximal order or a splitting field.
"""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .. import interrupts

Field = Any
Number = Any


@lru_cache(maxsize=256)
def polynomials(field: Field) -> Any:
    """Return ``field[x]``, and keep it alive, since Sage is slow to make a parent."""
    return PolynomialRing(field, "x")


def modulus(field: Field) -> Polynomial:
    """Return the minimal polynomial of the generator, which is 1 for ``QQ``."""
    return polynomials(QQ)([-1, 1] if field is QQ else field.polynomial().list())


def mean(number: Number) -> Rational:
    """Return the mean of the conjugates: a linear map onto ``QQ``, the same in every field."""
    field = number.parent()
    if field is QQ:
        return number
    return number[0] if number.is_rational() else number.trace() / field.degree()


@dataclass(frozen=True)
class Inclusion:
    """The map from ``source`` to ``target`` that sends the generator to ``image``."""

    source: Field
    target: Field
    image: Number

    @staticmethod
    def identity(field: Field) -> Inclusion:
        return Inclusion(field, field, field.gen())

    @property
    def degree(self) -> int:
        return int(self.target.degree() // self.source.degree())

    def __call__(self, number: Number) -> Number:
        return self.target(number if self.source is QQ else number.polynomial()(self.image))

    def on(self, polynomial: Polynomial) -> Polynomial:
        """Map the coefficients of a polynomial."""
        if self.source is self.target and (self.source is QQ or self.image == self.source.gen()):
            return polynomial
        return polynomials(self.target)([self(c) for c in polynomial.list()])

    def then(self, other: Inclusion) -> Inclusion:
        return Inclusion(self.source, other.target, other(self.image))


def adjoin_root(irreducible: Polynomial) -> tuple[Inclusion, Number]:
    """Extend the coefficient field of a monic irreducible polynomial by one root."""
    base, degree = irreducible.base_ring(), irreducible.degree()
    if degree == 1:
        return Inclusion.identity(base), -irreducible[0]
    scale = ZZ.one()
    for k in range(1, degree + 1):
        scale *= polynomials(QQ)((irreducible[degree - k] * scale**k).list()).denominator()
    integral = polynomials(base)([c * scale ** (degree - k) for k, c in enumerate(irreducible)])
    if base is QQ:
        field = _number_field(integral)
        return Inclusion(QQ, field, field.one()), field.gen() / scale
    absolute, old_generator, multiple = pari.rnfequation(_pari_modulus(base), _to_pari(integral), 1)
    field = _number_field(polynomials(QQ)(absolute))
    image = _from_pari(field, old_generator)
    return Inclusion(base, field, image), (field.gen() - ZZ(multiple) * image) / scale


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return the distinct monic irreducible factors, in a fixed order."""
    if polynomial.degree() < 2:
        return [polynomial.monic()] if polynomial.degree() == 1 else []
    ring, field = polynomial.parent(), polynomial.base_ring()
    if field is QQ:
        converted = polynomial.__pari__()
        with interrupts.at_once() if polynomial.degree() > 20 else nullcontext():
            factors = converted.factor()[0]
        found = [ring(f).monic() for f in factors]
    elif (rational := _rational_multiple(polynomial)) is not None:
        found = [g for f in irreducible_factors(rational) for g in factors_over(field, f)]
    else:
        found = _number_field_factors(polynomial)
    return sorted(found, key=lambda f: (f.degree(), [(-c).list() for c in f.list()]))


def factorization(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the :func:`irreducible_factors` with their multiplicities, however high."""
    slope = polynomial.derivative()
    repeated = polynomial.gcd(slope)
    radical = polynomial // repeated
    # The multiplicities are the residues of the logarithmic derivative.
    above, below = slope // repeated, radical.derivative()
    return [
        (f, int(QQ((above % f).leading_coefficient() / (below % f).leading_coefficient())))
        for f in irreducible_factors(radical)
    ]


@lru_cache(maxsize=256)
def factors_over(field: Field, irreducible: Polynomial) -> tuple[Polynomial, ...]:
    """Factor over ``field`` a monic polynomial that is irreducible over ``QQ``."""
    lifted = polynomials(field)(irreducible.list())
    if ZZ(field.degree()).gcd(irreducible.degree()) == 1:
        return (lifted,)
    return tuple(_number_field_factors(lifted))


@lru_cache(maxsize=256)
def _number_field(integral: Polynomial) -> Field:
    return NumberField(integral, "w", check=False)


def _rational_multiple(polynomial: Polynomial) -> Polynomial | None:
    # Comparing coordinates avoids an inverse, which is dear in a field of high degree.
    leading = polynomial.leading_coefficient()
    place = leading.polynomial().degree()
    ratios = [c[place] / leading[place] for c in polynomial.list()]
    if all(c == ratio * leading for c, ratio in zip(polynomial.list(), ratios)):
        return polynomials(QQ)(ratios)
    return None


def _number_field_factors(polynomial: Polynomial) -> list[Polynomial]:
    ring, field = polynomial.parent(), polynomial.base_ring()
    if not (modulus(field).is_monic() and modulus(field).denominator() == 1):
        return [f.monic() for f, _ in polynomial.factor()]
    # Given only the modulus, PARI does not look for an integral basis.
    with interrupts.at_once():
        found = pari.nffactor(_pari_modulus(field), _to_pari(polynomial))[0]
    return [ring([_from_pari(field, c) for c in f.Vecrev()]).monic() for f in found]


def _pari_modulus(field: Field) -> Any:
    return pari(modulus(field).list()).Polrev("y")


def _to_pari(polynomial: Polynomial) -> Any:
    return pari([pari(c.list()).Polrev("y") for c in polynomial.list()]).Polrev("x")


def _from_pari(field: Field, number: Any) -> Number:
    return field(polynomials(QQ)([QQ(c) for c in number.lift().Vecrev()]))

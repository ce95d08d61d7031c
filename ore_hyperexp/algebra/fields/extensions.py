r"""
Abstract fields of constants, and the inclusions between them.

Inside the pipeline a field has no embedding, and its generator is integral over the ground field.
Nothing here computes a maximal order or a splitting field::

    sage: from ore_hyperexp.algebra.fields.extensions import adjoin_root, mean, polynomials
    sage: x = polynomials(QQ).gen()
    sage: _, root = adjoin_root(x^2 - 3*x + 1/2)
    sage: root.minpoly(), mean(root)
    (x^2 - 3*x + 1/2, 3/2)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .interface import Field as Field
from .interface import Ground
from .interface import Number as Number
from .parameter_field import ParameterField, ParameterNumber, parameters_in
from .parameters import at_values, rational_functions
from .rationals import RATIONALS
from .rationals import polynomials as polynomials


def ground_with(parameters: Iterable[str]) -> Ground:
    """Return the ground field that has these parameters, if any."""
    names = tuple(sorted(set(parameters)))
    return rational_functions(names) if names else RATIONALS


def ground_of(field: Field) -> Ground:
    return field.ground if isinstance(field, ParameterField) else RATIONALS


def modulus(field: Field) -> Polynomial:
    """Return the minimal polynomial of the generator, which is 1 for a ground field."""
    ground = ground_of(field).field
    return polynomials(ground)([-1, 1] if field is ground else field.polynomial().list())


def coordinates(number: Number) -> Polynomial:
    """Write a number as a polynomial in the generator, over the ground field."""
    return polynomials(ground_of(number.parent()).field)(number.list())


def at_point(polynomial: Polynomial, values: Sequence[Rational], root: Number) -> Polynomial:
    """Send the parameters to the values, and the generator to the root."""
    if polynomial.base_ring().degree() == 1:
        return at_values(polynomial, values)
    numbers = [at_values(coordinates(c), values)(root) for c in polynomial.list()]
    return polynomials(root.parent())(numbers)


def over_fewest_parameters(polynomial: Polynomial) -> Polynomial:
    """Move a polynomial over a ground field to the smallest ground field that holds it."""
    numbers = polynomial.list()
    used = (name for c in numbers if isinstance(c, ParameterNumber) for name in parameters_in(c))
    field = ground_with(used).field
    return polynomials(field)([field(c) for c in numbers])


def mean(number: Number) -> Rational:
    """
    Apply a linear map onto ``QQ`` that fixes 1, and is the same in every field.

    For an algebraic number it is the mean of the conjugates.
    """
    if number.is_rational():
        return QQ(number)
    field = number.parent()
    return ground_of(field).mean(number.trace()) / field.degree()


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

    @cached_property
    def is_identity(self) -> bool:
        return self.source is self.target and (self.source is QQ or self.image == self.source.gen())

    def __call__(self, number: Number) -> Number:
        if self.source.degree() == 1 or self.is_identity:
            return self.target(number)
        return self.target(polynomials(self.target)(list(number.list()))(self.image))

    def on(self, polynomial: Polynomial) -> Polynomial:
        """Map the coefficients of a polynomial."""
        if self.is_identity:
            return polynomial
        numbers = polynomial.list()
        convert = self.target if self.source is QQ else self
        return polynomials(self.target)(list(map(convert, numbers)))

    def on_fraction(self, fraction: FractionFieldElement) -> FractionFieldElement:
        """Map the coefficients of a rational function."""
        if self.is_identity:
            return fraction
        return self.on(fraction.numerator()) / self.on(fraction.denominator())

    def then(self, other: Inclusion) -> Inclusion:
        return Inclusion(self.source, other.target, other(self.image))


def scaled_roots(monic: Polynomial, scale: Number) -> Polynomial:
    """Return the monic polynomial whose roots are ``scale`` times those of this one."""
    degree = monic.degree()
    return monic.parent()([c * scale ** (degree - k) for k, c in enumerate(monic.list())])


def integral_scale(monic: Polynomial) -> Number:
    """Return a number of the ground field for which :func:`scaled_roots` has no denominators."""
    ground = ground_of(monic.base_ring())
    degree = monic.degree()
    scale = ground.field.one()
    for k in range(1, degree + 1):
        scale *= ground.denominator((monic[degree - k] * scale**k).list())
    return scale


def adjoin_root(irreducible: Polynomial) -> tuple[Inclusion, Number]:
    """Extend the coefficient field of a monic irreducible polynomial by one root."""
    base = irreducible.base_ring()
    if irreducible.degree() == 1:
        return Inclusion.identity(base), -irreducible[0]
    ground = ground_of(base)
    if base is ground.field:
        scale = integral_scale(irreducible)
        field = ground.extension(scaled_roots(irreducible, scale))
        return Inclusion(base, field, field.one()), field.gen() / scale
    # Coordinates in a tower have far larger denominators than the norm has, so scale last.
    norm, above, below, multiple = ground.primitive_element(irreducible)
    _, z = adjoin_root(norm.monic())
    image = z.parent()(above(z) / below(z))
    return Inclusion(base, z.parent(), image), z - multiple * image


def is_integer(number: Number) -> bool:
    return number.is_rational() and bool(QQ(number).is_integer())

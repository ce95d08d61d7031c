r"""
Fields with parameters, as Sage parents that behave like its number fields.

A number is a polynomial in the generator and the parameters, over a polynomial in the parameters
alone. Most numbers have the denominator 1, and their arithmetic then takes no gcd, unlike that of
Sage's own fractions::

    sage: from ore_hyperexp.algebra.fields.extensions import adjoin_root, ground_with, polynomials
    sage: ground = ground_with(("a",))
    sage: x = polynomials(ground.field).gen()
    sage: _, root = adjoin_root(x^2 - ground.parameter("a"))
    sage: (1/(root + 1)).list()
    [-1/(a - 1), 1/(a - 1)]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from sage.categories.fields import Fields
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_field
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.ring import Field
from sage.structure.element import FieldElement
from sage.structure.parent import Parent
from sage.structure.richcmp import richcmp
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .flat import FlatFraction, layers, lowest_terms
from .interface import Ground
from .parameter_gcd import greatest_common_divisor
from .parameter_polynomial import ParameterPolynomial, joined
from .rationals import polynomials, power_sums


class ParameterGround(Ground, Protocol):
    """A ground field with parameters, as :mod:`.parameters` makes them."""

    #: Polynomials in ``x``, the generator of an extension, and the parameters.
    ring: Parent

    @property
    def field(self) -> ParameterField: ...
    def parameter(self, name: str) -> ParameterNumber: ...


class ParameterNumber(FlatFraction, FieldElement):
    """A :class:`~.flat.FlatFraction` that is free of ``x``."""

    def __init__(self, field: ParameterField, above: MPolynomial, below: MPolynomial) -> None:
        FieldElement.__init__(self, field)
        self.field = field
        self.above = above
        self.below = below

    def _like(self, above: MPolynomial, below: MPolynomial) -> ParameterNumber:
        return type(self)(self.field, above, below)

    def _div_(self, other: ParameterNumber) -> ParameterNumber:
        return self._mul_(~other)

    def __invert__(self) -> ParameterNumber:
        return self._inverse

    @cached_property
    def _inverse(self) -> ParameterNumber:
        field = self.parent()
        if not self.above:
            raise ZeroDivisionError("division by zero")
        if not field.has_generator(self.above):
            return field.fraction(self.below, self.above)
        norm, cofactor = field.norm_and_cofactor(self.above)
        return field.fraction(cofactor * self.below, norm)

    def __hash__(self) -> int:
        return hash(self._rational_() if self.is_rational() else (self.above, self.below))

    def _richcmp_(self, other: ParameterNumber, relation: int) -> bool:
        # The order means nothing, but makes sorting deterministic.
        return richcmp((self.below, self.above), (other.below, other.above), relation)

    def __reduce__(self) -> tuple[object, ...]:
        return ParameterField.fraction, (self.parent(), self.above, self.below)

    def is_rational(self) -> bool:
        return bool(self.below.is_one() and self.above.is_constant())

    def _rational_(self) -> Rational:
        if not self.is_rational():
            raise TypeError(f"{self} is not a rational number")
        return self.above.constant_coefficient()

    def _integer_(self, ring: Parent = ZZ) -> Integer:
        return ZZ(self._rational_())

    def list(self) -> Sequence[ParameterNumber]:
        field = self.parent()
        ground = self.parent().ground
        if field is ground.field:
            return [self]
        found = [ground.field.fraction(layer, self.below) for layer in layers(self.above, 1)]
        return found + [ground.field.zero()] * (field.degree() - len(found))

    def trace(self) -> ParameterNumber:
        field = self.parent()
        return field.ground.field.fraction(field.trace(self.above), self.below)

    def minpoly(self) -> Polynomial:
        field = self.parent()
        norm = field.ground.norm(polynomials(field)([-self, 1]))
        return (norm // norm.gcd(norm.derivative())).monic()

    def _symbolic_(self, ring: Parent) -> Expression:
        return self.parent().symbolic(self)

    def _repr_(self) -> str:
        return str(self._symbolic_(SR))

    def _latex_(self) -> str:
        return str(latex(self._symbolic_(SR)))


class ParameterField(Field):
    """A ground field with parameters, extended by a root of ``modulus`` unless that is ``None``."""

    Element = ParameterNumber

    def __init__(self, ground: ParameterGround, modulus: Polynomial | None) -> None:
        Field.__init__(self, QQ, category=Fields())
        self.ground = ground
        self._modulus = modulus
        self._one = ground.ring.one()
        self._degree = 1 if modulus is None else int(modulus.degree())
        w = ground.ring.gen(1)
        #: The modulus, as a polynomial in the generator and the parameters.
        self.relation = w - 1
        if modulus is not None:
            self.relation = sum(c.above * w**k for k, c in enumerate(modulus.list()))

    @cached_property
    def own_polynomials(self) -> Parent:
        """What :func:`~.rationals.polynomials` returns. Sage keeps no cache of such a ring."""
        return PolynomialRing_field(self, "x", element_class=ParameterPolynomial)

    def fraction(self, above: MPolynomial, below: MPolynomial | None = None) -> ParameterNumber:
        """Make a number from two polynomials of the ground field's ``ring``."""
        above = self.reduced(above)
        if below is None:
            return self.element_class(self, above, self._one)
        return self.element_class(self, *lowest_terms(above, below))

    def flattened(self, polynomial: Polynomial) -> MPolynomial:
        """Return a multiple of a polynomial over this field, in the ground field's ``ring``."""
        if isinstance(polynomial, ParameterPolynomial):
            return polynomial.above
        return joined(polynomial.list(), self.ground.ring)[0]

    def unflattened(self, flat: MPolynomial, variable: MPolynomial | None = None) -> Polynomial:
        """Read an element of ``ring`` as a polynomial over this field, by default in ``x``."""
        ring = polynomials(self)
        if variable is None and isinstance(ring.zero(), ParameterPolynomial):
            return ring.zero().fraction(flat, self._one)
        place = 0 if variable is None else self.ground.ring.gens().index(variable)
        return ring([self.fraction(layer) for layer in layers(flat, place)])

    def trace(self, flat: MPolynomial) -> MPolynomial:
        """Add the conjugates of an element of the ground field's ``ring``."""
        pairs = zip(layers(self.reduced(flat), 1), self.traces)
        return sum((layer * t.above for layer, t in pairs if t), self.ground.ring.zero())

    def norm(self, flat: MPolynomial) -> MPolynomial:
        """Multiply the conjugates of an element of the ground field's ``ring``."""
        if not self.has_generator(flat):
            return flat**self._degree
        return self.norm_and_cofactor(flat)[0]

    def norm_and_cofactor(self, flat: MPolynomial) -> tuple[MPolynomial, MPolynomial]:
        """Return the product of all conjugates, and of all others, by Faddeev and Le Verrier."""
        flat = self.reduced(flat)
        cofactor, symmetric = self._one, self.trace(flat)
        multiple = flat
        for k in range(2, self._degree + 1):
            cofactor = symmetric - multiple
            multiple = self.reduced(cofactor * flat)
            symmetric = self.trace(multiple) * QQ((1, k))
        return symmetric, cofactor

    def has_generator(self, flat: MPolynomial) -> bool:
        return self._degree > 1 and bool(flat.degrees()[1])

    def reduced(self, flat: MPolynomial) -> MPolynomial:
        """Lower the powers of the generator, by its relation."""
        if self._degree > 1 and flat.degrees()[1] >= self._degree:
            return flat.reduce([self.relation])
        return flat

    def symbolic(self, number: ParameterNumber) -> Expression:
        terms = enumerate(map(self.ground.symbolic, number.list()))
        return SR.zero().add(*(c * SR.symbol("_w") ** k for k, c in terms))

    def degree(self) -> int:
        return self._degree

    def polynomial(self) -> Polynomial:
        return self._modulus

    @cached_property
    def traces(self) -> list[ParameterNumber]:
        """The traces of the first powers of the generator."""
        return [self.one()] if self._modulus is None else power_sums(self._modulus, self._degree)

    def gen(self, index: int = 0) -> ParameterNumber:
        return self.fraction(self.ground.ring.gen(1)) if self._degree > 1 else self.one()

    def ngens(self) -> int:
        return 1

    def characteristic(self) -> int:
        return ZZ.zero()

    def is_finite(self) -> bool:
        return False

    def _an_element_(self) -> ParameterNumber:
        return self.gen()

    def _repr_(self) -> str:
        ground = f"rational functions in {', '.join(self.ground.parameters)}"
        if self._degree == 1:
            return f"Field of {ground}"
        return f"Extension of degree {self._degree} of the {ground}"

    def __reduce__(self) -> tuple[object, ...]:
        if self._modulus is None:
            return getattr, (self.ground, "field")
        return type(self.ground).extension, (self.ground, self._modulus)

    def _coerce_map_from_(self, other: Parent) -> bool:
        return other is self.ground.field or QQ.has_coerce_map_from(other)

    def _element_constructor_(self, value: object) -> ParameterNumber:
        if isinstance(value, (list, tuple)):
            terms = (self(c) * self.gen() ** k for k, c in enumerate(value) if c)
            return sum(terms, self.zero())
        if not isinstance(value, ParameterNumber):
            return self.element_class(self, self.ground.ring(QQ(value)), self._one)
        if value.above.degrees()[1] and value.parent().relation != self.relation:
            raise TypeError(f"{value} does not lie in {self}")
        if value.parent().ground is self.ground:
            return self.element_class(self, value.above, value.below)
        # From other parameters, of which only shared ones may occur.
        if not set(parameters_in(value)) <= set(self.ground.parameters):
            raise TypeError(f"{value} does not lie in {self}")
        names = value.parent().ground.parameters
        return self.fraction(self._renamed(value.above, names), self._renamed(value.below, names))

    def _renamed(self, flat: MPolynomial, names: Sequence[str]) -> MPolynomial:
        """Move a polynomial in the parameters of another ground field."""
        terms = {}
        for (_, _, *exponents), c in flat.dict().items():
            powers = dict(zip(names, exponents))
            terms[(0, 0, *(powers.get(name, 0) for name in self.ground.parameters))] = c
        return self.ground.ring(terms)

    def _gcd_univariate_polynomial(self, f: Polynomial, g: Polynomial) -> Polynomial:
        """Sage calls this for ``f.gcd(g)``."""
        return greatest_common_divisor(f, g)


def parameters_in(number: ParameterNumber) -> list[str]:
    """Return the parameters that occur in the coordinates of a number."""
    degrees = zip(number.above.degrees()[2:], number.below.degrees()[2:])
    return [name for name, pair in zip(number.parent().ground.parameters, degrees) if any(pair)]

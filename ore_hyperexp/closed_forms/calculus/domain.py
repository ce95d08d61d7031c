r"""
A field of constants, with its rational functions and one fixed way to write its numbers::

    sage: from ore_hyperexp.closed_forms.calculus.domain import RATIONAL
    sage: domain, _, root = RATIONAL.square_root(QQ(-12))
    sage: domain.write(root)
    2*I*sqrt(3)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ...algebra.fields.extensions import Inclusion, Number, adjoin_root, modulus, polynomials
from ...algebra.symbolic.constants import Constants
from ...algebra.symbolic.presentation import Presentation
from ...local.polygons import local_factors


class Domain:
    """Make one with :meth:`of`, so that equal domains are the same object."""

    def __init__(self, constants: Constants) -> None:
        if constants.parameters and constants.field.degree() > 1:
            # Larger fields must write these numbers by the same radicals.
            constants = constants.showing([constants.field.gen()])
        self.constants = constants
        self.degree = int(constants.field.degree())
        self.polynomials = polynomials(constants.field)
        self.fractions = self.polynomials.fraction_field()
        self._fraction_class, self._one = type(self.fractions.one()), self.polynomials.one()
        #: Smaller domains that this one was built from. A join with one of them is free.
        self._below: WeakKeyDictionary[Domain, Inclusion] = WeakKeyDictionary()
        self._identity = Inclusion.identity(constants.field)
        self._has_radicals = any(index for _, index in constants.generators)

    @staticmethod
    @lru_cache(maxsize=1024)
    def of(constants: Constants) -> Domain:
        if constants.field.degree() == 1:
            return _ground(constants.parameters)
        return Domain(constants)

    @staticmethod
    def common(domains: Iterable[Domain]) -> Domain:
        result = RATIONAL
        for domain in domains:
            if domain is not result:
                result, _, _ = result.joined(domain)
        return result

    @cached_property
    def write(self) -> Presentation:
        return self.constants.presentation()

    @property
    def ground(self) -> Domain:
        """The domain of the parameters alone."""
        return _ground(self.constants.parameters)

    def coprime(self, above: Polynomial, below: Polynomial) -> Fraction:
        """Divide, with no gcd. ``below`` must be monic."""
        return self._fraction_class(self.fractions, above, below, False, False)

    def fraction(self, value: Fraction | Polynomial | Number | int) -> Fraction:
        """Convert, more quickly than Sage does."""
        if isinstance(value, Fraction):
            return value if value.parent() is self.fractions else self.fractions(value)
        return self.coprime(self.polynomials(value), self._one)

    def product(self, first: Fraction, second: Fraction) -> Fraction:
        if first.denominator().is_one() and second.denominator().is_one():
            return self.coprime(first.numerator() * second.numerator(), self._one)
        return first * second

    def quotient(self, first: Fraction, second: Fraction) -> Fraction:
        if second.denominator().is_one() and second.numerator().degree() == 0:
            return self.scaled(first, ~second.numerator()[0])
        return first / second

    def scaled(self, fraction: Fraction, number: Number) -> Fraction:
        """Multiply by a number that is not zero."""
        return self.coprime(fraction.numerator() * number, fraction.denominator())

    def derivative(self, fraction: Fraction) -> Fraction:
        if fraction.denominator().is_one():
            return self.coprime(fraction.numerator().derivative(), self._one)
        return fraction.derivative()

    def lowered(self, fraction: Fraction) -> Fraction | None:
        """Return the same rational function over the :attr:`ground`, if it lies there."""
        if self.degree == 1:
            return fraction
        halves = []
        for polynomial in (fraction.numerator(), fraction.denominator()):
            coordinates = [c.list() for c in polynomial.list()]
            if any(any(row[1:]) for row in coordinates):
                return None
            halves.append(self.ground.polynomials([row[0] for row in coordinates]))
        return self.ground.coprime(*halves)

    def joined(self, other: Domain) -> tuple[Domain, Inclusion, Inclusion]:
        """Return a domain that holds both, and the inclusions of this one and of the other."""
        if self is other or other in self._below:
            return self, self._identity, self._below.get(other, self._identity)
        if self in other._below:
            return other, other._below[self], other._identity
        # Radicals of the user's may be related on some branches only, and each call is to warn.
        join = _joined if self._has_radicals or other._has_radicals else _joined_once
        if self._rank >= other._rank:
            return join(self, other)
        larger, theirs, ours = join(other, self)
        return larger, ours, theirs

    def roots(self, polynomial: Polynomial) -> Iterator[tuple[Domain, Inclusion, Number]]:
        """Yield each distinct root, in a domain that extends this one."""
        for factor in local_factors(polynomial):
            inclusion, root = adjoin_root(factor)
            if inclusion.is_identity:
                yield self, inclusion, root
                continue
            for embedding in self.constants.embedding.extensions(inclusion):
                larger = Domain.of(self.constants.extended(inclusion, embedding).showing([root]))
                larger._extends(self, inclusion)
                yield larger, inclusion, root

    def approximation(self, number: Number) -> complex:
        if number.is_rational():
            return complex(float(QQ(number)))
        ball = self.constants.embedding.ball(number, 53)
        return complex(float(ball.real().mid()), float(ball.imag().mid()))

    def square_root(self, number: Number) -> tuple[Domain, Inclusion, Number]:
        """Return the square root that is further right, or up. That of ``n^2`` is ``n``."""

        def position(found: tuple[Domain, Inclusion, Number]) -> float:
            domain, _, root = found
            value = domain.approximation(root)
            return value.real + value.imag / 10**6

        return max(self.roots(self.polynomials([-number, 0, 1])), key=position)

    def _extends(self, smaller: Domain, inclusion: Inclusion) -> None:
        if smaller is not self:
            self._below[smaller] = inclusion
            for lower, first in list(smaller._below.items()):
                self._below[lower] = first.then(inclusion)

    @cached_property
    def _rank(self) -> tuple[int, int, str, int]:
        """An order, so that a join does not depend on which domain asks for it."""
        constants = self.constants
        description = f"{constants.parameters} {modulus(constants.field)}"
        return self.degree, len(constants.parameters), description, constants.embedding.index


@lru_cache(maxsize=256)
def _ground(parameters: tuple[str, ...]) -> Domain:
    return Domain(Constants.of(QQ).with_parameters(parameters)[0])


def _joined(larger: Domain, smaller: Domain) -> tuple[Domain, Inclusion, Inclusion]:
    if smaller.degree == 1:
        constants, ours = larger.constants.with_parameters(smaller.constants.parameters)
        theirs = Inclusion(smaller.constants.field, constants.field, constants.field.one())
    else:
        constants, ours, theirs = larger.constants.joined(smaller.constants)
    domain = larger if constants == larger.constants else Domain.of(constants)
    domain._extends(larger, ours)
    if not smaller._has_radicals:
        domain._extends(smaller, theirs)
    return domain, ours, theirs


_joined_once = lru_cache(maxsize=1024)(_joined)


RATIONAL = _ground(())

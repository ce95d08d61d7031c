r"""
Sums of terms ``r(x) exp(E) g_1^k_1 ... g_n^k_n``, with exact arithmetic and derivatives.

``r`` is a rational function, the exponent ``E`` is such a sum again, and each ``g`` is a
:class:`Generator`. A power ``b^a`` is ``exp(a log(b))``, and gives its whole part back to ``r``::

    sage: from ore_hyperexp.closed_forms.calculus import VARIABLE, Line, logarithm
    sage: root = (logarithm(VARIABLE + 1, Line(x)) / 2).exp()
    sage: (root * root.derivative()).as_fraction()[1]
    1/2

Generators are treated as independent. A function may thus be zero without showing it, but every
identity that is found is true. Terms over different fields are kept apart, so that the solutions
of an equation can be added without building a field that holds them all.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ...algebra.fields.extensions import Inclusion, Number, mean
from .domain import RATIONAL, Domain
from .kernel import PLAIN, Generator, Kernel, Terms, add_to

#: Terms over two fields are collected if the product of their degrees is at most this.
_SMALL_FIELD, _SMALL_FIELD_WITH_PARAMETERS = 16, 4
Operand: TypeAlias = "Function | Rational | int"


def constant_in(fraction: Fraction) -> Number | None:
    """Return the value of a rational function that is constant."""
    above, below = fraction.numerator(), fraction.denominator()
    if not above.degree() <= 0 == below.degree():
        return None
    return above[0] if below.is_one() else above[0] / below[0]


class Term(NamedTuple):
    domain: Domain
    kernel: Kernel
    coefficient: Fraction

    @property
    def function(self) -> Function:
        return Function({self.domain: {self.kernel: self.coefficient}})

    @property
    def exponent(self) -> Function:
        return Function({self.domain: dict(self.kernel.exponent)})

    def slope(self) -> Function:
        """Return the logarithmic derivative of the kernel."""
        slopes = [self.exponent.derivative()]
        for generator, k in self.kernel.monomial:
            if not generator.is_constant:
                slopes.append(k * generator.derivative * Function.of(generator, -1))
        return total(slopes)

    def with_slope(self, domain: Domain = RATIONAL) -> tuple[Term, Fraction] | None:
        """If the :meth:`slope` is rational, put both over one domain that holds the given one."""
        if not all(generator.is_constant for generator, _ in self.kernel.monomial):
            return None
        slope = self.slope()
        if any(term.kernel != PLAIN for term in slope.terms()):
            return None
        domain = Domain.common([domain, self.domain, *slope.parts])
        _, slopes = slope.unified(domain)
        ((kernel, coefficient),) = self.function.unified(domain)[1].items()
        return Term(domain, kernel, coefficient), slopes.get(PLAIN, domain.fractions.zero())

    def polynomial(self, function: Function | None) -> Polynomial | None:
        """Return a function as a polynomial over the domain of this term, if it is one."""
        if function is None or function.term is None or function.term.kernel != PLAIN:
            return None
        domain, terms = function.unified(self.domain)
        is_polynomial = domain is self.domain and terms[PLAIN].denominator().is_one()
        return terms[PLAIN].numerator() if is_polynomial else None

    def logarithms(self) -> Iterator[tuple[Generator, Number]]:
        """Yield the logarithm of each base that has a constant exponent, and that exponent."""
        for inner, c in self.kernel.exponent:
            generator = inner.generator
            if generator is not None and generator.base is not None:
                exponent = constant_in(c)
                if exponent is not None:
                    yield generator, exponent

    def without(self, generators: Iterable[Generator]) -> Term:
        """Leave some generators out of the monomial."""
        dropped = set(generators)
        monomial = frozenset(pair for pair in self.kernel.monomial if pair[0] not in dropped)
        return self._replace(kernel=Kernel(self.kernel.exponent, monomial))

    def lowered(self) -> Term:
        """Move to the ground field, if all the numbers lie in it."""
        if self.domain.degree == 1:
            return self
        images = {}
        for fraction in (self.coefficient, *self.kernel.fractions()):
            images[fraction] = self.domain.lowered(fraction)
            if images[fraction] is None:
                return self
        kernel = self.kernel.mapped(images.__getitem__)
        return Term(self.domain.ground, kernel, images[self.coefficient])

    def monic(self) -> tuple[Function, Term]:
        """Split off the leading number, and the constant factors of the kernel."""
        above, below = self.coefficient.numerator(), self.coefficient.denominator()
        leading = self.domain.fraction(above.leading_coefficient() / below.leading_coefficient())
        monomial = frozenset(pair for pair in self.kernel.monomial if pair[0].is_constant)
        exponent = frozenset(
            pair for pair in self.kernel.exponent if Term(self.domain, *pair).function.is_constant
        )
        factor = Term(self.domain, Kernel(exponent, monomial), leading)
        kernel = Kernel(self.kernel.exponent - exponent, self.kernel.monomial - monomial)
        return factor.function, Term(self.domain, kernel, self.coefficient / leading).lowered()

    def normalised(self) -> Function:
        """Multiply out the whole part of each power. A sum keeps its negative powers."""
        for generator, exponent in self.logarithms():
            assert generator.base is not None
            whole = int(mean(exponent).floor())
            if whole > 0 or (whole < 0 and generator.base.term is not None):
                logarithm = Kernel(monomial=frozenset([(generator, 1)]))
                shift = Kernel(frozenset([(logarithm, self.domain.fractions(-whole))]))
                kernel = self.kernel.times(shift)
                return self._replace(kernel=kernel).normalised() * generator.base**whole
        return self.function


class Function:
    """Immutable. With no argument it is zero."""

    def __init__(self, parts: dict[Domain, Terms] | None = None) -> None:
        if parts and not all(parts.values()):
            parts = {domain: terms for domain, terms in parts.items() if terms}
        self.parts = parts or {}

    @staticmethod
    def rational(
        value: Fraction | Polynomial | Number | int, domain: Domain = RATIONAL
    ) -> Function:
        """Take a number, a polynomial or a rational function."""
        return Function({domain: {PLAIN: domain.fraction(value)}} if value else {})

    @staticmethod
    def of(generator: Generator, exponent: int = 1) -> Function:
        kernel = Kernel(monomial=frozenset([(generator, exponent)]))
        return Function({RATIONAL: {kernel: RATIONAL.fractions.one()}})

    def terms(self) -> list[Term]:
        return [Term(d, *pair) for d, terms in self.parts.items() for pair in terms.items()]

    @property
    def term(self) -> Term | None:
        """The only term, if there is just one."""
        terms = self.terms()
        return terms[0] if len(terms) == 1 else None

    def generators(self) -> list[Generator]:
        """Return those that occur, in exponents and in the bases of logarithms too."""
        found: list[Generator] = []
        for term in self.terms():
            found += term.exponent.generators()
            for generator, _ in term.kernel.monomial:
                found += [generator, *(generator.base or Function()).generators()]
        return list(dict.fromkeys(found))

    @property
    def is_constant(self) -> bool:
        return all(
            constant_in(term.coefficient) is not None
            and all(generator.is_constant for generator, _ in term.kernel.monomial)
            and term.exponent.is_constant
            for term in self.terms()
        )

    def as_fraction(self) -> tuple[Domain, Fraction] | None:
        """Return the rational function, if that is all that this is."""
        domain, terms = self.unified()
        if any(kernel != PLAIN for kernel in terms):
            return None
        return domain, terms.get(PLAIN, domain.fractions.zero())

    def over(self, domain: Domain) -> Fraction:
        """Return a rational function over a domain that is known to hold it."""
        if list(self.parts) == [domain]:
            return self.parts[domain][PLAIN]
        larger, terms = self.lowered().unified(domain)
        assert larger.constants.embedding == domain.constants.embedding
        return terms[PLAIN]

    def unified(self, domain: Domain = RATIONAL) -> tuple[Domain, Terms]:
        """Put all terms over one domain, which also holds the given one."""
        if len(self.parts) == 1 and domain in self.parts:
            return domain, dict(self.parts[domain])
        terms: Terms = {}
        for other, more in self.parts.items():
            domain, terms, more = _over_one_domain(domain, terms, other, more)
            terms = dict(terms)
            for kernel, c in more.items():
                add_to(terms, kernel, c)
        return domain, terms

    def lowered(self) -> Function:
        return total(term.lowered().function for term in self.terms())

    def collected(self) -> Function:
        """Let terms over different fields cancel, as far as those fields are small."""
        if len(self.parts) < 2:
            return self
        groups: list[Function] = []
        for domain, terms in self.parts.items():
            part = Function({domain: terms})
            partner = next((g for g in groups if all(_are_small(domain, d) for d in g.parts)), None)
            if partner is not None:
                groups.remove(partner)
                part = Function(dict([(partner + part).unified()]))
            groups.append(part)
        return total(groups)

    def derivative(self, order: int = 1) -> Function:
        if order != 1:
            return self.derivative(order - 1).derivative() if order else self
        summands = []
        for term in self.terms():
            own = term.domain.derivative(term.coefficient)
            if own:
                summands.append(Term(term.domain, term.kernel, own).function)
            if term.kernel != PLAIN:
                summands.append(term.function * term.slope())
        return total(summands).collected()

    def exp(self) -> Function:
        domain, terms = self.unified()
        return Term(domain, Kernel(frozenset(terms.items())), domain.fractions.one()).normalised()

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: Operand) -> Function:
        return total([self, _function(other)])

    def __neg__(self) -> Function:
        return self._scaled(-QQ.one())

    def __sub__(self, other: Operand) -> Function:
        return self + -other

    def __rsub__(self, other: Operand) -> Function:
        return -self + other

    def __mul__(self, other: Operand) -> Function:
        if isinstance(other, (int, Integer, Rational)):
            return self._scaled(QQ(other))
        other = _function(other)
        if (number := other._as_number()) is not None:
            return self._scaled(number)
        if (number := self._as_number()) is not None:
            return other._scaled(number)
        products: list[Function] = []
        for ours in self.parts.items():
            for theirs in other.parts.items():
                products += _products(*_over_one_domain(*ours, *theirs))
        return total(products)

    __radd__, __rmul__ = __add__, __mul__

    def _as_number(self) -> Rational | None:
        """Most factors are rational numbers, which need no common domain and no gcd."""
        terms = self.parts.get(RATIONAL, {})
        if len(self.parts) == len(terms) == 1 and PLAIN in terms:
            return constant_in(terms[PLAIN])
        return None

    def _scaled(self, number: Rational) -> Function:
        if number == 1:
            return self
        parts = {}
        for domain, terms in self.parts.items() if number else ():
            parts[domain] = {kernel: domain.scaled(c, number) for kernel, c in terms.items()}
        return Function(parts)

    def __truediv__(self, other: Operand) -> Function:
        return self * (other**-1 if isinstance(other, Function) else 1 / QQ(other))

    def __rtruediv__(self, other: Operand) -> Function:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Function:
        """Only a single term has negative powers here. For a sum, use ``generators.power``."""
        if exponent == 0:
            return Function.rational(1)
        term = self.collected().term
        if term is not None:
            scaled = term.domain.scaled
            inner = frozenset(
                (kernel, scaled(c, QQ(exponent))) for kernel, c in term.kernel.exponent
            )
            monomial = frozenset((g, k * int(exponent)) for g, k in term.kernel.monomial)
            raised = Term(term.domain, Kernel(inner, monomial), term.coefficient**exponent)
            return raised.normalised()
        if exponent < 0:
            raise ZeroDivisionError("only a single term can be inverted")
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __repr__(self) -> str:
        return f"Function({list(self.parts.values())})"


def total(summands: Iterable[Function]) -> Function:
    present = [summand for summand in summands if summand.parts]
    if len(present) == 1:
        return present[0]
    parts: dict[Domain, Terms] = {}
    for summand in present:
        for domain, terms in summand.parts.items():
            sums = parts.setdefault(domain, {})
            for kernel, c in terms.items():
                add_to(sums, kernel, c)
    return Function(parts)


def dot(left: Iterable[Function], right: Iterable[Function]) -> Function:
    return total(a * b for a, b in zip(left, right)).collected()


def ratio(above: Function, below: Function) -> tuple[Domain, Fraction] | None:
    """Return the quotient of two sums, if they agree up to a rational function."""
    domain = Domain.common([*above.parts, *below.parts])
    (_, top), (_, bottom) = above.unified(domain), below.unified(domain)
    if not bottom:
        return None
    kernel, c = next(iter(bottom.items()))
    quotient = domain.quotient(top.get(kernel, domain.fractions.zero()), c)
    if len(top) == len(bottom) == 1 and quotient:
        return domain, quotient
    expected = {kernel: c * quotient for kernel, c in bottom.items() if quotient}
    return (domain, quotient) if top == expected else None


def rational_ratio(above: Function, below: Function) -> Rational | None:
    """Return the quotient, if it is a rational number."""
    found = ratio(above, below)
    value = None if found is None else constant_in(found[1])
    return QQ(value) if value is not None and value.is_rational() else None


def _function(operand: Operand) -> Function:
    return operand if isinstance(operand, Function) else Function.rational(operand)


def _are_small(first: Domain, second: Domain) -> bool:
    if min(first.degree, second.degree) == 1:
        return True
    has_parameters = first.constants.parameters or second.constants.parameters
    limit = _SMALL_FIELD_WITH_PARAMETERS if has_parameters else _SMALL_FIELD
    return first.degree * second.degree <= limit and 3 not in (first.degree, second.degree)


def _over_one_domain(
    first: Domain, ours: Terms, second: Domain, theirs: Terms
) -> tuple[Domain, Terms, Terms]:
    if first is second:
        return first, ours, theirs
    domain, left, right = first.joined(second)
    return domain, _included(ours, left, domain), _included(theirs, right, domain)


def _included(terms: Terms, inclusion: Inclusion, domain: Domain) -> Terms:
    if not terms or inclusion.is_identity:
        return terms

    def image(fraction: Fraction) -> Fraction:
        above, below = inclusion.on(fraction.numerator()), inclusion.on(fraction.denominator())
        return domain.coprime(above, below)

    return {kernel.mapped(image): image(c) for kernel, c in terms.items()}


def _products(domain: Domain, ours: Terms, theirs: Terms) -> Iterator[Function]:
    for left, a in ours.items():
        for right, b in theirs.items():
            term = Term(domain, left.times(right), domain.product(a, b))
            yield term.normalised() if left.exponent and right.exponent else term.function


VARIABLE = Function.rational(RATIONAL.polynomials.gen())
_GAUSSIAN, _, _ROOT = RATIONAL.square_root(QQ(-1))
UNIT = Function.rational(_ROOT, _GAUSSIAN)

r"""
Linear algebra with parameters, done at one huge value of them.

Elimination with parameters swells far beyond the size of its result. But a polynomial with small
coefficients can be read from the digits of its value at a large number, as ``3a^2 + 7`` from 30007.
So a relation is found among rational numbers, and read back::

    sage: from ore_hyperexp.algebra.fields.extensions import ground_with
    sage: from ore_hyperexp.algebra.fields.far_points import likely_relation
    sage: ground = ground_with(("a", "b"))
    sage: a, b = map(ground.parameter, "ab")
    sage: vectors = [[a, b], [a/(a - 3*b), b/(a - 3*b)]]
    sage: u, v = likely_relation(ground.field, lambda at: [[at(c) for c in v] for v in vectors])
    sage: v/u
    -a + 3*b

The result is a guess, which the caller must check.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count, islice
from math import prod
from operator import mul
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ... import interrupts
from .extensions import Field, Number, adjoin_root, at_point, ground_of, modulus, polynomials
from .factoring import irreducible_factors
from .parameters import at_values

logger = logging.getLogger(__name__)

#: A digit is believed if it is so many bits shorter than chance would make it.
_MARGIN = 16


@dataclass(frozen=True)
class FarPoint:
    """Sends the parameters to ``values``, which lie far apart, and the generator to ``root``."""

    values: Sequence[Integer]
    root: Number

    def __call__(self, number: Number) -> Number:
        return self.on(polynomials(number.parent())([number]))[0] if self.values else number

    def on(self, polynomial: Polynomial) -> Polynomial:
        return at_point(polynomial, self.values, self.root) if self.values else polynomial


Vectors = Callable[[FarPoint], Sequence[Sequence[Number]]]


def likely_relation(field: Field, vectors: Vectors, attempt: int = 0) -> list[Number] | None:
    """
    Return weights from the ground field that seem to combine some vectors over a field to zero.

    ``vectors`` computes them at a point. Each ``attempt`` uses other points.
    """
    ground: Any = ground_of(field)
    places = range(len(ground.parameters))
    if not places:
        return _rational_relation(vectors(FarPoint((), field.gen())))
    # Products of distinct large primes are no powers, and are prime to any small denominator.
    primes = _primes_from(2**32 + 10**6 * attempt)
    # With one parameter far above the others, the length of the weights shows their degree in it.
    digits = []
    for place in places[:-1]:
        lengths = [8 if k == place else 1 for k in places]
        values, weights = _relation_at(field, vectors, lengths, primes)
        if weights is None:
            return None
        digits.append(1 + max(c.height().nbits() for c in weights) // (values[place].nbits() - 1))
    for step in count():
        lengths = list(accumulate((n + step for n in digits), mul, initial=int(4 * 1.5**step)))
        values, weights = _relation_at(field, vectors, lengths, primes)
        if weights is None:
            return None
        read = [_from_digits(weight, values, ground) for weight in weights]
        if None not in read:
            return [ground.field.fraction(polynomial) for polynomial in read]
    raise AssertionError("the points never run out")


def _relation_at(
    field: Field, vectors: Vectors, lengths: Sequence[int], primes: Iterator[Integer]
) -> tuple[list[Integer], list[Rational] | None]:
    """Return values of the parameters, each a product of so many primes, and the weights there."""
    while True:
        values = [prod(islice(primes, length)) for length in lengths]
        minimal = at_values(modulus(field), values)
        if irreducible_factors(minimal) != [minimal]:
            continue
        try:
            return values, _rational_relation(vectors(FarPoint(values, adjoin_root(minimal)[1])))
        except ZeroDivisionError:
            logger.debug("the point is a pole of an entry, so another is taken")


def _primes_from(start: int) -> Iterator[Integer]:
    prime = Integer(start)
    while True:
        prime = prime.next_prime()
        yield prime


def _rational_relation(vectors: Sequence[Sequence[Number]]) -> list[Rational] | None:
    """Return coprime whole weights, for the first vector that depends on those before it."""
    equations = []
    for numbers in zip(*vectors):
        for row in zip(*(c.list() for c in numbers)):
            # Denominators are cleared by rows, since columns would pass them on to the weights.
            whole = polynomials(QQ)(list(row)).numerator()
            equations += whole.padded_list(len(vectors))
    system = pari.matrix(len(equations) // len(vectors), len(vectors), equations)
    # PARI's time depends on the size of the answer, which is far below that of the minors.
    with interrupts.at_once():
        kernel = system.matker()
    if not len(kernel):
        return None
    return [QQ(c) for c in kernel[0] / kernel[0].content()]


def _from_digits(value: Rational, bases: Sequence[Integer], ground: Any) -> Any:
    """Return the polynomial in the first parameters with this value, if its digits are small."""
    if not bases:
        return ground.ring(value)
    *smaller, base = bases
    parameter = ground.ring.gen(2 + len(smaller))
    # The weights were divided by their gcd, so digits may have small denominators.
    largest_denominator = 1 << (bases[0].nbits() // 4)
    total = ground.ring.zero()
    for power in count():
        if not value:
            break
        found = pari(value).Mod(base).bestappr(largest_denominator)
        if found.type() == "t_VEC":
            return None
        digit = QQ(found)
        if (digit.numerator() * digit.denominator()).nbits() > base.nbits() - _MARGIN:
            return None
        coefficient = _from_digits(digit, smaller, ground)
        if coefficient is None:
            return None
        total += coefficient * parameter**power
        value = (value - digit) / base
    return total

"""Embeddings of abstract fields into the complex numbers, as balls of any precision."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .. import interrupts
from .fields import Field, Inclusion, Number, modulus, polynomials

Item = TypeVar("Item")


def rising_precisions(start: int = 64) -> Iterator[int]:
    """Yield the powers of two from ``start`` on, so that caches are hit."""
    precision = 1 << (int(start) - 1).bit_length()
    while True:
        yield precision
        precision *= 2


def single_out(items: Iterable[Item], is_possible: Callable[[Item, int], bool]) -> Item | None:
    """Raise the precision until balls rule out all items but one, or all of them."""
    left, precisions = list(items), rising_precisions()
    while len(left) > 1:
        precision = next(precisions)
        left = [item for item in left if is_possible(item, precision)]
    return left[0] if left else None


@dataclass(frozen=True)
class Embedding:
    """The embedding that sends the generator to root number ``index`` of the modulus."""

    field: Field
    index: int

    @staticmethod
    def all_of(field: Field) -> list[Embedding]:
        return [Embedding(field, index) for index in range(field.degree())]

    def ball(self, number: Number, precision: int) -> ComplexBall:
        """Enclose the image of ``number``, with about ``precision`` correct bits."""
        balls = ComplexBallField(precision)
        if self.field is QQ or number.is_rational():
            return balls(QQ(number))
        coordinates = number.polynomial()
        attempts = (
            polynomials(ComplexBallField(bits))(coordinates)(_roots(self.field, bits)[self.index])
            for bits in rising_precisions(precision + 32)
        )
        return balls(next(value for value in attempts if value.accuracy() >= precision))

    def on(self, polynomial: Polynomial, precision: int) -> Polynomial:
        """Enclose the image of a polynomial."""
        ring = polynomials(ComplexBallField(precision))
        if self.field is QQ:
            return ring(polynomial.list())
        return ring([self.ball(c, precision) for c in polynomial.list()])

    def extensions(self, inclusion: Inclusion) -> list[Embedding]:
        """Return the embeddings of ``inclusion.target`` that restrict to this one."""
        larger = Embedding.all_of(inclusion.target)
        if self.field is QQ:
            return larger
        return [e for e, below in zip(larger, _restrictions(inclusion)) if below == self]


def find_embedding(
    candidates: Iterable[Embedding], number: Number, value: Callable[[int], ComplexBall]
) -> Embedding | None:
    """Return the only candidate that may send ``number`` into the balls ``value(precision)``."""
    return single_out(candidates, lambda e, bits: e.ball(number, bits).overlaps(value(bits)))


@lru_cache(maxsize=256)
def _restrictions(inclusion: Inclusion) -> list[Embedding | None]:
    def restriction(larger: Embedding) -> Embedding | None:
        source, image = inclusion.source, inclusion.image
        return find_embedding(
            Embedding.all_of(source), source.gen(), lambda bits: larger.ball(image, bits)
        )

    return [restriction(larger) for larger in Embedding.all_of(inclusion.target)]


@lru_cache(maxsize=256)
def _isolated_roots(field: Field) -> list[ComplexBall]:
    """Return disjoint balls around the roots of the modulus. They fix the numbering."""
    roots = next(filter(None, (_certified_roots(field, bits) for bits in rising_precisions(128))))
    # From left to right, and upwards. Rounding makes equal real parts compare as equal.
    unit = min(abs((a - b).mid()) for a, b in combinations(roots, 2)) / 2**20
    return sorted(roots, key=lambda z: ((z.mid().real() / unit).round(), z.mid().imag()))


@lru_cache(maxsize=1024)
def _roots(field: Field, precision: int) -> list[ComplexBall]:
    """Refine the isolated roots, in their order."""
    isolated = _isolated_roots(field)
    if precision <= isolated[0].parent().precision():
        return isolated
    finer = _certified_roots(field, precision) or []
    matches = [[z for z in finer if z.overlaps(root)] for root in isolated]
    if all(len(match) == 1 for match in matches):
        return [match[0] for match in matches]
    return _roots(field, 2 * precision)


def _certified_roots(field: Field, precision: int) -> list[ComplexBall] | None:
    """Enclose each root of the modulus in its own ball, or fail."""
    polynomial, balls = modulus(field), ComplexBallField(precision)
    enclosed = polynomials(balls)(polynomial)
    slope = enclosed.derivative()
    roots = []
    with interrupts.at_once():
        approximations = polynomial.__pari__().polroots(precision=precision)
    for approximation in approximations:
        centre = balls(ComplexField(precision)(approximation))
        # Some root lies within n |p/p'| of any point.
        radius = (polynomial.degree() * enclosed(centre) / slope(centre)).above_abs()
        if not radius.is_finite():
            return None
        roots.append(centre.add_error(radius))
    if any(a.overlaps(b) for a, b in combinations(roots, 2)):
        return None
    # A root that is alone in a ball symmetric about the real axis is real.
    return [balls(z.real()) if z.imag().mid() == 0 else z for z in roots]

"""Algebraic numbers as symbolic expressions: radicals when those are short."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.embeddings import rising_precisions
from ..algebra.fields import Number
from .root_of import symbolic_root

#: Sage factors a radicand, which takes too long beyond this.
_LARGEST_RADICAND = 10**40
_LONGEST_RADICAL = 32

Enclose = Callable[[Number, int], ComplexBall]


def _embedded(number: Number, precision: int) -> ComplexBall:
    return ComplexBallField(precision)(number)


def radical(number: Number, enclose: Enclose = _embedded) -> Expression | None:
    """Write a number by nested roots, if its minimal polynomial shows how at a glance."""
    if number.parent() in (ZZ, QQ):
        return SR(number)
    minimal = number.minpoly()
    centre = -minimal[minimal.degree() - 1] / minimal.degree()
    if minimal.degree() == 1:
        return SR(centre)
    if minimal.degree() == 2 and (quadratic := _quadratic(number, centre, enclose)) is not None:
        return quadratic
    index = ZZ(0)
    for exponent in minimal(minimal.parent().gen() + centre).exponents():
        index = index.gcd(exponent)
    power = (number - centre) ** index
    if index == 1 or max(c.height() for c in power.minpoly()) > _LARGEST_RADICAND:
        return None
    if (inner := radical(power, enclose)) is None:
        return None
    # With a radicand in the right half-plane, the principal root is far from the cut.
    value = _accurate(power, enclose)
    if not value.real() > 0:
        inner, value = -inner, -value
    if not value.real() > 0:
        return None
    turns = (
        _accurate(number - centre, enclose) / value ** (1 / index)
    ).arg() / value.real().parent().pi()
    angle = (turns * index).mid().round() / index
    found = centre + inner ** (1 / index) * (I * pi * angle).exp()
    return found if len(str(found)) <= _LONGEST_RADICAL else None


def _quadratic(number: Number, centre: Number, enclose: Enclose) -> Expression | None:
    """Write ``p + q sqrt(d)``, however long ``p`` and ``q`` are."""
    square = QQ((number - centre) ** 2)
    radicand = (square.numerator() * square.denominator()).squarefree_part(bound=10**4)
    if abs(radicand) > _LARGEST_RADICAND:
        return None
    offset = _accurate(number - centre, enclose)
    sign = 1 if (offset.real() if radicand > 0 else offset.imag()) > 0 else -1
    root = SR(abs(radicand)).sqrt() * (1 if radicand > 0 else I)
    return centre + sign * (square / radicand).sqrt() * root


def _accurate(number: Number, enclose: Enclose) -> ComplexBall:
    attempts = (enclose(number, bits) for bits in rising_precisions())
    return next(ball for ball in attempts if ball.accuracy() > 40)


def symbolic_number(number: Number) -> Expression:
    """Return radicals, or else a polynomial in a root of the field's modulus."""
    if (found := radical(number)) is not None:
        return found
    if number.parent() in (AA, QQbar):
        return symbolic_root(number)
    return symbolic_polynomial(number.polynomial(), symbolic_root(number.parent().gen()))


def symbolic_polynomial(polynomial: Polynomial, variable: Expression) -> Expression:
    terms = zip(polynomial.coefficients(), polynomial.exponents())
    return SR.zero().add(*(symbolic_number(c) * variable**k for c, k in terms))

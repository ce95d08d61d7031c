r"""
Minimal polynomials of sums of roots, with no extension of the field.

If ``P(t)`` is the sum of ``exp(z t)`` over the roots ``z`` of one polynomial, and ``Q(t)`` that of
another, then ``P(t) Q(t)`` belongs to the sums of two roots. Its coefficients are their power sums.
Here are the sums of two distinct roots of a cubic::

    sage: from ore_hyperexp.algebra.fields.root_sums import sums_of_distinct_roots
    sage: sums_of_distinct_roots(QQ["x"]("x^3 - x - 1"), 2)
    [x^3 - x + 1]
"""

from __future__ import annotations

from functools import lru_cache
from math import comb, factorial

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .extensions import Field, Number, integral_scale, polynomials, scaled_roots
from .factoring import irreducible_factors
from .rationals import power_sums


def sums_of_roots(f: Polynomial, g: Polynomial) -> list[Polynomial]:
    """Return the minimal polynomials of a root of one monic irreducible plus one of another."""
    if f.degree() < g.degree():
        f, g = g, f
    if g.degree() == 1:
        return [f(g)]
    terms = f.degree() * g.degree() + 1
    scale = integral_scale(f)
    scale *= integral_scale(scaled_roots(g, scale))
    first = _exponentials(f, scale, terms)
    second = _exponentials(g, scale, terms)
    return _minimal_polynomials(first.multiplication_trunc(second, terms), scale, terms)


def sums_of_distinct_roots(minimal: Polynomial, count: int, power: int = 1) -> list[Polynomial]:
    """Return the minimal polynomials of the sums of the powers of so many distinct roots."""
    if count == power == 1:
        return [minimal]
    return _sums_of_distinct_roots(minimal.base_ring(), minimal, count, power)


@lru_cache(maxsize=256)
def _sums_of_distinct_roots(
    field: Field, minimal: Polynomial, count: int, power: int
) -> list[Polynomial]:
    """The field is part of the key, since polynomials over different fields can be equal."""
    terms = comb(minimal.degree(), count) + 1
    scale = integral_scale(minimal)
    series = _exponentials(minimal, scale, terms, power)
    ring = polynomials(field)
    # Newton's identities give the elementary symmetric functions of the exp(z t).
    elementary = [ring.one()]
    for k in range(1, count + 1):
        total = ring.zero()
        for i in range(1, k + 1):
            stretched = ring([c * i**n for n, c in enumerate(series.list())])
            total -= (-1) ** i * elementary[k - i].multiplication_trunc(stretched, terms)
        elementary.append(total * QQ((1, k)))
    return _minimal_polynomials(elementary[count], scale**power, terms)


def _exponentials(minimal: Polynomial, scale: Number, terms: int, power: int = 1) -> Polynomial:
    """Sum ``exp((scale z)^power t)`` over the roots. The scale clears the denominators."""
    sums = power_sums(scaled_roots(minimal, scale), (terms - 1) * power + 1)[::power]
    return minimal.parent()([c / factorial(k) for k, c in enumerate(sums)])


def _minimal_polynomials(series: Polynomial, scale: Number, terms: int) -> list[Polynomial]:
    """Undo :func:`_exponentials`, for a polynomial of degree ``terms - 1``, and factor that."""
    sums = [series[k] * factorial(k) for k in range(1, terms)]
    falling = [series.base_ring().one()]
    for k in range(1, terms):
        falling.append(-sum(c * s for c, s in zip(reversed(falling), sums)) / k)
    scaled = series.parent()(falling[::-1])
    return [scaled_roots(f, 1 / scale) for f in irreducible_factors(scaled)]

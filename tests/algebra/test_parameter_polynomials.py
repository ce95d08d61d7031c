"""Polynomials with parameters against Sage's own, and relations that are read from digits."""

import operator
from random import Random

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ore_hyperexp.algebra.fields.extensions import adjoin_root, ground_with, polynomials
from ore_hyperexp.algebra.fields.far_points import likely_relation

from ..support import seeds

GROUND = ground_with("ab")
a, b = map(GROUND.parameter, "ab")


def random_field(rng):
    t = polynomials(GROUND.field).gen()
    return adjoin_root(rng.choice([t - 1, t**2 - a, t**2 - a / b, t**2 + 1, t**3 - 2]))[0].target


def random_number(rng, field):
    above = rng.choice([0, 1, a, b, field.gen()]) * rng.randint(1, 3) + rng.randint(-1, 1)
    return field(above) / rng.choice([1, 1, 2, a, a + b])


def random_polynomial(rng, field, degree):
    numbers = [random_number(rng, field) for _ in range(degree)]
    return polynomials(field)([*numbers, random_number(rng, field) or 1])


@seeds(12)
def test_arithmetic_agrees_with_that_on_lists_of_coefficients(seed):
    rng = Random(seed)
    field = random_field(rng)
    p, q = (random_polynomial(rng, field, rng.randint(0, degree)) for degree in (3, 2))
    c = random_number(rng, field)
    operations = [
        *(operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod),
        lambda p, q: p.quo_rem(q)[0],
        lambda p, q: p * q // q,
        lambda p, q: p - p,
        lambda p, q: (p * q).derivative() * c,
        lambda p, q: (p * q).monic(),
        lambda p, q: (p * q).truncate(2) + (p >> 1) + (q << 2),
        lambda p, q: p.multiplication_trunc(q, 2),
        lambda p, q: p(q) + q(c),
    ]
    plain = PolynomialRing(field, "x")
    for operation in operations:
        ours, theirs = operation(p, q), operation(plain(p.list()), plain(q.list()))
        assert [ours[k] for k in range(9)] == theirs.padded_list(9)
        assert ours == polynomials(field)(theirs.list()) == loads(dumps(ours))
        assert (hash(ours), ours.valuation()) == (hash(theirs), theirs.valuation())


@seeds(12)
def test_valuations_and_common_factors(seed):
    rng = Random(seed)
    field = random_field(rng)
    factor = random_polynomial(rng, field, rng.randint(1, 2))
    other = factor * random_polynomial(rng, field, 1) + 1
    assert (factor**2 * other).valuation(factor) == 2
    assert (factor * other).gcd(factor**2) == factor.monic()
    assert (factor * other).gcd(factor * (other + factor)) == factor.monic()


def test_division_by_zero_is_refused():
    t = polynomials(GROUND.field).gen()
    for operation in (operator.floordiv, operator.mod, divmod):
        with pytest.raises(ZeroDivisionError):
            operation(t + a, t - t)


@seeds(8)
def test_a_planted_relation_is_read_from_its_digits(seed):
    rng = Random(seed)
    field = random_field(rng)
    vectors = [[random_number(rng, field) + (i == j) * a**2 for i in range(4)] for j in range(2)]
    first = (a + 10 ** rng.randint(0, 60) * b) / (3 * b - 1)
    second = a ** rng.randint(0, 9) - QQ((1, 7))
    combination = [first * u + second * v for u, v in zip(*vectors)]

    def relation(vectors):
        return likely_relation(field, lambda at: [[at(c) for c in row] for row in vectors])

    u, v, w = relation([*vectors, combination])
    assert (-u / w, -v / w) == (first, second)
    assert relation(vectors) is None

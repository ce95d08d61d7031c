"""Factorization of products and least common left multiples of known irreducible operators."""

import random
from functools import reduce

import pytest
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ore_hyperexp import DifferentialOperators, LimitError
from ore_hyperexp.algebra import ore
from ore_hyperexp.algebra.fields import polynomials
from ore_hyperexp.algebra.linear import first_dependency
from ore_hyperexp.closed_forms.factorization import homomorphisms, image, irreducible_factors
from ore_hyperexp.closed_forms.factorization.exponents import Exponents
from ore_hyperexp.closed_forms.factorization.public import factorization
from ore_hyperexp.inputs.read import read_equation
from ore_hyperexp.options import Options
from tests.support import needs_ore_algebra, seeds

R = polynomials(QQ)
x, one, zero = R.gen(), R.one(), R.zero()
AIRY, BESSEL = [-x, zero, one], [x, one, x]


def hypergeometric(upper, lower, power=1):
    """By Beukers and Heckman, it is irreducible if no upper and lower differ by an integer."""
    left, right = (
        reduce(ore.product, [[R(c), x] for c in shifts], [one]) for shifts in (lower, upper)
    )
    return ore.normalised([a - x**power * b for a, b in zip(left, right + [zero] * len(left))])


def moved(operator, scale, shift):
    return [p(scale * x + shift) / QQ(scale) ** i for i, p in enumerate(operator)]


def irreducible(rng, order):
    """Draw an operator: Fuchsian, irregular or ramified, with or without logarithms."""
    if order == 1:
        return [R([rng.randint(-3, 3), rng.randint(-1, 1)]), R([rng.randint(1, 3), 2])]
    lower = [QQ((rng.randint(-4, 4), 2)) for _ in range(order)]
    upper = [QQ((3 * rng.randint(-2, 2) + 1, 3)) for _ in range(rng.randint(0, order))]
    return moved(hypergeometric(upper, lower), rng.choice([1, -1, 2]), rng.randint(-1, 1))


def lclm(*operators):
    scales = []

    def remainders():
        for k in range(sum(map(len, operators))):
            rests = [ore.right_division([zero] * k + [one], B)[1] for B in operators]
            flat = [c for B, r in zip(operators, rests) for c in r + [zero] * (len(B) - 1 - len(r))]
            above, below = ore.over_one_denominator(flat)
            scales.append(below)
            yield above

    return ore.normalised([p * scale for p, scale in zip(first_dependency(remainders()), scales)])


def gauged(rng, operator):
    return image(operator, [R([rng.randint(1, 3), 1]), one])


def orders(L, **options):
    """Factor, check the product as a user would, and return the orders."""
    factors = factorization(L, **options)
    assert len({f.parent() for f in factors}) == 1
    if isinstance(L, list):
        assert prod(factors) == factors[0].parent()(L)
    elif not isinstance(L, str):
        assert prod(factors) == L
    return sorted(len(f.list()) - 1 for f in factors)


SHAPES = [[2, 2], [3, 2], [1, 2, 1], [2, 1, 2], [3, 3], [2, 4], [2, 2, 2], [4, 3], [4, 4], [6], [8]]


@seeds(2 * len(SHAPES))
def test_products(seed):
    rng, shape = random.Random(seed), SHAPES[seed % len(SHAPES)]
    L = reduce(ore.product, [irreducible(rng, order) for order in shape])
    assert orders(L) == sorted(shape)


@seeds(10)
def test_least_common_left_multiples(seed):
    rng, shape = random.Random(seed), SHAPES[seed % 7]
    parts = [irreducible(rng, order) for order in shape]
    L = lclm(*parts)
    if len(L) - 1 == sum(shape):
        assert orders(L) == sorted(shape)
    else:
        assert set(orders(L)) == set(shape)


@seeds(9)
def test_isomorphic_factors(seed):
    rng, order = random.Random(seed), 2 + seed % 2
    A = irreducible(rng, order)
    B = gauged(rng, A)
    L = [lclm(A, B), ore.product(A, B), gauged(rng, ore.product(A, A))][seed % 3]
    assert orders(L) == [order, order]


@seeds(12)
def test_a_planted_right_factor_is_within_the_bounds(seed):
    rng = random.Random(seed)
    right = gauged(rng, irreducible(rng, 2 + seed % 3))
    L = ore.normalised(ore.product(irreducible(rng, 1 + seed % 2), right))
    exponents = Exponents.of(read_equation(L, None, Options()))
    left = ore.normalised(ore.adjoint(ore.right_division(L, right)[0]))
    for factor, data in ((right, exponents), (left, exponents.adjoint())):
        bounds = data.degrees(len(factor) - 1)
        assert all(not p or p.degree() <= bound for p, bound in zip(factor, bounds))


def test_homomorphisms_tell_whether_a_factor_moves_to_the_right():
    def count(L):
        found = homomorphisms(BESSEL, L, Options())
        for H in found:
            assert not ore.right_division(L, image(BESSEL, H))[1]
        return len(found)

    assert count(ore.product(AIRY, BESSEL)) == count(lclm(AIRY, BESSEL)) == 1
    assert count(ore.product(BESSEL, AIRY)) == 0
    assert count(lclm(BESSEL, image(BESSEL, [x, one]))) == 2


def test_the_product_is_the_operator_as_given():
    algebra, t, D = DifferentialOperators(QQ, "t")
    assert orders(3 * (t**2 + 1) * (D**2 - t) * (t * D - 2)) == [1, 2]
    assert factorization(algebra(t + 1)) == [t + 1]


@needs_ore_algebra
def test_euler_form_stays():
    from ore_algebra import OreAlgebra

    T = OreAlgebra(R, "Tx").gen()
    L = x * (T**2 - x) * (T**2 + x * T - x**2 + 1)
    assert orders(L) == [2, 2]
    assert factorization(L)[1] == T**2 + x * T - x**2 + 1


def test_parameters_are_generic():
    n = SR.var("n")
    text = "(Dx^2 - a*x)*(x^2*Dx^2 + x*Dx + x^2 - n^2)"
    assert orders(text) == [2, 2]
    assert SR(str(factorization(text)[1][0])) == SR.var("x") ** 2 - n**2
    found = irreducible_factors(read_equation("(Dx^2 - x)^2 - a", None, Options()), Options())
    assert (found.inclusion.degree, [len(f) - 1 for f in found.factors]) == (2, [2, 2])
    assert orders("Dx^4 - x*Dx - a") == [4]


def test_limits_raise():
    with pytest.raises(LimitError, match="max_field_degree"):
        factorization("Dx^5 - Dx - 1", max_field_degree=10)
    with pytest.raises(LimitError, match="max_terms"):
        factorization(ore.product(AIRY, BESSEL), max_terms=5)

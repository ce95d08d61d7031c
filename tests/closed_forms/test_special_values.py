"""Special values of a parameter, against theory and against a plain scan."""

from itertools import islice, zip_longest
from random import Random

import pytest
from sage.arith.functions import lcm
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ore_hyperexp import hyperexponential_solutions, special_values
from ore_hyperexp.algebra.operators.arithmetic import normalised, product, remainders_of_powers
from ore_hyperexp.closed_forms.special_values.curvature import _curvature, lacks_first_order_factor

from ..support import seeds
from .test_liouvillian import assert_basis

x, k, a = SR.var("x k a")
SCAN = sorted({QQ(n) / d for n in range(-6, 7) for d in (1, 2)})


def random_family(rng):
    """Draw an equation whose parameter may sit in an exponent, a point, a rate or none of these."""

    def c():
        return rng.choice([rng.randint(-2, 2), rng.randint(-2, 2), k, k + rng.randint(-1, 1)])

    leading = rng.choice([SR(1), x, x * (x - 1), x * (x - k), k * x + 1, x**2, x**2 - k])
    return [c() + rng.choice([0, c() * x]) + rng.choice([0, k]), c() * x + c(), leading]


@seeds(40)
def test_no_value_of_a_plain_scan_is_missed(seed):
    family = [SR(p) for p in random_family(Random(seed))]
    if not any(p.has(k) for p in family):
        family[0] += k
    generic = len(hyperexponential_solutions(family, variable=x))
    listed = dict(special_values(family, k, degree=4, variable=x))
    for value in SCAN:
        solutions = hyperexponential_solutions([p.subs(k=value) for p in family], variable=x)
        degrees = [h.rational_part().numerator().degree() for h in solutions]
        if len(solutions) > generic and max(degrees) <= 4:
            assert listed[SR(value)] == solutions
        elif SR(value) in listed:
            assert len(solutions) > generic


@pytest.mark.parametrize(
    ("coefficients", "degree", "values"),
    [
        ("k - x^2, 0, 1", 2, "[-5, -3, -1, 1, 3, 5]"),
        ("-k*x - 1, 0, 1", 3, "[0]"),
        ("k - x^6 + 7*x^2, 0, 1", 6, "[-2*sqrt(2), 2*sqrt(2)]"),
        ("k + a, -x, 1", 0, "[-a - 1, -a]"),
        ("sqrt(k) - x^2, 0, 1", 1, "[1, 9]"),
        ("k*sqrt(2) - x^2, 0, 1", 0, "[-1/2*sqrt(2), 1/2*sqrt(2)]"),
        ("-x - 1/k, 0, 1", 3, "[]"),
        ("-k*x, 0, k", 3, "[]"),
        ("-x, 1, k", 3, "[0]"),
        ("k, 0, 1", 3, "[]"),
        # A conjugate has a pole there.
        ("2*I/(k + I) - x^2, 0, 1", 0, "[-3*I, I]"),
        ("-x*(k + sqrt(2))/(k - sqrt(2)), 0, 1", 3, "[-sqrt(2)]"),
        ("-x*(sqrt(k) - 1)/(sqrt(k) + 1), 0, 1", 3, "[1]"),
        ("-x*(sqrt(k) + 1)/(sqrt(k) - 1), 0, 1", 3, "[]"),
        ("x/2 - x/(sqrt(k) + 1 + sqrt(k + 1)), 0, 1", 3, "[0]"),
        ("-x^2*(k + I)/((k + I)*x + k - I), 0, 1", 3, "[-I]"),
        # The exponents at the origin are 0 and 2, with a logarithm.
        ("k, -1 - x, x", 0, "[-1, 0, 1, 2]"),
        ("1, 1, x^5 + x + k", 0, "[]"),
        # The candidates are refuted for one of the two square roots only.
        ("-x*(k^2 - sqrt(2)), 0, 1", 0, "[-2^(1/4), 2^(1/4)]"),
        ("(k^2 - 1 - sqrt(2))*x^3 - 1, 0, 1", 0, "[-sqrt(sqrt(2) + 1), sqrt(sqrt(2) + 1)]"),
    ],
)
def test_values(coefficients, degree, values):
    found = special_values([SR(p) for p in coefficients.split(",")], k, degree, variable=x)
    assert str([value for value, _ in found]) == values


@seeds(2)
def test_a_value_at_which_exponents_at_conjugate_points_add_up(seed):
    """Plant a solution that takes the second exponent at some roots of an irreducible quartic."""
    rng = Random(seed)
    f = x**2 - rng.choice([2, 3, -1])
    g = x**2 + rng.randint(1, 5) * x + 11
    slope = (rng.randint(1, 5) - rng.randint(0, 2) * x) / f
    # The second exponent at a root of f is then the residue of the slope.
    middle = ((f.diff(x) - slope * f) * g + f * rng.randint(1, 3)).simplify_rational()
    trailing = (-f * g * (slope.diff(x) + slope**2) - middle * slope).simplify_rational()
    family = [trailing, middle, f * g + k - 7]
    assert 7 in [value for value, _ in special_values(family, k, degree=2, variable=x)]


@seeds(10)
def test_curvature_never_refutes_a_factor(seed):
    rng = Random(seed)
    ring = QQ["x"]
    t = ring.gen()

    def some(degree):
        return ring([rng.randint(-9, 9) for _ in range(degree)] + [rng.randint(1, 9)])

    # The solutions are exp(z integral(g)), for the roots z of a polynomial.
    g, power, right = some(1), [t**0], [0 * t]
    for c in some(rng.randint(1, 3)).list():
        right = [p + c * q for p, q in zip_longest(right, power, fillvalue=0)]
        power = product([0 * t, 1 / g], power)
    reducible = normalised(product([some(2), some(0), some(3)], right))
    other = [some(4), some(2), some(3)]

    def verdicts(operator):
        whole = [p * lcm(q.denominator() for q in operator) for p in operator]
        return [lacks_first_order_factor([GF(n)["x"](p) for p in whole]) for n in (11, 13, 17, 19)]

    assert not any(verdicts(reducible))
    assert any(verdicts(other))


@seeds(6)
def test_curvature_at_a_point_is_the_remainder_of_a_power(seed):
    rng, ring = Random(seed), GF(13)["x"]
    order = rng.randint(2, 3)
    operator = [ring(rng.choices(range(1, 13), k=rng.choice([1, 4, 20]))) for _ in range(order + 1)]
    remainders = list(islice(enumerate(remainders_of_powers(operator)), 13, 13 + order))
    expected = [[c(0) / operator[-1](0) ** n for c in row] for n, row in remainders]
    assert _curvature(pari(operator), 13) == pari(matrix(expected).transpose())


def test_a_value_that_holds_a_radical_of_the_equation():
    w = SR(2) ** QQ((1, 3))
    t = QQ["x"].gen()
    slope = QQ((3, 2)) + 2 * t / (t**2 + 7)
    family = [SR(p) for p in product([t, t**0], [-slope, t**0])]
    family[2] += (k - 5 * w) / (k + 5 * w) / x
    ((value, terms),) = special_values(family, k, degree=2, variable=x)
    assert (str(value), str(terms)) == ("5*2^(1/3)", "[(x^2 + 7)*exp(3/2*x)]")


def test_values_that_are_algebraic_in_the_other_parameters():
    lame = [-6 * x - k, 6 * x**2 - a / 2, 4 * x**3 - a * x - 1]
    found = special_values(lame, k, degree=2, variable=x)
    assert len({value.subs(a=5).n() for value, _ in found}) == 5
    for value, solutions in found:
        assert_basis([p.subs(k=value) for p in lame], [*map(SR, solutions)], 1, a=5)


@pytest.mark.parametrize(
    ("parameter", "degree", "cause"),
    [("x", 1, "not a parameter"), ("n", 1, "not a parameter"), ("k", -1, "degree")],
)
def test_refusals(parameter, degree, cause):
    with pytest.raises(ValueError, match=cause):
        special_values("y'' + (k - x^2) y = 0", parameter, degree)

"""Sums of right factors, which are read off local solutions."""

import pytest
from sage.symbolic.ring import SR

from ore_hyperexp import liouvillian_solutions
from ore_hyperexp.algebra.operators.arithmetic import normalised, product
from ore_hyperexp.closed_forms.factorization import image, summands
from ore_hyperexp.inputs import read_equation
from ore_hyperexp.options import Options

from .test_liouvillian import assert_basis

AIRY, DIHEDRAL = "y'' = a x y", "4x y'' + 2y' = a y"
BESSEL, POWER = "x^2 y'' + x y' + (x^2 - a) y = 0", "x y' = (a + x) y"


def operator_of(text):
    return normalised(read_equation(text, None, Options()).operator)


def written(operator):
    return [SR(str(p)) for p in operator]


def sum_of(first, second):
    first = operator_of(first)
    return written(normalised(product(image(operator_of(second), first), first)))


@pytest.mark.parametrize("texts", [(AIRY, DIHEDRAL), (BESSEL, DIHEDRAL), (AIRY, BESSEL)])
def test_both_summands_are_found_as_they_were_planted(texts):
    equation = read_equation(sum_of(*texts), None, Options())
    found = summands(equation, [equation.operator[0].parent().one()], Options())
    assert sorted(map(normalised, found)) == sorted(map(operator_of, texts))


def test_a_product_is_not_taken_for_a_sum():
    # The gauge gives the left factor apparent points, so the search is tried.
    x = operator_of(AIRY)[0].parent().gen()
    left = image(operator_of(DIHEDRAL), [x**0, x + 1])
    equation = read_equation(written(product(left, operator_of(AIRY))), None, Options())
    assert summands(equation, [x**0], Options()) is None


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [(POWER, DIHEDRAL, 3), (POWER, AIRY, 1), (AIRY, DIHEDRAL, 2), (AIRY, BESSEL, 0)],
)
@pytest.mark.parametrize("max_terms", [400, 10**4])
def test_liouvillian_solutions_of_a_sum(first, second, count, max_terms):
    # The lower limit forbids the search for summands, so the answer comes from the quotient.
    operator = sum_of(first, second)
    solutions = liouvillian_solutions(operator, variable="x", max_terms=max_terms)
    assert_basis(operator, solutions, count, a=SR(3) / 7)
    assert "integrate" not in str(solutions)

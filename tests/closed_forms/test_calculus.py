"""Exact functions against their values: reading, derivatives, integrals and writing."""

from itertools import product
from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.ring import SR

from ore_hyperexp.closed_forms.calculus import Line
from ore_hyperexp.closed_forms.given import reader
from ore_hyperexp.closed_forms.integration import Integrator
from ore_hyperexp.closed_forms.numerical.jets import Jets
from ore_hyperexp.options import Options

from ..support import seeds

x, BALLS = SR.var("x"), ComplexBallField(384)
FACTORS = """x 1/(x-3) 1/(x^2+1) a sqrt(2) I pi exp(x) exp(-a*x^2) sin(2*x+1) cos(x) cosh(x) tan(x)
    sqrt(1-x) sqrt(x^2+2) x^a x^(2/3) 2^x log(x) erf(x) 1/(1+exp(x)) abs(x-1)"""


def jet(expression, point, a=7):
    jets = Jets(BALLS, {"a": BALLS(a) / 5}, "x", 2)
    return jets.derivatives(jets.function(expression), BALLS(point) / 7)


def are_close(first, second):
    return abs(first - second) < (1 + abs(first)) / 10**25


@seeds(40)
def test_a_function_keeps_its_values_on_both_sides_of_each_cut(seed):
    rng, line = Random(seed), Line(x)
    given = sum(SR("*".join(f"({f})" for f in rng.sample(FACTORS.split(), 2))) for _ in range(2))
    (function,) = reader(line, Options()).read([given])
    integral = Integrator(line, Options()).integral(function)
    for point, a in product((-9, 3, 11), (7, -7)):
        value, slope = jet(given, point, a)
        assert are_close(value, jet(line.written(function), point, a)[0])
        assert are_close(slope, jet(line.written(function.derivative()), point, a)[0])
        assert are_close(value, jet(line.written(integral), point, a)[1])


@pytest.mark.parametrize("power", ["x^(1/3)", "(1 - x)^(-2/3)", "(x - a)^a", "sqrt(x - 1)"])
@pytest.mark.parametrize("exponent", ["a*x", "-x", "-(a^2 + a)*x", "a*x^3", "a/x"])
def test_a_named_integral_holds_for_both_signs_of_its_base_and_its_rate(power, exponent):
    line, given = Line(x), SR(f"{power}*exp({exponent})")
    (function,) = reader(line, Options()).read([given])
    integral = line.written(Integrator(line, Options()).integral(function))
    for point, a in product((-13, 3, 11), (7, -7, -2)):
        assert are_close(jet(given, point, a)[0], jet(integral, point, a)[1])

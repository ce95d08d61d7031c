"""General solutions, and initial values against a numerical integration."""

from random import Random

import mpmath
import pytest
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.plot.plot import plot
from sage.rings.cc import CC
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from ore_hyperexp import general_solution

from ..support import seeds
from .test_liouvillian import PLANE, POINT, assert_basis, jet

x = SR.var("x")
EQUATIONS = [
    "1, 0, 1",
    "2, 1",
    "1, 2, 1",
    "2, -2*x, 1",
    "x, -x^2, 1",
    "2, -2*x, 1 - x^2",
    "1, 2, 4*x + 4",
    "-2, -x, 1 - x^2",
    "5, -(x + 2), (x + 2)^2",
    "-1, -1, 0, 1",
    "0, 1, x + 3, 0",
    "1, 0, 2, 0, 1",
    "-1, x^2 + 1",
    "11/3600, 2/3 - 7/6*(x + 1/4), (x + 1/4)*(3/4 - x)",
]
SIDES = [
    "0",
    "x",
    "sin(x)",
    "exp(x^2)",
    "1/(x + 2)",
    "tan(x)",
    "log(x + 2)",
    "sqrt(1 - x) + exp(x)",
]


def random_problem(seed):
    coefficients = [SR(p) for p in EQUATIONS[seed % len(EQUATIONS)].split(",")]
    while coefficients[-1].is_trivial_zero():
        coefficients.pop()
    return coefficients, SR(Random(seed).choice(SIDES))


@seeds(28)
def test_general_solution_is_general_and_real(seed):
    coefficients, rhs = random_problem(seed)
    y = general_solution(coefficients, rhs=rhs)
    constants = [SR.symbol(f"_K{k}") for k in range(1, len(coefficients))]
    assert set(y.variables()) - {x} == set(constants) and "I" not in str(y).partition("root_of")[0]
    assert_basis(coefficients, [y.diff(K) for K in constants], len(constants))
    forced = jet(y.subs(dict.fromkeys(constants, 0)), len(coefficients))
    residual = sum(PLANE(p.subs(x=POINT)) * c for p, c in zip(coefficients, forced))
    assert abs(residual - PLANE(rhs.subs(x=POINT))) < 1e-35


def integrated(slope, values, end):
    """Solve by the classical method of Runge and Kutta, from 0."""
    steps, state = 200, vector(CC, values)
    h = CC(end) / steps
    for t in (k * h for k in range(steps)):
        first = slope(t, state)
        second = slope(t + h / 2, state + h / 2 * first)
        third = slope(t + h / 2, state + h / 2 * second)
        state += h / 6 * (first + 2 * second + 2 * third + slope(t + h, state + h * third))
    return state


@seeds(28)
def test_initial_values_agree_with_numerical_integration(seed):
    (*lower, leading), rhs = random_problem(seed)
    values = [Random(seed + k).randint(-3, 3) for k in range(len(lower))]
    y = general_solution([*lower, leading], ics=[0, *values], rhs=rhs)

    def slope(t, state):
        top = (rhs - sum(p * c for p, c in zip(lower, state))) / leading
        return vector(CC, [*state[1:], top.subs(x=t)])

    found = CC(y.subs(x=POINT).n())
    assert abs(found - integrated(slope, values, POINT)[0]) < 1e-7 and abs(found.imag()) < 1e-12


@pytest.mark.parametrize(
    ("rows", "forcing"),
    [
        ("0, 1; -1, 0", "0, sin(x)"),
        ("1, 0; 0, 1", "x, 1/(x + 1)"),
        ("0, x; -x, 0", "0, 0"),
        ("0, x; 0, x^2", "1, 0"),
        ("1/(x + 1), 0, 0; 1, 0, 0; 0, x, 1", "0, 0, 1"),
    ],
)
def test_systems(rows, forcing):
    A = matrix([[SR(c) for c in row.split(",")] for row in rows.split(";")])
    f = vector(map(SR, forcing.split(",")))
    Y = vector([function(name)(x) for name in "uvw"[: len(f)]])
    equations = [y.diff(x) == side for y, side in zip(Y, A * Y + f)]
    general, values = general_solution(equations, list(Y)), [2, -1, 3][: len(f)]
    assert len({v for c in general for v in c.variables()} - {x}) == len(f)
    numbers = {"_K1": 2, "_K2": 3, "_K3": 5}
    at_point, slopes = map(vector, zip(*(jet(c, 2, **numbers) for c in general)))
    assert (slopes - (A * at_point + f).subs(x=POINT).n(200)).norm() < 1e-35
    found = general_solution(equations, ics=[0, *values]).subs(x=POINT).n()
    expected = integrated(lambda t, state: vector(CC, (A * state + f).subs(x=t)), values, POINT)
    assert (found - expected).norm() < 1e-7


def test_a_large_triangular_system_is_solved_by_blocks():
    Y = general_solution(matrix(30, lambda i, j: (i == j + 1) / x), ics=[1, 1] + [0] * 29)
    assert [str(y) for y in Y[:3]] == ["1", "log(x)", "1/2*log(x)^2"]
    assert (Y[29] - x.log() ** 29 / SR(29).factorial()).is_trivial_zero()


def test_an_integral_from_the_initial_point_evaluates_plots_and_is_stored():
    y = general_solution("y' = exp(a x^3)", ics=[0, 1])
    assert str(y) == "integrate(e^(a*t^3), t, 0, x) + 1" and r"\int_{0}^{x}" in latex(y)
    with mpmath.workdps(60):
        expected = PLANE(str(1 + mpmath.quad(lambda t: mpmath.exp(2 * t**3), [0, 1])))
    assert abs(loads(dumps(y)).subs(a=2, x=1).n(180) - expected) < 1e-50
    assert str(y.diff(SR.var("a"))) == "integrate(t^3*e^(a*t^3), t, 0, x)"
    (curve,) = plot(y.subs(a=2), (x, 0, 1))
    assert curve.ydata[-1] == pytest.approx(float(expected.real()))


def test_symbolic_initial_values():
    y = general_solution("y'' + w^2 y = 0", ics=[0, SR.var("p"), SR.var("q")])
    assert str(y) == "p*cos(w*x) + q*sin(w*x)/w"


@pytest.mark.parametrize(
    ("equation", "ics", "cause"),
    [
        ("x^2 y'' + x y' + x^2 y = 0", None, r"factor x\*Dx\^2 \+ Dx \+ x is proved"),
        ("(Dx^2 - x)*(Dx - 1)", None, r"factor Dx\^2 - x is proved"),
        ("x y' = y", [0, 1], "singular point"),
        ("y'' = y", [0, 1], "3 values"),
        ("y' = y", [0, x], "free of x"),
        ("y' = 1/x", [0, 1], "singular"),
    ],
)
def test_refusals(equation, ics, cause):
    with pytest.raises(ValueError, match=cause):
        general_solution(equation, ics=ics)

"""Each way of writing an equation, and each refusal."""

from fractions import Fraction

import pytest
from sage.calculus.functional import diff
from sage.functions.log import exp
from sage.functions.trig import sin
from sage.misc.functional import sqrt
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.symbolic.constants import I, pi
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from ore_hyperexp import (
    DifferentialOperators,
    explain,
    hyperexponential_solutions,
    real_form,
)

from ..planting import D, F, R

X = R.gen()
x, t, a = SR.var("x t a")
y, f = function("y")(x), function("f")(t)
y1, y2 = diff(y, x), diff(y, x, 2)
CLEAN = [R(1), -X - 1, X]
PLAIN = x * y2 - (x + 1) * y1 + y
SAGE_D = OrePolynomialRing(R, R.derivation(), "d").gen()
OUR_D = DifferentialOperators()[2]

FORMS = {
    "equation": x * y2 == (x + 1) * y1 - y,
    "expression": PLAIN,
    "unexpanded": x * (y2 - y1) - (y1 - y) + (x + 1) ** 2 - x**2 - 2 * x - 1,
    "denominators": y2 - (1 + 1 / x) * y1 + y / x,
    "self-adjoint": diff(exp(-x) / x * y1, x) + exp(-x) / x**2 * y,
    "scaled by exp": (exp(x) * PLAIN).expand(),
    "scaled by a sum": ((1 + sin(x)) * PLAIN).expand(),
    "scaled by a root": (sqrt(x) * PLAIN).expand(),
    "scaled by numbers": (sqrt(2) + I) * PLAIN,
    "scaled by pi": pi * PLAIN,
    "Sage's operator": X * SAGE_D**2 - (X + 1) * SAGE_D + 1,
    "Sage's operator over fractions": D**2 - (1 + 1 / X) * D + 1 / X,
    "our operator": X * OUR_D**2 - (X + 1) * OUR_D + 1,
    "tuple": tuple(CLEAN),
    "vector": vector(CLEAN),
    "integer polynomials": [ZZ["x"](p) for p in CLEAN],
    "mixed": [Fraction(1, 2), -(X + 1) / 2, x / 2],
    "Python integer": [1, -x - 1, X],
    "fractions": [F(p) / (X**2 + 1) for p in CLEAN],
    "Laurent": [LaurentPolynomialRing(QQ, "x")(p).shift(-1) for p in CLEAN],
    "unused variable": [QQ["x, a"](p) for p in CLEAN],
    "leading zeros": [*CLEAN, 0, R(0)],
    "common factor": [p * (X - 7) ** 2 for p in CLEAN],
    "text": "x*Dx^2 - (x+1)*Dx + 1",
    "stars": "x*Dx**2 - (x+1)*Dx + 1",
    "bare D": "x*D^2 - (x+1)*D + 1",
    "implicit products": "x Dx^2 - (x+1)Dx + 1",
    "run together": "2xDx^2 - 2(x+1)Dx + 2",
    "bracket after a name": "x(Dx - 1)(Dx) - Dx + 1",
    "non-commuting": "Dx*x*Dx - Dx*(x + 2) + 2",
    "line breaks": "x*Dx^2\r\n - (x+1)*Dx\n + 1\n",
    "continuation": "10*x*Dx^2 - 1\\\n0*(x+1)*Dx + 10",
    "semicolon": "x*Dx^2 - (x+1)*Dx + 1;",
    "equals zero": "x*Dx^2 - (x+1)*Dx + 1 = 0",
    "Maple": "L := x*Dx^2 - (x+1)*Dx + 1:",
    "Unicode": "\ufeffx·Dx² − (x+1)·Dx + 1",
    "braces": "x D_x^{2} - (x+1) D_x + 1",
    "decimals": "0.1*x*Dx^2 - (.1*x + 1e-1)*Dx + 1/10",
    "leading zero": "010*x*Dx^2 - 10*(x+1)*Dx + 10",
    "division": "Dx^2 - (1 + x^-1)*Dx + 1/x",
}


@pytest.mark.parametrize("name", FORMS)
def test_form(name):
    solutions = hyperexponential_solutions(FORMS[name])
    assert solutions == hyperexponential_solutions(CLEAN)
    assert str(solutions) == "[x + 1, exp(x)]"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((PLAIN, y), "[x + 1, exp(x)]"),
        ((PLAIN, y.operator()), "[x + 1, exp(x)]"),
        ((diff(f, t) == I * f / (t - sqrt(2)),), "[(t - sqrt(2))^I]"),
        (("z*Dz - 2",), "[z^2]"),
        (("Dz - 2",), "[exp(2*z)]"),
        (("D - 2*t",), "[exp(t^2)]"),
        (("tau(tau + 1)*Dtau - 1",), "[tau/(tau + 1)]"),
        (([QQ["t"](-1), QQ["t"](1)],), "[exp(t)]"),
        (("Dlambda - lambda",), "[exp(1/2*lambda^2)]"),
        (("Dmatrix - 1",), "[exp(matrix)]"),
        (("Dθ - 1",), "[exp(θ)]"),
        (("Dx - sqrt(2)*I",), "[exp(I*sqrt(2)*x)]"),
        (("Dx - 8^(1/3)",), "[exp(2*x)]"),
    ],
    ids=str,
)
def test_names_and_numbers(given, expected):
    assert str(hyperexponential_solutions(*given)) == expected


def test_a_python_keyword_may_name_the_variable():
    variable = SR.symbol("lambda")
    report = explain([QQ["lambda"](1), 0, QQ["lambda"](1)])
    assert "lambda" in str(report) and "lambda" in latex(report)
    assert real_form(report.solutions) == [variable.cos(), variable.sin()]
    assert [h(0) for h in report.solutions] == [1, 1]


REFUSALS = [
    ([0, R(0)], "zero operator"),
    ([], "zero operator"),
    ("Dx*x - x*Dx - 1", "zero operator"),
    ([GF(5)["x"].gen(), 1], "characteristic"),
    ([RR["x"].gen() / 2, 1], "inexact"),
    ([0.5, 1], "inexact"),
    (y1 + 0.5 * y, "inexact"),
    ([X, QQ["t"].gen()], "several variables, t, x"),
    ("Dx + Dy", "several variables, x, y"),
    (diff(function("u")(x, t), x), "several variables"),
    (y1 + function("g")(x) * y, r"g\(x\) is neither"),
    (y1 + diff(function("g")(x), x), "several unknown functions, g, y"),
    (y1**2 + y, r"non-linear, because of diff\(y\(x\), x\)\^2"),
    (y * y1 + y, "non-linear"),
    (y1 + sin(y), r"non-linear, because of sin\(y\(x\)\)"),
    (y1 + y == x**2, r"right-hand side x\^2"),
    ("Dx + 1 = x", "right-hand side x;"),
    (y1 < y, "not an equation"),
    (x + 1, "unknown function does not occur"),
    (y1 + sin(x) * y, r"sin\(x\) is neither"),
    (y1 + 2**a * y, "put a parameter in its place"),
    (y1 + sqrt(x) * y, r"sqrt\(x\) is neither"),
    ("Dx + sin(x)", r"sin\(x\) is neither"),
    ("Dx + 2^x", r"2\^x is neither"),
    ("Dx + x^(1/2)", r"sqrt\(x\) is neither"),
    (y.subs({x: x + 1}) - y, "shifted"),
    ("Sn - n", "shift operator"),
    (OrePolynomialRing(R, R.hom([X + 1]), "S").gen() - 1, "shift operators"),
    ("", "empty"),
    ("Dx + * 2", r"unexpected '\*' after 'Dx \+'"),
    ("(Dx + 1", r"missing '\)'"),
    ("Dx + 1)", r"unexpected '\)'"),
    ("Dx + 1 2", "unexpected '2'"),
    *((f"{word} + 1", f"'{word}' names no variable") for word in ("D2", "D_2", "D_", "DI", "Dpi")),
    *((f"D + {word}", f"unexpected '{word}'") for word in ("_", "?")),
    ("__import__('os')", "bad syntax"),
    ("1/Dx", "no inverse"),
    ("Dx/(x - x)", "division by zero"),
    ("Dx + 1/0", "division by zero"),
    (None, "cannot read"),
    ([None, 1], "no number"),
]


@pytest.mark.parametrize(("given", "cause"), REFUSALS, ids=lambda value: str(value)[:30])
def test_refusal(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        hyperexponential_solutions(given)


@pytest.mark.parametrize(
    "option",
    [
        {"method": "fast"},
        {"engine": "maple"},
        {"output": "list"},
        {"base_extend": "no"},
        {"precision": 0},
        {"max_order": 2.5},
        {"colour": 1},
        {"reference_point": 3, "method": "exhaustive"},
    ],
    ids=str,
)
def test_bad_option(option):
    with pytest.raises((ValueError, TypeError), match=next(iter(option))):
        hyperexponential_solutions("Dx", **option)


def test_sage_integers_as_options():
    options = {"precision": ZZ(20), "max_order": ZZ(2), "reference_point": ZZ(3)}
    assert len(hyperexponential_solutions(CLEAN, one_solution=ZZ(1), **options)) == 1


def test_unknown_is_only_for_symbolic_equations():
    with pytest.raises(TypeError, match="options go by keyword"):
        hyperexponential_solutions(CLEAN, "numeric")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("y''[x] + (E^2 - Exp[2]) x y[x] == 0", "[1, x]"),
        ("y'' + (golden_ratio^2 - golden_ratio - 1)*x*y == 0", "[1, x]"),
        ("y'' + (log(4) + 2 log(1/2)) x y = 0", "[1, x]"),
        ("y' = E y", "[exp(E*x)]"),
        ("xy*D - 2", "[xy^2]"),
    ],
)
def test_constants_are_not_taken_for_parameters(given, expected):
    assert str(hyperexponential_solutions(given)) == expected


def test_a_list_with_one_name_has_it_for_the_variable():
    with pytest.warns(UserWarning, match="a was taken for the variable"):
        assert str(hyperexponential_solutions([SR.var("a"), 1])) == "[exp(-1/2*a^2)]"

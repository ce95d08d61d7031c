"""What users can do with a solution."""

import pickle
import pickletools
from pathlib import Path
from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import load, save
from sage.rings.cc import CC
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from ore_hyperexp import DifferentialOperators, HyperexponentialTerm, real_form
from ore_hyperexp import hyperexponential_solutions as solve

from ..planting import PAPER, random_derivative, random_points
from ..support import seeds

x = SR.var("x")
POINT = QQ(37) / 10
VARIED = [
    PAPER,
    "Dx^2 + 1",
    "Dx^3 - 2",
    "Dx^4 + 1",
    "Dx^4 - 10*Dx^2 + 1",
    "Dx^5 - Dx - 1",
    "(x^2 + 1)*Dx - 1",
    "(x^3 - x - 1)*Dx - 1",
    "(x^2 - 2)^2*Dx - x - 1",
    "x^2*Dx^2 + x*Dx + x^2 - 9/4",
    "(x^2 + 1)^2*Dx^2 + 3",
    "(x*Dx)^3 - x*Dx - 1",
    "4*(x^2 + 2)*Dx^2 + 4*x*Dx - 1",
]
short = {"ids": lambda text: text[:30]}


def at_point(expression):
    return CC(expression.subs({x: POINT}).n(200))


def assert_derivative_matches(expression, h):
    expected = CC(QQbar(h.logarithmic_derivative()(POINT)))
    assert abs(at_point(expression.diff(x)) / at_point(expression) - expected) < 1e-10


@pytest.mark.parametrize(
    ("operator", "text", "typeset"),
    [
        ("2*(x^20 - x - 1)*Dx - 20*x^19 + 1", "(x^20 - x - 1)^(1/2)", None),
        ("x*(x - 1)*Dx + 3*x - 1", "1/(x*(x - 1)^2)", r"\frac{1}{x \, \left(x - 1\right)^{2}}"),
        ("(x - 2)^3*Dx - 3", "exp(-3/(2*(x - 2)^2))", None),
        ("2*x*Dx - 2*x - 1", "sqrt(x)*exp(x)", r"\sqrt{x} \, \exp\left(x\right)"),
        ("Dx - 1 - sqrt(5)", "exp((sqrt(5) + 1)*x)", None),
        ("Dx - 2^(1/3)", "exp(2^(1/3)*x)", None),
        ("(x^3 - 2)*Dx - 1", "prod((x - z)^(1/6*z) for z in roots(z^3 - 2))", None),
        ("Dx^5 - Dx - 1", "exp(a*x) where a = root_of(a^5 - a - 1, 1.16730)", None),
        ("Da^5 - Da - 1", "exp(z*a) where z = root_of(z^5 - z - 1, 1.16730)", None),
    ],
)
def test_printing(operator, text, typeset):
    solutions = solve(operator)
    assert text in map(str, solutions)
    assert typeset is None or latex(solutions[0]) == typeset
    assert str(latex(solutions[0])) in solutions[0]._repr_latex_()
    assert str(latex(solutions[0])) in solutions._repr_latex_()


def test_close_roots_print_differently():
    solutions = solve("Dx^5 - 2*(10^4*Dx - 1)^2")
    assert len(set(map(str, solutions))) == 5


@seeds(20)
def test_printed_text_means_the_term(seed):
    rng = Random(seed)
    v = random_derivative(rng, random_points(rng, 3))
    (h,) = solve([-v, 1])
    assert h.logarithmic_derivative() == v
    assert_derivative_matches(SR(str(h)), h)
    assert abs(at_point(SR(str(h))) / at_point(SR(h)) - 1) < 1e-10


@pytest.mark.parametrize("operator", VARIED, **short)
def test_symbolic_form_and_parts(operator):
    for h in solve(operator):
        assert_derivative_matches(SR(h), h)
        rational = CC(QQbar(h.rational_part()(POINT)))
        assert abs(rational * at_point(SR(h.exponential_part())) / CC(h(POINT).n()) - 1) < 1e-10
        if "root" not in str(h):
            assert_derivative_matches(SR(str(h)), h)


def test_symbolic_roots_know_their_polynomial():
    for h in map(SR, solve("Dx^5 - Dx - 1")):
        assert h.variables() == (x,) and (h.diff(x, 5) - h.diff() - h).expand().is_trivial_zero()
    assert "e^(x*root_of(z^5 - z - 1, 1.16730))" in [str(SR(h)) for h in solve("Dx^5 - Dx - 1")]


def test_exponential_part_names_the_class():
    first, second, third = solve("(2*x*Dx - 1)*(2*x*Dx + 5)*Dx")
    classes = {h.exponential_part() for h in (first, second, third)}
    assert {str(h) for h in classes} == {"1", "sqrt(x)"}


def test_annihilator_divides():
    _, t, Dt = DifferentialOperators(QQ, "t")
    operator = t * Dt**2 - (t + 1) * Dt + 1
    assert [operator % h.annihilator() for h in operator.hyperexponential_solutions()] == [0, 0]


def test_evaluation_uses_principal_branches():
    (h,) = solve("2*x*Dx - 1")
    assert h(-4) == 2 * I and h(QQ(1) / 4) == QQ(1) / 2
    assert h(2.0) == pytest.approx(2**0.5) and abs(h(-1 + 0j) - CC(0, 1)) < 1e-15
    assert abs(h(RealField(200)(2)) ** 2 - 2) < 1e-55


@pytest.mark.parametrize("point", ["-5/8", "-8/27", "-1/27", "-8/7"])
def test_principal_branches_at_perfect_powers(point):
    for exponent in (QQ(2) / 3, QQ(-2) / 3, QQ(4) / 3):
        (h,) = solve([-exponent, x])
        assert abs(CC(h(QQ(point)).n()) - CC(QQ(point)) ** CC(exponent)) < 1e-12


def test_equality_is_by_value():
    over_field = solve([QuadraticField(3)(-2), 0, 1])
    assert set(over_field) == set(solve("Dx^2 - 2")) and len(set(over_field)) == 2
    assert solve("Dx - 1") == solve("(Dx - 1)^2")[:1] != solve("Dt - 1")
    assert solve("Dx")[0] != "1"


@pytest.mark.parametrize("operator", VARIED, **short)
def test_save_and_load(operator, tmp_path):
    solutions = solve(operator)
    save(solutions, str(tmp_path / "terms"))
    loaded = load(str(tmp_path / "terms.sobj"))
    assert loaded == solutions and str(loaded) == str(solutions)
    assert [str(h.annihilator()) for h in loaded] == [str(h.annihilator()) for h in solutions]


def test_stored_form_names_only_the_public_class():
    stored = pickle.dumps(solve("Dx^3 - 2"), protocol=2)
    names = {name for code, name, _ in pickletools.genops(stored) if code.name == "GLOBAL"}
    assert names == {"ore_hyperexp HyperexponentialTerm", "__builtin__ list"}


def test_format_one_still_opens():
    stored = load(str(Path(__file__).parent / "terms_format_1.sobj"))
    assert stored == [*solve(PAPER), *solve("Dt^2 + 2"), *solve("Dx^5 - Dx - 1")]


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="upgrade"):
        HyperexponentialTerm.__new__(HyperexponentialTerm).__setstate__({"version": 3})


def test_real_form_of_the_oscillator():
    assert real_form(solve("Dx^2 + 1")) == [x.cos(), x.sin()]


@pytest.mark.parametrize("operator", VARIED, **short)
def test_real_forms_are_real_and_have_the_same_span(operator):
    solutions = solve(operator)
    real, size = real_form(solutions), len(solutions)

    def jets(expressions):
        return matrix(CC, [[at_point(e.diff(x, k)) for k in range(size + 1)] for e in expressions])

    found, expected = jets(real), jets(map(SR, solutions))
    assert len(real) == size and all(abs(c.imag()) <= 1e-10 * abs(c) for c in found.list())
    # The monic operator of the span, at one point.
    operators = [m[:, :size].inverse() * m[:, size] for m in (found, expected)]
    assert (operators[0] - operators[1]).norm() < 1e-6


def test_real_form_needs_the_conjugate():
    with pytest.raises(ValueError, match="conjugate"):
        real_form(solve("Dx - I"))

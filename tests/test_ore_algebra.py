"""The method on the real ore_algebra's operators, and what the engine assumes of it."""

import subprocess
import sys

import pytest
from sage.rings.complex_arb import CBF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

import ore_hyperexp
from ore_hyperexp import explain
from ore_hyperexp.algebra.rings import HAVE_ORE_ALGEBRA

from .planting import R, annihilator
from .support import needs_ore_algebra

if HAVE_ORE_ALGEBRA:
    from ore_algebra import OreAlgebra
    from ore_algebra.analytic.differential_operator import DifferentialOperator

    from ore_hyperexp.analytic import ore_algebra_engine

    Dops, x, Dx = ore_hyperexp.DifferentialOperators()

pytestmark = needs_ore_algebra


@pytest.fixture(autouse=True)
def installed_as_at_import():
    yield
    ore_hyperexp.install()


@pytest.mark.parametrize("order", ["ore_algebra, ore_hyperexp", "ore_hyperexp, ore_algebra"])
def test_either_import_order(order):
    start = "import sage.all; " * order.startswith("ore_algebra")
    script = (
        f"{start}import {order}; _, x, Dx = ore_algebra.DifferentialOperators(); "
        "print((Dx - 1).hyperexponential_solutions())"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[exp(x)]\n"


RINGS = [
    ZZ["x"],
    QQ["t"],
    QQ["x"].fraction_field(),
    ZZ["z"].fraction_field(),
    QuadraticField(2)["x"],
    NumberField(R("x^3 - 2"), "c", embedding=QQbar(2).nth_root(3))["x"],
]


@pytest.mark.parametrize("method", ["auto", "numeric"])
@pytest.mark.parametrize("form", ["D", "T", "analytic"])
@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_method_on_each_kind_of_operator(ring, form, method):
    t = ring.gen()
    generator = OreAlgebra(ring, f"{'T' if form == 'T' else 'D'}{t}").gen()
    theta = generator if form == "T" else t * generator
    operator = theta**2 - (t + 2) * theta + t
    if form == "analytic":
        operator = DifferentialOperator(operator)
    solutions = operator.hyperexponential_solutions(method=method)
    assert str(solutions) == f"[{t} + 1, exp({t})]"
    for h in solutions:
        factor = h.annihilator()
        assert factor.order() == 1 and factor.parent().variable_name() == str(generator)
        assert factor.parent()(operator.list()) % factor == 0
        assert operator(SR(h)).simplify_full().is_zero()


def test_factor_over_a_field_without_embedding():
    field = NumberField(R("x^3 - 2"), "c")
    generator = OreAlgebra(field["x"], "Dx").gen()
    operator = generator**2 - field.gen() ** 2
    assert [operator % h.annihilator() for h in operator.hyperexponential_solutions()] == [0, 0]


def test_factor_over_a_larger_field():
    for operator in (x**2 * Dx**2 + x * Dx - 2, Dx**3 - Dx - 1):
        for h in operator.hyperexponential_solutions():
            assert operator % h.annihilator() == 0
            assert operator(SR(h)).expand().is_zero()


@pytest.mark.parametrize(
    ("ring", "names", "cause"),
    [
        (QQ["n"], ["Sn"], "shift"),
        (QQ["x, y"], ["Dy"], "several variables"),
        (QQ["a"]["x"], ["Dx"], "parameters"),
    ],
)
def test_other_algebras_are_refused(ring, names, cause):
    operator = OreAlgebra(ring, *names).gen() - ring.gen() * ring.base_ring().gen()
    with pytest.raises((TypeError, ValueError), match=cause):
        ore_hyperexp.hyperexponential_solutions(operator)


def test_arguments_of_its_own_method():
    operator = Dx**2 - 2 * Dx + 1
    assert len(operator.hyperexponential_solutions(0)) == 2
    assert len(operator.hyperexponential_solutions(10, True)) == 1
    assert len(operator.hyperexponential_solutions(guessing=False, one_solution=True)) == 1


def test_old_scripts_get_the_same_pair():
    operators = [Dx**2 - 2 * Dx + 1, x**2 * Dx**2 + x * Dx - 2]
    ore_hyperexp.uninstall()
    theirs = [operator.hyperexponential_solutions() for operator in operators]
    ore_hyperexp.install(output="factors")
    ore_hyperexp.install(output="factors")
    ours = [operator.hyperexponential_solutions() for operator in operators]
    assert set(ours[0][0]) == set(theirs[0][0]) and ours[0][1] == theirs[0][1] == []
    factors, ((root, polynomial),) = ours[1]
    assert polynomial == theirs[1][1][0][1] and polynomial(root) == 0
    assert [operators[1] % factor for factor in factors] == [0, 0]
    assert str(operators[0].hyperexponential_solutions(output="terms")) == "[exp(x), x*exp(x)]"


def test_uninstall_restores_the_classes_exactly():
    script = (
        "import sage.all, ore_algebra\n"
        "ring = sage.all.QQ['x']\n"
        "classes = [type(ore_algebra.OreAlgebra(ring, g).gen()) for g in ('Dx', 'Tx')]\n"
        "def state(): return [dict(vars(base)) for c in classes for base in c.__mro__[:4]]\n"
        "before = state()\n"
        "import ore_hyperexp\n"
        "print({k for a, b in zip(before, state()) for k in b if a.get(k) is not b[k]})\n"
        "ore_hyperexp.install(); ore_hyperexp.uninstall(); ore_hyperexp.uninstall()\n"
        "print(state() == before)\n"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "{'hyperexponential_solutions'}\nTrue\n"


def test_which_engine_runs():
    small = 4 * x * (x - 3) * Dx**2 + (4 * x - 6) * Dx - 1
    planted = [sum(1 / (2 * (x - z)) for z in range(k, 24, 2)) for k in range(2)]
    assert explain(small, method="numeric").engine == "ore_algebra"
    assert explain(small.list(), method="numeric").engine == "builtin"
    assert explain(small, method="numeric", engine="builtin").engine == "builtin"
    assert explain(Dops(annihilator(planted)), method="numeric").engine == "builtin"


@pytest.mark.parametrize("irregular", [False, True])
def test_both_functions_are_really_called(irregular):
    power, called = 2 if irregular else 1, set()
    operator = Dops(annihilator([1 / (2 * (x - z) ** power) for z in (0, 1)] + [1 / (2 * x - 10)]))

    def watch(frame, event, _):
        if event == "call" and frame.f_globals.get("__name__", "").startswith("ore_algebra."):
            called.add(frame.f_code.co_name)

    sys.setprofile(watch)
    try:
        report = explain(operator, method="numeric", engine="ore_algebra")
    finally:
        sys.setprofile(None)
    assert len(report.candidates) == len(report.solutions) == 3
    assert {"local_basis_expansions", "numerical_transition_matrix"} <= called


def test_columns_follow_the_local_basis():
    theta = x * Dx
    operator = theta**2 * (2 * theta - 1) * (theta - 2) * (theta**2 - 2)
    expansions = operator.local_basis_expansions(0, 3)
    values = operator.numerical_transition_matrix([0, 3]).row(0)
    for value, ((c, monomial),) in zip(values, expansions):
        assert CBF(value).overlaps(CBF(c) * CBF(3) ** CBF(monomial.n) * CBF(3).log() ** monomial.k)


def test_order_counts_from_the_lowest_exponent_of_a_class():
    first, second = (x * Dx * (x * Dx - 5)).local_basis_expansions(0, 3)
    assert (len(first), len(second)) == (1, 0)


def test_rows_are_taylor_coefficients():
    matrix = (Dx**4).numerical_transition_matrix([0, 1])
    assert all(
        entry.overlaps(entry.parent()(c)) for entry, c in zip(matrix.column(3), [1, 3, 3, 1])
    )


def test_irregular_points_are_refused_but_have_expansions():
    operator = x**3 * Dx**2 + (x**2 + x) * Dx - 1
    with pytest.raises(NotImplementedError, match="irregular"):
        operator.numerical_transition_matrix([0, 1])
    (series,) = operator.local_basis_expansions(0, 4)
    assert [c for c, _ in series] == [1, -1, 2, -6]


@pytest.mark.parametrize("gap", [0, QQ(1) / 10**9])
def test_paths_through_or_near_a_singular_point(gap):
    operator = DifferentialOperator(((x - 1) ** 2 + gap**2) * Dx - 2 * (x - 1))
    if not gap:
        with pytest.raises(ValueError, match="passes through"):
            operator.numerical_transition_matrix([0, 3])
    ((entry,),) = ore_algebra_engine._transition_matrix(operator, QQ(0), QQ(3), 80)
    assert entry.overlaps(entry.parent()((4 + gap**2) / (1 + gap**2))) and entry.rad() < 1e-10


def test_algebraic_points():
    operator = 2 * (x**2 - 2) * Dx - 2 * x
    ((entry,),) = operator.numerical_transition_matrix([QQbar(2).sqrt(), 2])
    assert CBF(entry).overlaps((2 / CBF(8).sqrt()).sqrt())
    report = explain(4 * (x**2 - 2) * Dx**2 + 4 * x * Dx - 1, method="numeric")
    assert (report.engine, len(report.candidates), len(report.solutions)) == ("ore_algebra", 2, 2)


def test_accuracy_short_of_eps_costs_only_a_restart(monkeypatch):
    # Widen what the real ore_algebra returns.
    precise = ore_algebra_engine._transition_matrix

    def coarse(operator, start, end, bits):
        matrix = precise(operator, start, end, bits)
        error = matrix.base_ring()(0).add_error(2.0 ** (-bits // 16))
        return matrix.apply_map(lambda entry: entry + error)

    operator = Dops(annihilator([sum(1 / (2 * (x - z)) for z in zs) for zs in ([0, 1, 2], [3])]))
    normal = explain(operator, method="numeric", engine="ore_algebra")
    monkeypatch.setattr(ore_algebra_engine, "_transition_matrix", coarse)
    report = explain(operator, method="numeric", engine="ore_algebra", precision=1)
    assert report.solutions == normal.solutions and report.precision > 1

"""Each form that the user sees is the function that was found."""

import pickle
import subprocess
import sys
from pathlib import Path
from random import Random
from threading import Thread

import pytest
import sympy
from sage.calculus.functional import diff
from sage.functions.error import erf
from sage.functions.log import exp, log
from sage.functions.trig import sin
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import dumps, load, loads
from sage.plot.plot import plot
from sage.rings.cif import CIF
from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_mpfi import RIF
from sage.symbolic.relation import solve as solve_for
from sage.symbolic.ring import SR

from ore_hyperexp import DifferentialOperators, explain, real_form
from ore_hyperexp import hyperexponential_solutions as solve

from ..planting import D, R, polynomial_coefficients
from ..support import seeds
from .reading import PLANE, POINT, shown_forms, slope, value

x = SR.var("x")


def random_radical_polynomial(rng):
    """Draw a polynomial whose roots are nested radicals, often on an axis or on the cut."""
    z = R.gen() - rng.choice([0, 0, 1, QQ(-1) / 2])
    k = rng.choice([2, 2, 3, 4])
    inner = rng.choice([z**k, z**k, z**2 + rng.randint(1, 3)])
    f = rng.choice([inner, inner**2 + rng.randint(-10, 4) * inner]) + rng.choice([1, 1, -2, 3, 4])
    return f.radical()


def random_operator_with_roots(rng, f):
    generator = rng.choice([D, D, R.gen() * D, R.gen() ** 2 * D])
    return polynomial_coefficients(sum(c * generator**k for k, c in enumerate(f)).list())


def true_slope(h):
    return PLANE(ComplexBallField(600)(h.logarithmic_derivative()(POINT)).mid())


@seeds(24)
def test_every_form_has_the_logarithmic_derivative(seed):
    rng = Random(seed)
    f = random_radical_polynomial(rng)
    coefficients = random_operator_with_roots(rng, f)
    solutions = solve(coefficients)
    assert len(set(map(str, solutions))) == f.degree()
    for h in solutions:
        for name, form in shown_forms(h).items():
            assert abs(slope(form) - true_slope(h)) < 1e-100, (name, str(h))
        assert abs(value(h(2), 0) / value(SR(h), 2) - 1) < 1e-100
    jets = [
        [value(y.diff(x, k), POINT) for k in range(f.degree() + 1)] for y in real_form(solutions)
    ]
    assert all(abs(c.imag()) < 1e-100 for jet in jets for c in jet)
    assert all(abs(sum(p(POINT) * c for p, c in zip(coefficients, jet))) < 1e-80 for jet in jets)
    assert abs(matrix(jets)[:, :-1].det()) > 1e-60


@seeds(8)
def test_the_report_shows_the_right_parts(seed):
    f = random_radical_polynomial(Random(seed))
    (infinity,) = explain(f.list()).points
    rates = [PLANE(slope(SR(part) + 0 * x)) for part in infinity.parts]
    assert all(min(abs(z - rate) for rate in rates) < 1e-5 for z in f.roots(PLANE, False))


@pytest.mark.parametrize(
    ("operator", "text"),
    [
        ("Dx^6 + 1", "exp((1/2*sqrt(3) + 1/2*I)*x)"),
        ("Dx^6 + 1", "exp((-1/2*sqrt(3) - 1/2*I)*x)"),
        ("Dx^4 - 10*Dx^2 + 1", "exp((sqrt(3) - sqrt(2))*x)"),
        ("Dx^7 - 1", "exp(e^(2/7*I*pi)*x)"),
    ],
)
def test_short_forms(operator, text):
    assert text in map(str, solve(operator))


@seeds(10)
def test_intervals_and_balls_give_enclosures(seed):
    rng = Random(seed)
    h = rng.choice(solve(rng.choice(["Dx - 1", "Dx^5 - Dx - 1", "2*x*Dx - 2*x - 1", "Dx^2 + 3"])))
    low = QQ(rng.randint(1, 40)) / 8
    high = low + QQ(1) / rng.choice([1, 10, 10**9])
    for given in (RIF(low, high), RBF(RIF(low, high)), CIF(RIF(low, high)), CBF(RIF(low, high))):
        enclosure = CBF(h(given))
        for point in (low, (low + high) / 2, high):
            assert ComplexBallField(600)(value(SR(h), point)) in enclosure
        assert enclosure.rad() < 100 * (high - low) * abs(value(SR(h), high))


def test_a_real_enclosure_stays_real():
    (h,) = solve("Dx - 1")
    assert h(RIF(1, 2)).parent() is RIF and h(RBF(1, 0.1)).parent() is RBF


@pytest.mark.parametrize("constant", [1, 3**80])
def test_a_root_is_enclosed(constant):
    root = SR(f"root_of(z^5 - z - {constant}, {(ZZ(constant) + 1).n() ** 0.2})")
    for field in (RIF, RBF, CIF, CBF):
        z = field(root)
        assert CBF(z**5 - z - constant).contains_zero() and CBF(z).accuracy() > 40
    assert not (root * (root**4 - 1) < constant) and not (root * (root**4 - 1) > constant)


@pytest.mark.parametrize("operator", ["Dx^5 - Dx - 1", "Dx^5 - 2*(10^4*Dx - 1)^2"])
def test_a_root_reads_back_and_goes_to_sympy(operator):
    for h in solve(operator):
        assert (SR(str(SR(h))) - SR(h)).is_trivial_zero()
        converted = sympy.sympify(h).diff().subs("x", 0).n(30)
        assert abs(PLANE(*map(str, converted.as_real_imag())) / true_slope(h) - 1) < 1e-20


@pytest.mark.parametrize(
    "text",
    [
        "x",
        "",
        "x, x",
        "z^2 - a, 1",
        "sin(z), 1",
        "3, 1",
        "z^2 - 2, 0",
        "z^2 - a, z, 3",
        "1,x,3,4,5",
    ],
)
def test_a_malformed_root_is_refused(text):
    with pytest.raises((TypeError, ValueError), match="root"):
        SR(f"root_of({text})")


def test_a_stored_symbolic_form_opens_before_the_package_is_imported():
    path = str(Path(__file__).parent / "symbolic_format_1.sobj")
    script = f"from sage.all import load; print(load({path!r})[0])"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "e^(x*root_of(z^5 - z - 1, 1.16730))\n"


def test_symbolic_forms_of_format_one_still_open():
    stored = load(str(Path(__file__).parent / "symbolic_format_1.sobj"))
    fresh = [*map(SR, solve("Dx^5 - Dx - 1") + solve("(x^3 - x - 1)*Dx - 1"))]
    fresh += real_form(solve("Dx^3 - Dx - 1"))
    assert str(stored[0]) == "e^(x*root_of(z^5 - z - 1, 1.16730))" and len(stored) == len(fresh)
    assert all(abs(value(a, 2) - value(b, 2)) < 1e-100 for a, b in zip(stored, fresh))


@pytest.mark.parametrize(
    "constant",
    [
        2,
        -1,
        QuadraticField(3).gen(),
        CyclotomicField(5).gen(),
        NumberField(R("x^3 - 2"), "c").gen(),
    ],
    ids=str,
)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_loaded_term_has_the_same_field(constant, order):
    for h in solve([-constant, *[0] * (order - 1), 1]):
        assert loads(dumps(h)).logarithmic_derivative() == h.logarithmic_derivative()


def test_a_stored_operator_keeps_the_method_in_a_new_process():
    _, t, Dt = DifferentialOperators(QQ, "t")
    script = (
        "import ore_hyperexp, pickle, sys\n"
        "print(pickle.load(sys.stdin.buffer).hyperexponential_solutions())"
    )
    stored = pickle.dumps(t * Dt - 2)
    result = subprocess.run([sys.executable, "-c", script], input=stored, capture_output=True)
    assert result.stdout == b"[t^2]\n"


def test_a_term_acts_as_it_prints():
    g, h = solve("x*Dx^2 - (x + 1)*Dx + 1")
    pairs = [
        (2 * h, 2 * exp(x)),
        (ZZ(2) * h, 2 * exp(x)),
        (h + g, exp(x) + x + 1),
        (x * h - g / h, x * exp(x) - (x + 1) / exp(x)),
        (R.gen() * h, x * exp(x)),
        (-(h**2), -exp(2 * x)),
        (2**g, 2 ** (x + 1)),
        (log(g), log(x + 1)),
        (sin(h) + erf(g), sin(exp(x)) + erf(x + 1)),
        (h(x=1), exp(1)),
        (diff(g * h, x) - diff(h, x), (x + 1) * exp(x)),
        (h.subs(x=0), 1),
        (h.series(x, 2).truncate(), 1 + x),
    ]
    assert all((found - expected).expand().is_trivial_zero() for found, expected in pairs)
    assert solve_for(h == 2, x) == [x == log(2)] == solve_for(2 == h, x)  # noqa: SIM300
    assert (h == g, h != g, h == h) == (False, True, True)
    assert sympy.sympify(h) == sympy.exp(sympy.Symbol("x"))
    assert [len(plot(given, (x, 0, 1))) for given in (h, [g, h])] == [1, 2]


def test_an_operator_applies_to_terms_and_expressions():
    _, X, Dx = DifferentialOperators()
    L = X * Dx**2 - (X + 1) * Dx + 1
    assert all(L(h).expand().is_trivial_zero() for h in L.hyperexponential_solutions())
    assert (L(sin(x)) - (1 - x) * sin(x) + (x + 1) * x.cos()).expand().is_trivial_zero()
    assert L(X**2) == -(X**2)


def test_a_list_of_terms_typesets():
    assert latex(solve("Dx^2 - Dx")) == r"\left[1,\quad \exp\left(x\right)\right]"


def test_a_second_thread_gets_an_error_not_a_crash():
    messages = []

    def work():
        with pytest.raises(RuntimeError) as caught:
            solve("Dx^2 - 2")
        messages.append(str(caught.value))

    thread = Thread(target=work)
    thread.start()
    thread.join()
    assert "@parallel" in messages[0]

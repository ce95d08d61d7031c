"""One table of equations, through every method and both engines."""

import pytest

from ore_hyperexp import explain

from .planting import PAPER
from .support import needs_ore_algebra

EXAMPLES = {
    "order zero": ("x + 1", []),
    "constants": ("Dx", ["1"]),
    "textbook": ("x*Dx^2 - (x + 1)*Dx + 1", ["x + 1", "exp(x)"]),
    "a class of dimension two": ("(Dx - 1)^2", ["exp(x)", "x*exp(x)"]),
    "polynomials": ("Dx^3", ["1", "x", "x^2"]),
    "ramified": ("Dx^2 - x", []),
    "logarithm": ("x*Dx^2 + Dx", ["1"]),
    "logarithm at a higher exponent": ("(x*Dx - 2)*(x*Dx) - x", []),
    "logarithm beside a root": ("(x*Dx)^2*(x*Dx - 2)*(2*x*Dx - 1)", ["sqrt(x)", "1", "x^2"]),
    "Legendre": ("(1 - x^2)*Dx^2 - 2*x*Dx + 12", ["x*(x^2 - 3/5)"]),
    "Hermite": ("Dx^2 - x^2 + 5", ["(x^2 - 1/2)*exp(-1/2*x^2)"]),
    "Bessel": ("x^2*Dx^2 + x*Dx + x^2 - 1", []),
    "divergent": ("x^3*Dx^2 + (x^2 + x)*Dx - 1", ["exp(1/x)"]),
    "rank three": ("Dx*(x^4*Dx + 3 + 2*x)", ["exp(1/x^2 + 1/x^3)"]),
    "two roots": ("(2*x*(x - 1)*Dx)*Dx + (2*x - 1)*Dx - 1/2", ["sqrt(x - 1)", "sqrt(x)"]),
    "irrational exponents": ("x^2*Dx^2 + x*Dx - 2", ["x^(-sqrt(2))", "x^(sqrt(2))"]),
    "conjugate points part ways": (
        "4*(x^2 - 2)*Dx^2 + 4*x*Dx - 1",
        ["sqrt(x - sqrt(2))", "sqrt(x + sqrt(2))"],
    ),
    "residues that vary": ("(x^2 + 1)*Dx - 1", ["(x + I)^(1/2*I)*(x - I)^(-1/2*I)"]),
    "irregular algebraic point": ("Dx*((x^2 - 2)^2*Dx + 2*x)", ["exp(1/(x^2 - 2))"]),
    "algebraic coefficients": ("(Dx - 1 - I)*(Dx - I)", ["exp((I + 1)*x)", "exp(I*x)"]),
    "far exponents": ("x*Dx^2 - 299*Dx", ["1", "x^300"]),
    "paper": (
        PAPER,
        [
            "(x - 1)^3/(x - 2)^2*exp(1/x + 1/(x - 2))",
            "sqrt(x)*exp(1/(x - 1))",
            "x^(5/2)*(x - 2)*exp(1/(x - 1) + 1/(x - 2))",
        ],
    ),
}

WAYS = [
    ("auto", "auto"),
    ("exhaustive", "auto"),
    ("numeric", "builtin"),
    pytest.param("numeric", "ore_algebra", marks=needs_ore_algebra),
]


@pytest.mark.parametrize(("method", "engine"), WAYS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name, method, engine):
    operator, expected = EXAMPLES[name]
    assert [str(h) for h in explain(operator, method=method, engine=engine).solutions] == expected


@needs_ore_algebra
@pytest.mark.parametrize("name", EXAMPLES)
def test_engines_leave_the_same_candidates(name):
    builtin, other = (
        explain(EXAMPLES[name][0], method="numeric", engine=engine).candidates
        for engine in ("builtin", "ore_algebra")
    )
    assert builtin == other

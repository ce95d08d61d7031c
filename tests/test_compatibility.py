"""
A program written against the first release. It passes on that release too, and must not be edited.

It uses every public name, argument and flag that the release had.
"""

import subprocess
import sys
from pathlib import Path

import pytest
from sage.all import QQ, SR, ComplexBallField, Infinity, diff, dumps, function, latex, load, loads

import ore_hyperexp
from ore_hyperexp import (
    DifferentialOperators,
    HyperexponentialTerm,
    LimitError,
    Report,
    explain,
    hyperexponential_solutions,
    install,
    real_form,
    uninstall,
)

TEXT = "x*Dx^2 - (x + 1)*Dx + 1"
LIMITS = [
    "max_order",
    "max_degree",
    "max_text_size",
    "max_digits",
    "max_field_degree",
    "max_nesting",
    "max_solution_degree",
    "max_combinations",
    "max_terms",
]


def test_inputs_and_options():
    x = SR.var("x")
    y = function("y")(x)
    equation = x * diff(y, x, 2) == (x + 1) * diff(y, x) - y
    options = [
        {"method": "numeric", "engine": "builtin", "precision": 40, "progress": False},
        {"method": "exhaustive", "base_extend": False, "one_solution": False, "output": "terms"},
        {"method": "auto", "engine": "auto", "reference_point": 3, "progress": None},
        dict.fromkeys(LIMITS, 150),
    ]
    results = [hyperexponential_solutions(TEXT, **chosen) for chosen in options]
    results += [
        hyperexponential_solutions(L=equation, unknown=y),
        hyperexponential_solutions(equation, y),
        hyperexponential_solutions([1, -x - 1, x]),
        explain(L=equation, unknown=y).solutions,
    ]
    assert {str(result) for result in results} == {"[x + 1, exp(x)]"}
    with pytest.raises(LimitError):
        hyperexponential_solutions(TEXT, max_order=1)
    assert issubclass(LimitError, RuntimeError)


def test_operators():
    algebra, t, Dt = DifferentialOperators(base=QQ, var="t")
    L = t * Dt**2 - (t + 1) * Dt + 1
    assert L in algebra and len(L.hyperexponential_solutions(10, True)) == 1
    assert len(L.hyperexponential_solutions(guessing=0, one_solution=False, method="numeric")) == 2
    try:
        install(output="factors")
        factors, extensions = (t**2 * Dt**2 + t * Dt - 2).hyperexponential_solutions()
    finally:
        uninstall()
        install()
    assert str((factors, extensions)) == "([t*Dt + sqrt2, t*Dt - sqrt2], [(sqrt2, t^2 - 2)])"


def test_terms():
    (h,) = hyperexponential_solutions("2*x*Dx - 2*x - 5")
    assert isinstance(h, HyperexponentialTerm) and loads(dumps(h)) == h and len({h, h}) == 1
    shown = [h, SR(h), h.logarithmic_derivative(), h.annihilator(), h.rational_part()]
    shown += [h.exponential_part(), h(1), h(value=1.0), latex(h)]
    assert list(map(str, shown)) == [
        "x^(5/2)*exp(x)",
        "x^(5/2)*e^x",
        "(x + 5/2)/x",
        "x*Dx - x - 5/2",
        "x^2",
        "sqrt(x)*exp(x)",
        "e",
        "2.71828182845905",
        r"x^{\frac{5}{2}} \, \exp\left(x\right)",
    ]
    assert str(real_form(solutions=hyperexponential_solutions("Dx^2 + 1"))) == "[cos(x), sin(x)]"


def test_reports():
    report = explain(TEXT, method="numeric", reference_point=3)
    (point,) = report.points
    assert isinstance(report, Report) and (report.method, report.engine) == ("numeric", "builtin")
    assert (report.combinations, report.candidates) == (2, [(1,), (2,)]) and report.precision > 0
    assert report.verdicts == ["it passes"] * 2 and report.steps[-1] == report.candidates
    assert (point.position, point.is_regular, point.dimensions) == (Infinity, False, [1, 1])
    assert str(point.parts) == "[x, e^x]" and len(report.plot()) > 0
    column = report.subspaces[1, 2].column(0)
    assert ComplexBallField(20)(column[1] / column[0]).overlaps(ComplexBallField(20)(1))


def test_stored_files():
    folder = Path(__file__).parent / "terms"
    terms, forms = (load(str(folder / f"{kind}_format_1.sobj")) for kind in ("terms", "symbolic"))
    assert terms[-5:] == hyperexponential_solutions("Dx^5 - Dx - 1")
    assert all(abs((h(1) - form.subs(x=1)).n(100)) < 1e-25 for h, form in zip(terms[-5:], forms))


def test_command_line(tmp_path):
    (tmp_path / "operator.txt").write_text(TEXT)
    flags = [word for name in LIMITS for word in ("--" + name.replace("_", "-"), "150")]
    flags += [
        "--file",
        str(tmp_path / "operator.txt"),
        "--explain",
        "--latex",
        "--method",
        "numeric",
    ]
    root = Path(ore_hyperexp.__file__).parent.parent
    result = subprocess.run(
        [sys.executable, "-m", "ore_hyperexp", *flags], capture_output=True, cwd=root
    )
    assert result.returncode == 0 and rb"$\exp\left(x\right)$" in result.stdout

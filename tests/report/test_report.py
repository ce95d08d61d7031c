"""The report, its picture, progress and logging."""

import logging
import sys

import pytest

from ore_hyperexp import explain, hyperexponential_solutions, progress

from ..planting import PAPER


def test_report_follows_the_paper():
    lines = str(explain(PAPER, method="numeric")).splitlines()
    assert "  x = 0, irregular: [1] e^(1/x), [2] sqrt(x) (for at most 2 solutions)" in lines
    assert "is analytic" in lines[7] and "degree 10" in lines[8]
    assert "makes 16 combinations" in lines[9]
    assert lines[10].startswith("Numerical continuation (builtin engine")
    assert "  after x = 2: (1,1,2,.) (2,2,1,.) (2,2,2,.)" in lines
    assert "  (2,2,1,2) passes: sqrt(x)*exp(1/(x - 1))" in lines


def test_report_in_a_notebook():
    assert r"- (2,2,1,2) passes: $\sqrt{x}" in explain(PAPER)._repr_markdown_()


@pytest.mark.parametrize(
    ("operator", "method", "proof"),
    [
        ("x*Dx^2 - x^2*Dx + 10*x + 6", "auto", "every candidate fails the exact check"),
        ("x*Dx^2 - x^2*Dx + 10*x + 6", "auto", "no polynomial of degree at most 10"),
        ("x*Dx^2 - x^2*Dx + 10*x + 6", "numeric", "certified to be zero"),
        ("x*Dx^2 - x^2*Dx + 21/2*x + 6", "auto", "Fuchs's relation"),
    ],
)
def test_report_says_what_proved_that_there_is_no_solution(operator, method, proof):
    report = explain(operator, method=method)
    assert report.solutions == [] and proof in str(report)


def test_report_does_not_call_a_shortened_list_complete():
    assert "stopped at the first" in str(explain("(Dx - 1)^2", one_solution=True))
    assert "over the field of the equation" in str(explain("Dx^2 + 1", base_extend=False))


@pytest.mark.parametrize(
    ("operator", "options", "legend"),
    [
        (PAPER, {"method": "numeric"}, {"route", "irregular singular point"}),
        (PAPER, {"reference_point": 3}, {"route", "reference point"}),
        ("4*(x^2 + 2)*Dx^2 + 4*x*Dx - 1", {}, {"regular singular point"}),
        ("Dx - I", {}, set()),
    ],
    ids=["route", "reference point", "no numerics", "no finite point"],
)
def test_plot(operator, options, legend, tmp_path):
    picture = explain(operator, **options).plot()
    assert legend <= {primitive.options().get("legend_label") for primitive in picture}
    picture.save(str(tmp_path / "route.png"))
    assert (tmp_path / "route.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("terminal", "wanted", "quiet_seconds", "shown"),
    [
        (False, None, 0, False),
        (True, None, 0, True),
        (True, None, 1000, False),
        (True, False, 0, False),
        (False, True, 1000, True),
    ],
)
def test_progress(terminal, wanted, quiet_seconds, shown, capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: terminal)
    hyperexponential_solutions(PAPER, progress=wanted)
    output = capsys.readouterr()
    assert output.out == "" and ("ore_hyperexp: local parts" in output.err) == shown
    assert output.err.endswith(" \r") == shown


def test_details_go_to_logging(caplog):
    with caplog.at_level(logging.INFO, logger="ore_hyperexp"):
        hyperexponential_solutions(PAPER, method="numeric")
    assert "visiting 4 of 4 points" in caplog.text

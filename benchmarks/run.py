"""Time each method and engine on growing families, or on the corpus files given."""

from __future__ import annotations

import argparse
import re
import warnings
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure

from ore_hyperexp.algebra.rings import HAVE_ORE_ALGEBRA
from ore_hyperexp.inputs.read import read_equation
from ore_hyperexp.options import Options
from tests.planting import PAPER

from .cases import FAMILIES, Case, family_case, read_cases
from .measure import Measurement, as_operator, measure, ore_algebra_solver, our_solver

SOLVERS = {
    "auto": our_solver(),
    "numeric": our_solver(method="numeric", engine="builtin"),
    "exhaustive": our_solver(method="exhaustive"),
}
if HAVE_ORE_ALGEBRA:
    SOLVERS["ore-engine"] = our_solver(method="numeric", engine="ore_algebra")
    SOLVERS["ore_algebra"] = ore_algebra_solver
BASELINE = "ore_algebra" if HAVE_ORE_ALGEBRA else "exhaustive"

#: Differences below so many seconds are noise.
_NOISE = 0.005

Row = dict[str, Measurement]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="JSON lines; see benchmarks/cases.py")
    parser.add_argument("--match", default="", help="only the cases whose name has this pattern")
    parser.add_argument("--cap", type=float, default=30, help="seconds for each case and solver")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--plot", type=Path, help="save time against the number of points here")
    given = parser.parse_args()
    solvers = [name for name in SOLVERS if name in given.solvers or name == BASELINE]
    paper = _warm_up()
    print(f"{'seconds':28}", *(f"{name:>11}" for name in solvers), f"{'MB':>6}")
    unit = _row(paper, solvers, given.cap, {})[BASELINE].seconds
    groups: dict[str, dict[str, Row]] = {}
    for path in given.files:
        cases = (case for case in read_cases(path) if re.search(given.match, case.name))
        groups[path.name] = {case.name: _row(case, solvers, given.cap, {}) for case in cases}
    for family, (sizes, _, _) in {} if given.files else FAMILIES.items():
        rows, previous = groups.setdefault("families", {}), Row()
        for size in sizes:
            if re.search(given.match, name := f"{family}-{size}"):
                rows[name] = previous = _row(
                    family_case(family, size), solvers, given.cap, previous
                )
    for group, rows in groups.items():
        if rows and unit and "auto" in solvers:
            _summarise(group, rows, unit)
    if given.plot:
        _plot(groups["families"], solvers, given.plot)
    everything = (row.items() for rows in groups.values() for row in rows.values())
    if any(m.failure == "wrong" for row in everything for name, m in row if name != "ore_algebra"):
        raise SystemExit("a wrong answer")


def _warm_up() -> Case:
    """Let Sage finish its lazy imports before any process is forked. Return the paper's example."""
    warnings.filterwarnings("ignore", "Cython extensions not found")
    paper, *others = (
        Case("paper", list(read_equation(text, None, Options()).operator), 3)
        for text in (PAPER, "Dx^3 - Dx - 1", "4*(x^2 - 2)*Dx^2 + 4*x*Dx - 1")
    )
    for case in (paper, *others):
        for solver in SOLVERS.values():
            solver(as_operator(case))
    return paper


def _row(case: Case, solvers: list[str], cap: float, smaller: Row) -> Row:
    """Measure and print one case. A solver that ran out of time on a smaller one is spared."""
    row = {name: m for name, m in smaller.items() if m.failure.startswith(">")}
    row = {name: row.get(name) or measure(SOLVERS[name], case, cap) for name in solvers}
    cells = (f"{m.failure or format(m.seconds, '.3g'):>11}" for m in row.values())
    megabytes = max(
        m.megabytes for name, m in row.items() if name != "ore_algebra" or len(row) == 1
    )
    print(f"{case.name:28}", *cells, f"{megabytes:6.0f}", flush=True)
    return row


def _summarise(group: str, rows: dict[str, Row], unit: float) -> None:
    times = {
        name: {s: m.seconds for s, m in row.items() if m.seconds} for name, row in rows.items()
    }
    solved = {name: t for name, t in times.items() if "auto" in t}
    print(f"\n{group}: auto solves {len(solved)} of {len(rows)}")
    gains = {name: t[BASELINE] / t["auto"] for name, t in solved.items() if BASELINE in t}
    if gains:
        least = min(gains, key=gains.__getitem__)
        print(
            f"  {BASELINE} solves {len(gains)} of those; auto is {median(gains.values()):.3g} "
            f"times faster at the median, and {gains[least]:.3g} times on {least}"
        )
    if not solved:
        return
    slowest = max(solved, key=lambda name: solved[name]["auto"])
    print(f"  slowest: {slowest}, {solved[slowest]['auto'] / unit:.3g} times {BASELINE} on paper")
    for name, t in solved.items():
        best = min(t.get("numeric", t["auto"]), t.get("exhaustive", t["auto"]))
        if t["auto"] > 1.5 * best + _NOISE:
            print(f"  auto chose badly on {name}: {t['auto'] / best:.2g} times the best method")


def _plot(rows: dict[str, Row], solvers: list[str], path: Path) -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    families = ("simple", "paired", "fuchsian")
    for axes, family in zip(figure.subplots(1, len(families), sharey=True), families):
        sizes = [n for n in FAMILIES[family][0] if f"{family}-{n}" in rows]
        for solver in solvers:
            seconds = [rows[f"{family}-{n}"][solver].seconds for n in sizes]
            axes.loglog(sizes, seconds, marker="o", label=solver)
        axes.set(title=family, xlabel="singular points", ylabel="seconds")
        axes.set_xticks(sizes, map(str, sizes))
        axes.set_xticks([], minor=True)
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    figure.savefig(path)


if __name__ == "__main__":
    main()

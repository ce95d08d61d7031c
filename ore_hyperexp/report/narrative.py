"""The words of a report, in the order of the paper's section 6, as plain text or Markdown."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from ..combine.selection import Selection
from ..local.structure import LocalStructure
from ..terms.printing import Latex, Text
from ..terms.root_of import approximation

#: Longer lists, and polynomials of higher degree, are summarised.
_MOST_SHOWN = 12

Paragraph = tuple[str, list[str]]


def narrate(report: Any, style: Text) -> str:
    narrator = _Narrator(report, style)
    paragraphs = [*narrator.local_data(), *narrator.combination(), *narrator.check()]
    gap, bullet = ("\n\n", "\n- ") if isinstance(style, Latex) else ("\n", "\n  ")
    opening = "\n" if isinstance(style, Latex) else ""
    return gap.join(
        head + (opening if items else "") + "".join(bullet + item for item in items)
        for head, items in paragraphs
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _tuple(indices: Sequence[int | None]) -> str:
    return "(" + ",".join("." if index is None else str(index) for index in indices) + ")"


class _Narrator:
    def __init__(self, report: Any, style: Text) -> None:
        self.report, self.style = report, style
        self.structure: LocalStructure = report._structure
        self.selection: Selection = report._selection

    def math(self, value: Any) -> str:
        return f"${self.style.atom(value)}$" if isinstance(self.style, Latex) else str(value)

    def point(self, index: int) -> str:
        position = self.report.points[index].position
        if position is Infinity:
            return "infinity"
        return f"{self.structure.equation.notation.variable} = {self.math(position)}"

    def roots(self, factor: Polynomial) -> str:
        if factor.degree() > 4:
            return f"the roots of a factor of degree {factor.degree()}"
        equation = self.structure.equation
        public = equation.constants.to_public.on(factor)
        written = self.math(public.change_variable_name(equation.notation.variable))
        return f"the root{'s' * (factor.degree() > 1)} of {written}"

    def local_data(self) -> Iterator[Paragraph]:
        structure, lines = self.structure, []
        for index, point in enumerate(self.report.points):
            parts = [
                f"[{j}] {self.math(part)}" + (f" (dimension {d})" if d > 1 else "")
                for j, (part, d) in enumerate(zip(point.parts, point.dimensions), start=1)
            ]
            kind = "regular" if point.is_regular else "irregular"
            lines.append(f"{self.point(index)}, {kind}: {', '.join(parts) or 'all are ramified'}")
        order = structure.equation.order
        yield f"The operator has order {order}. Its singular points and their parts:", lines
        apparent = [structure.apparent_factor] * (structure.apparent_factor.degree() > 0)
        apparent += [p.polynomial for p in structure.silent_places if p.parts[0].dimension == order]
        others = [p.polynomial for p in structure.silent_places if p.parts[0].dimension < order]
        if apparent:
            head = "Apparent (or logarithmic) singular points, which offer no choice:"
            yield head, [self.roots(factor) for factor in apparent]
        if others:
            yield "Other singular points, whose only part is 1:", [self.roots(f) for f in others]

    def combination(self) -> Iterator[Paragraph]:
        report, selection = self.report, self.selection
        yield f"That makes {_count(report.combinations, 'combination')}.", []
        if report.subspaces:
            lines = [
                f"W({i},{j}) is spanned by "
                + " and ".join(self.vector(column) for column in basis.columns())
                for (i, j), basis in sorted(report.subspaces.items())
            ]
            yield "The subspaces at the reference point:", lines
        if report.steps:
            lines = [
                f"after {self.point(self.structure.sites.index(site))}: "
                + (" ".join(map(_tuple, left)) or "none")
                for (site, _), left in zip(selection.steps, report.steps)
            ]
            yield f"Tuples left, by the {report.engine} engine at {report.precision} bits:", lines
        if report.method != "local" and len(selection.candidates) < report.combinations:
            dropped = report.combinations - len(selection.candidates)
            yield (
                f"Of the combinations, {dropped} {'is' if dropped == 1 else 'are'} ruled out by:",
                selection.reasons,
            )

    def vector(self, column: Any) -> str:
        return "(" + ", ".join(self.math(approximation(c, 20)) for c in column) + ")"

    def check(self) -> Iterator[Paragraph]:
        outcomes, options = self.report._outcomes, self.report._options
        report, lines, failures = self.report, [], 0
        for candidate, (reason, terms) in zip(report.candidates, outcomes):
            failures += not terms
            if terms:
                lines.append(f"{_tuple(candidate)} passes: {', '.join(map(self.math, terms))}")
            elif failures <= _MOST_SHOWN:
                lines.append(f"{_tuple(candidate)} falls: {reason}")
        if failures > _MOST_SHOWN:
            lines.append(f"{failures - _MOST_SHOWN} more fall; the verdicts attribute says why")
        if lines:
            yield f"The exact check of {_count(len(outcomes), 'candidate')}:", lines
        where = "" if options.base_extend else " over the field of the equation"
        if report.solutions and options.one_solution:
            yield "The search stopped at the first solution, as asked.", []
        elif report.solutions:
            yield f"Found {_count(len(report.solutions), 'independent solution')}{where}.", []
        elif report.method == "local":
            yield f"There is no solution: {self.selection.reasons[0]}.", []
        else:
            proof = "every candidate fails the exact check" if lines else "no combination is left"
            yield f"There is no solution{where}: {proof}.", []

"""The paper's section 3: local parts, their combinations, and an exact check of each."""

from __future__ import annotations

from . import interrupts, progress
from .algebra.equation import Equation
from .combine.strategy import select_candidates
from .exact.check import ExactCheck, Verdict
from .local.structure import LocalStructure
from .options import Options
from .report.report import Report
from .terms.term import HyperexponentialTerm


def search(equation: Equation, options: Options) -> Report:
    with progress.shown(options.progress), interrupts.between_calls():
        structure = LocalStructure.of(equation)
        check = ExactCheck(structure, options)
        selection = select_candidates(structure, check, options)
        outcomes = []
        for number, candidate in enumerate(selection.candidates, start=1):
            progress.announce(f"exact check, candidate {number} of {len(selection.candidates)}")
            verdict = check.verdict(candidate)
            terms = _terms(equation, verdict)
            outcomes.append((verdict.reason, terms[:1] if options.one_solution else terms))
            if terms and options.one_solution:
                break
    return Report(structure, selection, outcomes, options)


def _terms(equation: Equation, verdict: Verdict) -> list[HyperexponentialTerm]:
    if verdict.exponential is None or verdict.embedding is None:
        return []
    public = equation.constants.publish(verdict.embedding)
    fraction = public.on(verdict.exponential.numerator), public.on(verdict.exponential.denominator)
    return [
        HyperexponentialTerm((public.on(u), *fraction), equation.notation)
        for u in verdict.polynomials
    ]

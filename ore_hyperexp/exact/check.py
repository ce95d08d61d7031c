"""Decide each candidate exactly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.embeddings import Embedding
from ..algebra.fields import Inclusion
from ..algebra.operators import Operator, twist
from ..combine.enumeration import degree_allowed, orbit_sizes
from ..local.structure import Choice, Combination, LocalStructure
from ..options import Options
from ..progress import announce
from .definition import ExponentialPart, exponential_part
from .polynomial_solutions import is_solvable_modulo_prime, polynomial_solutions

#: Ruling a degree out takes linear time and no memory, so it may go this much beyond the limit.
_MODULAR_REACH = 50


@dataclass(frozen=True)
class Verdict:
    """What became of a candidate. Its solutions are ``u`` times the exponential part."""

    reason: str
    polynomials: Sequence[Polynomial] = ()
    exponential: ExponentialPart | None = None
    embedding: Embedding | None = None


def verdicts(
    structure: LocalStructure, candidates: Sequence[Combination], options: Options
) -> Iterator[Verdict]:
    """Yield the verdict on each candidate."""
    equation = structure.equation
    largest = equation.order if options.base_extend else 1
    used: Counter[Choice] = Counter()

    @cache
    def operator_over(inclusion: Inclusion) -> Operator:
        return [inclusion.on(p) for p in equation.operator]

    # Conjugate candidates share one call.
    @cache
    def solve(exponential: ExponentialPart, degree: int) -> list[Polynomial]:
        mostly_false = len(candidates) > 2 * equation.order
        operator = operator_over(exponential.inclusion)
        return _cofactors(operator, exponential, degree, mostly_false, options)

    def decide(chosen: list[Choice]) -> Verdict:
        if any(used[choice] >= choice.part.dimension for choice in chosen):
            return Verdict("earlier solutions use up one of its parts")
        if (degree := degree_allowed(chosen)) is None:
            return Verdict("the sum of its exponents fails Fuchs's relation")
        sizes = orbit_sizes(chosen, largest)
        defined = sizes and exponential_part(chosen, equation.constants.embedding, max(sizes))
        if not defined:
            if options.base_extend:
                return Verdict("it has more conjugates than can be solutions")
            return Verdict("it is not defined over the field of the equation")
        exponential, embedding = defined
        if not (cofactors := solve(exponential, degree)):
            return Verdict(f"no polynomial of degree at most {degree} completes it to a solution")
        used.update({choice: len(cofactors) for choice in chosen})
        return Verdict("it passes", cofactors, exponential, embedding)

    for number, combination in enumerate(candidates, start=1):
        announce(f"exact check, candidate {number} of {len(candidates)}")
        yield decide(structure.chosen(combination))


def _cofactors(
    operator: Operator, h: ExponentialPart, degree: int, mostly_false: bool, options: Options
) -> list[Polynomial]:
    limit, what = "max_solution_degree", "the degree that a solution's polynomial factor may have"
    if degree > _MODULAR_REACH * options.max_solution_degree:
        options.enforce(limit, degree, what)
    if mostly_false or degree > min(50, options.max_solution_degree):
        if not is_solvable_modulo_prime(operator, h.numerator, h.denominator, degree):
            return []
    options.enforce(limit, degree, what)
    return polynomial_solutions(twist(operator, h.numerator, h.denominator), degree)

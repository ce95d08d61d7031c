"""
The values of a parameter at which an equation has more hyperexponential solutions.

:mod:`.candidates` finds finitely many values that include them, and the equation is then solved
afresh at each. ``docs/method.rst`` shows that none is missed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sage.symbolic.expression import Expression

from ...algebra.operators.equation import Equation
from ...options import Options
from ...progress import announce
from ...solve import abstract_solutions, unlikely_solutions
from ...terms.term import TermList
from .candidates import candidate_polynomials
from .curvature import is_refuted_at_roots
from .specialization import Specialization

#: Up to this degree of its field, an equation is solved about as quickly as it is refuted.
_SMALL_FIELD = 2


def values_with_more_solutions(
    equation: Equation, parameter: str, degree: int, options: Options
) -> list[tuple[Expression, TermList]]:
    """Return the values, from left to right, each with all the solutions there."""
    generic = len(abstract_solutions(equation, options))
    if generic == equation.order:
        return []
    candidates = candidate_polynomials(equation, parameter, degree, options)
    found: list[tuple[Specialization, TermList]] = []
    for number, polynomial in enumerate(candidates, start=1):
        announce(f"special values, candidate {number} of {len(candidates)}")
        # Most candidates of high degree are false, and local data over their fields are dear.
        field_degree = polynomial.degree() * equation.constants.field.degree()
        is_doubtful = not generic and field_degree > _SMALL_FIELD
        if is_doubtful and is_refuted_at_roots(equation, parameter, polynomial):
            continue
        for conjugates in Specialization.at_roots(equation.constants, parameter, polynomial):
            found += _with_more_solutions(equation, conjugates, generic, options)
    found.sort(key=lambda pair: pair[0].position())
    return [(at.symbolic_value(), terms) for at, terms in found]


def _with_more_solutions(
    equation: Equation, conjugates: Iterable[Specialization], generic: int, options: Options
) -> Iterator[tuple[Specialization, TermList]]:
    has_radicals = any(index for _, index in equation.constants.generators)
    for conjugate in conjugates:
        if specialized := conjugate.applied(equation):
            at, special = specialized
            is_small = special.constants.field.degree() <= _SMALL_FIELD
            solutions = (abstract_solutions if is_small else unlikely_solutions)(special, options)
            if len(solutions) > generic:
                yield at, TermList(h.term(equation.notation) for h in solutions)
                continue
        if not has_radicals:
            # Conjugate equations have equally many solutions.
            return

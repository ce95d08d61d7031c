r"""
The Liouvillian solutions, which are all the solutions of one right factor.

That factor is built in layers. A layer is the sum of all the irreducible right factors with
Liouvillian solutions. The next layer is sought in the quotient, and its solutions are lifted by
integration. ``docs/liouvillian.rst`` shows that none is missed::

    sage: from ore_hyperexp import liouvillian_solutions
    sage: liouvillian_solutions("(x*Dx)^3")
    [1, log(x), log(x)^2]
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from ...algebra.operators.arithmetic import monic, normalised, product, right_division
from ...algebra.operators.changes import Operator
from ...algebra.operators.equation import Equation
from ...progress import announce
from ...solve import abstract_solutions
from ..calculus import Function
from ..factorization import image
from ..integration import Integrator
from .characteristic import characteristic_basis
from .first_order import annihilator, hyperexponential_basis
from .green import Basis
from .higher_factors import HigherFactors


def liouvillian_basis(equation: Equation, integrator: Integrator) -> Basis:
    """Find a basis of the Liouvillian solutions, or raise ``NotImplementedError``."""
    return layered_basis(equation, integrator, None)


def layered_basis(
    equation: Equation, integrator: Integrator, solve_other: Callable[[Equation], Basis] | None
) -> Basis:
    """Build the layers. With ``solve_other`` for the other factors, they give all solutions."""
    direct = characteristic_basis(equation, integrator.line)
    if direct is not None:
        return direct
    options, basis = integrator.options, Basis([], list)
    solutions = abstract_solutions(equation, options)
    first_order = annihilator(equation, solutions)
    higher = HigherFactors(equation, first_order, options)
    if solve_other is not None:
        higher.solve_the_others(solve_other)
    if (rest := higher.equation) is not equation:
        solutions = abstract_solutions(rest, options)
        first_order = annihilator(rest, solutions)
    while True:
        announce(f"Liouvillian solutions, {len(basis.solutions)} found")
        pieces, bases = [first_order], []
        operator = first_order
        for source, mapping in higher.maps_into(rest, len(solutions)):
            factor = replace(rest, operator=image(source.operator, mapping))
            # Isomorphic factors give the same right factors again.
            if len(larger := _sum_of_factors(operator, factor.operator)) > len(operator):
                pieces, operator = [*pieces, factor.operator], larger
                bases.append(higher.solutions(source, mapping, factor, integrator))
        if len(operator) == 1:
            higher.require_decided(rest)
            return basis
        layer = hyperexponential_basis(solutions, operator, integrator)
        for k, summand in enumerate(bases, start=1):
            others = [*pieces[:k], *pieces[k + 1 :]]
            layer += _summand(summand, replace(rest, operator=pieces[k]), others)
        basis = basis.under(layer, integrator) if basis.solutions else layer
        if len(operator) == len(rest.operator) or higher.are_summands:
            return basis
        quotient, _ = right_division(monic(rest.operator), monic(operator))
        rest = replace(rest, operator=normalised(quotient))
        solutions = abstract_solutions(rest, options)
        first_order = annihilator(rest, solutions)


def _summand(basis: Basis, factor: Equation, others: list[Operator]) -> Basis:
    """The duals are those of what the other pieces of the layer make of these solutions."""

    def duals() -> list[Function]:
        operator = monic(reduce(_sum_of_factors, others))
        return basis.duals if len(operator) == 1 else basis.mapped(factor, operator).duals

    return Basis(basis.solutions, duals)


def _sum_of_factors(first: Operator, second: Operator) -> Operator:
    """Return the least common left multiple, whose solutions are the sums of theirs."""
    return second if len(first) == 1 else normalised(product(image(second, first), first))

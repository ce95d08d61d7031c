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

from dataclasses import replace
from functools import reduce

from sage.symbolic.expression import Expression

from ...algebra.equation import Equation
from ...algebra.operators import Operator
from ...algebra.ore import monic, normalised, product, right_division
from ...progress import announce
from ...solve import abstract_solutions
from ..factorization import image
from ..integration import Integrator
from .first_order import annihilator, hyperexponential_basis
from .green import Basis
from .higher_factors import HigherFactors
from .second_order import SecondOrder


def liouvillian_basis(
    equation: Equation, integrator: Integrator, must_be_full: bool = False
) -> Basis:
    """Find a basis of the Liouvillian solutions, or raise ``NotImplementedError``."""
    options, basis = integrator.options, Basis([], list)
    solutions = abstract_solutions(equation, options)
    higher = HigherFactors(equation, solutions, options)
    if must_be_full:
        higher.require_liouvillian()
    if (rest := higher.equation) is not equation:
        solutions = abstract_solutions(rest, options)
    while True:
        announce(f"Liouvillian solutions, {len(basis.solutions)} found")
        pieces = [annihilator(rest, solutions)]
        operator = pieces[0]
        for factor in higher.right_factors(rest, len(solutions)):
            # Isomorphic factors give the same right factors again.
            if len(larger := _sum_of_factors(operator, factor)) > len(operator):
                pieces, operator = [*pieces, factor], larger
        if len(operator) == 1:
            higher.require_decided(rest)
            return basis
        layer = hyperexponential_basis(rest, solutions, operator, integrator)
        for k in range(1, len(pieces)):
            pair = higher.solved(replace(rest, operator=pieces[k]))
            layer += _second_order_basis(pair, rest, [*pieces[:k], *pieces[k + 1 :]], integrator)
        basis = basis.under(layer, integrator) if basis.solutions else layer
        if len(operator) == len(rest.operator):
            return basis
        quotient, _ = right_division(monic(rest.operator), monic(operator))
        rest = replace(rest, operator=normalised(quotient))
        solutions = abstract_solutions(rest, options)


def _second_order_basis(
    factor: SecondOrder, equation: Equation, others: list[Operator], integrator: Integrator
) -> Basis:
    """The duals are those of what the other pieces of the layer make of the two solutions."""
    pair, x = factor.solutions(integrator), integrator.x

    def duals() -> list[Expression]:
        first, second, wronskian = pair.first, pair.second, pair.wronskian
        if len(operator := reduce(_sum_of_factors, others)) > 1:
            write = equation.constants.presentation()
            first, second = (
                sum(write.fraction(c, x) * y.diff(x, k) for k, c in enumerate(monic(operator)))
                for y in (first, second)
            )
        if len(operator) > 1 or wronskian is None:
            wronskian = integrator.collected(first * second.diff(x) - first.diff(x) * second)
        return [-second / wronskian, first / wronskian]

    return Basis([pair.first, pair.second], duals)


def _sum_of_factors(first: Operator, second: Operator) -> Operator:
    """Return the least common left multiple, whose solutions are the sums of theirs."""
    return second if len(first) == 1 else normalised(product(image(second, first), first))

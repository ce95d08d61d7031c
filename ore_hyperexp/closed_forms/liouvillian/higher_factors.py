"""The irreducible factors of order 2 or more, and which of them have Liouvillian solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...algebra.operators.arithmetic import (
    RationalOperator,
    adjoint,
    monic,
    normalised,
    right_division,
)
from ...algebra.operators.changes import Operator
from ...algebra.operators.equation import Equation
from ...algebra.operators.rings import DifferentialOperatorRing
from ...options import Options
from ...solve import unlikely_solutions
from ..factorization import homomorphisms, irreducible_factors, summands
from ..integration import Integrator
from .first_order import annihilator
from .green import Basis
from .obstructions import is_not_liouvillian
from .second_order import SecondOrder


class HigherFactors:
    """Up to isomorphism these factors do not depend on the factorization, so one will do."""

    def __init__(self, equation: Equation, first_order: Operator, options: Options) -> None:
        """``first_order`` is the operator of all the hyperexponential solutions."""
        self._options = options
        self._known = dict[tuple[object, ...], SecondOrder]()
        #: The bases of the factors that are solved by other functions.
        self._others: dict[Equation, Basis] = {}
        direct = summands(equation, first_order, options)
        #: Whether these are right factors, which span all solutions with the hyperexponential ones.
        self.are_summands = direct is not None
        #: The equation, over a field that holds the factors.
        self.equation, factors = equation, direct
        if factors is None:
            self.equation, factors = _factored(equation, first_order, options)
        #: From right to left.
        self._factors = [replace(self.equation, operator=f) for f in factors[::-1] if len(f) > 2]

    def _solved(self, factor: Equation) -> SecondOrder:
        key = tuple(normalised(factor.operator))
        if key not in self._known:
            self._known[key] = SecondOrder(factor, self._options)
        return self._known[key]

    def _is_liouvillian(self, factor: Equation) -> bool:
        return factor.order == 2 and self._solved(factor).is_liouvillian

    def solve_the_others(self, solve: Callable[[Equation], Basis]) -> None:
        """Give a basis to each factor that is not seen to have a Liouvillian one."""
        for factor in sorted(self._factors, key=lambda f: f.order):
            if not self._is_liouvillian(factor):
                self._others[factor] = solve(factor)

    def maps_into(self, rest: Equation, known: int) -> Iterator[tuple[Equation, RationalOperator]]:
        """Yield solved factors, with maps that give all the right factors isomorphic to them."""
        solved = (f for f in self._factors if f in self._others or self._is_liouvillian(f))
        for factor in sorted(solved if rest.order - known > 1 else (), key=_length):
            if self.are_summands or normalised(factor.operator) == normalised(rest.operator):
                yield factor, [factor.operator[-1].parent().one()]
            elif factor.order <= rest.order - known:
                yield from ((factor, mapping) for mapping in self._maps(factor, rest))

    def solutions(
        self, source: Equation, mapping: RationalOperator, image: Equation, integrator: Integrator
    ) -> Basis:
        """Solve the image of a map: through its source, if that is the simpler equation."""
        if source in self._others:
            basis = self._others[source]
        elif _length(image) <= _length(source):
            return self._solved(image).solutions(integrator)
        else:
            basis = self._solved(source).solutions(integrator)
        return basis if list(mapping) == [1] else basis.mapped(source, mapping)

    def require_decided(self, rest: Equation) -> None:
        """Prove that an operator with no such right factor has no Liouvillian solution."""
        for factor in self._factors:
            if factor.order == 2 or is_not_liouvillian(factor, self._options):
                continue
            if factor.order == rest.order or self._maps(factor, rest):
                raise NotImplementedError(
                    f"cannot tell whether the irreducible factor {operator_text(factor)}, of order "
                    f"{factor.order}, has Liouvillian solutions"
                )

    def _maps(self, factor: Equation, rest: Equation) -> Sequence[RationalOperator]:
        return homomorphisms(factor.operator, rest.operator, self._options)


def _length(equation: Equation) -> int:
    return len(str(normalised(equation.operator)))


def operator_text(equation: Equation) -> str:
    numbers = (c for p in equation.operator for c in p.coefficients())
    to_public = equation.constants.showing(numbers).to_public
    ring = PolynomialRing(to_public.target, equation.notation.variable)
    algebra = DifferentialOperatorRing(ring.fraction_field(), f"D{equation.notation.variable}")
    return str(algebra([ring(to_public.on(p)) for p in equation.operator]))


def _factored(
    equation: Equation, first_order: Operator, options: Options
) -> tuple[Equation, list[Operator]]:
    """Return factors that include all those of higher order, and the equation over their field."""
    core = _core(equation, first_order, options)
    if core.order <= 3:
        return equation, [core.operator]
    found = irreducible_factors(core, options)
    factors: list[Operator] = [normalised(factor) for factor in found.factors]
    if found.inclusion.is_identity:
        return equation, factors
    numbers = [c for factor in factors for p in factor for c in p.coefficients()]
    constants = found.constants.showing(numbers).showing([found.constants.field.gen()])
    return equation.over(constants, found.inclusion), factors


def _core(equation: Equation, first_order: Operator, options: Options) -> Equation:
    """Take factors of order 1 off both sides, which needs no larger field."""
    is_adjoint = False
    while equation.order > 1:
        if len(first_order) > 1:
            operator = right_division(monic(equation.operator), monic(first_order))[0]
        elif equation.order > 2 and not is_adjoint:
            operator, is_adjoint = adjoint(equation.operator), True
        else:
            break
        equation = replace(equation, operator=normalised(operator), scale=1)
        solutions = unlikely_solutions(equation, options) if equation.order > 1 else []
        first_order = annihilator(equation, solutions)
    if is_adjoint:
        return replace(equation, operator=normalised(adjoint(equation.operator)))
    return equation

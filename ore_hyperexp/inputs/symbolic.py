"""Symbolic equations and coefficients."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import reduce
from typing import Any

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.constants import check_ring_of_constants, is_algebraic
from ..options import Options
from .formula import Formula, NotRationalError, Scope, abridged, enforce_nesting

#: The key of the terms that are free of the unknown.
_FREE = -1


def symbolic_formula(expression: Expression, scope: Scope) -> Formula:
    """Translate a rational function with algebraic coefficients."""
    head = expression.operator()
    if expression.is_symbol():
        return scope.variable(str(expression))
    if expression.is_numeric():
        number = py_scalar_to_element(expression.pyobject())
        check_ring_of_constants(number.parent())
        if not is_algebraic(number.parent()):
            raise NotRationalError(number)
        return scope.constant(QQ(number) if number in QQ else QQbar(number))
    combine = {add_vararg: operator.add, mul_vararg: operator.mul, operator.pow: operator.pow}
    if head in combine and (head is not operator.pow or _is_algebraic_power(expression)):
        return reduce(combine[head], [symbolic_formula(e, scope) for e in expression.operands()])
    try:
        # Such as cos(pi/7).
        return scope.constant(QQbar(expression))
    except (TypeError, ValueError, NotImplementedError):
        raise NotRationalError(expression) from None


def _is_algebraic_power(power: Expression) -> bool:
    base, exponent = power.operands()
    return bool(exponent.is_integer() or (exponent.is_numeric() and not base.variables()))


def without_common_factor(coefficients: list[Expression], options: Options) -> list[Expression]:
    """Cancel a factor such as ``exp(x)`` from all the coefficients."""
    for c in coefficients:
        _check_size(c, options)
    expanded = [c.expand() for c in coefficients]
    divisor = next((c for c in reversed(expanded) if not c.is_trivial_zero()), SR.one())
    # Powers of one base merge only in a product, so divide by a single term first.
    term = divisor.operands()[0] if divisor.operator() is add_vararg else divisor
    ratios = [((c / term).expand() / (divisor / term).expand()).normalize() for c in expanded]
    return [ratio.numerator().expand() / ratio.denominator().expand() for ratio in ratios]


def equation_coefficients(
    equation: Expression, unknown: Any, options: Options
) -> tuple[list[Expression], str]:
    """Return ``[p_0, ..., p_r]`` of a linear homogeneous equation, and the name of its variable."""
    if equation.is_relational():
        if equation.operator() is not operator.eq:
            raise ValueError(f"{abridged(equation)} is not an equation; write it with ==")
        equation = equation.lhs() - equation.rhs()
    _check_size(equation, options)
    function, variable = _unknown(equation, unknown)
    form = _linear_form(equation, function)
    if not (rest := form.pop(_FREE, SR.zero())).expand().is_trivial_zero():
        raise ValueError(
            f"the equation has the right-hand side {abridged(-rest)}; "
            "only homogeneous equations are supported, so leave it out"
        )
    options.enforce("max_order", max(form), "the order")
    return [form.get(k, SR.zero()) for k in range(max(form) + 1)], str(variable)


def _subexpressions(expression: Expression) -> Iterator[tuple[Expression, int]]:
    """Yield each subexpression with its depth, without recursion."""
    waiting = [(expression, 0)]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        waiting += [(operand, depth + 1) for operand in node.operands()]


def _check_size(expression: Expression, options: Options) -> None:
    for node, depth in _subexpressions(expression):
        enforce_nesting(depth, options)
        if node.operator() is operator.pow and node.operands()[1].is_integer():
            exponent = abs(QQ(node.operands()[1])) if node.operands()[1].is_numeric() else 0
            options.enforce("max_degree", exponent, "the degree of a coefficient")


def _function_applied(expression: Expression) -> Any:
    """Return ``y`` for ``y(x)`` and its derivatives, and ``None`` for anything else."""
    head = expression.operator()
    if isinstance(head, FDerivativeOperator):
        return head.function()
    return head if isinstance(head, SymbolicFunction) else None


def _unknown(equation: Expression, given: Any) -> tuple[Any, Expression]:
    uses = [node for node, _ in _subexpressions(equation) if _function_applied(node) is not None]
    if given is not None:
        wanted = _function_applied(given) if isinstance(given, Expression) else given
        uses = [use for use in uses if _function_applied(use) == wanted]
    names = sorted({str(_function_applied(use)) for use in uses})
    if not names:
        raise ValueError(
            f"the unknown function{'' if given is None else f' {given}'} does not occur in "
            f"{abridged(equation)}; declare it as y = function('y')(x)"
        )
    if len(names) > 1:
        raise ValueError(
            f"there are several unknown functions, {', '.join(names)}; systems are not "
            "supported, and each coefficient must be a rational function"
        )
    variables = {str(v): v for use in uses for v in use.variables()}
    if len(variables) > 1 or any(len(use.operands()) > 1 for use in uses):
        raise ValueError(
            f"{names[0]} depends on several variables, {', '.join(sorted(variables))}; "
            "only ordinary differential equations are supported"
        )
    for use in uses:
        if not use.operands()[0].is_symbol():
            raise ValueError(
                f"{abridged(use)} has a shifted or fixed argument; only differential "
                "equations are supported, with the unknown taken at the variable itself"
            )
    return _function_applied(uses[0]), uses[0].operands()[0]


def _linear_form(expression: Expression, function: Any) -> dict[int, Any]:
    """Return the coefficient of each derivative of the unknown."""
    head = expression.operator()
    if _function_applied(expression) == function:
        return {len(head.parameter_set()) if isinstance(head, FDerivativeOperator) else 0: SR.one()}
    forms = [_linear_form(operand, function) for operand in expression.operands()]
    dependent = [form for form in forms if set(form) != {_FREE}]
    if not dependent:
        return {_FREE: expression}
    if head is add_vararg:
        return {k: sum(form.get(k, 0) for form in forms) for k in set().union(*forms)}
    if head is mul_vararg and len(dependent) == 1:
        factor = mul_vararg(SR.one(), *(form[_FREE] for form in forms if set(form) == {_FREE}))
        return {k: factor * c for k, c in dependent[0].items()}
    raise ValueError(
        f"the equation is non-linear, because of {abridged(expression)}; "
        "only linear equations are supported"
    )

"""Sample numbers for parameters, and sample functions for arbitrary ones."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from zlib import crc32

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.symbolic.real_parts import Signs

_ARITHMETIC = (add_vararg, mul_vararg, operator.pow)


@lru_cache(maxsize=256)
def sample(name: str) -> Expression:
    """Return a number between 1/2 and 3/2 that depends on the name, and is of no special kind."""
    return SR(QQ((crc32(name.encode()) * 2654435769 % 2**32 | 1, 2**32)) + QQ((1, 2)))


def sample_values(
    expressions: Iterable[Expression], x: Expression, signs: Signs
) -> dict[str, Expression]:
    """A parameter is taken to be positive, unless it is known to be negative."""
    symbols = {repr(v): v for expression in expressions for v in expression.variables()}
    symbols.pop(repr(x), None)
    return {name: _sample_of(symbol, dict(signs).get(name, 1)) for name, symbol in symbols.items()}


def _sample_of(symbol: Expression, scale: int) -> Expression:
    size = sample(str(symbol))
    if not symbol.is_integer():
        return scale * size
    # Sage simplifies sin(n pi) for a symbol that is assumed to be whole, or odd.
    is_odd = ((-1) ** symbol + 1).is_trivial_zero()
    return SR(2 * int(24 * scale * size) + int(is_odd))


def sample_balls(
    expressions: Iterable[Expression], x: Expression, signs: Signs, balls: Parent
) -> dict[str, ComplexBall]:
    return {name: balls(QQ(z)) for name, z in sample_values(expressions, x, signs).items()}


def concrete(expressions: Sequence[Expression]) -> list[Expression]:
    """Put a positive entire function in the place of each arbitrary one."""
    replaced = list(expressions)
    uses = {f: count for expression in expressions for f, count in arbitrary_functions(expression)}
    for function, count in uses.items():
        arguments = [SR.symbol(f"_argument{k}") for k in range(count)]
        c = sample(function.name())
        formula = (1 + c + (c * sum(arguments)).sin() / 2).function(*arguments)
        replaced = [expression.substitute_function(function, formula) for expression in replaced]
    # An integral becomes one that has values only when it is built again.
    return [expression.unhold() for expression in replaced] if uses else replaced


def arbitrary_functions(expression: Expression) -> Iterator[tuple[SymbolicFunction, int]]:
    """Yield each, with the number of its arguments."""
    for call in filter(is_arbitrary, calls(expression)):
        yield _function_of(call), call.nops()


def is_arbitrary(call: Expression) -> bool:
    return isinstance(_function_of(call), SymbolicFunction)


def _function_of(call: Expression) -> object:
    head = call.operator()
    return head.function() if isinstance(head, FDerivativeOperator) else head


def calls(*expressions: Expression) -> list[Expression]:
    """Return the functions that occur at any depth, with their arguments, from left to right."""
    found = []
    waiting = list(expressions[::-1])
    while waiting:
        node = waiting.pop()
        if (head := node.operator()) is not None:
            waiting += node.operands()[::-1]
            if head not in _ARITHMETIC:
                found.append(node)
    return found

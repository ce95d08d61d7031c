r"""
Gauss's hypergeometric function, in a form that can be plotted::

    sage: from ore_hyperexp.closed_forms.liouvillian.gauss import gauss
    sage: y = x*gauss([1/2, 1/3], [1/4], -x); y
    x*hypergeometric((1/2, 1/3), (1/4,), -x)
    sage: fast_callable(y, vars=[x], domain=RDF)(1)  # rel tol 1e-9
    0.6223062556

It prints as Sage's own does. That one cannot be compiled as part of a larger expression, which a
plot needs. Stored expressions name this module.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.misc.latex import latex
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR


def gauss(above: Sequence[Any], below: Sequence[Any], z: Expression) -> Expression:
    return _GAUSS(*above, *below, z)


class Gauss(BuiltinFunction):
    def __init__(self) -> None:
        super().__init__("gauss_2F1", nargs=4)

    def _eval_(self, a: Any, b: Any, c: Any, z: Any) -> Any:
        return SR.one() if SR(z).is_trivial_zero() else None

    def _evalf_(
        self, a: Any, b: Any, c: Any, z: Any, parent: Any = None, algorithm: Any = None
    ) -> Any:
        return hypergeometric._evalf_((a, b), (c,), z, parent=parent)

    def _derivative_(self, a: Any, b: Any, c: Any, z: Any, diff_param: int = 3) -> Expression:
        if diff_param != 3:
            raise NotImplementedError("2F1 is differentiated only by its last argument")
        return a * b / c * self(a + 1, b + 1, c + 1, z)

    def _sympy_(self, a: Any, b: Any, c: Any, z: Any) -> Any:
        return hypergeometric([a, b], [c], z, hold=True)._sympy_()

    def _print_(self, a: Any, b: Any, c: Any, z: Any) -> str:
        return f"hypergeometric(({a}, {b}), ({c},), {z})"

    def _print_latex_(self, a: Any, b: Any, c: Any, z: Any) -> str:
        return str(latex(hypergeometric([a, b], [c], z, hold=True)))


_GAUSS = Gauss()

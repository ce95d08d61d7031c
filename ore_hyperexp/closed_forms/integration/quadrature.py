r"""
Numerical integration over ``[0, 1]``, to any precision. The digits are not certified::

    sage: from ore_hyperexp.closed_forms.integration.quadrature import quadrature
    sage: quadrature(lambda s: abs(3*s - 1), ComplexField(80), 60).n(digits=15)
    0.833333333333333
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from sage.numerical.gauss_legendre import nodes

_FIRST_PANELS, _MOST_PANELS = 4, 1000


class _Panel(NamedTuple):
    error: Any
    #: The integral of the modulus.
    size: Any
    left: Any
    width: Any
    halves: tuple[Any, Any]


def quadrature(function: Callable[[Any], Any], plane: Any, bits: int) -> Any | None:
    """Halve the worst panel until the error is small beside the integral of the modulus."""
    rule = _rule(plane, bits)

    def estimate(left: Any, width: Any) -> tuple[Any, Any]:
        terms = [function(left + width * s) * weight * width for s, weight in rule]
        return sum(terms), sum(map(abs, terms))

    def panel(left: Any, width: Any, whole: Any) -> _Panel:
        (first, a), (second, b) = estimate(left, width / 2), estimate(left + width / 2, width / 2)
        return _Panel(abs(first + second - whole), a + b, left, width, (first, second))

    width = plane.one() / _FIRST_PANELS
    panels = [panel(k * width, width, estimate(k * width, width)[0]) for k in range(_FIRST_PANELS)]
    while len(panels) < _MOST_PANELS:
        size: Any = sum(p.size for p in panels)
        if size.is_NaN() or size.is_infinity():
            break
        if sum(p.error for p in panels) * 2**bits <= size:
            return sum(sum(p.halves) for p in panels)
        panels.sort(key=lambda p: p.error)
        _, _, left, width, (first, second) = panels.pop()
        panels += [panel(left, width / 2, first), panel(left + width / 2, width / 2, second)]
    return None


@lru_cache(maxsize=16)
def _rule(plane: Any, bits: int) -> list[tuple[Any, Any]]:
    return [(plane(s), plane(w)) for s, w in nodes(2 * (6 + bits // 12), plane.precision() + 10)]

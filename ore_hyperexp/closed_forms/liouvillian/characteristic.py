r"""
Equations with constant coefficients, and Euler's, by the roots of a characteristic polynomial.

Both are ``p(d/du)``, for ``u = x`` or ``u = log(x)``. Most equations that people bring are of these
kinds, and the general search would spend more time on them than all the rest does::

    sage: from ore_hyperexp import liouvillian_solutions
    sage: liouvillian_solutions("(Dx^2 + 1)^2")
    [cos(x), sin(x), x*cos(x), x*sin(x)]
"""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Inclusion, Number
from ...algebra.operators.changes import in_falling_powers
from ...algebra.operators.equation import Equation
from ..calculus import VARIABLE, Domain, Function, Line, total
from ..calculus.generators import polynomial_logarithm
from .green import Basis


class _Root(NamedTuple):
    domain: Domain
    value: Number
    multiplicity: int
    #: The characteristic polynomial in powers of the distance from the root, less that zero.
    cofactor: Polynomial

    def position(self, sign: int) -> tuple[float, float]:
        z = self.domain.approximation(self.value)
        return sign * round(z.real, 12), -z.imag


def characteristic_basis(equation: Equation, line: Line) -> Basis | None:
    """Return ``None`` for an equation of another kind."""
    operator, domain, order = equation.operator, Domain.of(equation.constants), equation.order
    ring, shift = domain.polynomials, operator[-1].degree() - order
    if all(p.degree() < 1 for p in operator):
        characteristic, u, sign = ring([p[0] for p in operator]), VARIABLE, -1
    elif all(not p or p.exponents() == [k + shift] for k, p in enumerate(operator)):
        characteristic = in_falling_powers([p.leading_coefficient() for p in operator], ring)
        base = -ring.gen() if line.sign(line.x) == -1 else ring.gen()
        u, sign = polynomial_logarithm(base, domain, line), 1
    else:
        return None
    characteristic = characteristic.monic()
    roots = [_root(characteristic, *found) for found in domain.roots(characteristic)]
    roots.sort(key=lambda root: root.position(sign))
    waves = [(Function.rational(root.value, root.domain) * u).exp() for root in roots]
    pairs = [(root, wave, j) for root, wave in zip(roots, waves) for j in range(root.multiplicity)]

    def duals() -> list[Function]:
        scale = u.derivative() ** (1 - order)
        return [_dual(root, j, u) * scale / wave for root, wave, j in pairs]

    return Basis([u**j * wave for _, wave, j in pairs], duals)


def _root(characteristic: Polynomial, domain: Domain, inclusion: Inclusion, value: Number) -> _Root:
    shifted = inclusion.on(characteristic)(domain.polynomials([value, 1]))
    multiplicity = int(shifted.valuation())
    return _Root(domain, value, multiplicity, shifted >> multiplicity)


def _dual(root: _Root, j: int, u: Function) -> Function:
    """Expand Green's function, the sum of the residues of ``exp(z (u - s))/p(z)``, in ``u``."""
    m = root.multiplicity
    series = root.cofactor.inverse_series_trunc(m)
    return total(
        Function.rational(series[m - 1 - k], root.domain)
        * (-u) ** (k - j)
        / (factorial(j) * factorial(k - j))
        for k in range(j, m)
    )

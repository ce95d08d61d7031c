"""The public function."""

from __future__ import annotations

from sage.rings.qqbar import AA, QQbar
from sage.structure.element import RingElement

from ...inputs.read import read_equation
from ...options import Options
from .factors import factors_for_user


def factorization(
    L: object,
    unknown: object = None,
    *,
    variable: object = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> list[RingElement]:
    r"""
    Write a differential operator as a product of irreducible ones.

    INPUT:

    - ``L`` -- an operator or a homogeneous equation, in any form
    - ``unknown``, ``variable``, ``dvar``, ``ivar``, ``progress`` and the limits ``max_*`` -- as
      for :func:`hyperexponential_solutions`

    OUTPUT:

    A list of operators of one algebra, with rational functions for coefficients, whose product
    from left to right is ``L``. Each is proved irreducible over the algebraic closure of the
    constants, and with parameters for generic values of them. An operator of order 0 is returned
    as the only factor. If a limit stops the search, :class:`LimitError` is raised.

    EXAMPLES::

        sage: from ore_hyperexp import DifferentialOperators
        sage: from ore_hyperexp.closed_forms.factorization.public import factorization
        sage: Dops, x, Dx = DifferentialOperators()
        sage: L = (Dx^2 - x)*(x*Dx^2 + Dx + x); L
        x*Dx^4 + 3*Dx^3 + (-x^2 + x)*Dx^2 + (-x + 2)*Dx - x^2
        sage: factorization(L)
        [Dx^2 - x, x*Dx^2 + Dx + x]
        sage: prod(_) == L
        True

    The constants are extended as far as the factors need::

        sage: factorization("(Dx^2 - x)^2 - 2")
        [Dx^2 - x + sqrt2, Dx^2 - x - sqrt2]

    A single factor is a proof of irreducibility::

        sage: factorization("y'''' = x y")
        [Dx^4 - x]
    """
    checked = Options.among(locals())
    equation = read_equation(L, unknown, checked)
    # Such an operator would not coerce into an algebra over a number field.
    over_qqbar = isinstance(L, RingElement) and L.base_ring().base_ring() in (AA, QQbar)
    return factors_for_user(equation, checked, over_qqbar and not equation.constants.parameters)

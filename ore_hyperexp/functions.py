"""The public functions. Each reads its input and its options, and passes them on."""

from __future__ import annotations

from typing import Any

from .inputs.read import read_equation
from .options import Options
from .report.report import Report
from .solve import search
from .terms.factors import right_factors


def hyperexponential_solutions(L: Any, unknown: Any = None, **options: Any) -> Any:
    r"""
    Find all solutions ``y`` of a linear differential equation for which ``y'/y`` is rational.

    INPUT:

    - ``L`` -- an operator, a list ``[p_0, ..., p_r]`` of coefficients, a symbolic equation, or
      the text of an operator
    - ``unknown`` -- the unknown function of a symbolic equation; optional if there is only one
    - ``method`` -- (default: ``"auto"``) ``"numeric"``, ``"exhaustive"``, or whichever is faster
    - ``engine`` -- (default: ``"auto"``) ``"builtin"`` or ``"ore_algebra"``, for the numerics
    - ``base_extend`` -- (default: ``True``) if ``False``, keep only the solutions whose
      logarithmic derivative is defined over the field of the equation
    - ``one_solution`` -- (default: ``False``) stop at the first solution
    - ``output`` -- (default: ``"terms"``) or ``"factors"``, for the pair that ore_algebra returns
    - ``reference_point``, ``precision``, ``progress`` and the limits ``max_*`` -- see
      the page on usage in the manual

    OUTPUT:

    A list of :class:`HyperexponentialTerm`: a basis, over the algebraic numbers, of the span of
    the hyperexponential solutions, in an order that does not depend on the method. The empty
    list is a proof that there is none. If a limit stops the search, :class:`LimitError` is raised.

    EXAMPLES::

        sage: from ore_hyperexp import hyperexponential_solutions
        sage: y = function("y")(x)
        sage: hyperexponential_solutions(x*diff(y, x, 2) == (x + 1)*diff(y, x) - y, y)
        [x + 1, exp(x)]
        sage: hyperexponential_solutions("x^2*Dx^2 + x*Dx - 2")
        [x^(-sqrt(2)), x^(sqrt(2))]
        sage: hyperexponential_solutions("x^2*Dx^2 + x*Dx - 2", base_extend=False)
        []

    Bessel's equation has such solutions only for half-integer order::

        sage: hyperexponential_solutions([x^2 - 1/4, x, x^2])
        [1/sqrt(x)*exp(I*x), 1/sqrt(x)*exp(-I*x)]
        sage: hyperexponential_solutions([x^2 - 1, x, x^2])
        []
    """
    checked = Options.read(options)
    equation = read_equation(L, unknown, checked)
    solutions = search(equation, checked).solutions
    if checked.output == "factors":
        return right_factors(solutions, equation.constants)
    return solutions


def explain(L: Any, unknown: Any = None, **options: Any) -> Report:
    r"""
    Solve as :func:`hyperexponential_solutions` does, and return a :class:`Report` of the steps.

    EXAMPLES::

        sage: from ore_hyperexp import explain
        sage: explain("x^3*Dx^2 + (x^2 + x)*Dx - 1", method="numeric")
        The equation has order 2, in the variable x:
          x^3*y'' + (x^2 + x)*y' - y = 0
        Near each singular point, a hyperexponential solution is a power series times one of these
        parts:
          x = 0, irregular: [1] x, [2] e^(1/x)
          infinity, regular: [1] 1
        Choosing one part at each point makes 2 combinations...
        The exact check of 1 candidate:
          (2,1) passes: exp(1/x)
        Found 1 independent hyperexponential solution.
    """
    checked = Options.read(options)
    return search(read_equation(L, unknown, checked), checked)

"""The solver's public functions. Each reads its input and its options, and passes them on."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement

from .closed_forms.systems import Pair, system_solutions
from .inputs.read import read_equation
from .inputs.recognise import is_system
from .inputs.system import read_system
from .options import Engine, Method, Options, Output
from .report.report import Report
from .solve import search, working
from .terms.factors import right_factors
from .terms.term import HyperexponentialTerm

#: First-order right factors, and the generator of each new field with its minimal polynomial.
Factors = tuple[list[RingElement], list[tuple[RingElement, Polynomial]]]
Solutions = list[HyperexponentialTerm] | list[Pair] | Factors


def hyperexponential_solutions(
    L: object,
    unknown: object = None,
    *,
    variable: object = None,
    method: Method = "auto",
    engine: Engine = "auto",
    base_extend: bool = True,
    one_solution: bool = False,
    output: Output = "terms",
    reference_point: object = None,
    precision: int | None = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> Solutions:
    r"""
    Find all solutions ``y`` of a linear differential equation for which ``y'/y`` is rational.

    INPUT:

    - ``L`` -- an equation, symbolic or as text; an operator; a list ``[p_0, ..., p_r]`` of
      coefficients; or a first-order system, as equations or as the matrix ``A`` of ``Y' = A Y``.
      The page on input in the manual lists the spellings.
    - ``unknown`` -- the unknown function of an equation; optional if there is no doubt
    - ``variable`` -- the variable, where the input does not show it; other names are parameters
    - ``dvar``, ``ivar`` -- the same two, as ``desolve`` calls them
    - ``method`` -- (default: ``"auto"``) ``"numeric"``, ``"exhaustive"``, or whichever is faster
    - ``engine`` -- (default: ``"auto"``) ``"builtin"`` or ``"ore_algebra"``, for the numerics
    - ``base_extend`` -- (default: ``True``) if ``False``, keep only the solutions whose
      logarithmic derivative is defined over the field of the equation
    - ``one_solution`` -- (default: ``False``) stop at the first solution
    - ``output`` -- (default: ``"terms"``) or ``"factors"``, for the pair that ore_algebra returns
    - ``reference_point``, ``precision``, ``progress`` and the limits ``max_*`` -- see
      the page on options in the manual

    OUTPUT:

    A list of :class:`HyperexponentialTerm`: a basis, over the algebraic numbers, of the span of
    the hyperexponential solutions, in an order that does not depend on the method. The empty
    list is a proof that there is none. If a limit stops the search, :class:`LimitError` is raised.

    With parameters, the answer holds for generic values of them. For a system, each solution is
    a pair: a term, and a vector of coprime polynomials by which to multiply it.

    EXAMPLES::

        sage: from ore_hyperexp import hyperexponential_solutions
        sage: y = function("y")(x)
        sage: hyperexponential_solutions(x*diff(y, x, 2) == (x + 1)*diff(y, x) - y, y)
        [x + 1, exp(x)]
        sage: hyperexponential_solutions("x^2 y'' + x y' = 2y")
        [x^(-sqrt(2)), x^(sqrt(2))]
        sage: hyperexponential_solutions("x^2*Dx^2 + x*Dx - 2", base_extend=False)
        []

    Bessel's equation has such solutions only for half-integer order::

        sage: hyperexponential_solutions([x^2 - 1/4, x, x^2])
        [1/sqrt(x)*exp(I*x), 1/sqrt(x)*exp(-I*x)]
        sage: hyperexponential_solutions([x^2 - 1, x, x^2])
        []

    A system::

        sage: hyperexponential_solutions(matrix([[1, 0], [x, 0]]))
        [(exp(x), (1, x - 1)), (1, (0, 1))]
    """
    checked = Options.among(locals())
    with working(checked):
        if is_system(L, checked):
            return system_solutions(read_system(L, unknown, checked), checked)
        equation = read_equation(L, unknown, checked)
        solutions = search(equation, checked).solutions
        if checked.output == "factors":
            return right_factors(solutions, equation.constants)
        return solutions


def explain(
    L: object,
    unknown: object = None,
    *,
    variable: object = None,
    method: Method = "auto",
    engine: Engine = "auto",
    base_extend: bool = True,
    one_solution: bool = False,
    output: Output = "terms",
    reference_point: object = None,
    precision: int | None = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> Report:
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
    checked = Options.among(locals())
    with working(checked):
        return search(read_equation(L, unknown, checked), checked)

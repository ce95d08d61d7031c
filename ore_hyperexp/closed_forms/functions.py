"""The public functions that build on the solver. Each reads its input, and passes it on."""

from __future__ import annotations

from numbers import Integral

from sage.modules.free_module_element import FreeModuleElement
from sage.rings.qqbar import AA, QQbar
from sage.structure.element import RingElement
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..algebra.parameters import symbolic_parameter
from ..inputs.read import read_equation, read_with_right_hand_side
from ..inputs.recognise import is_system
from ..inputs.system import read_system
from ..options import Options
from ..solve import working
from ..terms.term import TermList
from .factorization import factors_for_user
from .general import general_scalar, general_system
from .integration import Integrator
from .liouvillian import liouvillian_basis
from .particular import particular
from .special_values import values_with_more_solutions


def special_values(
    L: object,
    parameter: object,
    degree: int = 10,
    *,
    unknown: object = None,
    variable: object = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> list[tuple[Expression, TermList]]:
    r"""
    Find the values of a parameter at which there are more hyperexponential solutions.

    INPUT:

    - ``L`` -- a homogeneous equation with parameters, in any form
    - ``parameter`` -- one of them, or its name; the others stay generic
    - ``degree`` -- (default: 10) how far to look, as the degree of a polynomial factor
    - the other arguments -- as for :func:`hyperexponential_solutions`

    OUTPUT:

    Pairs ``(value, terms)``, where the terms are all the hyperexponential solutions at that value.
    Every value is listed at which there are more than generically and a new one has a polynomial
    factor of at most that degree. Some with a higher degree may be listed too. A value is a
    symbolic expression, and is algebraic in the other parameters.

    EXAMPLES::

        sage: from ore_hyperexp import special_values
        sage: special_values("y'' + (k - x^2) y = 0", "k", degree=1)
        [(-3, [x*exp(1/2*x^2)]), (-1, [exp(1/2*x^2)]), (1, [exp(-1/2*x^2)]), (3, [x*exp(-1/2*x^2)])]
        sage: special_values("y'' = (a x + b) y", "a")
        [(0, [exp(sqrt(b)*x), exp(-sqrt(b)*x)])]
    """
    checked, name = Options.among(locals()), str(parameter)
    if not isinstance(degree, Integral) or int(degree) < 0:
        raise ValueError(f"degree must be a whole number, and not negative, unlike {degree!r}")
    checked.enforce("max_solution_degree", degree, "the degree")
    with working(checked):
        equation = read_equation(L, unknown, checked)
        if name not in equation.constants.parameters or not symbolic_parameter(name).is_symbol():
            raise ValueError(
                f"{name} is not a parameter of the equation, "
                f"which was read with the variable {equation.notation.variable}"
            )
        return values_with_more_solutions(equation, name, int(degree), checked)


def particular_solution(
    equation: object,
    unknown: object = None,
    *,
    rhs: object = None,
    variable: object = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> Expression | None:
    r"""
    Solve ``L(y) = f`` by a sum of hyperexponential terms, or prove that there is no such sum.

    INPUT:

    - ``equation`` -- an equation with a right-hand side ``f``, or any form of the operator ``L``
    - ``unknown``, ``variable``, ``dvar``, ``ivar``, ``progress`` and the limits ``max_*`` -- as
      for :func:`hyperexponential_solutions`
    - ``rhs`` -- ``f``, symbolic or as text, if the equation does not hold it

    ``f`` is built by sums, products and whole powers from rational functions, their powers,
    ``2^x``, and ``exp``, ``sin``, ``cos``, ``sinh`` and ``cosh`` of rational functions.

    OUTPUT: a symbolic expression, or ``None``, which is a proof

    EXAMPLES::

        sage: from ore_hyperexp import particular_solution
        sage: y = function("y")(x)
        sage: particular_solution(diff(y, x, 2) + y == sin(x))
        -1/2*x*cos(x)
        sage: particular_solution("Dx", rhs=(2*x^2 + 1)*exp(x^2))
        x*e^(x^2)
        sage: particular_solution("y' = exp(x^2)") is None
        True
    """
    checked = Options.among(locals())
    with working(checked):
        return particular(*read_with_right_hand_side(equation, unknown, rhs, checked), checked)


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

        sage: from ore_hyperexp import DifferentialOperators, factorization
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
    # Such an operator would not coerce into an algebra over a number field.
    over_qqbar = isinstance(L, RingElement) and L.base_ring().base_ring() in (AA, QQbar)
    with working(checked):
        equation = read_equation(L, unknown, checked)
        return factors_for_user(equation, checked, over_qqbar and not equation.constants.parameters)


def liouvillian_solutions(
    L: object,
    unknown: object = None,
    *,
    variable: object = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> list[Expression]:
    r"""
    Find all solutions that can be built from exponentials, integrals and algebraic functions.

    INPUT: a homogeneous equation, and options, as for :func:`hyperexponential_solutions`

    OUTPUT:

    Symbolic expressions that are a basis of the Liouvillian solutions, in real form where
    that is at hand. The empty list is a proof that there is none. If the answer depends on an
    irreducible factor of order 3 or more that cannot be decided, ``NotImplementedError`` names it.

    EXAMPLES::

        sage: from ore_hyperexp import liouvillian_solutions
        sage: liouvillian_solutions("x^2 y'' + 3x y' + y = 0")
        [1/x, log(x)/x]
        sage: liouvillian_solutions("4x y'' + 2y' + y = 0")
        [cos(sqrt(x)), sin(sqrt(x))]
        sage: liouvillian_solutions("y'' = x y")   # Airy
        []

    Algebraic solutions with a tetrahedral, octahedral or icosahedral group are written by ``2F1``::

        sage: liouvillian_solutions("x(1 - x) y'' + (2/3 - 7x/6) y' + 11y/3600 = 0")
        [hypergeometric((-1/60, 11/60), (2/3,), x),
         x^(1/3)*hypergeometric((19/60, 31/60), (4/3,), x)]
    """
    checked = Options.among(locals())
    with working(checked):
        equation = read_equation(L, unknown, checked)
        integrator = Integrator(SR.symbol(equation.notation.variable), checked)
        return liouvillian_basis(equation, integrator).solutions


def general_solution(
    equation: object,
    unknown: object = None,
    ics: object = None,
    *,
    rhs: object = None,
    variable: object = None,
    progress: bool | None = None,
    dvar: object = None,
    ivar: object = None,
    **limits: int,
) -> Expression | FreeModuleElement:
    r"""
    Solve a linear equation or a first-order system in closed form, in the manner of ``desolve``.

    INPUT:

    - ``equation`` -- an equation or a system in any form, with any right-hand side
    - ``unknown`` -- the unknown function or functions; optional if there is no doubt
    - ``ics`` -- (optional) ``[x0, y(x0), y'(x0), ...]`` at an ordinary point. For a system, ``x0``
      is followed by the value of each unknown.
    - ``rhs`` -- the right-hand side of a single equation, if the equation does not hold it
    - the other arguments -- as for :func:`hyperexponential_solutions`

    OUTPUT:

    A symbolic expression, or a vector of them for a system. Without ``ics`` it holds the constants
    ``_K1, _K2, ...``. With them, any integral in it starts from ``x0``, so that it can be evaluated
    and plotted. If the solutions are proved not to be Liouvillian, ``ValueError`` names the factor
    that is the cause.

    EXAMPLES::

        sage: from ore_hyperexp import general_solution
        sage: y = function("y")(x)
        sage: general_solution(diff(y, x, 2) + y == sin(x), y)
        _K1*cos(x) - 1/2*x*cos(x) + _K2*sin(x)
        sage: general_solution("y' = y + 1/x", ics=[1, 0])
        e^x*integrate(e^(-t)/t, t, 1, x)
        sage: _.subs(x=2).n(digits=10)
        1.259711582
        sage: general_solution(matrix([[1, 1], [0, 1]]), ics=[0, 0, 1])
        (x*e^x, e^x)
        sage: general_solution("x^2 y'' + x y' + (x^2 - 1) y = 0")   # Bessel
        Traceback (most recent call last):
        ...
        ValueError: there is no general solution in terms of exponentials, integrals and algebraic
        functions: the irreducible factor x^2*Dx^2 + x*Dx + x^2 - 1 is proved to have no Liouvillian
        solution
    """
    checked = Options.among(locals())
    with working(checked):
        if not is_system(equation, checked):
            return general_scalar(
                *read_with_right_hand_side(equation, unknown, rhs, checked), ics, checked
            )
        if rhs is not None:
            raise TypeError("rhs is for a single equation; write a system's forcing terms into it")
        return general_system(read_system(equation, unknown, checked), ics, checked)

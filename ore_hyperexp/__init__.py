r"""
All hyperexponential solutions of a linear differential equation, by certified numerics.

EXAMPLES::

    sage: from ore_hyperexp import DifferentialOperators
    sage: Dops, x, Dx = DifferentialOperators()
    sage: (x*Dx^2 - (x + 1)*Dx + 1).hyperexponential_solutions()
    [x + 1, exp(x)]
"""

from . import _startup  # noqa: F401
from .algebra.rings import DifferentialOperators
from .extension import install, uninstall
from .options import LimitError
from .output.real import real_form
from .output.report import Report
from .output.term import HyperexponentialTerm
from .solve import explain, hyperexponential_solutions

__all__ = [
    "DifferentialOperators",
    "HyperexponentialTerm",
    "LimitError",
    "Report",
    "explain",
    "hyperexponential_solutions",
    "install",
    "real_form",
    "uninstall",
]

install()

"""The words that have a meaning of their own, and the letters that habit gives one."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable

from sage.functions import airy, bessel, error, generalized, hyperbolic, log, other, trig
from sage.symbolic.constants import I, catalan, euler_gamma, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

#: What text may call, by the name in lower case.
FUNCTIONS: dict[str, Callable[..., Expression]] = {
    "exp": log.exp,
    "log": log.log,
    "ln": log.log,
    "abs": other.abs_symbolic,
    "erf": error.erf,
    "erfc": error.erfc,
    "erfi": error.erfi,
    "heaviside": generalized.heaviside,
    "airyai": airy.airy_ai,
    "airybi": airy.airy_bi,
    **{f"bessel{kind.lower()}": getattr(bessel, f"bessel_{kind}") for kind in "IJKY"},
    **{
        prefix + ratio + suffix: getattr(module, ("arc" if prefix else "") + ratio + suffix)
        for ratio in ("sin", "cos", "tan", "cot", "sec", "csc")
        for prefix in ("", "a", "arc")
        for suffix, module in (("", trig), ("h", hyperbolic))
    },
}
CONSTANTS: dict[str, Expression] = {
    **dict.fromkeys(("I", "i", "%i"), SR(I)),
    **dict.fromkeys(("pi", "Pi", "π", "%pi"), pi),
    **dict.fromkeys(("e", "%e"), SR.one().exp()),
    **dict.fromkeys(("golden_ratio", "GoldenRatio", "%phi"), (1 + SR(5).sqrt()) / 2),
    **dict.fromkeys(("euler_gamma", "EulerGamma", "%gamma"), SR(euler_gamma)),
    **dict.fromkeys(("catalan", "Catalan"), SR(catalan)),
}
#: Calls that differentiate their first argument.
DIFFERENTIATIONS = {"diff", "derivative", "differentiate"}
#: Calls whose first argument is what is to be solved.
WRAPPERS = {"dsolve", "desolve", "ode2", "expsols", "matrix"}
#: Calls that the grammar and :mod:`.text` know, apart from those above.
CONSTRUCTIONS = {"sqrt", "root_of", "rational", "subscript", "eq"}
#: LaTeX commands that take arguments. The dots count derivatives with respect to time.
FRACTIONS = {"frac", "dfrac", "tfrac", "cfrac"}
DOTS = {"dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
#: How a parameter or a constant that is typed as one sign is spelled out.
SPELLED_OUT = {**_GREEK, **{k.upper(): v.title() for k, v in _GREEK.items()}, "ħ": "hbar"}
#: Words that are one name, and no product of letters.
LONG_NAMES = {*SPELLED_OUT.values(), "lamda", "eps", "ell"}
LONG_NAMES |= {f"var{letter}" for letter in ("epsilon", "theta", "phi", "rho")}

EULER_OPERATORS = {"theta", "θ", "vartheta", "Theta", "Θ"}
#: Each of these lists starts with the likeliest.
USUAL_VARIABLES = ("x", "t", "z")
OTHER_VARIABLES = (*"rsquvyXZρτξηζθ", "rho", "tau", "xi", "eta", "zeta", "theta")
USUAL_UNKNOWNS = (*"yufwvgYFUψφΨΦ", "psi", "phi", "Psi", "Phi", "varphi")
PARAMETERS = {*"abcdgjklmnwABCEαβγλμνεκω", "ep", "eps", "epsilon", "omega"}
PARAMETERS |= {"alpha", "beta", "gamma", "lambda", "mu", "nu", "kappa"}


def function_named(word: str) -> str | None:
    """Return the name under which a word is in the tables above, if it names a function."""
    key = word if word == "root_of" else word.lower().replace("_", "")
    tables = (FUNCTIONS, DIFFERENTIATIONS, WRAPPERS, CONSTRUCTIONS)
    return key if any(key in table for table in tables) else None

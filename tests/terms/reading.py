"""Read what the user sees of a term back into a symbolic expression, as a person would."""

import re

from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

PLANE = ComplexField(600)
POINT = QQ(37) / 10


def from_text(text):
    term, _, namings = text.partition(" where ")
    named = re.findall(r"(\w+) = (root_of\(.*?\))(?=, \w+ = |$)", namings)
    expression = SR(term)
    for name, root in reversed(named):
        expression = expression.subs({SR.symbol(name): SR(root)})
    return expression


def from_latex(typeset):
    """Only for terms whose numbers all have radicals."""
    text = (
        str(typeset)
        .replace(r"\left", "")
        .replace(r"\right", "")
        .replace(r"\,", " ")
        .replace(r"\cdot", " ")
    )
    text = re.sub(r"\bi\b", " I ", text).replace(r"\pi", " pi ").replace(r"\exp", " exp")
    group = r"\{([^{}]*)\}"
    while "{" in text:
        text = re.sub(r"\\frac" + group + group, r" ((\1)/(\2))", text)
        text = re.sub(r"\\sqrt" + group, r" sqrt(\1)", text)
        text = re.sub(r"(?<!\\frac)(?<!\\sqrt)(?<!\})" + group, r"(\1)", text)
    return SR(re.sub(r"(?<=[\w)])\s+(?=[\w(])|(?<=\))(?=[\w(])", "*", text))


def shown_forms(h, with_latex=True):
    """Return each form of a term that can be read back, by name."""
    forms = {"symbolic": SR(h), "printed symbolic": SR(str(SR(h)))}
    if " for " not in str(h):
        forms["text"] = from_text(str(h))
        if with_latex and " where " not in str(h):
            forms["LaTeX"] = from_latex(latex(h))
    return forms


def value(expression, point, **parameters):
    return PLANE(SR(expression).subs(**parameters).subs(x=point).n(600))


def slope(expression, point=POINT, **parameters):
    """Return the logarithmic derivative at a point."""
    derivative = expression.diff(SR.var("x"))
    return value(derivative, point, **parameters) / value(expression, point, **parameters)

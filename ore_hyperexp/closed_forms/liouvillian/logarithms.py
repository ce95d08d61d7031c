"""
Find a logarithm in a local solution.

An irreducible operator that has one has no Liouvillian solution. If it had, all its solutions would
be Liouvillian, and the identity component of its Galois group would be diagonal. But a logarithm
puts a unipotent element into that component.
"""

from __future__ import annotations

from ...algebra.equation import Equation
from ...algebra.factoring import irreducible_factors
from ...algebra.linear import Span
from ...algebra.operators import Operator, twist
from ...algebra.ore import applied
from ...local.parts import Part, exponential_parts
from ...local.polygons import local_operator
from ...options import Options


def has_logarithm(equation: Equation, options: Options) -> bool:
    """Look at the unramified parts. ``False`` proves nothing."""
    for factor in (None, *irreducible_factors(equation.operator[-1])):
        for part in exponential_parts(local_operator(equation, factor)):
            terms = part.offsets[-1] + 1
            options.enforce("max_terms", terms, "the gap between two exponents")
            extra = part.level + equation.order * (part.rank + 1)
            if _lacks_a_series(local_operator(equation, factor, terms + extra), part, terms):
                return True
    return False


def _lacks_a_series(local: Operator, part: Part, terms: int) -> bool:
    """Whether a part has fewer series than exponents, counted with their multiplicities."""
    lifted = [part.inclusion.on(p) for p in local]
    ring, order = lifted[0].parent(), len(local) - 1
    t, lowest = ring.gen(), part.level + order * (part.rank + 1)
    twisted = twist(lifted, ring(part.coefficients[::-1]), t ** (part.rank + 1))
    indicial = ring.zero()
    for i in reversed(range(order + 1)):
        indicial = indicial * (t - i) + (twisted[i][lowest + i] if lowest + i >= 0 else 0)
    span = Span()
    images = (applied(twisted, t**n).shift(-lowest).truncate(terms) for n in range(terms))
    series = sum(span.add(image) is not None for image in images)
    return series < sum(int(indicial.valuation(t - n)) for n in part.offsets)

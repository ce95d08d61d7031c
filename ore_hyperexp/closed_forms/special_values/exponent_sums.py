r"""
The sums of one exponent from each point, as the roots of polynomials over the constants.

No field is built that holds two of the points. Here the exponent ``1 - 1/(2 z)`` is taken at none,
one or both of the roots ``z`` of ``x^2 - c``, and the lowest at infinity is -1::

    sage: from ore_hyperexp.closed_forms.special_values.exponent_sums import exponent_sums
    sage: from ore_hyperexp.inputs import read_equation
    sage: from ore_hyperexp.local.structure import LocalStructure
    sage: from ore_hyperexp.options import Options
    sage: equation = read_equation("(x^2 - c) y'' + y' = 0", None, Options())
    sage: sorted(f.degree() for f in exponent_sums(LocalStructure.of(equation), Options()))
    [1, 1, 2]
"""

from __future__ import annotations

from itertools import product

from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Inclusion, Number, polynomials
from ...algebra.fields.factoring import factors_over
from ...algebra.fields.root_sums import sums_of_distinct_roots, sums_of_roots
from ...local.places import Place
from ...local.structure import LocalStructure
from ...options import Options


def exponent_sums(structure: LocalStructure, options: Options) -> set[Polynomial]:
    """Return irreducible polynomials, with each sum of lowest exponents among their roots."""
    sums = {polynomials(structure.equation.constants.field).gen()}
    for place in structure.places:
        sums = _added(sums, _sums_at(place, options), options)
    return sums


def _sums_at(place: Place, options: Options) -> set[Polynomial]:
    """Share out the points of a place among its exponents."""
    constants = place.inclusion.source
    by_count = {0: {polynomials(constants).gen()}}
    for part in place.parts:
        minimal = _minimal_polynomial(part.coefficients[0], place.inclusion.then(part.inclusion))
        # At most so many points can have one and the same number for this exponent.
        repeats = min(place.degree, place.degree * part.inclusion.degree // minimal.degree())
        for _ in range(repeats):
            for count, sums in sorted(by_count.items(), reverse=True):
                for more in range(1, min(minimal.degree(), place.degree - count) + 1):
                    added = _added(sums, set(sums_of_distinct_roots(minimal, more)), options)
                    by_count[count + more] = by_count.get(count + more, set()) | added
    return by_count.get(place.degree, set())


def _minimal_polynomial(number: Number, inclusion: Inclusion) -> Polynomial:
    """Work over the constants. Over the ground field, each place would multiply the degrees."""
    factors = factors_over(inclusion.source, number.minpoly())
    return next(f for f in factors if not inclusion.on(f)(number))


def _added(first: set[Polynomial], second: set[Polynomial], options: Options) -> set[Polynomial]:
    sums = {f for pair in product(first, second) for f in sums_of_roots(*pair)}
    options.enforce("max_combinations", len(sums), "the number of sums of exponents")
    largest = max((f.degree() for f in sums), default=1)
    options.enforce("max_field_degree", largest, "the degree of a sum of exponents")
    return sums

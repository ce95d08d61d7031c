r"""
Operators that map the solutions of one equation to solutions of another.

Bessel's function ``J_1`` is ``-J_0'``, so ``D`` maps the equation of order 0 to that of order 1::

    sage: from ore_hyperexp.closed_forms.factorization import homomorphisms, image
    sage: from ore_hyperexp.options import Options
    sage: x = QQ["x"].gen()
    sage: J0, J1 = [x, x^0, x], [x^2 - 1, x, x^2]
    sage: (R,) = homomorphisms(J0, J1, Options())
    sage: R[0], image(J0, R) == J1
    (0, True)
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice, product
from math import comb, perm

from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_element import Polynomial

from ...algebra.fields.extensions import Number
from ...algebra.fields.factoring import irreducible_factors
from ...algebra.fields.far_points import FarPoint, likely_relation
from ...algebra.fields.linear import first_dependency, primitive
from ...algebra.fields.reduction import Reduction, UnluckyPrimeError, modulo_some_prime
from ...algebra.operators import arithmetic
from ...algebra.operators.arithmetic import (
    Function,
    RationalOperator,
    derivative,
    normalised,
    over_one_denominator,
    pseudo_division,
    remainders_of_powers,
    right_division,
    trimmed,
)
from ...algebra.operators.changes import Operator, twist
from ...options import Options
from ...progress import announce
from .exponents import points_at

#: ``(i, j)`` stands for ``x^i D^j``.
Monomial = tuple[int, int]


def homomorphisms(source: Operator, target: Operator, options: Options) -> list[list[Function]]:
    """
    Return a basis of the ``R`` of lower order than ``source``, which divides ``target R``.

    Both have polynomial coefficients over one field. The basis is one over any extension too.
    """
    if len(source) == 1 or len(target) == 1:
        return []
    denominator, degrees = _bounds(source, target)
    options.enforce("max_solution_degree", max(degrees), "the possible degree of a numerator")
    monomials = sorted((i, j) for j, degree in enumerate(degrees) for i in range(degree + 1))
    if not monomials:
        return []
    twisted = twist(target, -denominator.derivative(), denominator)
    field = denominator.base_ring()
    attempts = count()

    def attempt(reduction: Reduction) -> list[Operator]:
        # There are no more maps than modulo a prime. So if each of these is exact, that is all.
        supports = _supports(_remainders(source, twisted, monomials, reduction))
        number = next(attempts)
        return [_exact(source, twisted, [monomials[k] for k in ks], number) for ks in supports]

    return [[p / denominator for p in R] for R in modulo_some_prime(field, attempt)]


def _supports(vectors: Sequence[Sequence[Number]]) -> list[list[int]]:
    """For each vector that depends on those before it, list the vectors in that relation."""
    echelon = matrix(vectors).transpose().echelon_form()
    pivots = echelon.pivots()
    dependent = (k for k in range(len(vectors)) if k not in pivots)
    return [[pivots[row] for row in echelon.column(k).support()] + [k] for k in dependent]


def _exact(
    source: Operator, left: Operator, monomials: Sequence[Monomial], attempt: int
) -> Operator:
    """Combine the monomials to an ``R`` for which ``source`` divides ``left R``."""
    ring = source[0].parent()
    field = ring.base_ring()
    powers = [field.gen() ** k for k in range(field.degree())]

    def columns(at: FarPoint) -> list[list[Number]]:
        *others, last = _remainders(source, left, monomials, at)
        scales = [at(power) for power in powers]
        return [*([c * scale for c in vector] for vector in others for scale in scales), last]

    weights = likely_relation(field, columns, attempt)
    if weights is None or not weights[-1]:
        raise UnluckyPrimeError
    R = [ring.zero()] * (len(source) - 1)
    for ((i, j), power), weight in zip(product(monomials, powers), weights):
        R[j] += ring(power * weight).shift(i)
    R = trimmed(R)
    if pseudo_division(arithmetic.product(left, R), source)[2]:
        raise UnluckyPrimeError
    return [p * ~field(weights[-1]) for p in R]


def _remainders(
    source: Operator, left: Operator, monomials: Sequence[Monomial], image: Reduction | FarPoint
) -> list[list[Number]]:
    """List the coefficients of the remainder of each ``left x^i D^j``, up to one common factor."""
    source = [image.on(p) for p in source]
    left = [image.on(p) for p in left]
    ring = source[0].parent()
    order = len(source) - 1
    highest = len(left) + order - 2
    powers = []
    for k, rest in enumerate(islice(remainders_of_powers(source), highest + 1)):
        powers.append([p * source[-1] ** (highest - k) for p in rest])
    flat = primitive([p for rest in powers for p in rest])
    # By Leibniz's rule, left x^i is the sum of the (x^i)^(k) times these operators, for all k.
    layers: dict[tuple[int, int], list[Polynomial]] = {}
    for k, j in product(range(len(left)), range(order)):
        weights = [ring.zero()] * j + [comb(n, k) * left[n] for n in range(k, len(left))]
        layers[k, j] = [
            sum(w * c for w, c in zip(weights, flat[place::order])) for place in range(order)
        ]
    remainders = []
    for i, j in monomials:
        announce(f"maps between two factors, degree {i} of {monomials[-1][0]}")
        rest = [ring.zero()] * order
        for k in range(min(i + 1, len(left))):
            rest = [p + q.shift(i - k) * perm(i, k) for p, q in zip(rest, layers[k, j])]
        remainders.append(rest)
    length = 1 + max(0, *(p.degree() for rest in remainders for p in rest))
    return [[c for p in rest for c in p.padded_list(length)] for rest in remainders]


def _bounds(source: Operator, target: Operator) -> tuple[Polynomial, list[int]]:
    """
    Return a denominator for the coefficients of any homomorphism, and bound their numerators.

    For a basis ``y_l`` of the source, coefficient ``j`` is the sum of the ``R(y_l) c_lj``, where
    ``c`` is the inverse of the Wronskian matrix. Its last column is ``p_m`` times solutions of the
    adjoint, and each column before that costs one more derivative.
    """
    m, leading = len(source) - 1, source[-1]
    denominator = leading.parent().one()
    for f in irreducible_factors(leading * target[-1]):
        order = points_at(target, f)[0].lowest()
        if valuation := leading.valuation(f):
            points = points_at(source, f)[0]
            order += points.adjoint().lowest() + valuation - (m - 1) * (1 + points.blocks[-1].slope)
        denominator *= f ** max(0, (-order).floor())
    points = points_at(source, None)[0]
    order = points_at(target, None)[0].lowest() + points.adjoint().lowest() - leading.degree()
    top = denominator.degree() - order
    rise = points.blocks[-1].slope - 1
    return denominator, [int((top + (m - 1 - j) * rise).floor()) for j in range(m)]


def image(source: Operator, R: RationalOperator) -> list[Polynomial]:
    """Return the operator whose solutions are the ``R(y)``, for the solutions ``y`` of another."""
    zero, scales = source[0].parent().zero(), []

    def remainders(rest: RationalOperator) -> Iterator[list[Polynomial]]:
        while True:
            rest = right_division(rest, source)[1] or [zero]
            above, below = over_one_denominator(rest)
            scales.append(below)
            yield [*above, *[zero] * (len(source) - len(above))]
            rest = trimmed(derivative(rest))

    relation = first_dependency(remainders(R))
    assert relation is not None
    return normalised([p * scale for p, scale in zip(relation, scales)])

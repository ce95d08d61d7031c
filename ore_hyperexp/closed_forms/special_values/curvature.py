r"""
Prove that an operator has no factor of order 1, by its ``p``-curvature. No local data are needed.

By Gauss's lemma, a right factor ``D - r`` survives modulo any prime that keeps the order. There
``D^p`` acts linearly on the remainders, with the rational eigenvalue ``r^p + r^((p - 1))``. The
factor has at most as many conjugates as the order. So for some ``m`` up to the order, the matrix of
``D^p`` has an eigenvalue in ``GF(p^m)`` at every point of that field::

    sage: from ore_hyperexp.closed_forms.special_values.curvature import lacks_first_order_factor
    sage: x = GF(11)["x"].gen()
    sage: [lacks_first_order_factor([p, 0*x, x^0]) for p in (-x, 3 - x^2, 4 - x^2)]
    [True, False, False]

Modulo a prime, 4 is as good as an odd number. The test is strong where exponents are not
rational, which is where local data are dear.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import chain, islice
from random import Random

from cypari2.gen import Gen
from sage.libs.pari import pari
from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ...algebra.fields.extensions import coordinates, modulus, polynomials
from ...algebra.fields.interface import UnluckyPrimeError
from ...algebra.fields.parameters import residues_at
from ...algebra.operators.changes import Operator
from ...algebra.operators.equation import Equation

#: The work grows with the prime, but few primes suit a large field.
_PRIMES = prime_range(11, 2000)
_PRIMES_TO_TRY = 5
#: If there is no eigenvalue, then at least one point in every ``r`` shows that, on average.
_POINTS_FOR_EACH_ORDER = 4


def is_refuted_at_roots(equation: Equation, name: str, candidate: Polynomial) -> bool:
    """``True`` proves that there is no solution wherever the parameter is a root of a candidate."""
    for conjugates in islice(_reductions(equation, name, candidate), _PRIMES_TO_TRY):
        if all(map(lacks_first_order_factor, conjugates)):
            return True
    return False


def _reductions(equation: Equation, name: str, candidate: Polynomial) -> Iterator[list[Operator]]:
    """Yield, for some primes, the operators at one root of the candidate, for all embeddings."""
    parameters = equation.constants.parameters
    minimal = modulus(equation.constants.field)
    lifted = [[coordinates(c) for c in p.list()] for p in equation.operator]
    numbers = [c for f in (candidate, minimal, *chain(*lifted)) for c in f.list()]
    # A whole number stands for the root only in polynomials that are whole at the prime.
    denominators = {f.denominator() for c in numbers for f in (c.above, c.below)}
    for prime in _PRIMES:
        if any(denominator % prime == 0 for denominator in denominators):
            continue
        ring = _polynomials_modulo(prime)
        rng = Random(int(prime))
        values = [QQ(rng.randrange(prime)) for _ in parameters]
        try:
            roots = residues_at(candidate, ring, values).roots(multiplicities=False)
            if not roots:
                continue
            values[parameters.index(name)] = QQ(roots[0].lift())
            generators = residues_at(minimal, ring, values).roots()
            reduced = [[residues_at(c, ring, values) for c in row] for row in lifted]
        except UnluckyPrimeError:
            continue
        if sum(multiplicity for _, multiplicity in generators) == minimal.degree():
            yield [[ring([c(w) for c in row]) for row in reduced] for w, _ in generators]


@cache
def _polynomials_modulo(prime: int) -> Parent:
    return polynomials(GF(prime))


def lacks_first_order_factor(operator: Operator) -> bool:
    """For an operator modulo a prime, ``True`` is a proof. ``False`` proves nothing."""
    order = len(operator) - 1
    if order < 2 or not operator[-1]:
        return False
    # Each smaller degree divides one of these.
    return all(_lacks_eigenvalue(operator, m) for m in range(order // 2 + 1, order + 1))


def _lacks_eigenvalue(operator: Operator, degree: int) -> bool:
    """Seek a point in the field of this degree, at which the matrix has no eigenvalue there."""
    order = len(operator) - 1
    prime = int(operator[0].parent().characteristic())
    generator = pari.ffinit(prime, degree, "w").ffgen()
    x = pari("x")
    coefficients = pari([pari([int(c) for c in p.list()]).Polrev("x") for p in operator])
    for k in range(_POINTS_FOR_EACH_ORDER * order):
        local = coefficients.subst("x", x + generator + k) * generator**0
        if not local[order].polcoef(0):
            continue
        characteristic = (_curvature(local, prime) * generator**0).charpoly()
        if not len(characteristic.polrootsmod()):
            return True
    return False


def _curvature(local: Gen, prime: int) -> Gen:
    """
    Return the remainders of ``D^p, ..., D^(p + r - 1)`` at the ordinary point 0, as columns.

    By Leibniz's rule ``x^j D^i`` adds ``n (n - 1) ... (n - j + 1) D^(n + i - j)`` to ``D^n L``.
    So each remainder is a combination of the few before it.
    """
    order = len(local) - 1
    degree = max(len(p.Vecrev()) for p in local) - 1
    n, falling = pari("x"), pari(1)
    weights = [pari(0)] * (degree + order + 1)
    for j in range(degree + 1):
        for i in range(order + 1):
            weights[degree + i - j] += local[i].polcoef(j) * falling
        falling *= n - j
    recurrence = pari(weights[:-1]).Col() / -local[order].polcoef(0)
    latest = pari.concat(pari.matrix(order, degree), pari.matid(order))
    # PARI selects columns by the bits of a number.
    all_but_first = 2 * (2 ** (degree + order) - 1)
    for step in range(prime):
        following = latest * recurrence.subst("x", step)
        latest = pari.concat(latest, following).vecextract(all_but_first)
    return latest.vecextract((2**order - 1) << degree)

r"""
Factoring polynomials over a field of constants, by Trager's method.

Shift the variable until the norm of the polynomial is square-free. The factors of the norm over
the ground field then match those of the polynomial, one for one. So "irreducible" rests only on
factoring over the ground field. PARI's ``nffactor`` only proposes: where conjugates agree to many
digits, it can call a reducible polynomial irreducible, as it does with this one::

    sage: from ore_hyperexp.algebra.fields.factoring import irreducible_factors
    sage: from ore_hyperexp.algebra.fields.extensions import adjoin_root, polynomials
    sage: _, w = adjoin_root(polynomials(QQ)("(x - 10^20)^2 + 1"))
    sage: x = polynomials(w.parent()).gen()
    sage: [f.degree() for f in irreducible_factors((x + 4)*(x + 2*w - 2*10^20 - 5))]
    [1, 1]
"""

from __future__ import annotations

from functools import lru_cache
from itertools import count
from math import gcd, lcm, prod

from sage.rings.fast_arith import prime_range
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ... import interrupts
from .extensions import Field, coordinates, ground_of, is_integer, polynomials
from .rationals import to_pari

#: Beyond this degree of the norm, it pays to let PARI split a polynomial first.
_LARGE_NORM = 40


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return the distinct monic irreducible factors, in a fixed order."""
    if polynomial.degree() < 2:
        return [polynomial.monic()] if polynomial.degree() == 1 else []
    field = polynomial.base_ring()
    ground = ground_of(field)
    if field is ground.field:
        found = ground.factors(polynomial)
    elif (multiple := _multiple_over_ground(polynomial)) is not None:
        found = [g for f in irreducible_factors(multiple) for g in factors_over(field, f)]
    elif (linear := _small_whole_factor(polynomial)) is not None:
        found = list({linear, *irreducible_factors(polynomial // linear)})
    else:
        found = _trager(polynomial // polynomial.gcd(polynomial.derivative()))
    return sorted(found, key=lambda f: (f.degree(), [(-c).list() for c in f.list()]))


def factorization(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the :func:`irreducible_factors` with their multiplicities, however high."""
    slope = polynomial.derivative()
    repeated = polynomial.gcd(slope)
    if repeated.degree() < 1:
        return [(f, 1) for f in irreducible_factors(polynomial)]
    radical = polynomial // repeated
    # The multiplicities are the residues of the logarithmic derivative.
    above = slope // repeated
    below = radical.derivative()
    return [
        (f, int(QQ((above % f).leading_coefficient() / (below % f).leading_coefficient())))
        for f in irreducible_factors(radical)
    ]


def integer_roots(polynomial: Polynomial) -> list[int]:
    """Return the roots that are integers, in increasing order."""
    ring = polynomials(ground_of(polynomial.base_ring()).field)
    # Such a root is a root of each coordinate.
    common = ring.zero()
    for layer in zip(*(c.list() for c in polynomial.list())):
        common = common.gcd(ring(list(layer)))
    roots = (-f[0] for f in irreducible_factors(common) if f.degree() == 1)
    return sorted(int(QQ(z)) for z in roots if is_integer(z))


@lru_cache(maxsize=256)
def factors_over(field: Field, irreducible: Polynomial) -> tuple[Polynomial, ...]:
    """Factor over ``field`` a monic polynomial that is irreducible over its ground field."""
    lifted = polynomials(field)(irreducible.list())
    if gcd(field.degree(), irreducible.degree()) == 1:
        return (lifted,)
    if lifted.degree() * field.degree() > _LARGE_NORM and not ground_of(field).parameters:
        return tuple(f for proposed in _proposed_factors(lifted) for f in _trager(proposed, 1))
    # The commonest case is the field's own modulus, of which one root is known.
    known = lifted.parent()([-field.gen(), 1])
    rest, remainder = lifted.quo_rem(known)
    # Then a shift by 0 or 1 times the generator would give a norm with repeated roots.
    return tuple(_trager(lifted, 1) if remainder else [known, *_trager(rest, 2)])


def likely_splitting_degree(square_free: Polynomial) -> int:
    """
    Estimate the degree of the splitting field over ``QQ``, without building it.

    By Chebotarev's theorem, one prime in so many splits the polynomial into linear factors. The
    degree of each factor modulo a prime divides it.
    """
    integral = square_free.numerator().__pari__()
    primes = prime_range(1000, 20000)
    splitting, divisor = 0, 1
    for prime in primes:
        degrees = [int(degree) for degree in integral.factormod(prime, 1)[0]]
        splitting += degrees == [1] * square_free.degree()
        divisor = lcm(divisor, *degrees)
    return divisor * max(1, round(len(primes) / max(splitting, 1) / divisor))


def _proposed_factors(monic: Polynomial) -> list[Polynomial]:
    """Split a square-free polynomial over a number field, into factors that may split further."""
    field = monic.base_ring()
    modulus, converted = to_pari(monic)
    with interrupts.at_once():
        found = modulus.nffactor(converted)[0].liftall()
    factors = []
    for factor in found:
        numbers = [field([QQ(a) for a in c.Vecrev(field.degree())]) for c in factor.Vecrev()]
        factors.append(monic.parent()(numbers).monic())
    return factors if prod(factors) == monic else [monic]


def _multiple_over_ground(polynomial: Polynomial) -> Polynomial | None:
    # Comparing coordinates avoids an inverse, which is dear in a field of high degree.
    leading = polynomial.leading_coefficient()
    lifted = coordinates(leading)
    ratios = [c.list()[lifted.degree()] / lifted.leading_coefficient() for c in polynomial.list()]
    if all(c == ratio * leading for c, ratio in zip(polynomial.list(), ratios)):
        return lifted.parent()(ratios)
    return None


def _small_whole_factor(polynomial: Polynomial) -> Polynomial | None:
    """Indicial polynomials tend to have the roots 0, 1, ..., and these need no norm."""
    for root in map(polynomial.base_ring(), range(min(polynomial.degree(), 8))):
        if not polynomial(root):
            return polynomial.parent()([-root, 1])
    return None


def _trager(square_free: Polynomial, first_multiple: int = 0) -> list[Polynomial]:
    """Return the monic irreducible factors of a polynomial over an extension."""
    if square_free.degree() == 1:
        return [square_free.monic()]
    ring = square_free.parent()
    field = square_free.base_ring()
    ground = ground_of(field)
    x = ring.gen()
    for multiple in count(first_multiple):
        shifted = square_free(x - multiple * field.gen())
        norm = ground.norm(shifted)
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    factors = []
    # The factor of highest degree is what is left, and needs no gcd.
    for f in sorted(ground.factors(norm), key=lambda f: f.degree())[:-1]:
        factors.append(shifted.gcd(ring(f.list()) % shifted))
        shifted //= factors[-1]
    return [f(x + multiple * field.gen()).monic() for f in (*factors, shifted)]

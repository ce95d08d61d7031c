"""Operators with known solutions, built without the package's own algebra."""

from pathlib import Path

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

PAPER = (Path(__file__).parent.parent / "notebooks" / "paper_example.txt").read_text()

R = QQ["x"]
F = R.fraction_field()
x = F.gen()
D = OrePolynomialRing(F, F.derivation(), "D").gen()


def derivative_ratios(v, count):
    """Return polynomials proportional to h, h', ..., for h'/h = v."""
    top, bottom = v.numerator(), v.denominator()
    ratios = [bottom.parent().one()]
    for k in range(count - 1):
        last = ratios[-1]
        ratios.append(bottom * last.derivative() + (top - k * bottom.derivative()) * last)
    return [w * bottom ** (count - 1 - k) for k, w in enumerate(ratios)]


def is_solution(coefficients, v):
    ring = v.numerator().parent()
    ratios = derivative_ratios(v, len(coefficients))
    return not sum(ring(p.list()) * w for p, w in zip(coefficients, ratios))


def polynomial_coefficients(operator):
    fractions = [F(c) for c in operator]
    common = lcm([c.denominator() for c in fractions])
    coefficients = [R(c * common) for c in fractions]
    content = gcd(coefficients)
    return [p // content for p in coefficients]


def annihilator(derivatives):
    """Return the operator over QQ of these logarithmic derivatives and their conjugates."""
    coefficients = [R.one()]
    for v in derivatives:
        # The operator so far sends h to a rational multiple of h.
        ratios, ring = derivative_ratios(v, len(coefficients)), v.numerator().parent()
        image = sum(ring(p.list()) * w for p, w in zip(coefficients, ratios))
        image /= ratios[0] * ring(coefficients[-1].list())
        coefficients = times(_minimal_operator(v + image.derivative() / image), coefficients)
    return coefficients


def _minimal_operator(v):
    order = v.base_ring().degree()
    ratios = derivative_ratios(v, order + 1)
    rows = [[R([c.list()[k] for c in w.list()]) for w in ratios] for k in range(order)]
    # Fraction-free Gauss-Jordan elimination.
    previous = R.one()
    for k in range(order):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        pivot = rows[k]
        for i in set(range(order)) - {k}:
            rows[i] = [(a * pivot[k] - b * rows[i][k]) // previous for a, b in zip(rows[i], pivot)]
        previous = pivot[k]
    return D.parent()([-row[-1] for row in rows] + [previous])


def times(left, coefficients):
    """Multiply on the left by an operator in ``D``."""
    right = D.parent()([F(p) / coefficients[-1] for p in coefficients])
    return polynomial_coefficients((left * right).list())


def random_points(rng, count):
    return [QQ(n) / 2 for n in rng.sample(range(-7, 8), count)]


def random_derivative(rng, points):
    """Draw h'/h, with any mix of poles, roots, exponentials and a polynomial factor."""
    v = F(rng.choice([0, 0, 1, -2, x]))
    for z in points:
        v += QQ(rng.randint(-3, 3)) / rng.choice([1, 2, 3]) / (x - z)
        v += rng.choice([0, 0, 1, -1, 3]) / (x - z) ** rng.choice([2, 2, 3])
    u = R([rng.randint(-4, 4) for _ in range(rng.randint(0, 6))] + [1])
    return v + u.derivative() / u


def random_left_factor(rng, points):
    """Draw an operator whose local solutions diverge, have logarithms, or are ramified."""
    t = x - rng.choice(points)
    return rng.choice(
        [
            D**0,
            D - random_derivative(rng, points),
            t**3 * D**2 + (t**2 + t) * D - 1,
            t**2 * D**2 + (3 * t - 1) * D + QQ(1) / 3,
            t * D**2 + D + t,
            t**3 * D**2 - 1,
        ]
    )


def random_operator(rng):
    """Return an operator, and the logarithmic derivatives of solutions planted in it."""
    points = random_points(rng, rng.randint(1, 3))
    planted = list({random_derivative(rng, points): None for _ in range(rng.randint(1, 2))})
    return times(random_left_factor(rng, points), annihilator(planted)), planted


def random_field(rng, degree):
    while True:
        modulus = R([rng.randint(-3, 3) for _ in range(degree)] + [1])
        if modulus.is_irreducible():
            return NumberField(modulus, "b")


def random_conjugates(rng, degree):
    """Draw h'/h over a random field, whose generator may be a point, an exponent or a rate."""
    field = random_field(rng, degree)
    b, t = field.gen(), field["x"].fraction_field().gen()
    pieces = [b + 0 * t, b / t, b / (t - 1) ** 2, 1 / (2 * (t - b)), b / (t - b), 1 / (t - b) ** 2]
    return sum(rng.sample(pieces, 2 if degree < 4 else 1)) + rng.choice([0, 1]) / (3 * t + 6)

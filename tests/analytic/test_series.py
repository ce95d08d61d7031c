"""Series in fixed point against the same recurrence in exact arithmetic."""

from random import Random

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ore_hyperexp import explain
from ore_hyperexp.algebra.operators.changes import shifted
from ore_hyperexp.algebra.operators.recurrence import Recurrence
from ore_hyperexp.analytic import series, shift
from ore_hyperexp.analytic.discs import GAUSSIAN
from ore_hyperexp.analytic.fixed_point import as_ball
from ore_hyperexp.analytic.rounded_shift import RoundedShifter
from ore_hyperexp.analytic.shift import Shifter

from ..planting import annihilator, x
from ..support import seeds

BALLS = ComplexBallField(20000)


def random_recurrence(rng, field):
    """Draw an operator with huge and tiny coefficients, and its offsets. A pivot may be tiny."""
    ring, order, scale = field["x"], rng.randint(1, 4), QQ(2) ** rng.choice([-40, -3, 0, 0, 3, 40])

    def number():
        parts = [QQ(rng.randint(-9, 9)) / rng.choice([1, 7]) for _ in range(field.degree())]
        return field(parts if parts[1:] else parts[0]) * rng.choice([0, 1, 1, 1, 100])

    offsets = sorted({0, *rng.sample(range(1, 40), rng.randint(0, order - 1))})
    pivot = ring.prod(ring.gen() - k for k in offsets) * (number() or 1)
    if len(offsets) < order and rng.random() < 0.5:
        pivot *= ring.gen() - 3 - QQ(10) ** -rng.choice([1, 30])
    operator = []
    for i in range(order + 1):
        rest = [number() * scale**k for k in range(1, rng.choice([1, 3, 50]))]
        operator.append(ring([pivot(i), *rest]))
        pivot = (pivot - pivot(i)) // (ring.gen() - i)
    return operator, offsets, rng.choice([1, 5, 77]) / scale / 32


def check_series(seed):
    rng = Random(seed)
    field = rng.choice([QQ, GAUSSIAN])
    operator, offsets, radius = random_recurrence(rng, field)
    terms, bits = rng.randint(2, 45), rng.choice([0, 30])
    exact = Recurrence(operator)
    values = [exact.advance() for _ in range(terms)]
    if field is not QQ or rng.random() < 0.5:
        operator = [p.change_ring(BALLS) for p in operator]
    basis, rows = series.formal_basis(Recurrence(operator), offsets, radius, terms, bits)
    assert len(basis) == len(values[-1]) and len(rows) == len(exact.conditions)
    for k, (b, offset) in enumerate(zip(basis, offsets)):
        assert len(b.coefficients) == terms
        for n, c in enumerate(b.coefficients):
            true = values[n][k] * radius ** (n - offset) * 2**bits if n >= offset else 0
            assert abs(as_ball(c, BALLS) - BALLS(true)) < b.error
    for row, condition in zip(rows, exact.conditions):
        true = [BALLS(c / radius**offset) for c, offset in zip(condition, offsets)]
        # A condition is known up to a factor.
        assert all(
            (a * d - b * c).contains_zero() for a, b in zip(row, true) for c, d in zip(row, true)
        )
        assert all(a.contains_zero() for a, b in zip(row, true) if b.is_zero())


@seeds(60)
def test_series_are_within_their_error(seed):
    check_series(seed)


def test_the_check_notices_errors_that_grow(monkeypatch):
    monkeypatch.setattr(series, "_gain", lambda *_: QQ(1).numerator())
    with pytest.raises(AssertionError):
        for seed in range(60):
            check_series(seed)


@seeds(10)
def test_taylor_shift_by_blocks(seed):
    rng, ring = Random(seed), QQ["x"]
    operator = [ring(rng.choices(range(-9, 10), k=rng.choice([0, 5, 200, 201, 600]))) for _ in "pq"]
    point, terms = QQ(rng.randint(-9, 9)) / 4, rng.choice([1, 50, 200])
    expected = [p(ring([point, 1])).truncate(terms) for p in operator]
    assert shifted(operator, point, terms) == expected


@seeds(6)
def test_taylor_shift_with_powers_taken_out(seed):
    rng, ring = Random(seed), QQ["x"]
    singular = ring([QQ(rng.randint(1, 9)) / 3, *rng.choices(range(-9, 10), k=rng.randint(0, 9))])
    cofactors = [ring(rng.choices(range(-9, 10), k=rng.choice([0, 5, 140]))) for _ in range(4)]
    operator = [p * singular ** rng.randrange(20) for p in cofactors]
    point, terms = QQ(rng.randint(-9, 9)) / 4, rng.choice([1, 30])
    expected = [p(ring([point, 1])).truncate(terms) for p in operator]
    assert Shifter(operator, singular).at(point, terms) == expected


@seeds(20)
def test_rounded_taylor_shift_encloses_the_exact_one(seed):
    rng, ring = Random(seed), QQ["x"]
    point = rng.choice([-1, 1]) * QQ(rng.randint(1, 40)) / rng.choice([1, 3, 64])
    operator = [
        ring([QQ(rng.getrandbits(300)) * rng.choice([1, sign]) / 7 for _ in range(length)])
        for length, sign in ((0, 1), (1, 1), (30, 1), (rng.randint(2, 450), -1))
    ]
    operator.append(operator[-1] * ring([-point, 1]))
    terms, bits = rng.choice([1, 40]), rng.choice([64, 256])
    enclosed = RoundedShifter(operator).at(point, terms, bits)
    for balls, exact in zip(enclosed, shifted(operator, point, terms)):
        assert all(balls[k].contains_exact(exact[k]) for k in range(terms))
        assert not exact[0] or balls[0].accuracy() > bits - 16


@seeds(4)
def test_solutions_are_found_from_rounded_shifts(seed, monkeypatch):
    rng = Random(seed)
    points = rng.sample([0, 1, -2, QQ(7) / 3, 5], 4)
    planted = [sum(rng.choice([k, k + 2]) / (x - z) ** 2 for z in points) for k in (1, 2)]
    monkeypatch.setattr(shift, "_MANY_BITS", 0)
    monkeypatch.setattr(shift, "_LONG", 0)
    report = explain(annihilator(planted), method="numeric", engine="builtin")
    assert {h.logarithmic_derivative() for h in report.solutions} == set(planted)
    assert len(report.steps[-1]) == 2


def test_coarse_balls_are_refused():
    t = ComplexBallField(20)["t"].gen()
    with pytest.raises(series.WideBallsError):
        series.formal_basis(Recurrence([-t / 3, t**0]), [0], QQ(1), 10, 50)

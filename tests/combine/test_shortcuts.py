"""Each exact shortcut keeps every solution, at lucky and unlucky primes."""

from itertools import product
from random import Random

import pytest
from sage.rings.rational_field import QQ

from ore_hyperexp import explain
from ore_hyperexp.algebra import reduction
from ore_hyperexp.combine.enumeration import Enumeration
from ore_hyperexp.combine.lines import settle_lines
from ore_hyperexp.exact import check
from ore_hyperexp.inputs.read import read_equation
from ore_hyperexp.local.conditions import degree_allowed, orbit_sizes
from ore_hyperexp.local.structure import LocalStructure
from ore_hyperexp.options import Options

from ..planting import D, R, annihilator, random_conjugates, random_operator, times, x
from ..support import seeds

PRIMES = [2, 3, 7, 101, reduction.FIRST_PRIME]


def structure_of(coefficients):
    return LocalStructure.of(read_equation(coefficients, None, Options()))


def any_operator(rng):
    if rng.random() < 0.3:
        return annihilator([random_conjugates(rng, 2)])
    return random_operator(rng)[0]


def true_combinations(structure):
    """Check every combination afresh, so that no part is ever used up."""
    everything = product(*(range(len(site.choices)) for site in structure.sites))
    return {c for c in everything if check.ExactCheck(structure, Options()).verdict(c).polynomials}


@seeds(20)
def test_enumeration_lists_what_passes_both_tests(seed):
    structure = structure_of(any_operator(Random(seed)))
    order = structure.equation.order
    expected = [
        c
        for c in product(*(range(len(site.choices)) for site in structure.sites))
        if degree_allowed(structure.chosen(c)) is not None
        and orbit_sizes(structure.chosen(c), order)
    ]
    enumeration = Enumeration(structure, order, 10**4)
    assert enumeration.combinations() == expected and enumeration.count == len(expected)


@seeds(20)
def test_planted_solutions_pass_the_tests_on_exponents_and_used_parts(seed):
    coefficients, planted = random_operator(Random(seed))
    solutions = explain(coefficients).solutions
    assert len(solutions) >= len(planted)
    found = [h.logarithmic_derivative() for h in solutions if h.rational_part().base_ring() is QQ]
    assert all(any(is_derivative_of_rational(v - w) for w in found) for v in planted)


def is_derivative_of_rational(difference):
    top, bottom = difference.numerator(), difference.denominator()
    if top.degree() >= bottom.degree() or not bottom.is_squarefree():
        return False
    residues = (top * bottom.derivative().inverse_mod(f) % f for f, _ in bottom.factor())
    return all(r.degree() <= 0 and r[0].is_integer() for r in residues)


@seeds(25)
def test_pade_approximation_loses_nothing(seed, monkeypatch):
    rng = Random(seed)
    structure = structure_of(any_operator(rng))
    expected = true_combinations(structure)
    monkeypatch.setattr(reduction, "FIRST_PRIME", rng.choice(PRIMES))
    settled = settle_lines(structure, check.ExactCheck(structure, Options()))
    assert expected and settled.found <= expected
    for combination in expected - settled.found:
        assert settled.ruled_out.isdisjoint(c.part for c in structure.chosen(combination))


@seeds(25)
def test_rank_modulo_a_prime_loses_nothing(seed, monkeypatch):
    rng = Random(seed)
    structure = structure_of(any_operator(rng))
    monkeypatch.setattr(check, "_MODULAR_FROM", 10**9)
    expected = true_combinations(structure)
    monkeypatch.setattr(check, "_MODULAR_FROM", 0)
    monkeypatch.setattr(reduction, "FIRST_PRIME", rng.choice(PRIMES))
    assert expected and true_combinations(structure) == expected


def test_pade_approximation_spares_the_numerics():
    planted = [sum(((z + k) % 3 + 1) / (x - z) ** 2 for z in range(8)) for k in range(3)]
    report = explain(annihilator(planted))
    assert (report.combinations, len(report.candidates), report.engine) == (3**8, 3, None)
    assert {h.logarithmic_derivative() for h in report.solutions} == set(planted)


def test_numerics_are_chosen_when_no_part_stands_alone():
    signs = [[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]]
    planted = [sum(signs[z % 3][k] / (x - z) ** 2 for z in range(11)) for k in range(4)]
    report = explain(annihilator(planted))
    assert (report.method, report.combinations, len(report.solutions)) == ("numeric", 2**11, 4)


def test_conjugate_points_are_ruled_out_together():
    f = R("x^12 - x - 1")
    irreducible = f * D**2 + f.derivative() / 2 * D + x**10
    report = explain(times(irreducible, annihilator([1 / (x - 5)])), method="numeric")
    assert str(report.solutions) == "[x - 5]" and report.combinations >= 2**12
    assert len(report.steps) < 8 and "conjugate, at another point" in str(report)


@pytest.mark.parametrize(
    ("operator", "proof"),
    [("Dx^2 - x", "ramified"), ("x^2*Dx^2 + x*Dx + x^2 - 1/16", "positive sum")],
)
def test_local_data_can_prove_that_there_is_no_solution(operator, proof):
    report = explain(operator)
    assert (report.method, report.solutions) == ("local", [])
    assert proof in str(report).splitlines()[-1]

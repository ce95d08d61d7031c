"""The dynamic program against brute force, and ball subspaces against exact ones."""

from functools import reduce
from itertools import product
from random import Random

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ

from ore_hyperexp.analytic.subspace import Subspace, identity
from ore_hyperexp.combine.intersection import intersections

from ..support import seeds


def random_decomposition(rng, size):
    """Split a basis of sparse vectors into groups, so that intersections are common."""
    basis = matrix(QQ, size)
    while basis.rank() < size:
        basis = matrix(QQ, size, lambda i, j: rng.choice([0, 0, 0, 1, -1]))
    owners = [rng.randrange(3) for _ in range(size)]
    groups = ([row for row, k in zip(basis, owners) if k == j] for j in range(3))
    return {(j,): (QQ**size).span(rows) for j, rows in enumerate(groups)}


def enclosed(space, balls):
    equations = space.basis_matrix().right_kernel().basis()
    return Subspace.kernel(space.degree(), [[balls(c) / 3 for c in row] for row in equations])


@seeds(30)
def test_agrees_with_brute_force(seed):
    rng = Random(seed)
    size = rng.randint(1, 5)
    decompositions = [random_decomposition(rng, size) for _ in range(rng.randint(1, 4))]
    expected = {}
    for pairs in product(*(d.items() for d in decompositions)):
        common = reduce(lambda a, b: a.intersection(b), (space for _, space in pairs))
        if common.dimension():
            expected[tuple(label[0] for label, _ in pairs)] = common
    *_, found = intersections(decompositions)
    assert found == expected and len(found) <= size

    for precision in (2, 5, 100):
        balls = ComplexBallField(precision)
        *_, found = intersections(
            {label: enclosed(space, balls) for label, space in d.items()} for d in decompositions
        )
        assert all(found[t].dimension() >= space.dimension() for t, space in expected.items())
    assert {t: s.dimension() for t, s in found.items()} == {
        t: s.dimension() for t, s in expected.items()
    }


@seeds(30)
def test_image_under_a_matrix_and_its_inverse(seed):
    rng = Random(seed)
    size = rng.randint(1, 4)
    space = max(random_decomposition(rng, size).values(), key=lambda s: s.dimension())
    change = matrix(QQ, size, lambda i, j: QQ(rng.randint(-3, 3)) / 7 + 2 * (i == j))
    for precision in (3, 100):
        balls = ComplexBallField(precision)
        rows = [[balls(c) for c in row] for row in change]
        given = enclosed(space, balls)
        same, plain = Subspace.diagonal(size, balls.one()), identity(size, balls.one())
        for left, right, exact in ((rows, plain, change), (plain, rows, ~change)):
            result = given.image(same.matched(left, right, Subspace(size)))
            for equation, vector in product(result.equations, space.basis()):
                assert sum(a * b for a, b in zip(equation, exact * vector)).contains_zero()
            assert precision < 100 or result.dimension() == space.dimension()

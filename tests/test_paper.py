"""Section 6 of Johansson, Kauers and Mezzarobba, ISSAC 2013."""

import pytest
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_double import CDF
from sage.rings.infinity import Infinity

from ore_hyperexp import explain

from .planting import PAPER
from .support import ENGINES

SUBSPACES = {
    (1, 1): ["-200.15 322.46 -1184.8"],
    (1, 2): ["-70.513 -46.308 -101.17", "-156.55 -91.322 -205.47"],
    (2, 1): ["30.349 -48.896 179.66"],
    (2, 2): ["12.494 5.2891 13.066", "77.105 44.216 99.931"],
    (3, 1): [".74285 -.061904 .14960"],
    (3, 2): ["15.580 -31.307 105.26", "4.5433 2.6503 5.9631"],
    (4, 1): ["30.349 -48.896 179.66"],
    (4, 2): ["2.8557 -.23797 .57510", "63.199 41.308 90.353"],
}


@pytest.fixture(scope="module", params=ENGINES)
def report(request):
    return explain(PAPER, method="numeric", reference_point=3, engine=request.param)


def test_local_data(report):
    assert [point.position for point in report.points] == [0, 1, 2, Infinity]
    assert [point.dimensions for point in report.points] == [[1, 2]] * 4
    assert report.combinations == 16


def test_subspaces_to_the_printed_digits(report):
    assert set(report.subspaces) == set(SUBSPACES)
    for index, printed in SUBSPACES.items():
        enclosure = report.subspaces[index]
        assert enclosure.ncols() == len(printed)
        assert max(c.rad() for c in enclosure.list()) < 1e-10
        basis = matrix(CDF, 3, [c.mid() for c in enclosure.list()])
        for digits in map(str.split, printed):
            # Measure each coordinate in units of its last printed digit.
            scale = matrix.diagonal(CDF, [10 ** len(d.partition(".")[2]) for d in digits])
            target, span = scale * vector(CDF, map(float, digits)), scale * basis
            nearest = span * (span.H * span).solve_right(span.H * target)
            assert (nearest - target).norm(Infinity) < 1


def test_tuples(report):
    assert [[t[: k + 1] for t in step] for k, step in enumerate(report.steps)] == [
        [(1,), (2,)],
        [(1, 1), (2, 2)],
        [(1, 1, 2), (2, 2, 1), (2, 2, 2)],
        [(1, 1, 2, 1), (2, 2, 1, 2), (2, 2, 2, 2)],
    ]
    assert report.candidates == report.steps[-1]
    assert len(report.solutions) == 3


@pytest.mark.parametrize("point", [0, 2, 0.5, "three"])
def test_unusable_reference_points(point):
    with pytest.raises(ValueError, match="reference_point"):
        explain(PAPER, reference_point=point)

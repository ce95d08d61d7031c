"""
Linear algebra on balls, which errs only towards larger subspaces.

A matrix of balls stands for one unknown matrix inside it. A subspace is held as equations that
the wanted vectors satisfy, so that forgetting an equation is always safe. Only equations with a
certified pivot are kept, and the most accurate come first: along a route, fresh equations
replace those that rounding has worn out.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sage.rings.complex_arb import ComplexBall

Row = Sequence[ComplexBall]


@dataclass(frozen=True)
class Subspace:
    """An enclosure of a subspace of ``C^ambient``, by certainly independent equations."""

    ambient: int
    equations: Sequence[Row] = ()

    @staticmethod
    def kernel(ambient: int, rows: Iterable[Row]) -> Subspace:
        pivots, _ = _eliminate(rows, ambient)
        return Subspace(ambient, [row for _, row in pivots])

    def dimension(self) -> int:
        """Bound the dimension from above. Zero is a proof."""
        return self.ambient - len(self.equations)

    def intersection(self, other: Subspace) -> Subspace:
        return Subspace.kernel(self.ambient, [*self.equations, *other.equations])

    def preimage(self, matrix: Sequence[Row]) -> Subspace:
        columns = list(zip(*matrix))
        rows = [[_dot(equation, column) for column in columns] for equation in self.equations]
        return Subspace.kernel(len(columns), rows)

    def image(self, matrix: Sequence[Row]) -> Subspace:
        """Eliminate ``c`` from its equations and ``y = matrix c``."""
        size, balls = len(matrix), matrix[0][0].parent()
        zeros = [balls.zero()] * size
        graph = [[*row, *zeros[:j], -balls.one(), *zeros[j + 1 :]] for j, row in enumerate(matrix)]
        _, rest = _eliminate(graph + [[*row, *zeros] for row in self.equations], self.ambient)
        free_of_c = [row for row in rest if all(entry.is_zero() for entry in row[: self.ambient])]
        return Subspace.kernel(size, [row[self.ambient :] for row in free_of_c])

    def basis(self, one: ComplexBall) -> list[list[ComplexBall]]:
        """Return vectors that span the enclosure, each with ``one`` where the others have zero."""
        pivots, _ = _eliminate(self.equations, self.ambient)
        vectors = []
        for free in sorted(set(range(self.ambient)) - {column for column, _ in pivots}):
            vector = [one if k == free else 0 * one for k in range(self.ambient)]
            for column, row in reversed(pivots):
                vector[column] = -_dot(row, vector) / row[column]
            vectors.append(vector)
        return vectors


def _dot(left: Row, right: Row) -> ComplexBall:
    total = left[0] * right[0]
    for a, b in zip(left[1:], right[1:]):
        total += a * b
    return total


def _eliminate(given: Iterable[Row], width: int) -> tuple[list[tuple[int, Row]], list[Row]]:
    """Pivot in the first ``width`` columns while that is certain. Return pivots, and the rest."""
    rows, columns = list(given), list(range(width))
    pivots: list[tuple[int, Row]] = []
    while certain := [
        (row[k].accuracy(), -i, k)
        for i, row in enumerate(rows)
        for k in columns
        if not row[k].contains_zero() and row[k].accuracy() > 1
    ]:
        _, i, k = max(certain)
        pivot = rows.pop(-i)
        pivots.append((k, pivot))
        columns.remove(k)
        zero = pivot[k].parent().zero()
        for i, row in enumerate(rows):
            if not row[k].is_zero():
                ratio = row[k] / pivot[k]
                reduced = [a - ratio * b for a, b in zip(row, pivot)]
                # The exact ratio lies in the ball, and cancels this entry exactly.
                reduced[k] = zero
                rows[i] = reduced
    return pivots, rows

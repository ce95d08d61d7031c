"""The outcome of the combination phase."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..analytic.route import Stop
from ..analytic.subspace import Subspace
from ..local.structure import Combination, Site

#: A combination with ``None`` at the sites that have not been looked at.
Partial = tuple[int | None, ...]


@dataclass(frozen=True)
class Selection:
    """Combinations among which are those of all the solutions, and how they were found."""

    candidates: Sequence[Combination]
    #: ``"numeric"``, ``"exhaustive"``, or ``"local"`` if the local data settle the question.
    method: str
    #: What rules out the other combinations.
    reasons: list[str]
    engine: str | None = None
    precision: int | None = None
    route: Sequence[Stop] = ()
    #: The tuples that were left after each site.
    steps: Sequence[tuple[Site, Sequence[Partial]]] = ()
    #: The subspaces at the reference point, by site and choice.
    subspaces: dict[tuple[Site, int], Subspace] = field(default_factory=dict)

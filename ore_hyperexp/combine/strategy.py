"""Choose how to find the candidates, and who does the numerics."""

from __future__ import annotations

import logging
from dataclasses import replace

from ..exact.check import ExactCheck
from ..local.structure import LocalStructure
from ..options import LimitError, Options
from .enumeration import Enumeration
from .lines import Settled, lines, pade_degree, settle_lines
from .numerical import numerical_selection
from .selection import Selection

logger = logging.getLogger(__name__)

#: What the numerics cost for each site and each unit of order, in exact checks.
_NUMERICS_COST = {"builtin": 6, "ore_algebra": 60}
#: Beyond so many distinct singular points, ``engine="auto"`` is the built-in one.
_MOST_POINTS_FOR_ORE_ALGEBRA = 16


def select_candidates(structure: LocalStructure, check: ExactCheck, options: Options) -> Selection:
    """Return combinations among which are those of all the solutions that were asked for."""
    if not structure.combinations:
        return Selection([], "local", ["at some point, every local solution is ramified"])
    if structure.degree_bound < 0:
        return Selection([], "local", ["even the lowest exponents have a positive sum"])
    if options.method == "exhaustive":
        enumeration = Enumeration(structure, check.largest_orbit, options.max_combinations)
        if enumeration.count > options.max_combinations:
            raise LimitError(
                f"there are more than max_combinations={options.max_combinations} combinations "
                "to try; use method='auto', or pass a larger max_combinations to go on"
            )
        return _enumerated(enumeration)
    if options.method == "numeric" or options.reference_point is not None:
        return numerical_selection(structure, options, _engine_name(structure, options))
    return _cheapest_selection(structure, check, options)


def _cheapest_selection(
    structure: LocalStructure, check: ExactCheck, options: Options
) -> Selection:
    """
    Enumerate if that costs less than anything else; else settle the lines, and think again.

    Costs are in exact checks of one candidate over the constants. ``make bench`` shows how close
    the choice comes to the better of the two plain methods.
    """
    engine = _engine_name(structure, options)
    size = len(structure.sites) * structure.equation.order
    numerics = min(_NUMERICS_COST[engine] * size, options.max_combinations)
    pade = len(lines(structure)) * (1 + pade_degree(structure) // 10)
    enumeration = Enumeration(structure, check.largest_orbit, effort=5 * numerics)
    settled = Settled()
    if 0 < pade < min(enumeration.cost, 10 * numerics):
        settled = settle_lines(structure, check)
        structure = replace(structure, ruled_out=settled.ruled_out)
        enumeration = Enumeration(structure, check.largest_orbit, effort=5 * numerics)
    logger.info("costs: enumeration %s, Pade %s, numerics %s", enumeration.cost, pade, numerics)
    if enumeration.cost <= numerics:
        selection = _enumerated(enumeration)
    else:
        selection = numerical_selection(structure, options, engine)
    shortcut = "a part that a Pade approximation shows to be no solution's, or that is used up"
    return replace(
        selection,
        candidates=sorted(settled.found.union(selection.candidates)),
        reasons=[shortcut] * bool(settled.ruled_out) + selection.reasons,
    )


def _enumerated(enumeration: Enumeration) -> Selection:
    return Selection(enumeration.combinations(), "exhaustive", [Enumeration.REASON])


def _engine_name(structure: LocalStructure, options: Options) -> str:
    if options.engine != "auto":
        return options.engine
    equation = structure.equation
    if equation.notation.library != "ore_algebra":
        return "builtin"
    points = equation.operator[-1].radical().degree()
    return "ore_algebra" if points <= _MOST_POINTS_FOR_ORE_ALGEBRA else "builtin"

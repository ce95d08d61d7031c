"""Choose how to find the candidates, and who does the numerics."""

from __future__ import annotations

import logging

from ..local.structure import LocalStructure
from ..options import LimitError, Options
from .enumeration import Enumeration
from .numerical import first_accuracy, numerical_selection
from .selection import Selection

logger = logging.getLogger(__name__)

_ENUMERATED = "they fail Fuchs's relation or the count of conjugates"


def select_candidates(structure: LocalStructure, options: Options) -> Selection:
    """Return combinations among which are those of all the solutions that were asked for."""
    if not structure.combinations:
        return Selection([], "local", "at some point, every local solution is ramified")
    if structure.degree_bound < 0:
        return Selection([], "local", "even the lowest exponents have a positive sum")
    largest_orbit = structure.equation.order if options.base_extend else 1
    if options.method == "exhaustive":
        exact = Enumeration(structure, largest_orbit, options.max_combinations)
        if exact.count is None or exact.count > options.max_combinations:
            raise LimitError(
                f"there are more than max_combinations={options.max_combinations} combinations "
                "to try; use method='auto', or pass a larger max_combinations to go on"
            )
        return Selection(exact.combinations(), "exhaustive", _ENUMERATED)
    if options.method == "auto" and options.reference_point is None:
        affordable = min(_checks_worth_the_numerics(structure), options.max_combinations)
        exact = Enumeration(structure, largest_orbit, 10 * affordable)
        logger.info("%s combinations to check, %s affordable", exact.count, affordable)
        if exact.count is not None and exact.count <= affordable:
            return Selection(exact.combinations(), "exhaustive", _ENUMERATED)
    return numerical_selection(structure, options, _engine_name(structure, options))


def _checks_worth_the_numerics(structure: LocalStructure) -> int:
    """Estimate how many candidates can be checked in the time of the numerical phase."""
    return 50


def _engine_name(structure: LocalStructure, options: Options) -> str:
    if options.engine != "auto":
        return options.engine
    equation = structure.equation
    if equation.notation.library != "ore_algebra":
        return "builtin"
    return "ore_algebra" if equation.operator[-1].radical().degree() <= 16 else "builtin"

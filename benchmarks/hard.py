"""
Time small inputs that lead to large fields, long resultants or dense systems.

The unit is the time of ore_algebra's own method on the paper's example, or a second without
ore_algebra. This only measures; the tests check the answers.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from functools import partial
from random import Random

from ore_hyperexp import factorization, general_solution, hyperexponential_solutions, special_values
from tests.closed_forms.planted_systems import random_dense_system

from .forked import measured, unit
from .tables import figure, print_table

_TO_FACTOR = (
    "Dx^7 - 2",
    "Dx^5 - Dx - 1",
    "Dx^4 + a*Dx^2 + b*Dx + c",
    "((x*Dx)^2-a-x)^3-2",
    "((x^2+a)^3*Dx^2-1)*(1/(x-3))*((x^2+a)^3*Dx^2-1)",
)


def _cases() -> Iterator[tuple[str, partial[object]]]:
    for text in _TO_FACTOR:
        yield f"``{text}``", partial(factorization, text)
    text = "(x^6+14x^5+49x^4+c) y'' + y' + y = 0"
    yield f"``{text}``", partial(special_values, text, "c", 0)
    text = "(Dx+x)*(Dx-3/2-2x/(x^2+7)) + (c-2^(1/3))/(c+2^(1/3))/x*Dx^2"
    yield f"``{text}``", partial(special_values, text, "c", 2)
    text = "y'' + (1 - c x) y' + (c - 2^(1/3))/(c + 2^(1/3)) x y = 0"
    yield f"``{text}``", partial(special_values, text, "c", 0)
    text = "y''' + a y = 1/x"
    yield f"``{text}``", partial(general_solution, text)
    dense = {size: random_dense_system(Random(size), size, [0, 1]) for size in (8, 12, 16)}
    yield "Dense, of size 8", partial(general_solution, dense[8])
    values = [3, *range(8)]
    yield "Dense, of size 8, with initial values", partial(general_solution, dense[8], ics=values)
    for size in (12, 16):
        yield f"Dense, of size {size}", partial(hyperexponential_solutions, dense[size])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--match", default="", help="only the inputs that have this pattern")
    parser.add_argument("--cap", type=float, default=15, help="seconds for each case")
    given = parser.parse_args()
    seconds_per_unit = unit()
    rows = []
    for label, call in _cases():
        if re.search(given.match, label):
            result = measured(call, given.cap)
            units = figure(result.seconds / seconds_per_unit) if result.seconds else result.failure
            megabytes = f"{result.megabytes:.0f}" if result.megabytes else "--"
            rows.append([f"``{call.func.__name__}``", label, units, megabytes])
    print_table(["Function", "Input", "Units", "MB"], rows)
    print(f"A unit was {figure(seconds_per_unit)} s.")


if __name__ == "__main__":
    main()

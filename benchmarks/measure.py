"""Time one solver on one case, in a forked process that can be stopped and weighed."""

from __future__ import annotations

import multiprocessing
import resource
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import ore_hyperexp
from tests.planting import is_solution

from .cases import Case

#: A solver takes an operator, and returns the logarithmic derivatives of its solutions.
Solver = Callable[[Any], list[Any]]

_RUNS = 3
_REPEAT_BELOW_SECONDS = 2


@dataclass(frozen=True)
class Measurement:
    #: ``None`` if there was no right answer, and then ``failure`` says why.
    seconds: float | None
    megabytes: float = 0
    failure: str = ""


def our_solver(**options: Any) -> Solver:
    def solve(operator: Any) -> list[Any]:
        terms = ore_hyperexp.hyperexponential_solutions(operator, **options)
        return [h.logarithmic_derivative() for h in terms]

    return solve


def ore_algebra_solver(operator: Any) -> list[Any]:
    ore_hyperexp.uninstall()
    factors, _ = operator.hyperexponential_solutions()
    return [-factor[0] / factor[1] for factor in factors]


def as_operator(case: Case) -> Any:
    algebra, _, _ = ore_hyperexp.DifferentialOperators(case.coefficients[0].base_ring())
    return algebra(case.coefficients)


def measure(solver: Solver, case: Case, cap: float) -> Measurement:
    """Return the best of a few runs, if the first ends within ``cap`` seconds."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(solver, as_operator(case), case, sender))
    process.start()
    sender.close()
    try:
        if not receiver.poll(cap):
            return Measurement(None, failure=f"> {cap:g}")
        # An empty first message says that a run has ended in time.
        return receiver.recv() or receiver.recv()
    except EOFError:
        return Measurement(None, failure="crashes")
    finally:
        process.kill()
        process.join()


def _work(solver: Solver, operator: Any, case: Case, sender: Any) -> None:
    times: list[float] = []
    while len(times) < _RUNS and sum(times) < _REPEAT_BELOW_SECONDS:
        start = perf_counter()
        try:
            derivatives = solver(operator)
        except Exception as error:
            refuses = isinstance(error, ore_hyperexp.LimitError)
            sender.send(Measurement(None, failure="refuses" if refuses else type(error).__name__))
            return
        times.append(perf_counter() - start)
        if len(times) == 1:
            sender.send(None)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    extra = len(derivatives) - case.dimension
    is_right = extra == 0 or (extra > 0 and case.dimension_is_lower_bound)
    if is_right and all(is_solution(case.coefficients, v) for v in derivatives):
        sender.send(Measurement(min(times), megabytes))
    else:
        sender.send(Measurement(None, megabytes, "wrong"))

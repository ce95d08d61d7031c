"""Time one solver on one case, in a forked process that can be stopped and weighed."""

from __future__ import annotations

import multiprocessing
import resource
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import _lru_cache_wrapper, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

from sage.rings.rational_field import QQ

import ore_hyperexp

from .cases import Case, paper_case

#: A solver takes an operator, and returns the logarithmic derivatives of its solutions.
Solver = Callable[[Any], list[Any]]

_RUNS = 3
_REPEAT_BELOW_SECONDS = 8


@dataclass(frozen=True)
class Measurement:
    #: Processor time. ``None`` if there was no right answer, and then ``failure`` says why.
    seconds: float | None
    megabytes: float = 0
    failure: str = ""
    #: The time of an exact check of the answer.
    floor: float = 0


def our_solver(**options: Any) -> Solver:
    return partial(_solve, options)


def _solve(options: dict[str, Any], operator: Any) -> list[Any]:
    terms = ore_hyperexp.hyperexponential_solutions(operator, **options)
    return [h.logarithmic_derivative() for h in terms]


def ore_algebra_solver(operator: Any) -> list[Any]:
    ore_hyperexp.uninstall()
    factors, _ = operator.hyperexponential_solutions()
    return [-factor[0] / factor[1] for factor in factors]


def warm_up(solvers: list[Solver]) -> None:
    """Let Sage finish its lazy imports before any process is forked."""
    warnings.filterwarnings("ignore", "Cython extensions not found")
    x = QQ["x"].gen()
    others = [[-(x**0), -(x**0), 0 * x, x**0], [-(x**0), 4 * x, 4 * x**2 - 8]]
    for coefficients in (paper_case().coefficients, *others):
        for solver in solvers:
            solver(_operator(coefficients))


def measure(solver: Solver, case: Case, cap: float) -> Measurement:
    """Return the best of a few runs, if the first ends within ``cap`` seconds."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(
        target=_work, args=(solver, _operator(case.coefficients), case, sender)
    )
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


@contextmanager
def other_checkout(path: Path) -> Iterator[ProcessPoolExecutor]:
    """Start an interpreter in which this code runs on the package of another checkout."""
    with TemporaryDirectory() as folder:
        Path(folder, "ore_hyperexp").symlink_to((path / "ore_hyperexp").resolve(strict=True))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as interpreter:
            sys.path.insert(0, folder)
            interpreter.submit(warm_up, [our_solver(), our_solver(method="numeric")]).result()
            sys.path.remove(folder)
            yield interpreter


def _operator(coefficients: list[Any]) -> Any:
    algebra, _, _ = ore_hyperexp.DifferentialOperators(coefficients[0].base_ring())
    return algebra(coefficients)


def _work(solver: Solver, operator: Any, case: Case, sender: Any) -> None:
    times: list[float] = []
    while len(times) < _RUNS and sum(times) < _REPEAT_BELOW_SECONDS:
        _clear_caches()
        start = process_time()
        try:
            derivatives = solver(operator)
        except Exception as error:
            refuses = isinstance(error, ore_hyperexp.LimitError)
            sender.send(Measurement(None, failure="refuses" if refuses else type(error).__name__))
            return
        times.append(process_time() - start)
        if len(times) == 1:
            sender.send(None)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    extra = len(derivatives) - case.dimension
    is_right = extra == 0 or (extra > 0 and case.dimension_is_lower_bound)
    checks = []
    for _ in times:
        start = process_time()
        is_right = is_right and all(_satisfies(case.coefficients, v) for v in derivatives)
        checks.append(process_time() - start)
    if is_right:
        sender.send(Measurement(min(times), megabytes, floor=min(checks) if derivatives else 0))
    else:
        sender.send(Measurement(None, megabytes, "wrong"))


def _clear_caches() -> None:
    """Keep a run from using the fields and factorizations of the one before."""
    for name, module in sys.modules.items():
        for value in vars(module).values() if name.startswith("ore_hyperexp.") else []:
            if isinstance(value, _lru_cache_wrapper):
                value.cache_clear()


def _satisfies(coefficients: list[Any], v: Any) -> bool:
    """Put the function with ``h'/h = v`` into the equation, by Horner's rule in the denominator."""
    above, below = v.numerator(), v.denominator()
    ring, slope = below.parent(), below.derivative()
    derivative, total = ring.one(), ring(coefficients[0].list())
    for k, p in enumerate(coefficients[1:]):
        derivative = derivative.derivative() * below + derivative * (above - k * slope)
        total = total * below + ring(p.list()) * derivative
    return not total

"""Run one call in a forked process, which can be stopped and weighed."""

from __future__ import annotations

import gc
import multiprocessing
import resource
import signal
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from time import thread_time
from typing import TypeVar

import ore_hyperexp

from .cases import as_operator, paper_case

Result = TypeVar("Result")

# Only public names of the package are used here, so that another checkout can be timed too.
HAVE_ORE_ALGEBRA = find_spec("ore_algebra") is not None


@dataclass(frozen=True)
class Measurement:
    #: Processor time. ``None`` if there was no right answer, and then ``failure`` says why.
    seconds: float | None
    megabytes: float = 0
    failure: str = ""
    #: The time of an exact check of the answer.
    floor: float = 0


def timed(call: Callable[[], Result], cap: float) -> tuple[float, Result]:
    """Return the processor time and the result. After ``cap`` seconds the process is killed."""
    # While the timer runs, the clock of the whole process moves only in ticks of 4 ms.
    start = thread_time()
    signal.setitimer(signal.ITIMER_PROF, cap)
    result = call()
    signal.setitimer(signal.ITIMER_PROF, 0)
    return thread_time() - start, result


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_a_fork(work: Callable[[], Measurement], cap: float) -> Measurement:
    """Do some work that calls :func:`timed` with this cap. An exception is a failure."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def report() -> None:
        warnings.simplefilter("ignore")
        # Otherwise each fork may inherit a collection of Sage's whole heap that is just due.
        gc.freeze()
        try:
            sender.send(work())
        except ore_hyperexp.LimitError:
            sender.send(Measurement(None, peak_megabytes(), "refuses"))
        except Exception as error:
            sender.send(Measurement(None, peak_megabytes(), type(error).__name__))

    process = context.Process(target=report)
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        process.join()
        is_capped = process.exitcode == -signal.SIGPROF
        return Measurement(None, failure=f"> {cap:g}" if is_capped else "crashes")
    finally:
        process.kill()
        process.join()


def measured(call: Callable[[], object], cap: float) -> Measurement:
    """Time one run."""

    def work() -> Measurement:
        seconds, _ = timed(call, cap)
        return Measurement(seconds, peak_megabytes())

    return in_a_fork(work, cap)


def unit() -> float:
    """
    Time ore_algebra's own method on the paper's example. Without that library, return 1.

    This also lets Sage finish its lazy imports, before any process is forked.
    """
    warnings.filterwarnings("ignore", "Cython extensions not found")
    for text in ("y'' + a y = 1/x", "4x y'' + 2y' + y = 0", "Dx^3 - Dx - 1", "y'' = x y"):
        str(ore_hyperexp.general_solution(text))
    ore_hyperexp.factorization("(Dx^2 - x)^2")
    ore_hyperexp.hyperexponential_solutions("[[1, x], [0, 1]]")
    if not HAVE_ORE_ALGEBRA:
        return 1.0
    paper = as_operator(paper_case().coefficients)
    ore_hyperexp.uninstall()
    times = [timed(paper.hyperexponential_solutions, 60)[0] for _ in range(6)]
    ore_hyperexp.install()
    return min(times)

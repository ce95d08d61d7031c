"""
Make Ctrl-C safe.

Sage interrupts FLINT by jumping out of it, even from inside ``malloc``, which can corrupt the
heap. The search makes many short calls, so an interrupt can wait for one to end. The few calls
that may be long go to PARI and fpLLL, and are interrupted in the usual way.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cysignals.pysignals import getossignal, setossignal, setsignal

#: While interrupts wait: the handlers in Python and in the system that they are passed on to.
_usual: dict[int, tuple[Any, Any]] = {}


def _defer() -> None:
    for number in (signal.SIGINT, signal.SIGALRM):
        _usual[number] = signal.getsignal(number) or signal.SIG_DFL, getossignal(number)
        signal.signal(number, _pass_on)


def _restore() -> None:
    for number, handlers in list(_usual.items()):
        setsignal(number, *handlers)
    _usual.clear()


def _pass_on(number: int, _: object) -> None:
    _restore()
    signal.raise_signal(number)


def require_main_thread() -> None:
    """Raise an error where PARI, which Sage sets up for one thread only, would crash."""
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError(
            "ore_hyperexp runs only in the main thread, since Sage's PARI crashes in any other; "
            "to work in parallel, use processes, for instance with Sage's @parallel"
        )


@contextmanager
def between_calls() -> Iterator[None]:
    """Let Ctrl-C and alarms take effect only in Python code."""
    require_main_thread()
    if _usual:
        # One search may call another.
        yield
        return
    try:
        _defer()
        yield
    finally:
        _restore()


@contextmanager
def at_once() -> Iterator[None]:
    """Suspend :func:`between_calls` for one long call."""
    waiting = dict(_usual)
    # Only the system's handlers are swapped, which leaves no moment without one.
    deferring = {number: setossignal(number, usual) for number, (_, usual) in waiting.items()}
    try:
        yield
    finally:
        for number in waiting:
            setossignal(number, deferring[number])

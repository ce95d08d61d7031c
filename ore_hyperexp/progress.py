"""One status line, for work that lasts."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

QUIET_SECONDS = 2.0
_REFRESH_SECONDS = 0.2


class _StatusLine:
    def __init__(self, was_asked_for: bool) -> None:
        self.was_asked_for = was_asked_for
        self.started = monotonic()
        self.due = self.started + (0 if was_asked_for else QUIET_SECONDS)
        self.width = 0

    def show(self, message: str) -> None:
        now = monotonic()
        if now >= self.due:
            self.due = now + _REFRESH_SECONDS
            if self.was_asked_for or _someone_is_watching():
                self._write(f"ore_hyperexp: {message} ({now - self.started:.0f} s)")

    def erase(self) -> None:
        if self.width:
            self._write("")

    def _write(self, text: str) -> None:
        # Notebooks paint standard error as a warning.
        stream = sys.stdout if _in_notebook() else sys.stderr
        print("\r" + text.ljust(self.width), end="" if text else "\r", file=stream, flush=True)
        self.width = len(text)


_current: ContextVar[_StatusLine | None] = ContextVar("status line", default=None)


def _in_notebook() -> bool:
    return type(sys.stdout).__module__.startswith("ipykernel")


def _someone_is_watching() -> bool:
    in_doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
    at_terminal = all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr))
    return not in_doctest and (at_terminal or _in_notebook())


@contextmanager
def shown(wanted: bool | None) -> Iterator[None]:
    """Display the calls of :func:`announce`: at once, never, or (``None``) to a waiting user."""
    if _current.get() is not None:
        # One piece of work has started another, and they share the line.
        yield
        return
    line = _StatusLine(bool(wanted)) if wanted or wanted is None else None
    token = _current.set(line)
    try:
        yield
    finally:
        _current.reset(token)
        if line:
            line.erase()


def announce(message: str) -> None:
    """Say what the search is doing now."""
    if line := _current.get():
        line.show(message)

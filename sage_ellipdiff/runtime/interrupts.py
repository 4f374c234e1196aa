"""Ctrl-C and ``alarm`` that leave Sage in working order.

Sage handles both by jumping out of the running C code. Out of PARI's interpreter or an allocator, that corrupts
memory, and the solvers spend much of their time there. So a signal waits for the current call to return, except
in the few calls that can run for long.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cysignals.pysignals import getossignal, setsignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

from .threads import in_helper_thread

# Sage's handlers, in Python and in C, for as long as ours are in their place.
_displaced: dict[int, tuple[Any, Any]] = {}
_swallowed: list[BaseException] = []


def raise_if_swallowed() -> None:
    """Raise an interrupt that C code dropped. Sage drops one, and a coefficient with it, on the way to Singular."""
    if _swallowed:
        interrupt = _swallowed.pop()
        _swallowed.clear()
        raise interrupt


def _raise(number: int, _: Any) -> None:
    raise KeyboardInterrupt if number == signal.SIGINT else AlarmInterrupt


def _displace() -> None:
    for number in (signal.SIGINT, signal.SIGALRM):
        handler = signal.getsignal(number)
        # A handler of the user's own is left alone. Sage's for SIGALRM is in C only, and Python sees the default.
        if handler in (python_check_interrupt, _raise) or (number, handler) == (signal.SIGALRM, signal.SIG_DFL):
            # The default is never put back, even for a moment: it would end the process.
            _displaced[number] = handler if callable(handler) else _raise, getossignal(number)
            signal.signal(number, _raise)


def _put_back() -> None:
    try:
        for number, handlers in _displaced.items():
            setsignal(number, *handlers)
    finally:
        _displaced.clear()


@contextmanager
def between_calls() -> Iterator[None]:
    """Take interrupts between calls into C only."""
    if _displaced or in_helper_thread():
        yield
        return
    hook = sys.unraisablehook

    def keep(event: Any) -> None:
        if isinstance(event.exc_value, KeyboardInterrupt):
            _swallowed.append(event.exc_value)
        else:
            hook(event)

    try:
        sys.unraisablehook = keep
        _displace()
        yield
    finally:
        sys.unraisablehook = hook
        _put_back()
        raise_if_swallowed()


@contextmanager
def at_any_time(can_be_long: bool = True) -> Iterator[None]:
    """Let an interrupt break into a call that can run for long."""
    if not can_be_long or not _displaced:
        yield
        return
    try:
        raise_if_swallowed()
        _put_back()
        yield
    finally:
        _displace()

"""Ctrl-C and ``alarm`` that leave Sage in working order, in computations that leave the process as they found it.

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

from .._sage import pari
from .threads import in_helper_thread

# Sage's handlers, in Python and in C, for as long as ours are in their place.
_displaced: dict[int, tuple[Any, Any]] = {}
_swallowed: list[BaseException] = []
_is_running = False


def raise_if_swallowed() -> None:
    """Raise an interrupt that C code dropped. Sage drops one, and a coefficient with it, on the way to Singular."""
    if _swallowed:
        interrupt = _swallowed.pop()
        _swallowed.clear()
        raise interrupt


def _raise(number: int, _: Any) -> None:
    raise KeyboardInterrupt if number == signal.SIGINT else AlarmInterrupt


def _displace() -> None:
    # A handler of the user's own is left alone. Sage's for SIGALRM is in C only, and Python sees the default.
    sages: dict[int, Any] = {signal.SIGINT: python_check_interrupt}
    if signal.getitimer(signal.ITIMER_REAL)[0]:
        sages[signal.SIGALRM] = signal.SIG_DFL
    for number, handler in sages.items():
        if signal.getsignal(number) is handler:
            _displaced[number] = handler, getossignal(number)
            signal.signal(number, _raise)


def _put_back() -> None:
    remaining = interval = 0.0
    try:
        if signal.SIGALRM in _displaced:
            # The default handler is in place for a moment, and would end the process, so the timer is held.
            remaining, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        try:
            for number, handlers in _displaced.items():
                setsignal(number, *handlers)
        finally:
            _displaced.clear()
            if remaining:
                signal.setitimer(signal.ITIMER_REAL, remaining, interval)


@contextmanager
def _pari_as_found() -> Iterator[None]:
    seed, size, cap = pari.getrand(), pari.stacksize(), pari.stacksizemax()
    try:
        yield
    finally:
        pari.setrand(seed)
        if pari.stacksizemax() != cap:
            pari.allocatemem(size, cap, silent=True)


@contextmanager
def between_calls() -> Iterator[None]:
    """Take interrupts between calls into C only. At the end, restore the handlers and PARI's seed and stack."""
    global _is_running
    if _is_running or in_helper_thread():
        yield
        return
    hook = sys.unraisablehook

    def keep(event: Any) -> None:
        if isinstance(event.exc_value, KeyboardInterrupt):
            _swallowed.append(event.exc_value)
        else:
            hook(event)

    try:
        _is_running, sys.unraisablehook = True, keep
        _displace()
        with _pari_as_found():
            yield
    finally:
        _is_running, sys.unraisablehook = False, hook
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

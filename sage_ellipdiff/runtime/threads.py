"""PARI works in the main thread only, and a process pool has helper threads."""

from __future__ import annotations

import gc
from threading import get_ident, main_thread
from typing import Any


def in_helper_thread() -> bool:
    return get_ident() != main_thread().ident


def require_main_thread(what: str) -> None:
    if in_helper_thread():
        raise RuntimeError(
            f"{what} needs PARI, which works in the main thread only; "
            "pass dumps(x) to and from the process pool and call loads on it, or use Sage's @parallel"
        )


def _collect_in_main_thread_only(phase: str, _: Any) -> None:
    # Freeing a PARI object in another thread corrupts PARI's stack, so garbage is hidden from a collection there.
    if in_helper_thread():
        (gc.freeze if phase == "start" else gc.unfreeze)()


gc.callbacks.append(_collect_in_main_thread_only)

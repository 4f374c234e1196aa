"""One timed call, in a process of its own."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

TICK = 0.05  # seconds between the signals that find out how long an interrupt would wait


@dataclass
class Run:
    seconds: float
    outcome: str  # "ok", "capped", "refused", "died", "not built" or "not run"
    count: int = 0
    wait: float = 0  # the longest time for which Python took no signal
    megabytes: float = 0

    def __str__(self) -> str:
        return {"ok": f"{self.seconds:.3f}", "capped": f"> {self.seconds:.0f}"}.get(self.outcome, self.outcome)


def _timed(solve: Callable[[Any], Any], subject: Any) -> Run:
    ticks = [perf_counter()]
    signal.signal(signal.SIGVTALRM, lambda *_: ticks.append(perf_counter()))
    signal.setitimer(signal.ITIMER_VIRTUAL, TICK, TICK)
    try:
        answer, outcome = solve(subject), "ok"
    except (ValueError, MemoryError) as error:
        if "out of reach" not in str(error) and "memory_limit" not in str(error):
            raise
        answer, outcome = (), "refused"
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    ticks.append(perf_counter())
    wait = max(after - before for before, after in zip(ticks, ticks[1:]))
    return Run(ticks[-1] - ticks[0], outcome, len(answer) if isinstance(answer, (list, tuple)) else 0, wait)


def measure(build: Callable[[], Any], solve: Callable[[Any], Any], cap: float) -> Run:
    """Build the input and time one call. Each of the two gets ``cap`` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    pid = os.fork()
    if not pid:
        try:
            subject = build()
            sender.send(None)
            sender.send(_timed(solve, subject))
        except Exception:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(0)
    sender.close()
    try:
        run = Run(0, "not built")
        if receiver.poll(cap):
            receiver.recv()
            run = receiver.recv() if receiver.poll(cap) else Run(cap, "capped")
    except EOFError:
        run = Run(0, "died")
    os.kill(pid, signal.SIGKILL)
    run.megabytes = os.wait4(pid, 0)[2].ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return run


def row(*cells: Any) -> str:
    """Print and return a line of a table."""
    line = "| " + " | ".join(map(str, cells)) + " |"
    print(line, flush=True)
    return line


def heading(first: str, *others: str) -> list[str]:
    return [row(first, *others), "|---|" + "--:|" * len(others)]

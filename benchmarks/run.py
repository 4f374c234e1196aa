"""Time the solvers, each run in a process of its own, and rewrite the figures in docs/performance.md."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import platform
import re
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import building_blocks
from families import FAMILIES
from matplotlib.figure import Figure

from sage_ellipdiff import biquadratic_algebra, examples
from sage_ellipdiff._sage import pari

DOCS = Path(__file__).resolve().parent.parent / "docs"
SLOW, MARGIN, LONGEST = 30, 100, 200  # the paper's algorithm gets MARGIN times the default's time, within these


@dataclass
class Run:
    seconds: float
    outcome: str  # "ok", "capped", "refused", "died", "not built" or "not run"
    count: int = 0
    megabytes: float = 0

    def __str__(self) -> str:
        return {"ok": f"{self.seconds:.3f}", "capped": f"> {self.seconds:.0f}"}.get(self.outcome, self.outcome)


def measure(build: Callable[[], Any], solve: Callable[[Any], list], cap: float) -> Run:
    """Build the input and time one call. Each of the two gets ``cap`` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    pid = os.fork()
    if not pid:
        try:
            subject = build()
            sender.send(None)
            start = perf_counter()
            try:
                count = len(solve(subject))
                sender.send(Run(perf_counter() - start, "ok", count))
            except (ValueError, MemoryError) as error:
                if "out of reach" not in str(error) and "memory_limit" not in str(error):
                    raise
                sender.send(Run(perf_counter() - start, "refused"))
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


def compare(name: str, build: Callable[[], Any], cap: float, combot_is_hopeless: bool = False) -> tuple[str, Run, Run]:
    """Return a line of the table, and the two algorithms' runs."""
    default = measure(build, lambda L: L.hyperexponential_solutions(), cap)
    pseudo = rational = combot = Run(0, "not run")
    if default.outcome != "not built":
        pseudo = measure(build, lambda L: L.pseudo_rational_solutions(), cap)
        rational = measure(build, lambda L: L.rational_solutions(), cap)
        allowed = max(SLOW, MARGIN * default.seconds + 1)
        # After one stop, only a run that could miss the margin tells anything new.
        if not combot_is_hopeless or SLOW < allowed <= LONGEST:
            combot = measure(build, lambda L: L.hyperexponential_solutions(algorithm="combot"), min(allowed, LONGEST))
    if default.outcome == combot.outcome == "ok" and default.count != combot.count:
        raise ArithmeticError(f"{name}: the algorithms find {default.count} and {combot.count} solutions")
    peaks = [f"{m:.0f}" if m else "" for m in (max(r.megabytes for r in (default, pseudo, rational)), combot.megabytes)]
    cells = (
        name,
        default.count if default.outcome == "ok" else "",
        rational,
        pseudo,
        default,
        peaks[0],
        combot,
        peaks[1],
    )
    line = "| " + " | ".join(map(str, cells)) + " |"
    print(line, flush=True)
    return line, default, combot


def summable_walks(kernels: list[Any]) -> list[Any]:
    algebras = map(biquadratic_algebra, kernels)
    return [A for A, x, y in algebras if A.antidifference(x * (A.shift(y) - y)) is not None]


def draw(curves: dict[str, list[tuple[int, Run, Run]]]) -> None:
    figure = Figure(figsize=(10, 8), layout="constrained")
    for axes, (family, rows) in zip(figure.subplots(3, 3, sharey=True).flat, curves.items()):
        for column, label, colour in ((1, "default", "#0072b2"), (2, "combot", "#d55e00")):
            for outcome, style, suffix in (("ok", "o-", ""), ("capped", "^", ", stopped")):
                points = [(row[0], row[column].seconds) for row in rows if row[column].outcome == outcome]
                axes.loglog([n for n, _ in points], [t for _, t in points], style, color=colour, label=label + suffix)
        sizes = [row[0] for row in rows]
        axes.set_xticks(sizes, [str(n) for n in sizes])
        axes.minorticks_off()
        axes.set_title(family)
        axes.grid(alpha=0.3)
    figure.supylabel("seconds for hyperexponential_solutions")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(DOCS / "performance.png", dpi=90)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    from sage.version import version

    return (
        f"Measured on {model[1] if model else platform.machine()} with {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, Sage {version} and PARI {'.'.join(map(str, pari.version()))}."
    )


def publish(section: str, lines: list[str]) -> None:
    page, marker = DOCS / "performance.md", f"<!-- {section} -->"
    before, _, after = page.read_text().split(marker)
    page.write_text("\n".join([before + marker, *lines, marker + after]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=45, help="seconds for one run of the default")
    parser.add_argument(
        "--match", default="", help="only the families whose name holds this; the docs stay as they are"
    )
    options = parser.parse_args()
    table = [
        "| Equation | Solutions | Rational | Pseudo-rational | Hyperexponential | MB | combot | MB |",
        "|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    print(*table, sep="\n", flush=True)
    if options.match in "paper":
        table += [compare(f"paper, {name}", partial(examples.paper, name), options.cap)[0] for name in examples.PAPER]
    curves: dict[str, list[tuple[int, Run, Run]]] = {}
    for family, (build, sizes) in FAMILIES.items():
        for size in sizes if options.match in family else ():
            rows = curves.setdefault(family, [])
            hopeless = any(combot.outcome == "capped" for _, _, combot in rows)
            line, default, combot = compare(f"{family}, {size}", partial(build, size), options.cap, hopeless)
            table.append(line)
            rows.append((size, default, combot))
    if options.match:
        return
    kernels = [examples.walk_kernel(steps) for name, steps in examples.WALKS.items() if not name.startswith("FG")]
    walks = measure(lambda: kernels, summable_walks, options.cap)
    summary = (
        f"The {len(kernels)} quadrant walks of infinite order take {walks} s together, from the kernel to the verdict, "
        f"and {walks.megabytes:.0f} MB; {walks.count} are summable."
    )
    print(summary)
    publish("solvers", [machine(), "", *table, "", summary])
    publish("building blocks", building_blocks.table())
    draw(curves)


if __name__ == "__main__":
    main()

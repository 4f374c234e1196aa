"""Time the solvers, each run in a process of its own, and rewrite the figures in docs/performance.md."""

from __future__ import annotations

import argparse
import os
import platform
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import building_blocks
import exactness
import small
import theory
import theta
import walks
from families import FAMILIES
from matplotlib.figure import Figure
from measuring import Run, heading, in_turns, measure, row

from sage_ellipdiff import examples
from sage_ellipdiff._sage import pari

DOCS = Path(__file__).resolve().parent.parent / "docs"
SLOW = 10  # seconds for the paper's algorithm


def substitution(build: Callable[[], Any], cap: float) -> Run:
    """Time the exact substitution of one solution from each Galois orbit."""

    def solved() -> list[Any]:
        L = build()
        return [(L._equation.map(h._extension), h._certificate) for h in L.hyperexponential_solutions(True)]

    return measure(solved, lambda pairs: [equation.has_certificate(r) for equation, r in pairs], cap)


def compare(name: str, build: Callable[[], Any], cap: float, combot_is_hopeless: bool = False) -> tuple[str, Run, Run]:
    """Return a line of the table, and the two algorithms' runs."""
    default, check, pseudo, rational = in_turns(
        partial(measure, build, lambda L: L.hyperexponential_solutions(), cap),
        partial(substitution, build, cap),
        partial(measure, build, lambda L: L.pseudo_rational_solutions(), cap),
        partial(measure, build, lambda L: L.rational_solutions(), cap),
    )
    combot = Run(0, "not run")
    if default.outcome != "not built" and not combot_is_hopeless:
        combot = measure(build, lambda L: L.hyperexponential_solutions(algorithm="combot"), SLOW)
    if default.outcome == combot.outcome == "ok" and default.count != combot.count:
        raise ArithmeticError(f"{name}: the algorithms find {default.count} and {combot.count} solutions")
    runs = default, pseudo, rational, combot
    line = row(
        name,
        default.count if default.outcome == "ok" else "",
        rational,
        pseudo,
        default,
        check if default.count else "",
        f"{max(run.wait for run in runs):.1f}",
        f"{max(run.megabytes for run in runs[:3]):.0f}",
        combot,
    )
    return line, default, combot


def draw(curves: dict[str, list[tuple[int, Run, Run]]]) -> None:
    figure = Figure(figsize=(10, 8), layout="constrained")
    for axes, (family, rows) in zip(figure.subplots(3, 3, sharey=True).flat, curves.items()):
        for column, label, colour in ((1, "default", "#0072b2"), (2, "combot", "#d55e00")):
            for outcome, style, suffix in (("ok", "o-", ""), ("capped", "^", ", stopped")):
                points = [(entry[0], entry[column].seconds) for entry in rows if entry[column].outcome == outcome]
                axes.loglog([n for n, _ in points], [t for _, t in points], style, color=colour, label=label + suffix)
        sizes = [size for size, _, _ in rows]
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
        "--match", default="", help="only the families and tables whose name holds this; the docs stay as they are"
    )
    options = parser.parse_args()
    table = heading(
        "Equation",
        "Solutions",
        "Rational",
        "Pseudo-rational",
        "Hyperexponential",
        "Substitution",
        "Wait",
        "MB",
        "combot",
    )
    if options.match in "paper":
        table += [compare(f"paper, {name}", partial(examples.paper, name), options.cap)[0] for name in examples.PAPER]
    curves: dict[str, list[tuple[int, Run, Run]]] = {}
    for family, (build, sizes) in FAMILIES.items():
        for size in sizes if options.match in family else ():
            rows = curves.setdefault(family, [])
            hopeless = any(combot.outcome == "capped" for _, _, combot in rows)
            line, default, combot = compare(f"{family}, {size}", partial(build, size), options.cap, hopeless)
            table += [line] * (size in sizes[-2:])
            rows.append((size, default, combot))
    sections = {
        "parameters": partial(theory.parameters, options.cap),
        "structure": partial(theory.structure, options.cap),
        "small inputs": partial(small.tempting, options.cap),
        "one line": partial(small.one_liners, options.cap),
        "exactness": partial(exactness.table, options.cap),
        "walks": partial(walks.table, options.cap),
        "theta": partial(theta.table, options.cap),
        "building blocks": building_blocks.table,
    }
    tables = {name: lines() for name, lines in sections.items() if options.match in name}
    if options.match:
        return
    for name, lines in {"solvers": [machine(), "", *table], **tables}.items():
        publish(name, lines)
    draw(curves)


if __name__ == "__main__":
    main()

"""The tables for parameters, factors, systems and Galois groups."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from families import FACTOR_FAMILIES, PARAMETER_FAMILIES, theta_dispersion, weighted_walks
from measuring import heading, measure, row

from sage_ellipdiff import biquadratic_algebra, examples

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from helpers import case_algebra, load_cases  # noqa: E402


def summable_walks(kernels: list[Any]) -> list[Any]:
    found = []
    for kernel in kernels:
        try:
            A, x, y = biquadratic_algebra(kernel)
        except ValueError as error:
            if "finite order" not in str(error):
                raise
        else:
            found += [A] * (A.antidifference(x * (A.shift(y) - y)) is not None)
    return found


def _tasks(families: dict[str, Any], solve: Callable[[Any], Any]) -> Iterator[tuple[str, Any, Any]]:
    for family, (build, sizes) in families.items():
        yield from ((f"{family}, {size}", partial(build, size), solve) for size in sizes)


def _table(count: str, tasks: list[tuple[str, Any, Any]], cap: float) -> list[str]:
    lines = heading("Task", count, "Seconds", "Wait", "MB")
    for name, build, solve in tasks:
        run = measure(build, solve, cap)
        lines.append(row(name, run.count, run, f"{run.wait:.1f}", f"{run.megabytes:.0f}"))
    return lines


def parameters(cap: float) -> list[str]:
    def walks(t: Any) -> list[Any]:
        return [examples.walk_kernel(steps, t) for steps in examples.WALKS.values()]

    tasks = [
        *_tasks(PARAMETER_FAMILIES, lambda L: L.hyperexponential_solutions()),
        ("all 74 walks, t = 1/7", lambda: walks(examples.algebra().constant_field()(1) / 7), summable_walks),
        ("all 74 walks, symbolic t", partial(walks, "t"), summable_walks),
        *((f"weighted walk {name}", partial(list, [k]), summable_walks) for name, k in weighted_walks().items()),
    ]
    return _table("Solutions or sums", tasks, cap)


def structure(cap: float) -> list[str]:
    tasks = [*_tasks(FACTOR_FAMILIES, lambda L: list(L.factor()))]
    tasks.append(
        (
            "decomposition of the solution of “dispersion, theta, 30”",
            lambda: theta_dispersion(30).hyperexponential_solutions()[0],
            lambda h: h.decomposition(),
        )
    )
    lines = _table("Factors", tasks, cap)
    for name, build, solve in (
        (
            "systems",
            lambda c: case_algebra(c).system(c["matrix"]),
            lambda M: M.hyperexponential_solutions() + M.rational_solutions(),
        ),
        ("galois", lambda c: case_algebra(c)(c["coefficients"]), lambda L: L.galois_group()),
    ):
        runs = [measure(partial(build, case), solve, cap) for case in load_cases(name)]
        worst = max(runs, key=lambda run: (run.outcome != "ok", run.seconds))
        title = f"the slowest of the {len(runs)} cases in `tests/cases/{name}.json`"
        lines.append(row(title, "", worst, f"{worst.wait:.1f}", f"{worst.megabytes:.0f}"))
    return lines

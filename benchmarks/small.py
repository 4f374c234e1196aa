"""Inputs of one line: some that tempt a solver to do far more than the answer needs, and a seeded family."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial
from random import Random
from typing import Any

from measuring import Run, heading, in_turns, measure, row, timing

from sage_ellipdiff import EllipticDifferenceAlgebra, examples
from sage_ellipdiff._sage import QQ, EllipticCurve

# isort: split
from sage.matrix.special import identity_matrix
from sage.misc.sage_eval import sage_eval

LARGEST_ORDER = 20

# Each is an object and a call on it, in Sage's syntax. Only the call is timed.
TEMPTING = [
    ("(S^12 - 1)", "is_irreducible()"),
    ("((S^6 - 2)^2)", "factor()"),
    ("(S^30 - 2)", "hyperexponential_solutions()"),
    ("A.system(identity_matrix(6))", "hyperexponential_solutions()"),
    ("((S - 3/u)*(S^11 - 2))", "is_irreducible()"),
    ("((S^11 + 1)*(S - u))", "right_factors(order=2)"),
    ("(S^2 - u).lclm(S^2 - A.shift(u), S^2 - A.shift(u, 2))", "is_irreducible(absolute=True)"),
    ("((S - u + (5*δ)[0])*(S - u + (7*δ)[0]))", "galois_group()"),
    ("B", "antidifference(B.shift('1/(u + 7)', 30) - B.shift('1/(u + 7)', 0))"),
    ("((S + v)*(S - quotient(A.shift(1/(u - t), 5)*(u - s))))", "rational_solutions()"),
]

CONSTANTS = ["1", "-1", "2", "3", "-2", "1/2", "5"]
FUNCTIONS = ["u", "v", "(u + 1)", "(u - 1)", "1/u", "3/u", "u^2", "(v + 4)", "(v - u)", "u/(u + 2)", "v/u"]
WITH_PARAMETER = ["t", "t*u", "(u - t)", "(v + t)"]
CALLS = [
    "rational_solutions()",
    "pseudo_rational_solutions()",
    "hyperexponential_solutions()",
    "particular_solution({})",
    "factor()",
    "right_factors()",
    "right_factors(order=2)",
    "is_irreducible()",
    "is_irreducible(absolute=True)",
]


def names() -> dict[str, Any]:
    A = examples.algebra()
    u, v, S = A.gens()
    t, s = QQ["t, s"].gens()
    B = EllipticDifferenceAlgebra(EllipticCurve([0, 17]), (-2, 3))
    return {
        **{"A": A, "B": B, "u": u, "v": v, "S": S, "δ": A.delta(), "t": QQ["t"](t), "s": s},
        **{"identity_matrix": identity_matrix, "quotient": lambda f: A.shift(f) / f},
    }


class Family:
    """Draws products, powers and least common left multiples of small operators, and something to ask of them."""

    def __init__(self, seed: int) -> None:
        self.source, self.functions = Random(seed), FUNCTIONS

    def function(self) -> str:
        f = self.source.choice(self.functions)
        return f"A.shift({f}, {self.source.choice([-2, -1, 1, 2, 3])})" if self.source.random() < 0.2 else f

    def atom(self) -> tuple[str, int]:
        pick, k = self.source.choice, self.source.randint(1, 12)
        f, g, c, d = self.function(), self.function(), pick(CONSTANTS), pick(CONSTANTS)
        return pick(
            [
                (f"(S - {f})", 1),
                (f"({f}*S - {g})", 1),
                (f"(S - quotient({f}))", 1),
                (f"(S - {c})", 1),
                (f"(S^2 - {f})", 2),
                (f"(S^2 + {f}*S + {g})", 2),
                (f"(S^2 + {c}*S + {d})", 2),
                (f"(S^{k} - {c})", k),
                (f"(S^{k} - {c})", k),
                (f"(S^{k // 2 + 2} - {f})", k // 2 + 2),
            ]
        )

    def operator(self) -> tuple[str, int]:
        (a, i), (b, j), (c, k) = self.atom(), self.atom(), self.atom()
        forms = [(a, i), (f"({a}*{b})", i + j), (f"({a}*{b})", i + j), (f"({a}*{b}*{c})", i + j + k)]
        forms += [(f"({a}^2)", 2 * i), (f"({a}^3)", 3 * i), (f"{a}.lclm({b})", i + j * (a != b))]
        return self.source.choice([form for form in forms if form[1] <= LARGEST_ORDER])

    def question(self) -> tuple[str, str]:
        has_parameter = self.source.random() < 0.15
        self.functions = FUNCTIONS + 2 * WITH_PARAMETER * has_parameter
        f, g, n = self.function(), self.function(), self.source.randint(1, 5)
        if self.source.random() < 0.1:
            return self.source.choice(
                [
                    ("A", f"antidifference(A.shift({f}, {n}) - {f})"),
                    ("A", f"antidifference({f}*{g})"),
                    ("A", f"has_differentially_algebraic_sum({f})"),
                    (f"A.hyper({f})", "gosper()"),
                ]
            )
        text, order = self.operator()
        calls = [call for call in CALLS if order > 1 or "order=2" not in call]
        return text, self.source.choice(calls + ["galois_group()"] * 2 * (order <= 2 and not has_parameter)).format(f)


def timed(subject: str, call: str, cap: float) -> Run:
    def build() -> dict[str, Any]:
        scope = names()
        return {**scope, "subject": sage_eval(subject, dict(scope))}

    return measure(build, lambda scope: sage_eval(f"subject.{call}", scope), cap)


def family(seed: int, count: int, cap: float) -> Iterator[tuple[str, Run]]:
    source = Family(seed)
    for subject, call in (source.question() for _ in range(count)):
        yield f"{subject}.{call}", timed(subject, call, cap)


def tempting(cap: float) -> list[str]:
    lines = heading("Input", "Seconds", "Wait", "MB")
    runs = in_turns(*(partial(timed, subject, call, cap) for subject, call in TEMPTING))
    return lines + [timing(f"`{subject}.{call}`", run) for (subject, call), run in zip(TEMPTING, runs)]


def one_liners(cap: float, seed: int = 1, count: int = 500) -> list[str]:
    runs = []
    for text, run in family(seed, count, cap):
        runs.append(run)
        if run.seconds > 1 or run.outcome != "ok":
            print(f"{run!s:>8}  {text}", flush=True)
    times = sorted(run.seconds if run.outcome == "ok" else float("inf") for run in runs)
    shares = (f"{sum(seconds <= limit for seconds in times) / count:.1%}" for limit in (1, 5))
    worst = f"{max(run.wait for run in runs):.1f}", f"{max(run.megabytes for run in runs):.0f}"
    lines = heading("Inputs", "Median", "In 1 s", "In 5 s", "Wait", "MB")
    return [*lines, row(count, f"{times[count // 2]:.3f}", *shares, *worst)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the family of one-line inputs, and print the slow ones.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--cap", type=float, default=10)
    options = parser.parse_args()
    one_liners(options.cap, options.seed, options.count)

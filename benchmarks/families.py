"""Seeded families of equations that grow in one direction. Each returns an operator."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage_ellipdiff import examples

# isort: split
from sage.misc.randstate import set_random_seed


def _algebra() -> Any:
    set_random_seed(2024)
    return examples.algebra()


def dense(order: int, degree: int) -> Any:
    """Random coefficients, and no solution."""
    return _algebra().random_element(order, degree)


def factor(order: int, degree: int) -> Any:
    """One hyperexponential solution, behind a random left factor."""
    A = _algebra()
    return A.random_element(order - 1, degree) * A.random_element(1, degree)


def full(order: int) -> Any:
    """A basis of hyperexponential solutions."""
    A = _algebra()
    first, *others = (A.random_element(1, 3) for _ in range(order))
    return first.lclm(*others)


def _points(A: Any, steps: int) -> tuple[Any, Any, Any]:
    """Return a point off the orbit of O, the one some steps further, and δ."""
    near = A.curve()(2, 31, 8)
    return near, near + steps * A.delta(), A.delta()


def theta_dispersion(steps: int) -> Any:
    """One pseudo-rational solution with a row of poles, and a small certificate."""
    A = _algebra()
    near, far, delta = _points(A, steps)
    r = A.function_with_divisor([(far, 1), (near, -1), (-steps * delta, 1), (0 * delta, -1)])
    return A.random_element(1, 3) * (A.gens()[2] - r)


def rational_dispersion(steps: int) -> Any:
    """One rational solution with two distant pairs of poles."""
    A = _algebra()
    (near, far, _), (u, _, S) = _points(A, steps), A.gens()
    f = 1 / ((u - near[0]) * (u - far[0]))
    return A.random_element(1, 3) * (S - A.shift(f) / f)


def none_dispersion(steps: int) -> Any:
    """Distant singularities that allow many poles, and no solution."""
    A = _algebra()
    (near, far, _), (u, v, S) = _points(A, steps), A.gens()
    return (u - near[0]) * S**2 + (v + 1) * S + (u - far[0])


# Each family with its sizes. The first is the usual one, that of the paper's examples.
FAMILIES: dict[str, tuple[Callable[[int], Any], list[int]]] = {
    "order, dense": (lambda n: dense(n, 4), [2, 3, 10, 20, 30]),
    "order, one solution": (lambda n: factor(n, 3), [2, 3, 6, 10, 20]),
    "order, full basis": (full, [2, 3, 4, 5]),
    "degree, dense": (lambda n: dense(2, n), [4, 10, 40, 100, 1000]),
    "degree, one solution": (lambda n: factor(2, n), [2, 5, 20, 50, 100]),
    "dispersion, theta": (theta_dispersion, [3, 10, 30, 100]),
    "dispersion, rational": (rational_dispersion, [2, 6, 20, 60]),
    "dispersion, none": (none_dispersion, [3, 10, 100, 300]),
    "Lamé": (examples.lame, [1, 2, 4, 8, 12, 20]),
}

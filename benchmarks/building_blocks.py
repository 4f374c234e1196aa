"""The measurements behind each piece of Sage or PARI that the package replaces."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

from sage_ellipdiff import examples
from sage_ellipdiff._sage import PolynomialRing, pari
from sage_ellipdiff.curve.places import divisor
from sage_ellipdiff.modular.gcd import univariate_gcd
from sage_ellipdiff.modular.primes import images
from sage_ellipdiff.modular.samples import Samples

# isort: split
from sage.misc.randstate import set_random_seed
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

Task = tuple[str, Callable[[], Any], Callable[[], Any]]  # the name, the library's way, and ours


def tasks() -> Iterator[Task]:
    set_random_seed(2024)
    field = QuadraticField(2, "w")
    A = examples.algebra(field)
    u, v, _ = A.gens()
    functions = A.function_field()
    sigma = functions.hom(A.shift(v), functions.base_field().hom(A.shift(u)))
    f, g = (A.random_element(0, 10) + field.gen() * A.random_element(0, 9) for _ in range(2))
    sage_f, sage_g = f[0], g[0]
    yield "Divide functions of degree 10 over ℚ(√2)", lambda: sage_f / sage_g, lambda: f / g
    quotient = (f / g)[0]
    yield "Shift their quotient", lambda: sigma(quotient), lambda: A.shift(quotient)

    ore = OrePolynomialRing(functions, sigma, "S")
    L, M = A.random_element(3, 3) + field.gen(), A.random_element(1, 3) + field.gen()
    sage_L, sage_M = ore(L.list()), ore(M.list())
    yield "Divide operators of orders 3 and 1 over ℚ(√2)", lambda: sage_L.right_quo_rem(sage_M), lambda: L.quo_rem(M)

    h = examples.algebra().random_element(0, 6) / examples.algebra().random_element(0, 5)
    sage_h = h[0]
    yield "Divisor of a function of degree 6 over ℚ", sage_h.divisor, lambda: divisor(h._ore.coefficients[0])

    ring = PolynomialRing(field, "u")
    a, b, c = (ring([field.random_element(10**300, 10**300) for _ in range(n)]).monic() for n in (8, 8, 2))
    a, b = a * c, b * c
    yield "Gcd of degree 8 over ℚ(√2), with 300-digit fractions", lambda: a.gcd(b), lambda: univariate_gcd([a, b])

    exact = examples.algebra()._model.shift.exact
    for order in (40, 200):
        _, samples = next(
            images(h.base_ring().constant_base_field(), lambda p, n=order: Samples.orbit(p, exact, 1, 4 * n + 8), 31)
        )
        arguments = (
            [samples.prime.random_column(len(samples)).Vec() * pari.Mod(1, samples.prime.p) for _ in range(4)],
            [order] * 4,
        )
        yield (
            f"Relations with {4 * order} unknowns: PARI's kernel, or interpolation",
            lambda s=samples, a=arguments: s._eliminate(*a),
            lambda s=samples, a=arguments: s._interpolate(*a),
        )


def seconds(task: Callable[[], Any]) -> str:
    start = perf_counter()
    task()
    return f"{perf_counter() - start:.3f}"


def table() -> list[str]:
    rows = [f"| {name} | {seconds(theirs)} | {seconds(ours)} |" for name, theirs, ours in tasks()]
    return ["| Task | Sage or PARI | Here |", "|---|--:|--:|", *rows]


if __name__ == "__main__":
    print(*table(), sep="\n")

"""Common divisors, factors and multiplicities of polynomials in one variable."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import count, takewhile

from .._sage import Gen, Univariate, pari
from ..modular.primes import Prime, Unlucky, persist
from ..runtime.interrupts import at_any_time
from .constants import Constants
from .reduction import lift, one_image, univariate_to_pari

FEW_PRIMES = 3

Cancelled = tuple[Univariate, list[Univariate]]  # a monic gcd, and the cofactors


class _LargeNumbers(Exception):
    """A few primes do not determine a polynomial."""


def _lifted_gcd(polynomials: list[Univariate], is_brief: bool = False) -> Cancelled:
    """Return the gcd and the cofactors, whose exact division proves it.

    A ``brief`` attempt gives up, unless the gcd or one cofactor has small numbers.
    """
    ring, smallest = polynomials[0].parent(), min(filter(None, polynomials), key=lambda f: f.degree())
    exact = [univariate_to_pari(f) for f in (smallest, *(f for f in polynomials if f and f is not smallest))]

    def reduced(prime: Prime, is_cofactor: bool = False) -> tuple[int, Gen]:
        residues = prime.reduce(exact)
        if not residues[0] or residues[0].poldegree() < smallest.degree():
            raise Unlucky("the degree drops")
        common = reduce(pari.gcd, residues)
        part = residues[0] // common if is_cofactor else common
        return int(common.poldegree()), (part / part.pollead()).Vecrev()

    def lifted(is_cofactor: bool) -> Univariate:
        calls = count()

        def image(prime: Prime) -> tuple[int, Gen]:
            if is_brief and next(calls) == FEW_PRIMES:
                raise _LargeNumbers
            return reduced(prime, is_cofactor)

        return ring(lift(ring.base_ring(), image)[1])

    def proposed() -> Univariate:
        with suppress(_LargeNumbers):
            return lifted(False)
        return smallest // lifted(True)

    def attempt(_: int) -> Cancelled:
        degree = one_image(ring.base_ring(), reduced)[0]  # an upper bound
        if degree == 0:
            return ring.one(), polynomials
        common = (smallest if degree == smallest.degree() else proposed()).monic()
        cofactors = [*takewhile(lambda f: f is not None, (exact_quotient(f, common) for f in polynomials))]
        if common.degree() != degree or len(cofactors) < len(polynomials):
            raise Unlucky("not a common divisor")
        return common, cofactors

    return persist(attempt)


def irreducible_factors(f: Univariate) -> list[Univariate]:
    """Return the distinct monic irreducible factors of a nonzero polynomial."""
    if f.degree() > 1:
        f //= univariate_gcd([f, f.derivative()])  # PARI is slow on high powers
    return [factor.monic() for factor in Constants.of(f.base_ring()).factors(f)]


def _multiplicity_bound(polynomials: Sequence[Univariate], factor: Univariate) -> int:
    exact = [univariate_to_pari(f) for f in (factor, *polynomials)]

    def reduced(prime: Prime) -> int:
        modulus, *residues = prime.reduce(exact)
        if not all(residues):
            raise Unlucky("a polynomial vanishes")
        return min(int(f.valuation(modulus)) for f in residues)

    return one_image(factor.base_ring(), reduced)


def exact_quotient(f: Univariate, divisor: Univariate) -> Univariate | None:
    """Return f/divisor, or None if that leaves a remainder."""
    quotient, remainder = f.quo_rem(divisor)
    return None if remainder else quotient


def remove_from_all(
    polynomials: Sequence[Univariate], factor: Univariate, bound: int | None = None
) -> tuple[int, list[Univariate]]:
    """Return the least multiplicity of a monic factor in polynomials that are not all zero, and the cofactors.

    Unless they are small or a ``bound`` is known, a prime goes first: a remainder makes the coefficients swell.
    """
    nonzero = [*filter(None, polynomials)]
    if min(f.degree() for f in nonzero) < factor.degree():
        return 0, list(polynomials)
    if bound is None:
        is_direct = all(map(Constants.of(factor.base_ring()).is_small, (factor, *nonzero)))
        bound = min(f.valuation(factor) for f in nonzero) if is_direct else _multiplicity_bound(nonzero, factor)
    for power in range(bound, 0, -1):
        quotients = [exact_quotient(f, factor**power) for f in polynomials]
        if not any(quotient is None for quotient in quotients):
            return power, quotients
    return 0, list(polynomials)


def remove(f: Univariate, factor: Univariate, bound: int | None = None) -> tuple[int, Univariate]:
    power, (cofactor,) = remove_from_all([f], factor, bound)
    return power, cofactor


def _gcd(polynomials: list[Univariate]) -> tuple[Univariate, list[Univariate] | None]:
    """Return the monic gcd, and the cofactors if they come with it."""
    nonzero = sorted(filter(None, polynomials), key=lambda f: f.degree())
    common, constants = nonzero[0], Constants.of(nonzero[0].base_ring())
    if common.degree() == 0:
        return common.parent().one(), polynomials
    if len(nonzero) > 1 and not constants.has_quick_gcd(nonzero):
        return _lifted_gcd(polynomials)
    if len(nonzero) > 1 and constants.is_tall(common):
        with suppress(_LargeNumbers):  # on tall polynomials, FLINT is slow even where the answer is 1
            return _lifted_gcd(polynomials, is_brief=True)
    for f in nonzero[1:]:
        with at_any_time(constants.is_tall(f)):
            common = common.gcd(f) if common.degree() else common
    return common.monic(), None if common.degree() else polynomials


def univariate_gcd(polynomials: Iterable[Univariate]) -> Univariate:
    """Return the monic gcd of polynomials that are not all zero."""
    return _gcd(list(polynomials))[0]


def cancelled(polynomials: list[Univariate]) -> tuple[Univariate, list[Univariate]]:
    """Return the monic gcd of polynomials that are not all zero, and their quotients by it."""
    common, cofactors = _gcd(polynomials)
    return common, cofactors or [f // common for f in polynomials]

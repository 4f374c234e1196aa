"""Random primes of degree one, and reduction modulo them. Residues are PARI objects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import SystemRandom
from typing import TypeVar

from cypari2.handle_error import PariError

from .._sage import QQ, Field, Gen, Scalar, Univariate, pari
from ..runtime.interrupts import between_calls

T = TypeVar("T")

WORD_BITS = 62
PATIENCE = 30  # unusable primes in a row before the fault is put down to something else
Y = pari("'y")

# Independent of Sage's seed: a fixed seed must not fix the primes, and solving must not move the user's stream.
random = SystemRandom()


class Unlucky(Exception):
    """A random choice was bad, and another should be tried."""


def scalar_to_pari(c: Scalar) -> Gen:
    """Return an element of an absolute field as a polynomial in y, ready for reduction."""
    return pari(c) if c.parent() is QQ else pari(c.list()).Polrev(Y)


def univariate_to_pari(f: Univariate) -> Gen:
    """Return a polynomial over an absolute field as one in x and y, ready for reduction."""
    return pari(f.list() if f.base_ring() is QQ else [scalar_to_pari(c) for c in f.list()]).Polrev()


@dataclass(frozen=True)
class Prime:
    """A prime of degree one: the field's generator goes to ``root`` modulo ``p``."""

    p: int
    root: Gen

    def reduce(self, exact: Gen) -> Gen:
        return (exact * pari.Mod(1, self.p)).subst(Y, self.root)

    def residue(self, c: Scalar) -> int:
        return int(self.reduce(scalar_to_pari(c)).lift())

    def random_column(self, length: int) -> Gen:
        return pari([random.randrange(1, self.p) for _ in range(length)]).Col()


def random_prime(bits: int) -> int:
    """Return a prime below 2^bits. PARI's test is a proof for one machine word."""
    return int(pari(random.randrange(2 ** (bits - 1), 2**bits)).precprime())


def _primes(field: Field, bits: int) -> Iterator[Prime]:
    polynomial = pari("'x") if field is QQ else pari(field.polynomial().numerator().list()).Polrev()
    bad = polynomial.poldisc() * polynomial.pollead()
    seen = set()
    while True:
        p = random_prime(bits)
        if p not in seen and bad % p and len(roots := polynomial.polrootsmod(p)):
            seen.add(p)
            yield Prime(p, roots[0])


def images(field: Field, compute: Callable[[Prime], T], bits: int = WORD_BITS) -> Iterator[tuple[Prime, T]]:
    """Run a computation modulo one random prime after another, skipping those at which it divides by zero."""
    failures, supply = 0, _primes(field, bits)
    while True:
        try:
            with between_calls():
                prime = next(supply)
                result = compute(prime)
        except (Unlucky, ZeroDivisionError, PariError) as error:
            if isinstance(error, PariError) and "impossible inverse" not in str(error):
                raise
            failures += 1
            if failures > PATIENCE:
                raise Unlucky("no usable prime") from error
        else:
            failures = 0
            yield prime, result


def one_image(field: Field, compute: Callable[[Prime], T], bits: int = WORD_BITS) -> T:
    """Run a computation modulo one usable random prime."""
    return next(images(field, compute, bits))[1]


def persist(attempt: Callable[[int], T]) -> T:
    """Call ``attempt(spare)`` with ever more spare points until it is not unlucky."""
    for k in range(6):
        try:
            return attempt(8 << k)
        except Unlucky as error:
            last = error
    raise RuntimeError("no modular result passed the exact check; please report this equation") from last

"""Random primes of degree one, and reduction modulo them. Residues are PARI objects.

A reduction sends the parameters of a field to random residues too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from random import SystemRandom
from typing import NamedTuple, TypeVar, Union

from cypari2.handle_error import PariError

from .._sage import QQ, Field, Gen, Scalar, Univariate, pari
from ..runtime.interrupts import between_calls

T = TypeVar("T")

WORD_BITS = 62
PATIENCE = 30  # unusable primes in a row before the fault is put down to something else
ATTEMPTS = 40
Y = pari("'y")

# Independent of Sage's seed: a fixed seed must not fix the primes, and solving must not move the user's stream.
random = SystemRandom()


class Unlucky(Exception):
    """A random choice was bad, and another should be tried."""


class Ratio(NamedTuple):
    """A scalar, or the vector of a polynomial's coefficients, over a denominator. PARI's own would take a gcd."""

    top: Gen
    bottom: Gen


Exact = Union[Gen, Ratio, Sequence["Exact"]]  # what a prime can reduce


@cache
def variable(index: int) -> Gen:
    """Return PARI's variable for the generator of a number field (0), a root over parameters (1), or a parameter."""
    if index:
        variable(index - 1)  # fixes the order of priorities
    return pari.varlower(f"t{index}") if index else Y


def has_parameters(field: Field) -> bool:
    """Tell whether an internal field is a ``fields.parameters.ParameterField``."""
    return hasattr(type(field), "from_terms")  # a miss on a Sage field itself would search its categories


def scalar_to_pari(c: Scalar) -> Exact:
    """Return an element of an internal field, ready for reduction."""
    if c.parent() is QQ:
        return pari(c)
    return c.exact if has_parameters(c.parent()) else pari(c.list()).Polrev(Y)


def univariate_to_pari(f: Univariate) -> Exact:
    """Return a polynomial over an internal field as one in x, ready for reduction."""
    if has_parameters(f.base_ring()):
        return f.exact
    if f.base_ring() is QQ:  # its coefficients in lowest terms would cost a gcd each, and an inverse for each prime
        return Ratio(pari(f.numerator().list()), pari(f.denominator()))
    return pari([scalar_to_pari(c) for c in f.list()]).Polrev()


@cache
def _variables(count: int) -> Gen:
    return pari([variable(k) for k in range(count)])


@dataclass(frozen=True)
class Prime:
    """A prime of degree one: the field's generator goes to ``root`` modulo ``p``.

    With parameters, ``values`` holds the images of all the variables.
    """

    p: int
    root: Gen
    values: Gen = None

    def reduce(self, exact: Exact) -> Gen:
        if isinstance(exact, Ratio):
            top, bottom = (
                exact if self.values is None else (f.substvec(_variables(len(self.values)), self.values) for f in exact)
            )
            residue = top * ~(bottom * self.one)
            return residue.Polrev() if residue.type() == "t_VEC" else residue
        if isinstance(exact, list):
            return pari([self.reduce(part) for part in exact])
        return (exact * self.one).subst(Y, self.root)

    @property
    def one(self) -> Gen:
        return pari.Mod(1, self.p)

    def residue(self, c: Scalar) -> int:
        return int(self.reduce(scalar_to_pari(c)).lift())

    def random_column(self, length: int) -> Gen:
        return pari([random.randrange(1, self.p) for _ in range(length)]).Col()

    def above(self, field: Field, point: Sequence[int]) -> list[Prime]:
        """Return the reductions of a field with parameters that extend this one and send the parameters to a point."""

        def with_root(root: Gen) -> Prime:
            return Prime(self.p, self.root, pari([self.root, root, *point]) * self.one)

        if field.modulus is None:
            return [with_root(0)]
        modulus = with_root(0).reduce(field.modulus.exact)
        return [with_root(root) for root in modulus.polrootsmod()] if modulus.issquarefree() else []


def random_prime(bits: int) -> int:
    """Return a prime below 2^bits. PARI's test is a proof for one machine word; longer ones only propose."""
    return int(pari(random.randrange(2 ** (bits - 1), 2**bits)).precprime())


def _primes(field: Field, bits: int) -> Iterator[Prime]:
    polynomial = pari("'x") if field is QQ else pari(field.polynomial().numerator().list()).Polrev()
    seen: set[int] = set()
    for draws in count():
        p = random_prime(bits + (draws - len(seen)) // 2000 * (bits < 20))  # small primes can run out
        if p not in seen and polynomial.pollead() % p and len(roots := polynomial.polrootsmod(p)):
            seen.add(p)
            if (polynomial * pari.Mod(1, p)).issquarefree():
                yield Prime(p, roots[random.randrange(len(roots))])


def usable(compute: Callable[[], T]) -> T:
    """Run a computation modulo a prime, and raise ``Unlucky`` if it divides by zero."""
    try:
        return compute()
    except (ZeroDivisionError, PariError) as error:
        if isinstance(error, PariError) and "impossible inverse" not in str(error):
            raise
        raise Unlucky("a division by zero") from error


def images(field: Field, compute: Callable[[Prime], T], bits: int = WORD_BITS) -> Iterator[tuple[Prime, T]]:
    """Run a computation modulo one random prime after another, skipping those at which it divides by zero."""
    failures, supply = 0, _primes(field.constants if has_parameters(field) else field, bits)

    def attempt() -> tuple[Prime, T]:
        prime = next(supply)
        while has_parameters(field) and prime.values is None:
            found = prime.above(field, [random.randrange(prime.p) for _ in field.parameters])
            prime = random.choice(found) if found else next(supply)
        return prime, compute(prime)

    while True:
        try:
            with between_calls():
                result = usable(attempt)
        except Unlucky as error:
            failures += 1
            if failures > PATIENCE:
                raise Unlucky("no usable prime") from error
        else:
            failures = 0
            yield result


def one_image(field: Field, compute: Callable[[Prime], T], bits: int = WORD_BITS) -> T:
    """Run a computation modulo one usable random prime."""
    return next(images(field, compute, bits))[1]


def persist(attempt: Callable[[int], T]) -> T:
    """Call ``attempt(spare)``, with more and more spare points, until it is not unlucky."""
    for k in range(ATTEMPTS):
        try:
            return attempt(8 << min(k, 5))
        except Unlucky as error:
            last = str(error)  # the error itself would tie its frames, and PARI's objects, into a cycle
    raise RuntimeError(f"no modular result passed the exact check ({last}); please report this equation")

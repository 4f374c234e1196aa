"""Cheap proofs about an equation that need no local data, from its monodromy.

Modulo a small prime an orbit closes, and the solutions come back multiplied by a matrix: the monodromy. Its
characteristic polynomial is the product of those of any factors, and equivalent factors have the same one. So a
rational solution gives the eigenvalue 1, similar terms give equal eigenvalues, and a factor gives a factor of its own
degree. Each test can only exclude something, and one that fails says nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import islice
from math import gcd

from .._sage import Gen, pari
from ..curve.reduction import reduced_order
from ..fields.reduction import images
from ..modular.primes import Prime, Unlucky, usable
from ..modular.samples import Samples, reserve
from .equation import Equation, Problem

PRIME_BITS = 10
LONGEST_ORBIT = 200
TRIES = 40  # primes; about one in three has short orbits
ORBITS_TO_COMPARE = 6  # for one prime
PRIMES_TO_COMPARE = 8
PRIMES_AGAINST_TERMS = 4

# The curve's invariants, δ, a length, the prime and a degree -> the u and the y of that many steps from a random point
# over the field of that degree; or [] if one of them is O.
_closed_orbit = pari("""(invariants, delta, length, p, degree) ->
    my(one = if(degree > 1, ffgen([p, degree], 't)^0, 1), curve = ellinit(invariants * one), us = vector(length));
    my(ys = us, point = random(curve));
    for(i = 1, length,
        if(#point == 1, return([]));
        us[i] = point[1];
        ys[i] = point[2];
        point = elladd(curve, point, delta * one));
    [us, ys]""")


def _polynomial(problem: Problem, prime: Prime, length: int, degree: int) -> Gen:
    """Return the characteristic polynomial around a random orbit."""
    reserve(length + problem.order, problem.size)
    orbit = _closed_orbit(*prime.reduce(problem.shift.delta.exact), length + problem.order, prime.p, degree)
    if not len(orbit):
        raise Unlucky("the orbit of O")
    rows, columns = [*range(length + 1, length + problem.order + 1)], [*range(1, problem.size + 1)]
    blocks = [values.vecextract(rows, columns) for values in problem.sequences(Samples(prime, *orbit))]
    return (pari(blocks).Col().matconcat() * prime.one).charpoly()


def _polynomials(problem: Problem, orbits: int, degree: int = 2) -> Iterator[Iterator[Gen]]:
    """Yield for some primes the polynomials of those among some random orbits that meet no singularity.

    Over the field of degree two few orbits meet one, but the factors say nothing about the prime field.
    """
    delta = problem.shift.delta

    def around(prime: Prime, length: int) -> Iterator[Gen]:
        for _ in range(orbits):
            with suppress(Unlucky):
                yield usable(lambda: _polynomial(problem, prime, length, degree))

    with suppress(Unlucky):  # all small primes can be bad
        lengths = islice(images(delta.curve.field, lambda prime: reduced_order(prime, delta), PRIME_BITS), TRIES)
        yield from (around(prime, length) for prime, length in lengths if length <= LONGEST_ORBIT)


def has_classes(equation: Equation, count: int) -> bool:
    """Return True only if the factors of order one of an equation that has no others lie in this many classes."""
    return any(
        f.poldegree() - f.gcd(f.deriv()).poldegree() >= count for some in _polynomials(equation, 1) for f in some
    )


def rational_bounds(problem: Problem) -> Iterator[int]:
    """Yield some upper bounds on the dimension of the rational solutions without right-hand sides."""
    return (int(f.subst("x", pari("'x + 1")).valuation(pari("'x"))) for some in _polynomials(problem, 1) for f in some)


def has_surely_no_terms(equation: Equation) -> bool:
    """Return True only if an operator has no right factor of order one over any extension.

    Modulo a prime, such a factor and its conjugates span one of some order k. On every orbit, its polynomial is a power
    of an irreducible one.
    """
    for polynomials in islice(_polynomials(equation, 2 * ORBITS_TO_COMPARE, degree=1), PRIMES_AGAINST_TERMS):
        orders = set(range(1, equation.order + 1))
        for f in polynomials:
            orders &= {int(factor.poldegree()) * k for factor, e in zip(*f.factor()) for k in range(1, int(e) + 1)}
            if not orders:
                return True
    return False


def is_surely_irreducible(equation: Equation, absolute: bool) -> bool:
    """Return True only if an operator has no proper factor over its field, or over any extension.

    The order of a factor is a sum of degrees of irreducible factors of each polynomial. For a factor over an extension,
    compare the orbits of one prime only: if no sum is left there, the factors are conjugate over the prime field, and
    their number divides the degree of each simple factor.
    """
    trivial = 1 | 1 << equation.order  # sets of orders are held as bits
    orders = -1
    for polynomials in islice(
        _polynomials(equation, ORBITS_TO_COMPARE if absolute else 2, degree=1), PRIMES_TO_COMPARE
    ):
        orders, conjugates = -1 if absolute else orders, 0 if absolute else 1
        for f in polynomials:
            factors = [(int(factor.poldegree()), int(e)) for factor, e in zip(*f.factor())]
            orders &= reduce(lambda sums, d: sums | sums << d, (d for d, e in factors for _ in range(e)), 1)
            conjugates = gcd(conjugates, *(d for d, e in factors if e == 1))
            if orders == trivial and conjugates == 1:
                return True
    return False

"""Sequences on finitely many points of the curve modulo a prime, and their relations with polynomial coefficients.

A polynomial on the curve is a vector of coefficients for 1, u, y, u^2, uy, ..., by rising pole order at O.
The loops over entries are GP closures, which keeps Python out of the work done for each prime.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from .._sage import Gen, pari
from ..runtime.interrupts import at_any_time
from ..runtime.limits import require_memory
from .interpolation import HALF_WORD_BITS, interpolants
from .primes import WORD_BITS, Prime, Unlucky

# Interpolation needs primes of half the length. Even so it catches up with PARI's kernel at this size.
LARGEST_DENSE_SYSTEM = 160
PARI_BYTES_PER_ENTRY = 100
ARRAY_BYTES_PER_ENTRY = 8

_orbit = pari("""(invariants, D, start, n) ->
    my(E = ellinit(invariants), X = vector(n), Y = X, P); if(!#E, return([]));
    P = ellmul(E, D, start);
    for(i = 1, n, if(#P == 1, return([])); X[i] = P[1]; Y[i] = P[2]; P = elladd(E, P, D)); [X, Y]""")
_values = pari("(g, X, Y) -> vector(#X, i, subst(g[1], 'x, X[i]) + Y[i] * subst(g[2], 'x, X[i]))")
_monomials = pari("""(X, Y, n) ->
    my(h = n \\ 2, order = vector(n, k, if(k > 1 && k % 2, h + 1 + k \\ 2, k \\ 2 + 1)), w);
    Mat(vectorv(#X, i, w = powers(X[i], h); vecextract(concat(w, Y[i] * w), order)))""")
_unroll = pari("""(A, G) ->
    my(l = #A - 1, n = #A[1], Z = matrix(n, l + #G, i, j, (i == j && j <= l) * A[1][1]^0), row);
    for(i = 1, n - l,
        row = vector(l + #G, j, if(j > l, G[j - l][i]));
        for(k = 1, l, row -= A[k][i] * Z[i + k - 1, ]);
        if(!A[1][i], 1 / A[1][i]);
        Z[i + l, ] = row * (1 / A[l + 1][i]));
    Z""")
_system = pari("""(V, S, sizes, order) ->
    my(w); Mat(vectorv(#V[, 1], i, w = V[i, ]; vecextract(concat(vector(#S, j, S[j][i] * w[1..sizes[j]])), order)))""")
_last_nonzero = pari("K -> vector(#K, c, poldegree(Polrev(K[, c])))")


def dimension(order: int) -> int:
    """Return the dimension of the polynomials whose pole at O has at most this order."""
    return max(order, 1)


def pole_order(index: int) -> int:
    """Return the pole order of the monomial with this index."""
    return index + 1 if index else 0


def prime_bits(unknowns: int) -> int:
    """Return the size of the primes that suit a system, after checking that it is within the memory limit."""
    require_memory(unknowns, unknowns, ARRAY_BYTES_PER_ENTRY)
    return WORD_BITS if unknowns <= LARGEST_DENSE_SYSTEM else HALF_WORD_BITS


def reserve(rows: int, columns: int) -> None:
    """Check that a dense matrix is within the memory limit, and let PARI's stack grow to hold it."""
    require_memory(rows, columns, PARI_BYTES_PER_ENTRY)
    size = 2 * rows * columns * PARI_BYTES_PER_ENTRY
    if size > pari.stacksizemax():
        pari.allocatemem(pari.stacksize(), size, silent=True)


def right_kernel(system: Gen) -> Gen:
    with at_any_time(len(system) > LARGEST_DENSE_SYSTEM):
        return system.matker()


def unroll(coefficients: Sequence[Gen], right_sides: Sequence[Gen] = ()) -> Gen:
    """Return as columns the solutions with unit initial values, then one solution for each right-hand side.

    It divides by zero where the first or last coefficient vanishes.
    """
    return _unroll(coefficients, right_sides)


@dataclass(frozen=True)
class Samples:
    """Affine points of the curve modulo a prime."""

    prime: Prime
    u: Gen
    y: Gen

    @staticmethod
    def orbit(prime: Prime, shift: Gen, start: int, length: int) -> Samples:
        """Return start·δ and the points after it, given the curve's invariants and δ as ``shift``."""
        points = _orbit(*prime.reduce(shift), start, length)
        if not len(points):
            raise Unlucky("bad reduction, or the orbit meets O")
        return Samples(prime, *points)

    def __len__(self) -> int:
        return len(self.u)

    def first(self, count: int) -> Samples:
        return Samples(self.prime, self.u[:count], self.y[:count])

    def values(self, polynomial: Gen) -> Gen:
        """Return the values of a + b·y, given exactly as [a, b]."""
        return _values(self.prime.reduce(polynomial), self.u, self.y)

    def monomials(self, count: int) -> Gen:
        reserve(len(self), count)
        return _monomials(self.u, self.y, count)

    def relations(self, sequences: Sequence[Gen], orders: Sequence[int]) -> list[Gen]:
        """Find the polynomials c_j of pole order at most orders[j] with Σ c_j·sequences[j] = 0 at every point.

        Return [] if there are none. Else return a matrix for each j, whose columns are the c_j of some relations.
        They generate all relations over the polynomials in u, and the first has the least pole order.
        """
        unknowns = sum(map(dimension, orders))
        over_prime_field = all(s[0].type() == "t_INTMOD" for s in sequences)
        if unknowns > LARGEST_DENSE_SYSTEM and self.prime.p < 2**HALF_WORD_BITS and over_prime_field:
            return self._interpolate(sequences, orders)
        reserve(len(self), unknowns)
        return self._eliminate(sequences, orders)

    def _eliminate(self, sequences: Sequence[Gen], orders: Sequence[int]) -> list[Gen]:
        unknowns = sorted((pole_order(m) - n, j, m) for j, n in enumerate(orders) for m in range(dimension(n)))
        sizes = [dimension(n) for n in orders]
        starts = [*accumulate(sizes, initial=1)]
        columns = [starts[j] + m for _, j, m in unknowns]
        kernel = right_kernel(_system(self.monomials(max(sizes)), sequences, sizes, columns))
        leaders = [int(k) for k in _last_nonzero(kernel)]
        if not leaders:
            return []
        if leaders != sorted(set(leaders)):
            raise RuntimeError("PARI's matker no longer returns an echelon form")
        generators: dict[tuple[int, int], int] = {}
        for column, leader in enumerate(leaders, 1):
            _, j, m = unknowns[leader]
            generators.setdefault((j, pole_order(m) % 2), column)
        rows: list[list[int]] = [[] for _ in sequences]
        for row, (_, j, _) in enumerate(unknowns, 1):
            rows[j].append(row)
        return [kernel.vecextract(block, list(generators.values())) for block in rows]

    def _interpolate(self, sequences: Sequence[Gen], orders: Sequence[int]) -> list[Gen]:
        p = self.prime.p
        nodes, ordinates = ([int(c) for c in vector.lift()] for vector in (self.u, self.y))
        rows, weights = [], []
        for sequence, order in zip(sequences, orders):
            values = [int(c) for c in sequence.lift()][: len(nodes)]
            rows += [values, [c * y % p for c, y in zip(values, ordinates)]]
            weights += [-order, 3 - order]
        found = interpolants(p, nodes, rows, weights)
        if not found:
            return []
        blocks = []
        for j, order in enumerate(orders):
            # Monomials above the heaviest generator are left out: a bound is often far above the truth.
            poles = [pole_order(m) for m in range(dimension(order + found[-1][0]))]
            entries = [int(c[(n - 3 * (n % 2)) // 2, 2 * j + n % 2]) for n in poles for _, c in found]
            blocks.append(pari.matrix(len(poles), len(found), entries) * pari.Mod(1, p))
        return blocks

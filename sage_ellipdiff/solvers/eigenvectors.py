"""The hyperexponential solutions of an equation modulo one prime.

The relations Σ P_j·σy_j + Q_j·y_j = 0 between a basis y of solutions are kept by an algebra of matrices, which
contains the difference Galois group. Its common eigenspaces are the classes. docs/method.md has the proof.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .._sage import Gen, pari
from ..modular.primes import Prime, Unlucky
from ..modular.samples import Samples, pole_order, reserve, right_kernel, unroll
from .equation import Equation

# A[j] and A[l + j] hold the values of P_j and Q_j: a row for each point, a column for each relation.
# One random relation at each of a few points determines the algebra; _keeps_relations can prove it.
_conditions = pari("""(A, Z, n, one) ->
    my(l = #Z, C = matrix(n, l^2), mix, w);
    for(i = 1, n,
        mix = vectorv(#A[1], k, random(one)); w = vector(2 * l, j, A[j][i, ] * mix);
        C[i, ] = concat(vector(l, j, w[j] * Z[i + 1, ] + w[l + j] * Z[i, ])));
    C""")
_keeps_relations = pari("""(A, Z) ->
    my(l = #Z);
    for(i = 1, #A[1][, 1], if(sum(j = 1, l, Z[i + 1, j] * A[j][i, ] + Z[i, j] * A[l + j][i, ]) != 0, return(0))); 1""")
_square = pari("(v, l) -> matrix(l, l, k, j, v[k + l * (j - 1)])")
# The part of V on which X and W commute, X is semisimple, and which X maps into V.
_shrink = pari("""(V, X, W) ->
    my(f = charpoly(X), C = [(X * W - W * X) * V, subst(f / gcd(f, f'), 'x, X) * V], outside = matker(V~));
    if(#outside, C = concat(C, [outside~ * X * V]));
    my(K = matker(matconcat(C~))); if(#K, V * K, K)""")
_first_member = pari("W -> for(k = 1, #W[, 1], if(#W > 1, W = W * matker(Mat(W[k, ])))); W[, 1]")
_lowest_terms = pari("""(top, bottom, E) ->
    my(cubic = Pol([1, E[2], E[4], E[5]]), parts, P, Q, R, g);
    parts = (v ->
        [Polrev(vector(#v \\ 2 + 1, i, v[max(1, 2 * i - 2)])), Polrev(vector((#v - 1) \\ 2, i, v[2 * i + 1]))]);
    P = parts(top); Q = parts(bottom);
    R = [P[1] * Q[1] - P[2] * Q[2] * cubic, P[2] * Q[1] - P[1] * Q[2], Q[1]^2 - Q[2]^2 * cubic];
    g = fold(gcd, [f | f <- R, f]); g *= pollead(R[3]) / pollead(g);
    [if(f, Vecrev(f \\ g), []) | f <- R]""")


@dataclass(frozen=True)
class Eigenspace:
    """One class, over the finite field of this degree; it stands for its conjugates too."""

    basis: Gen  # the columns are initial values
    degree: int

    @property
    def dimension(self) -> int:
        return len(self.basis)

    def first_member(self) -> Gen:
        """Return the member that starts with the most zeros. It is the reduction of one exact solution."""
        return _first_member(self.basis)


class ReducedEquation:
    """The solutions along the orbit of O modulo a prime, enough for relations of a given pole order."""

    def __init__(self, equation: Equation, prime: Prime, order: int, spare: int) -> None:
        self.prime, self.order, self.spare, self.size = prime, order, spare, equation.order
        self._invariants = equation.shift.exact[0]
        self.length = max(2 * self.size * order, self.size**2) + spare
        reserve(self.length, self.size)
        self.samples = Samples.orbit(prime, equation.shift.exact, equation.regular_start, self.length + 1)
        self.solutions = unroll([self.samples.values(a.exact) for a in equation.coefficients])

    def _random_elements(self, prove: bool) -> Callable[[], Gen] | None:
        """Return a source of random elements of the algebra, or None if there is no relation."""
        samples, columns = self.samples.first(self.length), [y.Vec() for y in self.solutions]
        blocks = samples.relations([y[1:] for y in columns] + columns, [self.order] * (2 * self.size))
        if not blocks:
            return None
        rows = self.size**2 + self.spare
        reserve(rows, self.size**2)
        monomials = (samples if prove else samples.first(rows)).monomials(blocks[0].nrows())
        values = pari([monomials * block for block in blocks])
        algebra = right_kernel(_conditions(values, self.solutions, rows, pari.Mod(1, self.prime.p)))

        def draw() -> Gen:
            element = _square(algebra * self.prime.random_column(len(algebra)), self.size) * pari.Mod(1, self.prime.p)
            if prove and not _keeps_relations(values, self.solutions * element):
                raise Unlucky("too few conditions on the algebra")
            return element

        return draw

    def eigenspaces(self, prove: bool) -> list[Eigenspace]:
        """Return the classes. With ``prove``, they surely hold every solution whose certificate fits the order."""
        draw = self._random_elements(prove)
        if draw is None:
            return []
        span, previous = pari.matid(self.size) * pari.Mod(1, self.prime.p), 0
        while len(span) != previous:
            element, previous = draw(), len(span)
            span = _shrink(span, element, draw())
            if not len(span):
                return []
        action, spaces = span.matinverseimage(element * span), []
        for factor in action.charpoly().factor()[0]:
            degree = int(factor.poldegree())
            value = factor.ffgen("t") if degree > 1 else -factor.polcoef(0)
            spaces.append(Eigenspace(span * ((action - value) * value**0).matker(), degree))
        return spaces

    def _fit(self, initial_values: Gen, order: int) -> list[Gen]:
        """Return the coefficients of the least top and bottom with σh/h = top/bottom, or []."""
        sequence = (self.solutions * initial_values).Vec()
        blocks = self.samples.first(2 * order + self.spare).relations([-sequence, sequence[1:]], [order, order])
        return [block[0] for block in blocks]

    def certificate_order(self, space: Eigenspace) -> int | None:
        """Return the pole order that the certificates of a class need, or None if it is over this equation's."""
        generic, order = space.basis * self.prime.random_column(space.dimension), 0
        while order < self.order:
            order = min(2 * order + 8, self.order)
            if fraction := self._fit(generic, order):
                return max(1, *(pole_order(len(part.Polrev()) - 1) for part in fraction))
        return None

    def certificate(self, space: Eigenspace) -> Gen:
        """Return the coefficients [a, b, d] of the first member's certificate (a + b·y)/d, in lowest terms.

        This form is the one to lift: top and bottom share a zero, whose height can be far above the certificate's.
        """
        fraction = self._fit(space.first_member(), self.order)
        if not fraction:
            raise Unlucky("an eigenvector has no certificate")
        return _lowest_terms(*fraction, self.prime.reduce(self._invariants))

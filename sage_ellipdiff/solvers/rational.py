"""Rational solutions, with or without right-hand sides.

One prime bounds their dimension from above and shows which of the possible poles occur. Only those are computed
exactly. As many solutions as that bound, each substituted exactly, are a proved basis.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._sage import GF, Gen, Scalar, Univariate, pari, prod
from ..curve.functions import Function
from ..curve.polynomials import Polynomial
from ..modular.gcd import remove, univariate_gcd
from ..modular.lifting import lift
from ..modular.primes import Prime, Unlucky, one_image, persist, random, univariate_to_pari
from ..modular.samples import Samples, dimension, prime_bits, reserve, unroll
from ..runtime.progress import track
from .bounds import universal_divisor
from .equation import Equation

Solution = tuple[Function, list[Scalar]]  # f and the weights c with L(f) = Σ c_k g_k

_ratios = pari("(top, bottom) -> vector(#top, i, top[i] / bottom[i])")
_scaled_columns = pari("(q, Z) -> vector(#Z, j, vector(#q, i, -q[i] * Z[i, j]))")


@dataclass(frozen=True)
class _Ansatz:
    """Solutions are P/denominator, with P of at most this pole order."""

    denominator: Univariate
    order: int
    dimension: int


def _unknowns(equation: Equation, order: int) -> int:
    return dimension(order) + equation.order + len(equation.right_sides)


def _kernel(equation: Equation, prime: Prime, denominator: Gen, order: int, spare: int) -> list[tuple[Gen, Gen]]:
    """Return a basis modulo a prime of the pairs (coefficients of P, weights)."""
    length = _unknowns(equation, order) + spare
    reserve(length, equation.order + len(equation.right_sides))
    samples = Samples.orbit(prime, equation.shift.exact, random.randrange(prime.p), length)
    sides = [
        _ratios(samples.values(top.exact), samples.values(bottom.exact)) for top, bottom in equation.side_fractions
    ]
    solutions = unroll([samples.values(a.exact) for a in equation.coefficients], sides)
    scaled = _scaled_columns(samples.values(pari([denominator, 0])), solutions)
    blocks = samples.relations([samples.values(pari([1, 0])), *scaled], [order] + [0] * len(scaled))
    weights = blocks[1 + equation.order :]
    return [
        (P.Vec(dimension(order)), pari([w[0, k] for w in weights])) for k, P in enumerate(blocks[0] if blocks else ())
    ]


def _survey(equation: Equation, spare: int) -> _Ansatz:
    """Solve modulo one prime inside the universal divisor, and return the part of it that solutions use."""
    shift = equation.shift
    poles = list(universal_divisor(equation))
    affine = [(orbit.base, n, e) for orbit, n, e in poles if n or not orbit.base.is_origin]
    order = sum(e for _, _, e in poles) + sum((2 * base.degree - 1) * e for base, _, e in affine)

    def solve(prime: Prime) -> _Ansatz:
        field = GF(prime.p, proof=False)

        def into(c: Scalar) -> Scalar:
            return field(prime.residue(c))

        reduced = shift.map(into)
        factors = [base.reduced_abscissas(reduced.delta * n, into) for base, n, _ in track(affine, "poles")]
        denominator = prod((f**e for f, (_, _, e) in zip(factors, affine)), reduced.curve.ring.one())
        kernel = _kernel(equation, prime, pari([int(c) for c in denominator.list()]).Polrev(), order, spare)
        numerators = [Polynomial.from_coefficients(reduced.curve, [int(c) for c in P.lift()]) for P, _ in kernel]
        used = denominator // univariate_gcd([denominator, *(f for P in numerators for f in (P.a, P.b))])
        true_order = max([0, *(P.order - 2 * (denominator.degree() - used.degree()) for P in numerators)])
        places = [base + shift.multiple(n) for f, (base, n, _) in zip(factors, affine) if f.gcd(used).degree()]
        powers = {m: remove(used, reduced.curve.ring([*map(into, m.list())]))[0] for m in {q.modulus for q in places}}
        exact = prod((m**e for m, e in powers.items()), shift.curve.ring.one())
        if exact.degree() != used.degree():
            raise Unlucky("two poles collide")
        return _Ansatz(exact, int(true_order), len(kernel))

    return one_image(shift.curve.field, solve, prime_bits(_unknowns(equation, order)))


def _echelon_form(vectors: Sequence[Gen]) -> tuple[tuple[int, ...], Gen]:
    """Return the pivots, counted from the end, and the concatenated rows of the reduced echelon form."""
    rest = [v.Polrev() for v in vectors]
    rows: list[Gen] = []
    while rest:
        rest.sort(key=lambda f: f.poldegree())
        row = rest.pop()
        row /= row.pollead()
        rest, rows = ([f - f.polcoef(row.poldegree()) * row for f in part] for part in (rest, rows))
        rows.insert(0, row)
    return tuple(int(f.poldegree()) for f in rows), pari([f.Vecrev(len(vectors[0])) for f in rows]).concat()


def _solve(equation: Equation, spare: int) -> list[Solution]:
    ansatz = _survey(equation, spare)
    if not ansatz.dimension:
        return []
    curve, denominator = equation.shift.curve, univariate_to_pari(ansatz.denominator)

    def basis(prime: Prime) -> tuple[tuple[int, ...], Gen]:
        kernel = _kernel(equation, prime, denominator, ansatz.order, spare)
        if len(kernel) != ansatz.dimension:
            raise Unlucky("the dimension differs from the first prime's")
        return _echelon_form([P.concat(weights.Vecrev()) for P, weights in kernel])

    _, scalars = lift(curve.field, basis, prime_bits(_unknowns(equation, ansatz.order)))
    size, width = dimension(ansatz.order), len(scalars) // ansatz.dimension
    solutions = []
    for row in (scalars[i : i + width] for i in range(0, len(scalars), width)):
        f = Function.quotient(Polynomial.from_coefficients(curve, row[:size]), ansatz.denominator)
        solutions.append((f, row[size:][::-1]))
    if not all(equation.has_solution(*solution) for solution in track(solutions, "substituting")):
        raise Unlucky("not a solution")
    return solutions


def rational_solutions(equation: Equation) -> list[Solution]:
    """Return a basis in reduced echelon form; the solutions whose weights are all zero come first."""
    if not equation.order and not equation.right_sides:
        return []
    return persist(lambda spare: _solve(equation, spare))

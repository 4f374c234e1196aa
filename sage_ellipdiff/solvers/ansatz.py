"""The paper's search for Θ: substitute P/Q·Θ with unknown parameters, and eliminate P by a Gröbner basis."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any

from .._sage import PolynomialRing, Univariate, matrix
from ..curve.divisors import reduce_divisor, vertical
from ..curve.functions import Function, over_common_denominator
from ..curve.places import Place
from ..curve.polynomials import Polynomial
from ..fields.extensions import Extension, Map
from ..progress import track
from .bounds import universal_divisor
from .equation import Equation

# A polynomial in the parameters whose coefficients are functions, by exponents of (λ, α, s).
Parametric = dict[tuple[int, ...], Function]


def _basis(equation: Equation) -> list[Function]:
    """Return a basis of L(D + O), with D the universal divisor: it holds every f/Θ."""
    shift, curve = equation.shift, equation.shift.curve
    poles = [(orbit.base + shift.multiple(n), e) for orbit, n, e in universal_divisor(equation)]
    f, total = reduce_divisor(curve, poles)
    denominator = f * vertical(total)
    order = denominator.order + dict(poles).get(Place.at(curve.origin), 0) + 1
    monomials = [Polynomial.from_coefficients(curve, [0] * k + [1]) for k in range(order)]
    if total:  # the denominator has one zero too many, so the numerator has it too
        monomials = [g - g(-total) for g in monomials[1:]]
    return [Function.quotient(g) / denominator for g in monomials]


def _times(left: Parametric, right: Parametric) -> Parametric:
    product: Parametric = {}
    for e, f in left.items():
        for k, g in right.items():
            key = tuple(i + j for i, j in zip(e, k))
            product[key] = product[key] + f * g if key in product else f * g
    return product


def _conditions(equation: Equation, basis: Sequence[Function], top: Parametric, bottom: Parametric, ring: Any) -> list[Any]:
    """Return the equations in the ring's variables c_k, λ, α, s under which Σ c_k·basis[k]·Θ is a solution."""
    shift, zero = equation.shift, Function.of(equation.shift.curve, 0)
    columns: dict[tuple[int, ...], Function] = defaultdict(lambda: zero)
    for i, a in enumerate(equation.coefficients):
        factor: Parametric = {(0, 0, 0): Function.quotient(a)}
        for j in range(equation.order if a else 0):
            factor = _times(factor, {e: shift(f, j) for e, f in (top if j < i else bottom).items()})
        for k, g in enumerate(basis if a else ()):
            moved = shift(g, i)
            for e, f in factor.items():
                columns[(*(int(n == k) for n in range(len(basis))), *e)] += f * moved
    monomials, functions = zip(*sorted(((ring.monomial(*e), f) for e, f in columns.items()), key=lambda t: t[0], reverse=True))
    numerators, _ = over_common_denominator(functions)
    order = max(g.order for g in numerators)
    # Most of the elimination is linear, and Sage's matrices do that part faster than Singular.
    rows = matrix(ring.base_ring(), [g.coefficients(order) for g in numerators]).transpose().echelon_form()
    return [sum(c * m for c, m in zip(row, monomials)) for row in rows if row]


def _eliminant(ideal: Any, variable: Any) -> Univariate:
    others = [x for x in ideal.ring().gens() if x != variable]
    return ideal.elimination_ideal(others).gen(0).univariate_polynomial(PolynomialRing(ideal.base_ring(), "x"))


def _parameter_ideal(conditions: Sequence[Any], unknowns: Sequence[Any]) -> Any:
    """Return the ideal of the (λ, α, s) at which conditions that are linear in the unknowns have a nonzero solution.

    It is the annihilator of the module that they present. One basis of that module is many times faster than one
    elimination for each unknown that could be 1.
    """
    ring = unknowns[0].parent()
    module = ring.ideal([*conditions, *(a * b for a, b in combinations_with_replacement(unknowns, 2))])
    annihilator = ring.ideal(module.groebner_basis("libsingular:std")).quotient(ring.ideal(unknowns))
    parameters = PolynomialRing(ring.base_ring(), ring.variable_names()[len(unknowns) :])
    return parameters.ideal([parameters(g.subs(dict.fromkeys(unknowns, ring.zero()))) for g in annihilator.gens()])


def _points(ideal: Any, extension: Extension) -> Iterator[tuple[Extension, Map, list[Any]]]:
    """Yield the zeros of an ideal of dimension zero, up to conjugacy."""
    partial: list[tuple[Extension, Map, list[Any]]] = [(extension, extension.inner, [])]
    for variable in ideal.ring().gens():
        eliminant, grown = _eliminant(ideal, variable), []
        for current, into, values in partial:
            for factor, _ in PolynomialRing(current.inner, "x")([into(c) for c in eliminant.list()]).factor():
                larger, lift, root = current.adjoin(factor)
                grown.append((larger, lambda c, f=into, g=lift: g(f(c)), [*map(lift, values), root]))
        partial = grown
    for current, into, values in partial:
        ring = PolynomialRing(current.inner, ideal.ring().variable_names())
        if not any(ring({e: into(c) for e, c in g.dict().items()})(*values) for g in ideal.gens()):
            yield current, into, values


def _specialise(family: Parametric, into: Map, values: Sequence[Any]) -> Function:
    curve = next(iter(family.values())).curve.map(into)
    total = Function.of(curve, 0)
    for exponents, f in family.items():
        term = f.map(curve, into)
        for value, e in zip(values, exponents):
            term *= value**e
        total += term
    return total


def theta_candidates(equation: Equation, extension: Extension) -> Iterator[tuple[Extension, Map, Function]]:
    """Yield, up to conjugacy, the certificate of each Θ that has a rational multiple among the solutions.

    Each comes with its field and the map into it from the equation's field.
    """
    curve, delta, basis = equation.shift.curve, equation.shift.delta, _basis(equation)
    ring = PolynomialRing(curve.field, [f"c{k}" for k in range(len(basis))] + ["multiplier", "alpha", "slope"])
    *unknowns, _, alpha, slope = ring.gens()
    one, u = Function.of(curve, 1), Function.of(curve, [0, 1])
    # A line of slope s through -δ meets the curve again at P and at δ - P, whose abscissa is α.
    chord = (curve.cubic(alpha) - delta.y**2) // (alpha - delta.u)
    on_curve = slope * (2 * delta.y - slope * (alpha - delta.u)) + chord
    families: list[tuple[Parametric, Parametric, list[Any]]] = [
        ({(1, 0, 0): one}, {(0, 0, 0): one}, [alpha, slope]),  # P = O
        ({(1, 0, 0): vertical(delta)}, {(0, 0, 0): one}, [alpha, slope]),  # P = δ
        ({(1, 0, 0): Function.of(curve, delta.y, 1), (1, 0, 1): -vertical(delta)}, {(0, 0, 0): u, (0, 1, 0): -one}, [on_curve]),
    ]
    for top, bottom, constraints in track(families, "Gröbner bases"):
        ideal = _parameter_ideal([*_conditions(equation, basis, top, bottom, ring), *constraints], unknowns)
        for field, into, values in () if ideal.is_one() else _points(ideal, extension):
            yield field, into, _specialise(top, into, values) / _specialise(bottom, into, values)

"""The default method for hyperexponential solutions: search, divide by what was found, and go on with the cofactor.

Let R be the least common left multiple of the solutions found, and L = Q·R. Any other solution h gives the solution
R(h) of Q in the same class. Q's classes are complete by induction, and the rational solver settles each. So the
list is proved complete, whatever the primes of the search were.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from ..curve.functions import Function
from ..curve.normal_form import NormalForm
from ..curve.places import least_denominator
from ..fields.extensions import Extension
from ..modular.primes import Unlucky, persist
from ..runtime.progress import track
from . import subspaces
from .bounds import allows_jumps, degree_bound
from .classes import SolutionClass, class_spanned_by, whole_class
from .conjugates import lclm_of_conjugates
from .equation import Equation
from .ore import Ore
from .rational import rational_solutions
from .reduced import Search
from .search import OrderTooLow, blind_orders, propose


def _classes_up_to(equation: Equation, base: Extension, order: int, spare: int) -> list[SolutionClass]:
    """Return the classes that one search finds, substituted exactly. None at all is a proof that none fits it."""
    found = []
    for proposal in track(propose(Search(equation, 1, order, order, spare), subspaces.classes, base), "substituting"):
        extension, (r,) = proposal.extension, proposal.tail
        extended = equation.map(extension)
        if not extended.has_certificate(r):
            raise Unlucky("not a solution")
        found.append(
            class_spanned_by(extension, [r]) if proposal.dimension == 1 else whole_class(extended, extension, r)
        )
    return found


def dimension(classes: Sequence[SolutionClass]) -> int:
    return sum(c.dimension * c.extension.degree for c in classes)


def _missing(equation: Equation, base: Extension, found: list[SolutionClass], with_jumps: bool) -> Iterator[Function]:
    """Yield the certificates of solutions that are not in the span of those found, if there are any."""
    if dimension(found) == equation.order:
        return
    shift = equation.shift
    one = Function.of(shift.curve, 1)
    factors = [(c.extension, Ore(shift.map(c.extension), [-r, r**0])) for c in found for r in c.certificates]
    right = lclm_of_conjugates(shift, factors)
    # A monic factor would leave its denominators in the cofactor, shifted and so of great height.
    right = right.scaled(Function.quotient(least_denominator(right.coefficients[0])))
    left, remainder = equation.operator.quo_rem(right)
    if remainder or right.order != dimension(found):
        raise Unlucky("the solutions are dependent")
    cofactor = Equation.normalised(shift, left.coefficients)
    for candidate in (hyperexponential_classes if with_jumps else pseudo_rational_classes)(cofactor, base):
        extension, r = candidate.extension, candidate.certificates[0]
        over = shift.map(extension)
        images = [one.map(over.curve, extension)]
        if candidate.dimension > 1:
            images = [g for g, _ in rational_solutions(cofactor.map(extension).twisted(r))]
        twisted = Equation.normalised(over, right.map(over, extension).twisted(r).coefficients, images)
        yield from (r * over(f) / f for f, weights in rational_solutions(twisted) if any(weights))


def _solve(equation: Equation, base: Extension, with_jumps: bool, spare: int) -> list[SolutionClass]:
    """Return classes that hold all solutions; without ``with_jumps``, all pseudo-rational ones."""
    found: list[SolutionClass] = []
    order = 0
    for order in blind_orders(equation, 1):
        try:
            found = _classes_up_to(equation, base, order, spare)
        except OrderTooLow:
            continue
        if found:
            break
    if found:
        if (missing := next(_missing(equation, base, found, with_jumps), None)) is None:
            return found
        order = max(order, missing.order) + 1
    elif (order := degree_bound(equation, with_jumps) + 1) <= 0:
        return []
    for attempt in count():
        try:
            larger = _classes_up_to(equation, base, order, spare)
        except OrderTooLow:
            if attempt > 3:
                raise Unlucky("spurious relations") from None
            order *= 2
            continue
        if not larger and not found:
            return []
        if dimension(larger) <= dimension(found):
            raise Unlucky("the primes hide a solution")
        found = larger
        if (missing := next(_missing(equation, base, found, with_jumps), None)) is None:
            break
        order = max(order, missing.order) + 1
    return found


def hyperexponential_classes(equation: Equation, base: Extension, with_jumps: bool = True) -> list[SolutionClass]:
    """Return one class of hyperexponential solutions from each Galois orbit."""
    if equation.order == 1:
        trail, lead = equation.coefficients
        return [class_spanned_by(base, [Function.quotient(-trail, lead)])]
    return persist(lambda spare: _solve(equation, base, with_jumps, spare)) if equation.order else []


def without_jumps(equation: Equation, classes: Sequence[SolutionClass]) -> list[SolutionClass]:
    """Keep the classes of an equation's solutions that are pseudo-rational."""
    # A certificate over a large field is harder to factor than the equation.
    if any(c.extension.degree > 1 for c in classes) and not allows_jumps(equation):
        return list(classes)
    return [c for c in classes if not NormalForm.of(equation.shift.map(c.extension), c.certificates[0]).jumps]


def pseudo_rational_classes(equation: Equation, base: Extension) -> list[SolutionClass]:
    """Return one class of pseudo-rational solutions from each Galois orbit."""
    return without_jumps(equation, hyperexponential_classes(equation, base, with_jumps=False))

"""The default method: find the classes modulo primes, lift one certificate of each, and substitute it exactly."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

from .._sage import Gen, PolynomialRing, Scalar, pari
from ..curve.functions import Function
from ..curve.normal_form import NormalForm
from ..curve.polynomials import Polynomial
from ..fields.extensions import Extension
from ..modular.lifting import lift
from ..modular.primes import Prime, Unlucky, images, persist, random
from ..modular.samples import prime_bits
from ..runtime.progress import track
from .bounds import allows_jumps, degree_bound
from .classes import SolutionClass, class_spanned_by, whole_class
from .eigenvectors import ReducedEquation
from .equation import Equation

LEAD = 2  # the votes by which a count of solutions must lead

# Classes of one shape are lifted together: the dimension, and the lengths of a, b, d in (a + b·y)/d.
Shape = tuple[int, ...]

# Conjugate vectors c_j, told apart by numbers t_j, are packed over the base field as m = Π (x - t_j) and
# Σ c_j·m/(x - t_j). So nothing has to be matched from one prime to the next.
_pack = pari("""(C, degrees, weights, one) ->
    my(T = [c * weights[1..#c]~ | c <- C], m, total = 0, part);
    m = prod(j = 1, #C, if(degrees[j] > 1, charpoly(T[j]), 'x - T[j])) * one;
    if(!issquarefree(m), return([]));
    for(j = 1, #C,
        part = concat([c * Vecrev(m \\ ('x - T[j])) | c <- C[j]]);
        total += if(degrees[j] > 1, [trace(c * T[j]^0) | c <- part], part));
    concat(Vecrev(m), total)""")


class _BoundTooLow(Exception):
    """A solution exists whose certificate is over the bound."""


def _survey(equation: Equation, bound: int, spare: int) -> tuple[int, int]:
    """Return the dimension of the solutions and the pole order that their certificates need, by a vote of primes."""

    def count(prime: Prime) -> tuple[int, int | None]:
        reduced = ReducedEquation(equation, prime, bound + 1, spare)
        spaces = reduced.eigenspaces(prove=True)
        orders = [reduced.certificate_order(space) for space in spaces]
        total = sum(space.dimension * space.degree for space in spaces)
        return total, None if None in orders else max([0, *filter(None, orders)])

    votes: Counter[tuple[int, int | None]] = Counter()
    stream = images(equation.shift.curve.field, count, prime_bits(2 * equation.order * (bound + 1)))
    while True:
        _, (total, order) = next(stream)
        if not total:
            return 0, 0  # one prime is a proof
        votes[total, order] += 1
        if 2 * votes[total, order] - sum(votes.values()) >= LEAD:
            if order is None:
                raise _BoundTooLow
            return total, order


def _packed_certificates(reduced: ReducedEquation, weights: Gen) -> tuple[tuple[tuple[Shape, int], ...], Gen]:
    groups: dict[Shape, list[tuple[Gen, int]]] = defaultdict(list)
    for space in reduced.eigenspaces(prove=False):
        parts = reduced.certificate(space)
        groups[(space.dimension, *map(len, parts))].append((parts.concat(), space.degree))
    shapes, packed = [], pari([])
    for shape, members in sorted(groups.items()):
        vectors, degrees = zip(*members)
        vector = _pack(vectors, degrees, weights, pari.Mod(1, reduced.prime.p))
        if not len(vector):
            raise Unlucky("the weights do not tell two classes apart")
        shapes.append((shape, sum(degrees)))
        packed = packed.concat(vector)
    return tuple(shapes), packed


def _unpack(
    base: Extension, scalars: Iterator[Scalar], count: int, width: int
) -> Iterator[tuple[Extension, list[Scalar]]]:
    """Yield one vector of each Galois orbit, over the field that it generates."""
    ring = PolynomialRing(base.inner, "x")
    separating = ring(list(islice(scalars, count + 1)))
    numerators = [ring(list(islice(scalars, count))) for _ in range(width)]
    if not separating.is_squarefree():
        raise Unlucky("wrong reconstruction")
    for factor, _ in separating.factor():
        extension, into, root = base.adjoin(factor)
        powers = root.powers(count)
        *values, slope = (
            sum(into(c) * t for c, t in zip(f.padded_list(count), powers))
            for f in (*numerators, separating.derivative())
        )
        scale = ~slope
        yield extension.smallest([c * scale for c in values])[:2]


def _solve(equation: Equation, base: Extension, bound: int, spare: int) -> list[SolutionClass]:
    total, order = _survey(equation, bound, spare)
    if not total:
        return []
    weights = pari([random.randrange(1, 16 * spare) for _ in range(3 * order + 3)])
    shapes, scalars = lift(
        base.inner,
        lambda prime: _packed_certificates(ReducedEquation(equation, prime, order, spare), weights),
        prime_bits(2 * equation.order * order),
    )
    if sum(shape[0] * count for shape, count in shapes) != total:
        raise Unlucky("the primes disagree on the dimension")
    stream, classes = iter(scalars), []
    for (dimension, *lengths), count in track(shapes, "substituting"):
        for extension, vector in _unpack(base, stream, count, sum(lengths)):
            extended, entries = equation.map(extension), iter(vector)
            a, b, d = (list(islice(entries, length)) for length in lengths)
            r = Function.quotient(Polynomial.of(extended.shift.curve, a, b), d)
            if not extended.has_certificate(r):
                raise Unlucky("not a solution")
            classes.append(class_spanned_by(extension, [r]) if dimension == 1 else whole_class(extended, extension, r))
    if sum(c.dimension * c.extension.degree for c in classes) < total:
        raise Unlucky("a class is smaller than its reduction")
    return classes


def _classes_up_to(equation: Equation, base: Extension, bound: int, is_full_bound: bool) -> list[SolutionClass]:
    def attempt(spare: int) -> list[SolutionClass]:
        try:
            return _solve(equation, base, bound, spare)
        except _BoundTooLow:
            if is_full_bound:
                raise Unlucky("spurious relations") from None
            return hyperexponential_classes(equation, base)

    return persist(attempt) if bound >= 0 else []


def hyperexponential_classes(equation: Equation, base: Extension) -> list[SolutionClass]:
    """Return one class of hyperexponential solutions from each Galois orbit."""
    if equation.order == 1:
        trail, lead = equation.coefficients
        return [class_spanned_by(base, [Function.quotient(-trail, lead)])]
    return _classes_up_to(equation, base, degree_bound(equation, with_jumps=True), True) if equation.order else []


def pseudo_rational_classes(equation: Equation, base: Extension) -> list[SolutionClass]:
    """Return one class of pseudo-rational solutions from each Galois orbit."""
    if equation.order < 2:
        classes = hyperexponential_classes(equation, base)
    else:
        classes = _classes_up_to(equation, base, degree_bound(equation, with_jumps=False), False)
    if not classes or not allows_jumps(equation):
        return classes
    return [c for c in classes if not NormalForm(equation.shift.map(c.extension), c.certificates[0]).jumps]

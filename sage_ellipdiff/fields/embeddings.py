"""Complex embeddings of number fields, each named by its index among the roots of the defining polynomial.

Roots are told apart by interval arithmetic. Comparing them in ``QQbar`` would build their splitting field.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, count
from typing import Any

from sage.misc.latex import latex_variable_name
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.number_field.number_field import NumberField, NumberField_quadratic

from .._sage import AA, QQ, Field, PolynomialRing, QQbar, Scalar, Univariate, quiet_root_isolation

RING = PolynomialRing(QQ, "x")
EASY_TO_FACTOR = 10**40


def defining_polynomial(field: Field) -> Univariate:
    """Return the polynomial in x of an absolute field. Its root is ``field.gen()``, for QQ too."""
    return RING([-1, 1] if field is QQ else field.polynomial().list())


def _interval_fields() -> Iterator[Any]:
    return (ComplexIntervalField(64 << k) for k in count())


@cache
def roots(polynomial: Univariate) -> tuple[Scalar, ...]:
    """Return the roots of an irreducible polynomial: real ones first, then by falling real and imaginary part."""
    found = polynomial.roots(QQbar, multiplicities=False)
    for intervals in _interval_fields():
        centres = [intervals(z).center() for z in found]
        grid = (1 + max(map(abs, centres))) >> (intervals.prec() // 2)
        cells = [((z.real() / grid).round(), (z.imag() / grid).round()) for z in centres]
        if all(max(abs(a - c), abs(b - d)) > 4 for (a, b), (c, d) in combinations(cells, 2)):
            break
    order = sorted(range(len(found)), key=lambda i: (cells[i][1] != 0, -cells[i][0], -cells[i][1]))
    return tuple(found[i] if cells[i][1] else AA(found[i]) for i in order)


def locate(polynomial: Univariate, approximate: Callable[[Any], Any]) -> int:
    """Return the index of the root that ``approximate`` encloses in any given interval field."""
    fields = _interval_fields()
    candidates = list(enumerate(roots(polynomial)))
    while len(candidates) > 1:
        intervals = next(fields)
        value = approximate(intervals)
        candidates = [(i, z) for i, z in candidates if intervals(z).overlaps(value)]
    return candidates[0][0]


def enclose(element: Scalar, index: int, intervals: Any) -> Any:
    """Return an interval around the image of an element under an embedding of its field."""
    root = intervals(roots(defining_polynomial(element.parent()))[index])
    return sum((intervals(c) * root**i for i, c in enumerate(element.list())), intervals(0))


def restrict(index: int, element: Scalar, polynomial: Univariate) -> int:
    """Return the root of its minimal polynomial to which an embedding sends an element."""
    return locate(polynomial, lambda intervals: enclose(element, index, intervals))


def is_embedded(field: Field) -> bool:
    """Tell whether a field comes with a complex embedding of its own."""
    return field is QQ or (field.is_absolute() and _generator_image(field) is not None)


def _generator_image(field: Field) -> Scalar | None:
    value = field.gen()
    while (embedding := value.parent().coerce_embedding()) is not None:
        value = embedding(value)
        if not hasattr(value.parent(), "defining_polynomial"):
            return value if ComplexIntervalField().has_coerce_map_from(value.parent()) else None
    return None


@cache
def own_index(field: Field) -> int:
    """Return the embedding of an absolute field: the one it comes with, else the first."""
    image = None if field is QQ else _generator_image(field)
    return 0 if image is None else locate(defining_polynomial(field), lambda intervals: intervals(image))


class LargeQuadraticField(NumberField_quadratic):
    """An embedded quadratic field whose discriminant is too large to factor.

    Sage's constructor factors it only to see whether it is -4, and does not finish on a Lamé equation's field.
    """

    def __init__(self, polynomial: Univariate, name: str, index: int) -> None:
        self._arguments, self._is_built = (polynomial, name, index), False
        root = roots(polynomial)[index]
        super().__init__(polynomial, name, latex_variable_name(name), check=False, embedding=(root.parent(), root))
        self._is_built = True

    def discriminant(self, v: Any = None) -> Scalar:
        return super().discriminant(v) if self._is_built else self._D

    def __reduce__(self) -> tuple[Any, ...]:
        return embedded_field, self._arguments


@cache
def embedded_field(polynomial: Univariate, name: str, index: int) -> Field:
    """Return the number field whose generator is the root with this index."""
    if polynomial.degree() == 2 and abs(polynomial.discriminant().numerator()) > EASY_TO_FACTOR:
        return LargeQuadraticField(polynomial, name, index)
    with quiet_root_isolation():
        return NumberField(polynomial, name, embedding=roots(polynomial)[index], check=False)

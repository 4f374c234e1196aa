"""Places and divisors as users see them."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from sage.schemes.generic.divisor import Divisor_curve
from sage.structure.sage_object import SageObject

from ._sage import ZZ, SageFunction, SagePoint
from .boundary.formatting import Writer, join_sum
from .boundary.model import Coordinates, Model
from .boundary.values import to_function, to_points
from .curve import places
from .curve.functions import Function
from .curve.polynomials import Polynomial
from .fields.extensions import Extension


class Place(SageObject):
    r"""
    A Galois orbit of points. It prints as a point, or as equations for its points.

    EXAMPLES::

        sage: from sage_ellipdiff import examples
        sage: [place for place, _ in examples.algebra()("u*S - v").singularities()]
        [O, {u = 0}, {u^3 + 15 = v = 0}]
    """

    def __init__(self, coordinates: Coordinates, place: places.Place) -> None:
        self._coordinates, self._place = coordinates, place

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Place) and (self._coordinates, self._place) == (other._coordinates, other._place)

    def __hash__(self) -> int:
        return hash(self._place)

    def __reduce__(self) -> tuple[Any, ...]:
        from .storage import reduce_place

        return reduce_place(self)

    def _equations(self) -> list[Polynomial]:
        place = self._place
        if place.is_origin:
            raise ValueError("O is the point at infinity, and has no affine equations")
        modulus = Polynomial.of(place.curve, place.modulus)
        if place.branch is None:
            return [modulus]
        return [modulus, place.equation if place.degree > 1 else Polynomial.of(place.curve, -place.trace.y, 1)]

    def _write(self, typeset: bool) -> str:
        writer = Writer(self._coordinates, typeset)
        if self._place.degree == 1:
            return writer.point(self._place.trace)
        text = " = ".join([*map(writer.polynomial, self._equations()), "0"])
        return rf"\left\{{{text}\right\}}" if typeset else f"{{{text}}}"

    def _repr_(self) -> str:
        return self._write(typeset=False)

    def _latex_(self) -> str:
        return self._write(typeset=True)

    def degree(self) -> int:
        r"""
        Return the number of points.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: [place.degree() for place, _ in examples.algebra()("u*S - v").singularities()]
            [1, 2, 3]
        """
        return ZZ(self._place.degree)

    def point(self) -> SagePoint:
        r"""
        Return the point of a place of degree one.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.paper("pseudo-rational-2").universal_divisor()[0][0].point()
            (1/4 : 31/8 : 1)
        """
        if self._place.degree > 1:
            raise ValueError(f"a place of degree {self._place.degree} is not one point; see equations()")
        return self._coordinates.sage_point(self._place.trace)

    def equations(self) -> list[SageFunction]:
        r"""
        Return generators of the ideal of an affine place.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("S - v").singularities()[1][0].equations()
            [u^3 + 15, v]
        """
        return [self._coordinates.to_sage(Function.quotient(g)) for g in self._equations()]

    def sage_place(self) -> Any:
        r"""
        Return the place of Sage's function field; its ``prime_ideal()`` is Sage's ideal.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("S - v").singularities()[1][0].sage_place()
            Place (u^3 + 15, v)
        """
        field = self._coordinates.function_field
        if self._place.is_origin:
            return field.maximal_order_infinite().decomposition()[0][0].place()
        return field.maximal_order().ideal(self.equations()).place()


class Divisor(list):
    r"""
    A list of pairs ``(place, multiplicity)``.

    EXAMPLES::

        sage: from sage_ellipdiff import examples
        sage: examples.paper("pseudo-rational-2").universal_divisor()
        [((1/4, 31/8), 1)]
        sage: latex(examples.lame(1).universal_divisor())
        \left[\left(1, 4\right)\right]
    """

    def _latex_(self) -> str:
        prefixes = {1: "", -1: "-"}
        return join_sum(rf"{prefixes.get(n, n)}\left[{place._latex_()}\right]" for place, n in self)

    def degree(self) -> int:
        r"""
        Return the number of points, with multiplicity.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.paper("pseudo-rational-1").universal_divisor().degree()
            3
        """
        return ZZ(sum(place.degree() * n for place, n in self))


def _from_sage_place(model: Model, place: Any) -> places.Place:
    if place.function_field() is not model.coordinates.function_field:
        raise ValueError(f"cannot mix algebras: {place} is not a place of {model.coordinates.function_field}")
    if place.is_infinite_place():
        return places.Place.at(model.shift.curve.origin)
    generators = [to_function(model, g).numerator for g in place.prime_ideal().gens() if g]
    return next(
        q for q in places.candidate_places(generators[:1], generators) if all(q.valuation(g) > 0 for g in generators)
    )


def _pairs(divisor: Any) -> list[tuple[Any, Any]]:
    if isinstance(divisor, Divisor_curve):
        divisor.support()  # fills _points; coefficient() fails unless the points were given in order
        return [(point, n) for n, point in divisor._points]
    if hasattr(divisor, "dict"):
        divisor = divisor.dict()
    try:
        pairs = [(where, n) for where, n in (divisor.items() if isinstance(divisor, Mapping) else divisor)]
    except (TypeError, ValueError):
        raise TypeError("expected a divisor, or a list of pairs (point, multiplicity)") from None
    for _, n in pairs:
        if not isinstance(n, Integral):
            raise ValueError(f"a multiplicity must be an integer, not {n!r}")
    return pairs


def to_divisor(model: Model, divisor: Any) -> tuple[Extension, list[tuple[places.Place, int]]]:
    """Convert a Sage divisor, or pairs of a point or place and a multiplicity."""
    given, points = [], []
    for where, n in _pairs(divisor):
        if isinstance(where, Place):
            if where._coordinates != model.coordinates:
                raise ValueError(f"cannot mix algebras: {where} is a place of {where._coordinates.sage_curve}")
            given.append((where._place, int(n)))
        elif hasattr(where, "prime_ideal"):
            given.append((_from_sage_place(model, where), int(n)))
        else:
            points.append((where, int(n)))
    extension, converted, _ = to_points(model, [where for where, _ in points])
    result = [(places.Place.at(point), n) for point, (_, n) in zip(converted, points)]
    return extension, result + [(part, n) for place, n in given for part in place.split(extension)]

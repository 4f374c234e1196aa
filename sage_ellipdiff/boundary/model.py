"""The boundary between the user's Weierstrass model, in Sage's objects, and the internal one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from sage.rings.function_field.constructor import FunctionField, FunctionFieldExtension

from .._sage import QQ, EllipticCurve, Field, PolynomialRing, SageCurve, SageFunction, SagePoint, Scalar, Univariate
from ..curve.functions import Function
from ..curve.points import Curve, Point
from ..curve.polynomials import Polynomial
from ..curve.shift import Shift
from ..fields.embeddings import is_embedded, own_index
from ..fields.extensions import Extension, absolute

_by_function_field: dict[Any, Coordinates] = {}


def coordinates_of(parent: Any) -> Coordinates | None:
    """Return the coordinates of a function field that an algebra has made, and None for any other parent."""
    return _by_function_field.get(parent)


def fields_in_use() -> list[Field]:
    return [coordinates.field for coordinates in _by_function_field.values()]


def include(extension: Extension, scalars: Sequence[Scalar]) -> tuple[Scalar, ...]:
    """Map elements of the base into the field, both as the user sees them."""
    inward, outward = absolute(extension.base)[1], absolute(extension.field)[2]
    return tuple(outward(extension(inward(c))) for c in scalars)


@dataclass(frozen=True)
class Coordinates:
    """A Weierstrass model in u and v. Internally the field is absolute and y = v + (a1·u + a3)/2 replaces v."""

    field: Field
    invariants: tuple[Scalar, ...]
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        own_index(absolute(self.field)[0])  # known from now on, so that a pool's thread can pickle without PARI

    def inward(self, c: Scalar) -> Scalar:
        return absolute(self.field)[1](c)

    def outward(self, c: Scalar) -> Scalar:
        return absolute(self.field)[2](c)

    @cached_property
    def curve(self) -> Curve:
        a1, a2, a3, a4, a6 = map(self.inward, self.invariants)
        return Curve(absolute(self.field)[0], a2 + a1**2 / 4, a4 + a1 * a3 / 2, a6 + a3**2 / 4)

    @cached_property
    def offset(self) -> Univariate:
        """y - v."""
        return self.curve.ring([self.inward(self.invariants[2]), self.inward(self.invariants[0])]) / 2

    @cached_property
    def generators(self) -> tuple[Function, Function]:
        return Function.of(self.curve, [0, 1]), Function.of(self.curve, -self.offset, 1)

    @cached_property
    def sage_curve(self) -> SageCurve:
        return EllipticCurve(self.field, list(self.invariants))

    @cached_property
    def function_field(self) -> Any:
        line = FunctionField(self.field, self.names[0])
        u, v = line.gen(), PolynomialRing(line, self.names[1]).gen()
        a1, a2, a3, a4, a6 = map(line, self.invariants)
        equation = v**2 + (a1 * u + a3) * v - (u**3 + a2 * u**2 + a4 * u + a6)
        equation.is_irreducible.set_cache(True)  # Sage would factor it, which it cannot do over a relative field
        field = FunctionFieldExtension(equation, self.names[1])
        _by_function_field[field] = self
        return field

    def visible(self, f: Univariate) -> Univariate:
        """Return a polynomial in u with the user's field and variable."""
        ring = PolynomialRing(self.field, self.names[0])
        return ring(f if self.field is self.curve.field else [self.outward(c) for c in f.list()])

    def parts(self, g: Polynomial) -> tuple[Univariate, Univariate]:
        """Return the a and b, as the user sees them, with g = a + b·v."""
        return self.visible(g.a + g.b * self.offset), self.visible(g.b)

    def to_sage(self, f: Function) -> SageFunction:
        field, line = self.function_field, self.function_field.base_field()
        denominator = line(self.visible(f.denominator))
        return field(field.polynomial_ring()([line(part) / denominator for part in self.parts(f.numerator)]))

    def from_sage(self, f: SageFunction) -> Function:
        def inward(g: Univariate) -> Univariate:
            return self.curve.ring(g if self.field is self.curve.field else [self.inward(c) for c in g.list()])

        a, b = (
            Function.quotient(Polynomial.of(self.curve, inward(c.numerator())), inward(c.denominator()))
            for c in f.list()
        )
        return a + b * self.generators[1]

    def point(self, u: Scalar, v: Scalar) -> Point:
        """Return the point with these coordinates, which lie in the internal field."""
        y = v + self.offset(u)
        if y**2 != self.curve.cubic(u):
            raise ValueError(f"the point ({self.outward(u)}, {self.outward(v)}) is not on the curve: {self.sage_curve}")
        return Point(self.curve, u, y)

    def pair(self, point: Point) -> tuple[Scalar, Scalar]:
        """Return the user's coordinates of an affine point."""
        return self.outward(point.u), self.outward(point.y - self.offset(point.u))

    def sage_point(self, point: Point) -> SagePoint:
        return self.sage_curve(self.pair(point) if point else 0)

    @cache  # noqa: B019  (fields live as long as the session anyway)
    def extended(self, extension: Extension) -> Coordinates:
        return Coordinates(extension.field, include(extension, self.invariants), self.names)

    def inclusion_in(self, other: Coordinates) -> Extension | None:
        """Return the extension that makes these coordinates the other ones, if there is one."""
        extension = Extension.between(self.field, other.field) if self.names == other.names else None
        return extension if extension and self.extended(extension) == other else None


@dataclass(frozen=True)
class Model:
    """All that defines an algebra: the coordinates, δ as the user gave it, and the name of the shift."""

    coordinates: Coordinates
    delta: tuple[Scalar, ...]
    shift_name: str

    @property
    def field(self) -> Field:
        return self.coordinates.field

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.coordinates.names, self.shift_name)

    @cached_property
    def shift(self) -> Shift:
        return Shift(self.coordinates.point(*map(self.coordinates.inward, self.delta)))

    @cache  # noqa: B019
    def extended(self, extension: Extension) -> Model:
        if extension.field is self.field:
            return self
        return Model(self.coordinates.extended(extension), include(extension, self.delta), self.shift_name)

    def inclusion_in(self, other: Model) -> Extension | None:
        """Return the extension that makes this model the other one, if there is one."""
        extension = self.coordinates.inclusion_in(other.coordinates)
        return extension if extension and self.extended(extension) == other else None

    def extension_for(self, other: Coordinates) -> Extension | None:
        """Return an extension over which functions in the other coordinates make sense, if there is one."""
        if other.inclusion_in(self.coordinates):
            return Extension.trivial(self.field)
        extension = self.coordinates.inclusion_in(other)
        if extension is None and is_embedded(self.field) and is_embedded(other.field):
            mine, theirs = (Extension(QQ, field, field.one()) for field in (self.field, other.field))
            extension = Extension.between(self.field, mine.compositum(theirs, self.names)[0].field)
        return extension if extension and other.inclusion_in(self.coordinates.extended(extension)) else None

    def __str__(self) -> str:
        return f"the shift by ({self.delta[0]}, {self.delta[1]}) on {self.coordinates.sage_curve}"

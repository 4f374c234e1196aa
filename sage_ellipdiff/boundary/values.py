"""Functions, points and counts."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import reduce
from numbers import Integral
from typing import Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.function_field.element import FunctionFieldElement
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial as UnivariatePolynomial
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field
from sage.structure.element import parent

from .._sage import Scalar
from ..curve.functions import Function
from ..curve.points import Point
from ..fields.extensions import Extension
from ..solvers.ore import Ore
from .model import Coordinates, Model, coordinates_of
from .parsing import parse, power, symbols
from .scalars import exact, is_symbolic, to_scalar, to_scalars


def to_count(n: Any) -> int:
    if not isinstance(n, Integral) or n < 0:
        raise ValueError(f"expected a non-negative integer, not {n!r}")
    return int(n)


def _function_part(ore: Ore) -> Function:
    if ore.order > 0:
        raise ValueError("expected a function, not an operator of positive order")
    return ore.coefficients[0] if ore else ore.zero


def _variable(model: Model, name: str) -> Function:
    table = symbols(model)
    if name not in table:
        raise ValueError(f"unknown name {name!r}; the names here are {', '.join(table)}")
    if name == model.shift_name:
        raise ValueError(f"the shift {name} does not commute with functions; write the operator as a string or a list")
    return _function_part(table[name])


def _from_polynomial(model: Model, f: Any) -> Function:
    names, total = f.parent().variable_names(), Function.of(model.shift.curve, 0)
    for exponents, c in f.dict().items():
        term = to_function(model, c)
        for name, e in zip(names, [exponents] if isinstance(exponents, Integral) else exponents):
            if e:
                term *= _variable(model, name) ** int(e)
        total += term
    return total


def _from_symbolic(model: Model, expression: Any) -> Function:
    if expression.is_symbol():
        return _variable(model, str(expression))
    if expression.is_numeric():
        return to_function(model, expression.pyobject())
    name = getattr(expression.operator(), "__name__", "")
    if name in ("add_vararg", "mul_vararg"):
        parts = (_from_symbolic(model, part) for part in expression.operands())
        return reduce(operator.add if name == "add_vararg" else operator.mul, parts)
    if name == "pow" and (expression.variables() or expression.operands()[1].is_integer()):
        return _function_part(
            power(*(Ore(model.shift, [_from_symbolic(model, part)]) for part in expression.operands()))
        )
    if expression.variables():
        raise ValueError(f"{expression} is not a rational function of {' and '.join(model.coordinates.names)}")
    return Function.of(model.shift.curve, to_scalar(model.field, expression))


def _mixed(model: Model, value: Any) -> ValueError:
    return ValueError(
        f"cannot mix algebras: an element of {parent(value)} is not a function on {model.coordinates.sage_curve}"
    )


def to_function(model: Model, value: Any) -> Function:
    """Convert a function over the algebra's own field, in any of the forms that users bring."""
    coordinates = model.coordinates
    if parent(value) is coordinates.function_field:
        return coordinates.from_sage(value)
    if isinstance(value, str):
        return _function_part(parse(model, value))
    if other := coordinates_of(parent(value)):
        if inclusion := other.inclusion_in(coordinates):
            return other.from_sage(value).map(coordinates.curve, inclusion)
        raise _mixed(model, value)
    if is_symbolic(value):
        return _from_symbolic(model, value)
    if isinstance(value, FunctionFieldElement):
        if value.parent().degree() > 1:
            raise _mixed(model, value)
        value = value.element()
    if isinstance(value, FractionFieldElement):
        return to_function(model, value.numerator()) / to_function(model, value.denominator())
    if isinstance(value, (UnivariatePolynomial, MPolynomial)):
        return _from_polynomial(model, value)
    if isinstance(ore := getattr(value, "_ore", None), Ore):
        return to_function(model, value.parent()._model.coordinates.to_sage(_function_part(ore)))
    return Function.of(coordinates.curve, to_scalar(model.field, value))


def to_function_over_extension(model: Model, value: Any) -> tuple[Extension, Function]:
    """Convert a function that may lie over a larger field, as the certificate of a solution does."""
    other = coordinates_of(parent(value))
    extension = (model.extension_for(other) if other else None) or Extension.trivial(model.field)
    if hasattr(value, "absolute_minpoly"):
        extension = to_scalars(model.field, [value], model.names)[0]
    return extension, to_function(model.extended(extension), value)


def point_coordinates(value: Any) -> Sequence[Any]:
    """Return the affine coordinates of a Sage point or a tuple, and nothing for O."""
    if isinstance(value, Integral) and value == 0:
        return ()
    if not isinstance(value, (EllipticCurvePoint_field, tuple, list)) or len(parts := list(value)) not in (2, 3):
        raise TypeError(f"expected a point of the curve or a pair of coordinates, not {value!r}")
    parts = [exact(c) for c in parts]
    if len(parts) == 2:
        return parts
    if not parts[2] and (parts[0] or not parts[1]):
        raise ValueError(f"the point {value} is not on the curve")
    return [c / parts[2] for c in parts[:2]] if parts[2] else ()


def point_from_scalars(coordinates: Coordinates, scalars: Sequence[Scalar], given: Any) -> Point:
    """Return the point with these coordinates. A Sage point must come from the same curve, not just lie on it."""
    point = coordinates.point(*scalars) if scalars else coordinates.curve.origin
    if scalars and isinstance(given, EllipticCurvePoint_field):
        invariants = [to_scalar(coordinates.field, c) for c in given.curve().ainvs()]
        if invariants != [*map(coordinates.inward, coordinates.invariants)]:
            raise ValueError(f"the point {given} is not on the curve: it belongs to {given.curve()}")
    return point


def to_points(
    model: Model, values: Sequence[Any], numbers: Sequence[Any] = ()
) -> tuple[Extension, list[Point], list[Scalar]]:
    """Convert points, and further numbers, into one extension. An integer k stands for k·δ."""
    pairs = [() if isinstance(value, Integral) else point_coordinates(value) for value in values]
    extension, scalars = to_scalars(model.field, [*(c for pair in pairs for c in pair), *numbers], model.names)
    extended, stream = model.extended(extension), iter(scalars)
    points = [
        extended.shift.multiple(int(value))
        if isinstance(value, Integral)
        else point_from_scalars(extended.coordinates, [next(stream) for _ in pair], value)
        for value, pair in zip(values, pairs)
    ]
    return extension, points, list(stream)


def to_point(model: Model, value: Any) -> tuple[Extension, Point]:
    extension, (point,), _ = to_points(model, [value])
    return extension, point

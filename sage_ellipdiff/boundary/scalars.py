"""Exact numbers, and the field that they need."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce
from typing import Any

from sage.categories.number_fields import NumberFields
from sage.structure.element import Element

from .._sage import QQ, ZZ, Field, QQbar, Scalar
from ..fields.embeddings import RING, embedded_field, is_embedded, locate
from ..fields.extensions import Extension, absolute


def is_symbolic(value: Any) -> bool:
    # The symbolic ring is optional in passagemath, so it is not imported.
    return isinstance(value, Element) and hasattr(value, "operands") and hasattr(value, "pyobject")


def exact(value: Any) -> Scalar:
    """Return a Sage element for an exact number of characteristic zero."""
    if is_symbolic(value):
        for part in value.operands() or ([value.pyobject()] if value.is_numeric() else []):
            exact(part)
        return value
    is_sage = isinstance(value, Element)
    if not is_sage and isinstance(value, numbers.Rational):
        return ZZ(int(value.numerator)) / ZZ(int(value.denominator))
    if not value.parent().is_exact() if is_sage else isinstance(value, (numbers.Complex, Decimal)):
        raise ValueError(f"{value} is an inexact, floating-point value; use exact numbers such as 3/2")
    if not is_sage or not hasattr(value.parent(), "characteristic"):
        raise TypeError(f"expected an exact number, not {type(value).__name__}")
    if value.parent().characteristic():
        raise ValueError(f"{value} lies in {value.parent()}, of finite characteristic; a number field is needed")
    return value


def to_scalar(field: Field, value: Any) -> Scalar:
    """Return a number of the user's field as an element of its absolute form."""
    value = exact(value)
    inclusion = Extension.between(value.parent(), field) if value.parent() in NumberFields() else None
    if inclusion is not None:
        return inclusion(absolute(inclusion.base)[1](value))
    try:
        if is_embedded(field) and field is not QQ and (is_symbolic(value) or QQbar.has_coerce_map_from(value.parent())):
            value = _in_own_field(QQbar(value))
            if inclusion := Extension.between(value.parent(), field):
                return inclusion(value)
        return absolute(field)[1](field(value))
    except (TypeError, ValueError, NotImplementedError):
        raise ValueError(f"{value} is not in the algebra's field of constants, {field}") from None


def _in_own_field(z: Scalar) -> Scalar:
    polynomial = RING(z.minpoly().list())
    if polynomial.degree() == 1:
        return -polynomial[0]
    scale = polynomial.denominator()
    integral = polynomial(RING.gen() / scale).monic()
    return embedded_field(integral, "a", locate(integral, lambda intervals: intervals(z) * scale)).gen() / scale


def _all_in(field: Field, values: Sequence[Scalar]) -> list[Scalar] | None:
    try:
        return [to_scalar(field, value) for value in values]
    except ValueError:
        return None


def to_scalars(base: Field, values: Sequence[Any], taken: Sequence[str]) -> tuple[Extension, list[Scalar]]:
    """Return an extension that holds the numbers, preferring a field of theirs, and the numbers in it."""
    values = [exact(value) for value in values]
    for field in dict.fromkeys([base, *(c.parent() for c in values if c.parent() in NumberFields())]):
        if (extension := Extension.between(base, field)) and (scalars := _all_in(field, values)) is not None:
            return extension, scalars
    try:
        values = [_in_own_field(QQbar(c)) if c.parent() is not base else c for c in values]
    except (TypeError, ValueError, NotImplementedError):
        raise ValueError(f"the numbers {tuple(values)} do not lie in one extension of {base}") from None
    inner = absolute(base)[0]
    fields = [
        Extension(QQ, field, field.one()) for field in (inner, *(c.parent() for c in values if c.parent() is not base))
    ]
    joint = reduce(lambda left, right: left.compositum(right, taken)[0], fields)
    extension = Extension.between(base, joint.embedded(joint.index, [*taken, *map(str, base.gens())])[0].field)
    if extension is None:
        raise ArithmeticError("a compositum does not contain its base")
    return extension, [to_scalar(extension.field, c) for c in values]

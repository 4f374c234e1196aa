"""From a curve of bidegree (2, 2) to the algebra of its QRT map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.categories.number_fields import NumberFields
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ._sage import QQ, ZZ, Field, PolynomialRing, SageFunction, Scalar, Univariate
from .algebra import EllipticDifferenceAlgebra, checked_names
from .boundary.model import Coordinates
from .boundary.scalars import exact, is_symbolic, to_scalar
from .curve.divisors import point_sum
from .curve.functions import Function
from .curve.places import divisor
from .curve.points import Point
from .curve.polynomials import Polynomial
from .curve.shift import torsion_order
from .fields.extensions import Extension, absolute

SEARCH_HEIGHT = 12  # of the rational x and y that are tried before the field is extended

Table = list[list[Scalar]]  # table[j][i] is the coefficient of x^i·y^j


def _read(polynomial: Any) -> tuple[Field, Table]:
    if is_symbolic(polynomial):
        polynomial = exact(polynomial).polynomial(QQ)
    if hasattr(polynomial, "denominator") and not isinstance(polynomial, MPolynomial):
        polynomial = polynomial.numerator()
    if not isinstance(polynomial, MPolynomial) or polynomial.parent().ngens() != 2:
        raise TypeError("expected a polynomial in exactly two variables, with numbers in place of all parameters")
    field = QQ if polynomial.base_ring() is ZZ else polynomial.base_ring()
    if field not in NumberFields():
        exact(field.one())
        raise ValueError(f"the coefficients must lie in QQ or a number field, not in {field}")
    if max(degrees := tuple(polynomial.degrees())) > 2 or not polynomial:
        raise ValueError(f"the polynomial must have bidegree (2, 2), not {degrees}")
    if degrees != (2, 2):
        raise ValueError(
            f"the curve has bidegree {degrees} and so genus zero; bidegree (2, 2) and genus one are needed"
        )
    return field, [[to_scalar(field, polynomial[i, j]) for i in range(3)] for j in range(3)]


def _discriminant(table: Table) -> Univariate:
    """Return the quartic in x whose square root is 2·a(x)·y + b(x)."""
    c, b, a = map(PolynomialRing(table[0][0].parent(), "x"), table)
    return b**2 - 4 * a * c


def _moved(quartic: Univariate, x: Scalar | None) -> Univariate:
    """Return the quartic in the coordinate that puts x at infinity; None stands for infinity itself."""
    return quartic if x is None else quartic(quartic.parent().gen() + x).reverse(4)


def _abscissas(table: Table) -> Iterator[Scalar | None]:
    """Yield values of x above which a rational point is likely."""
    quartic = _discriminant(table)
    small = [QQ.zero(), *(q for q in QQ.range_by_height(SEARCH_HEIGHT + 1) if q)]
    yield from (None, small[0], *sorted(quartic.roots(multiplicities=False), key=lambda x: x.list()), *small)
    c, b, a = map(quartic.parent(), table)
    for section in (a, *(c + b * y + a * y**2 for y in small)):
        yield from sorted(section.roots(multiplicities=False), key=lambda x: x.list())


def _base_point(field: Field, table: Table, names: Sequence[str]) -> tuple[Extension, Scalar | None]:
    """Return a field, and an x above which the curve has a point over it."""
    quartic, base = _discriminant(table), Extension.trivial(field)
    for x in _abscissas(table):
        if _moved(quartic, x)[4].is_square():
            return base, x
    abstract, _, root = base.adjoin(quartic.parent()([-quartic[4], 0, 1]))
    small = abstract.smallest([root])[0]
    return small.embedded(small.index, names)[0], None


def _weierstrass(quartic: Univariate, field: Field, names: Sequence[str]) -> tuple[Coordinates, Function, Function]:
    """Return a Weierstrass model of z^2 = quartic(x), with x and z on it. The x^4 has a square coefficient."""
    e, d, c, b, square = quartic.padded_list(5)
    if square:
        q = max(quartic.parent()([-square, 0, 1]).roots(multiplicities=False), key=lambda root: root.list())
        near_root = quartic.parent()([(c - b**2 / (4 * square)) / (2 * q), b / (2 * q), q])
        rest = quartic - near_root**2
        invariants = [near_root[1] / q, -near_root[0] / q, rest[1] / (4 * square), -rest[0] / (4 * square), 0 * q]
    else:
        invariants = [0 * b, c, 0 * b, b * d, b**2 * e]
    coordinates = Coordinates(field, tuple(map(absolute(field)[2], invariants)), tuple(names[:2]))
    u, v = coordinates.generators
    if not square:
        return coordinates, u * ~b, v * ~b
    return coordinates, v / u, u * (2 * q) - _evaluate(near_root, v / u)


def _evaluate(polynomial: Sequence[Scalar], f: Function) -> Function:
    return sum((f**i * c for i, c in enumerate(polynomial)), Function.of(f.curve, 0))


def _minimal(coordinates: Coordinates, functions: list[Function]) -> tuple[Coordinates, list[Function]]:
    """Pass to the minimal model over QQ, whose coefficients are small."""
    curve = coordinates.sage_curve
    minimal = Coordinates(QQ, tuple(curve.minimal_model().ainvs()), coordinates.names)
    scale, shift, _, _ = curve.isomorphism_to(minimal.sage_curve).tuple()
    scale = abs(scale)
    old_u = minimal.curve.ring([shift, scale**2])
    return minimal, [
        Function.quotient(
            Polynomial.of(minimal.curve, f.numerator.a(old_u), f.numerator.b(old_u) * scale**3), f.denominator(old_u)
        )
        for f in functions
    ]


def _sum_of_poles(f: Function) -> Point:
    return point_sum(f.curve, [(place, -n) for place, n in divisor(f).items() if n < 0])


def biquadratic_algebra(
    polynomial: Any, names: str | Sequence[str] = ("u", "v", "S")
) -> tuple[EllipticDifferenceAlgebra, SageFunction, SageFunction]:
    r"""
    Return ``(A, x, y)``: the algebra of the QRT map of a curve of bidegree (2, 2), and the curve's coordinates.

    The shift is the involution that fixes `x`, followed by the one that fixes `y`. So ``A.shift(y)`` is the other
    `y` above the same `x`. If a short search finds no rational point, ``A`` lies over a quadratic extension.

    INPUT:

    - ``polynomial`` -- in two variables, over `\QQ` or a number field; of a fraction, the numerator is taken
    - ``names`` -- as for :class:`EllipticDifferenceAlgebra`

    EXAMPLES:

    The generating series of these quadrant walks is differentially algebraic, since its summand has a sum::

        sage: from sage_ellipdiff import biquadratic_algebra, examples
        sage: A, x, y = biquadratic_algebra(examples.walk_kernel("N E S SW"))
        sage: A.antidifference(x*(A.shift(y) - y)) is not None
        True

    Kreweras' walks have a finite group::

        sage: biquadratic_algebra(examples.walk_kernel("NE S W"))
        Traceback (most recent call last):
        ...
        ValueError: the product of the two involutions has finite order 3: it is the shift by a torsion point
    """
    names = checked_names(names)
    field, table = _read(polynomial)
    if _discriminant(table).degree() < 3 or not _discriminant(table).is_squarefree():
        raise ValueError("the curve is singular or reducible, and so of genus zero; genus one is needed")
    extension, centre = _base_point(field, table, names)
    table = [[extension(c) for c in row] for row in table]
    coordinates, x, z = _weierstrass(_moved(_discriminant(table), centre), extension.field, names)
    if centre is not None:
        x, z = ~x + Function.of(x.curve, centre), z / x**2
    y = (z - _evaluate(table[1], x)) / (_evaluate(table[2], x) * 2)
    if extension.field is QQ:
        coordinates, (x, y) = _minimal(coordinates, [x, y])
    # The involution that fixes a function of degree two is p -> (the sum of its poles) - p.
    delta = _sum_of_poles(y) - _sum_of_poles(x)
    if order := torsion_order(delta):
        raise ValueError(
            f"the product of the two involutions has finite order {order}: it is the shift by a torsion point"
        )
    algebra = EllipticDifferenceAlgebra(coordinates.sage_curve, coordinates.pair(delta), names)  # type: ignore[call-arg]
    return algebra, coordinates.to_sage(x), coordinates.to_sage(y)

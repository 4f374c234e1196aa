"""The canonical height pairing with δ, which proposes where a place sits along its orbit."""

from __future__ import annotations

from functools import cached_property

from sage.arith.functions import lcm
from sage.rings.real_mpfr import RealField

from .._sage import QQ, Gen, Scalar, pari
from ..fields.extensions import Extension
from ..modular.primes import Y, scalar_to_pari
from ..modular.samples import pole_order
from .places import Place
from .points import Curve, Point
from .polynomials import Polynomial

PRECISION = 192
REALS = RealField(PRECISION)


def place_below(point: Point, curve: Curve, extension: Extension) -> Place:
    """Return the place of a curve over the base of an extension that holds an affine point over its field."""
    n = extension.degree
    modulus = curve.ring(extension.dependence(point.u.powers(n + 1)))
    poles = map(pole_order, range(max(n + 1, 3)))
    monomials = [point.u ** ((k - 3) // 2) * point.y if k % 2 else point.u ** (k // 2) for k in poles]
    if modulus.degree() == 1:
        relation = extension.dependence([monomials[0], point.y, point.y**2])
        return Place(curve, modulus, Polynomial.of(curve, relation[0], 1) if len(relation) == 2 else None)
    branch = Polynomial.from_coefficients(curve, extension.dependence(monomials))
    return Place(curve, modulus, branch if branch.b else None)


class HeightPairing:
    """Heights are taken over the field that the curve and δ generate, so no larger field needs its integral basis."""

    def __init__(self, delta: Point) -> None:
        curve = delta.curve
        whole = Extension(QQ, curve.field, curve.field.one())
        subfield, (c2, c4, c6, u, y), generator = whole.smallest([curve.c2, curve.c4, curve.c6, delta.u, delta.y])
        self.curve = Curve(subfield.field, c2, c4, c6)
        self.delta = Point(self.curve, u, y)
        self.inclusion = Extension(subfield.field, curve.field, generator)
        # PARI 2.15 needs an integral model, and Sage 9.5's own height is wrong without one.
        self.scale = lcm([q.denominator() for c in (c2, c4, c6) for q in c.list()])

    def _to_pari(self, c: Scalar) -> Gen:
        field = self.curve.field
        return pari(c) if field is QQ else scalar_to_pari(c).Mod(pari(field.polynomial().list()).Polrev(Y))

    @cached_property
    def _model(self) -> Gen:
        curve, s = self.curve, self.scale
        invariants = pari([0, self._to_pari(curve.c2 * s**2), 0, *map(self._to_pari, (curve.c4 * s**4, curve.c6 * s**6))])
        if curve.field is QQ:
            return invariants.ellinit(precision=PRECISION)
        field = pari(curve.field.polynomial().list()).Polrev(Y).nfinit(precision=PRECISION)
        return invariants.ellinit(field, precision=PRECISION)

    def _height(self, point: Point) -> Scalar:
        if not point:
            return REALS(0)
        coordinates = [self._to_pari(point.u * self.scale**2), self._to_pari(point.y * self.scale**3)]
        return REALS(self._model.ellheight(coordinates, precision=PRECISION))

    @cached_property
    def _height_of_delta(self) -> Scalar:
        return self._height(self.delta)

    def position(self, point: Point) -> Scalar:
        """Return <point, δ> / <δ, δ>, which grows by 1 from each point to the next on an orbit."""
        if not point:
            return REALS(0)
        degree = 1
        if self.curve.field is not point.curve.field:
            place = place_below(point, self.curve, self.inclusion)
            point, degree = place.trace, place.degree
        pairing = (self._height(point + self.delta) - self._height(point) - self._height_of_delta) / 2
        return pairing / (degree * self._height_of_delta)

"""The canonical height pairing with δ, which proposes where a place sits along its orbit."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from sage.arith.functions import lcm
from sage.rings.real_mpfr import RealField

from .._sage import QQ, EllipticCurve, Scalar, pari, quiet_root_isolation
from ..fields.embeddings import EASY_TO_FACTOR, defining_polynomial
from ..fields.extensions import Extension
from ..modular.primes import Y, scalar_to_pari
from ..modular.samples import pole_order
from ..runtime.interrupts import at_any_time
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
        # Sage 9.5's height is wrong on a model that is not integral.
        self.scale = lcm([q.denominator() for c in (c2, c4, c6) for q in c.list()])
        # The first height factors the discriminants of the curve and of its field, which can take any time.
        discriminants = (
            (self.curve.cubic.discriminant() * self.scale**12).norm(),
            defining_polynomial(self.curve.field).discriminant(),
        )
        self._is_hard = max(map(abs, discriminants)) > EASY_TO_FACTOR

    @cached_property
    def _height_on_integral_model(self) -> Callable[[list[Scalar]], Scalar]:
        field, s = self.curve.field, self.scale
        invariants = [
            0 * self.curve.c2,
            self.curve.c2 * s**2,
            0 * self.curve.c2,
            self.curve.c4 * s**4,
            self.curve.c6 * s**6,
        ]
        if field is QQ:
            model = pari(invariants).ellinit(precision=PRECISION)
            return lambda pair: model.ellheight(pair, precision=PRECISION)
        if pari.version() < (2, 17):
            # Over a number field, PARI 2.15 is wrong at some points wherever the model is not minimal.
            curve = EllipticCurve(field, invariants)
            return lambda pair: curve(pair).height(precision=PRECISION)
        modulus = pari(field.polynomial().list()).Polrev(Y)
        model = pari([scalar_to_pari(c).Mod(modulus) for c in invariants]).ellinit(
            modulus.nfinit(), precision=PRECISION
        )
        return lambda pair: model.ellheight([scalar_to_pari(c).Mod(modulus) for c in pair], precision=PRECISION)

    def _height(self, point: Point) -> Scalar:
        if not point:
            return REALS(0)
        with quiet_root_isolation(), at_any_time(point is self.delta and self._is_hard):
            return REALS(self._height_on_integral_model([point.u * self.scale**2, point.y * self.scale**3]))

    @cached_property
    def _height_of_delta(self) -> Scalar:
        return self._height(self.delta)

    def position(self, point: Point) -> Scalar:
        """Return <point, δ> / <δ, δ>, which grows by 1 from each point to the next on an orbit."""
        if not point:
            return REALS(0)
        degree, unit = 1, self._height_of_delta
        if self.curve.field is not point.curve.field:
            place = place_below(point, self.curve, self.inclusion)
            point, degree = place.trace, place.degree
        behind, here, ahead = map(self._height, (point - self.delta, point, point + self.delta))
        # A wrong height would hide an orbit, and with it solutions, so the parallelogram law is checked.
        if abs(behind + ahead - 2 * here - 2 * unit) > unit >> (PRECISION // 3):
            raise ArithmeticError(
                "the canonical heights are inconsistent; please report this curve and your Sage version"
            )
        return (ahead - behind) / (4 * degree * unit)

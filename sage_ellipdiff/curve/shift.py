"""The shift by δ, and its orbits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

from .._sage import QQ, Gen, Scalar, pari
from ..modular.primes import Prime, Unlucky, images, scalar_to_pari
from ..runtime.progress import track
from .functions import Function
from .heights import HeightPairing
from .places import Place
from .points import Curve, Point

# Positions are good to some forty digits. Two that differ by an integer up to this are compared exactly.
TOLERANCE = QQ((1, 2**32))


_pairing = lru_cache(maxsize=32)(HeightPairing)


@lru_cache(maxsize=1024)
def _position(delta: Point, point: Point) -> Scalar:
    return _pairing(delta).position(point)


def _exact(point: Point) -> Gen:
    curve = point.curve
    c2, c4, c6, u, y = map(scalar_to_pari, (curve.c2, curve.c4, curve.c6, point.u, point.y))
    return pari([[0, c2, 0, c4, c6], [u, y]])


def torsion_order(point: Point) -> int | None:
    """Return the order of a point, or None if it is infinite.

    Good reduction at a large unramified prime keeps a finite order, so two different orders prove it infinite.
    """
    if not point:
        return 1
    exact = _exact(point)

    def reduced_order(prime: Prime) -> int:
        invariants, coordinates = prime.reduce(exact)
        curve = invariants.ellinit()
        if not len(curve):
            raise Unlucky("bad reduction")
        return int(curve.ellorder(coordinates))

    order, *others = {n for _, n in islice(images(point.curve.field, reduced_order, 30), 4)}
    return None if others or point * order else order


@dataclass(frozen=True)
class Orbit:
    """Some places of one orbit: ``places[n]`` is base + n·δ. The base of the orbit of O is O."""

    base: Place
    position: Scalar
    places: dict[int, Place]


@dataclass(frozen=True)
class Shift:
    """The translation by a point δ of infinite order."""

    delta: Point

    @property
    def curve(self) -> Curve:
        return self.delta.curve

    @cached_property
    def exact(self) -> Gen:
        """The curve's invariants and δ in PARI, ready for reduction modulo primes."""
        return _exact(self.delta)

    @cached_property
    def multiple(self) -> Callable[[int], Point]:
        """The map from n to n·δ."""
        return lru_cache(maxsize=256)(self.delta.__mul__)

    def __call__(self, f: Function, n: int = 1) -> Function:
        return f if f.is_constant() else f.translate(self.multiple(n))

    def map(self, into: Callable[[Scalar], Scalar]) -> Shift:
        return Shift(self.delta.map(self.curve.map(into), into))

    def position(self, place: Place) -> Scalar:
        """Return the real number <P, δ> / <δ, δ>, which is the same for all points P of a place."""
        return _position(self.delta, place.trace) / place.degree

    def _steps(self, start: Place, end: Place, distance: Scalar) -> int | None:
        n = int(distance.round())
        if start.degree != end.degree or abs(distance - n) > TOLERANCE:
            return None
        # Equal traces are common, so the places themselves decide.
        step = self.multiple(n)
        return n if start.trace + step * start.degree == end.trace and start + step == end else None

    def logarithm(self, point: Point) -> int | None:
        """Return the n with point = n·δ, or None."""
        place = Place.at(point)
        return self._steps(Place.at(self.curve.origin), place, self.position(place))

    def orbits(self, places: Iterable[Place]) -> list[Orbit]:
        """Group places by orbit. That of O comes first, even if empty; the others are based at their lowest place."""
        origin = Place.at(self.curve.origin)
        positions = {place: self.position(place) for place in track(list(places), "heights")}
        orbits = [Orbit(origin, self.position(origin), {})]
        for place in sorted(positions, key=lambda q: ((abs(positions[q]) / TOLERANCE).round(), q.sort_key())):
            for orbit in orbits:
                n = self._steps(orbit.base, place, positions[place] - orbit.position)
                if n is not None:
                    orbit.places[n] = place
                    break
            else:
                orbits.append(Orbit(place, positions[place], {0: place}))
        return orbits

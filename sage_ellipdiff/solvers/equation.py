"""An equation with polynomial coefficients, and its singularities."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._sage import Scalar
from ..curve.functions import Function, over_common_denominator, sum_vanishes
from ..curve.places import Place, candidate_places
from ..curve.polynomials import Polynomial, common_denominator, translate
from ..curve.shift import Orbit, Shift
from ..modular.gcd import univariate_gcd


@dataclass(frozen=True)
class Valuations:
    """What an equation does at one place, measured from the least valuation of its coefficients."""

    lead: int
    trail: int
    forced: int  # the order of the right-hand sides' pole


@dataclass(frozen=True)
class Equation:
    """Σ coefficients[i]·σ^i f = a linear combination of ``right_sides``. The first and last coefficient are not 0."""

    shift: Shift
    coefficients: tuple[Polynomial, ...]
    right_sides: tuple[Function, ...] = ()

    @staticmethod
    def normalised(shift: Shift, coefficients: Sequence[Function], right_sides: Sequence[Function] = ()) -> Equation:
        """Return an equation with the same solutions: shifted back past leading zeros, and cleared of fractions."""
        if not any(coefficients):
            raise ValueError("the zero operator defines no equation: it sends every function to 0")
        gap = next(i for i, a in enumerate(coefficients) if a)
        numerators, denominator = over_common_denominator([shift(a, -gap) for a in coefficients[gap:]])
        content = univariate_gcd(f for g in numerators for f in (g.a, g.b))
        if content.degree():
            numerators = [g // content for g in numerators]
        scale = common_denominator(numerators)
        factor = Function.quotient(Polynomial.of(shift.curve, denominator * scale), content)
        return Equation(
            shift, tuple(g * scale for g in numerators), tuple(shift(g, -gap) * factor for g in right_sides)
        )

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def map(self, into: Callable[[Scalar], Scalar]) -> Equation:
        """Return the homogeneous equation over a larger field."""
        shift = self.shift.map(into)
        if shift.curve.field is self.shift.curve.field:
            return self
        return Equation(shift, tuple(a.map(shift.curve, into) for a in self.coefficients))

    def twisted(self, certificate: Function) -> Equation:
        """Return the equation for f/h, where h has this certificate."""
        ratio, coefficients = Function.of(self.shift.curve, 1), []
        for i, a in enumerate(self.coefficients):
            if i:
                ratio *= self.shift(certificate, i - 1)
            coefficients.append(Function.quotient(a) * ratio)
        return Equation.normalised(self.shift, coefficients)

    @cached_property
    def side_fractions(self) -> list[list[Polynomial]]:
        """The numerator and denominator of each right-hand side."""
        return [g.fraction() for g in self.right_sides]

    @cached_property
    def valuations(self) -> dict[Place, Valuations]:
        """The data at O, at the zeros of the first and last coefficient, and at the poles of the right-hand sides."""
        first, last = self.coefficients[0], self.coefficients[-1]
        sides = [(top, bottom) for top, bottom in self.side_fractions if top]
        witnesses = [*self.coefficients, *(top for top, _ in sides)]
        result = {}
        for place in candidate_places([last, first, *(bottom for _, bottom in sides)], witnesses):
            trail, lead = place.valuation(first), place.valuation(last)
            least = min(trail, lead)
            for a in self.coefficients[1:-1]:
                if a and (least or place.is_origin):
                    least = min(least, place.valuation(a))
            forced = max([0, *(least - place.valuation(top) + place.valuation(bottom) for top, bottom in sides)])
            if lead or trail or least or forced:
                result[place] = Valuations(lead - least, trail - least, forced)
        return result

    @cached_property
    def singularities(self) -> dict[Place, Valuations]:
        return {place: v for place, v in self.valuations.items() if v.lead or v.trail or v.forced}

    @cached_property
    def orbits(self) -> list[Orbit]:
        """The orbits that hold a singularity."""
        return [orbit for orbit in self.shift.orbits(self.singularities) if orbit.places]

    @cached_property
    def regular_start(self) -> int:
        """An n > 0 such that the first and last coefficient vanish at no multiple of δ from n·δ on."""
        steps = (self.shift.logarithm(place.trace) for place in self.valuations if place.degree == 1)
        return 1 + max([0, *filter(None, steps)])

    def has_solution(self, f: Function, weights: Sequence[Scalar]) -> bool:
        """Substitute a function exactly, with this combination of the right-hand sides."""
        terms = [(g * -c).fraction() for g, c in zip(self.right_sides, weights)]
        for i, a in enumerate(self.coefficients):
            if a:
                top, bottom = translate(f.fraction(), self.shift.multiple(i))
                terms.append([a * top, bottom])
        return sum_vanishes(terms)

    def has_certificate(self, certificate: Function) -> bool:
        """Substitute exactly the term with this certificate."""
        fraction = certificate.fraction()
        total, denominator = self.coefficients[-1], Polynomial.of(self.shift.curve, 1)
        for i in reversed(range(self.order)):
            above, below = translate(fraction, self.shift.multiple(i))
            denominator *= below
            total = total * above + self.coefficients[i] * denominator
        return not total

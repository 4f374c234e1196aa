"""The algorithm of T. Combot, "Hyperexponential solutions of elliptic difference equations".

It splits the singularities, enumerates the valuation jumps, and looks for Θ behind each δ-principal choice.
docs/method.md lists the corrections.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import log10, prod

from ..curve.divisors import point_sum
from ..curve.functions import Function, descend
from ..curve.normal_form import jump_certificate
from ..curve.places import Place
from ..curve.points import Point
from ..curve.shift import TOLERANCE
from ..fields.extensions import Extension
from ..progress import track
from .ansatz import theta_candidates
from .bounds import jump_range
from .classes import SolutionClass, class_spanned_by, whole_class
from .equation import Equation

MOST_COMBINATIONS = 10**5
LARGEST_SPLITTING_DEGREE = 48
ADVICE = "the default algorithm (algorithm=None) needs neither a splitting field nor an enumeration"


def split(places: Sequence[Place], base: Extension) -> tuple[Extension, list[list[Point]]]:
    """Return the splitting field of some places, and their points."""
    extension = base
    points: list[list[Point]] = []
    while len(points) < len(places):
        parts = sorted(places[len(points)].split(extension), key=lambda place: place.degree)
        largest = parts[-1]
        if largest.degree == 1:
            points.append([place.trace for place in sorted(parts, key=Place.sort_key)])
            continue
        degree = extension.inner.degree() * largest.degree
        if degree > LARGEST_SPLITTING_DEGREE:
            raise ValueError(
                f"the splitting field of the singularities is out of reach: its degree is at least {degree}, "
                f"over the limit of {LARGEST_SPLITTING_DEGREE}; {ADVICE}"
            )
        curve, modulus = largest.curve, largest.modulus
        unsplit = modulus if modulus.degree() > 1 else curve.ring([-curve.cubic(-modulus[0]), 0, 1])
        extension, points = extension.adjoin(unsplit)[0], []
    return extension, points


def _hyper_candidates(equation: Equation, base: Extension) -> Iterator[SolutionClass]:
    """Yield the certificate of H for each δ-principal combination of jumps."""
    orbits = equation.orbits
    count = prod(len(jump_range(equation, orbit)) ** orbit.base.degree for orbit in orbits)
    if count > MOST_COMBINATIONS:
        raise ValueError(
            f"the enumeration of about 10^{log10(count):.0f} combinations of valuation jumps is out of reach, "
            f"over the limit of {MOST_COMBINATIONS}; {ADVICE}"
        )
    extension, points = split([orbit.base for orbit in orbits], base)
    shift = equation.shift.map(extension)
    geometric = [(Place.at(point), orbit) for orbit, conjugates in zip(orbits, points) for point in conjugates]
    for jumps in track(product(*(jump_range(equation, orbit) for _, orbit in geometric)), "valuation jumps", count):
        if sum(jumps):
            continue
        # The height pairing proposes the multiple of δ, and the group law decides.
        position = sum(jump * float(orbit.position) for jump, (_, orbit) in zip(jumps, geometric))
        steps, divisor = round(position), [(place, jump) for jump, (place, _) in zip(jumps, geometric)]
        if abs(position - steps) < 1000 * TOLERANCE and point_sum(shift.curve, divisor) == shift.multiple(steps):
            yield class_spanned_by(extension, [jump_certificate(shift, divisor, steps)])


def _distinct(classes: Iterator[SolutionClass]) -> list[SolutionClass]:
    """Keep one class of each Galois orbit."""
    return list({(c.extension, c.certificates): c for c in classes}.values())


def _classes_behind(equation: Equation, extension: Extension, hyper: Function) -> Iterator[SolutionClass]:
    for field, into, theta in theta_candidates(equation.map(extension).twisted(hyper), extension):
        subfield, (certificate,), _ = descend(field, [hyper.map(theta.curve, into) * theta])
        extended = equation.map(subfield)
        found = whole_class(extended, subfield, certificate)
        if not all(equation.map(found.extension).has_certificate(r) for r in found.certificates):
            raise ArithmeticError("a solution failed the exact check; please report this equation")
        yield found


def pseudo_rational_classes(equation: Equation, base: Extension) -> list[SolutionClass]:
    """Return one class of pseudo-rational solutions from each Galois orbit."""
    return _distinct(_classes_behind(equation, base, Function.of(equation.shift.curve, 1))) if equation.order else []


def hyperexponential_classes(equation: Equation, base: Extension) -> list[SolutionClass]:
    """Return one class of hyperexponential solutions from each Galois orbit."""
    candidates = _distinct(_hyper_candidates(equation, base)) if equation.order else []
    return _distinct(c for h in candidates for c in _classes_behind(equation, h.extension, h.certificates[0]))

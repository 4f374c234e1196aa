"""The small elements of a number field that have given residues.

The elements with residue 0 form a lattice. A small fraction is the only small one with its residue, and reducing that
lattice finds it as soon as the modulus is large enough.
"""

from __future__ import annotations

from .._sage import ZZ, Gen, InnerField, Scalar, pari
from ..runtime.interrupts import at_any_time

SAFETY = 2**40  # a random residue passes for a small element about once in this many
QUICK_LATTICE = 10**6  # the bits of the modulus times the fourth power of the degree

# The generator's residue, the modulus and the degree -> a reduced basis of the ideal, as columns of coordinates.
_ideal_lattice = pari("""(root, modulus, degree) ->
    my(basis = matid(degree));
    basis[1, 1] = modulus;
    for(i = 2, degree, basis[1, i] = -lift(Mod(root, modulus)^(i - 1)));
    basis * qflll(basis)""")

# That basis, the first column of its inverse times the modulus, the modulus and a residue -> a short element with
# this residue, by rounding.
_nearest = pari("""(basis, inverse, modulus, residue) ->
    my(element = -basis * ((residue * inverse) \\/ modulus));
    element[1] += residue;
    element""")

# That basis, an element and a weight for the denominator -> the shortest congruent fraction: the coordinates of its
# numerator, then its denominator.
_shortest = pari("""(basis, element, weight) ->
    my(lattice = matconcat([basis, element; 0, weight]), shortest = lattice * qflll(lattice)[, 1]);
    shortest[#shortest] /= weight;
    shortest""")

# The same over the rationals, where Euclid's algorithm is ten times quicker than lattice reduction. PARI's bestappr
# would not do: it refuses a fraction whose two parts share a prime, and that is how one with a wrong image drops out.
_best_fraction = pari("""(basis, element, weight) ->
    my(pair = [abs(basis[1, 1]), element[1] % basis[1, 1]], row);
    row = halfgcd(pair[1] \\ weight, pair[2] \\ weight)[1][2, ];
    [row * pair~, row[2]]""")


def _is_small(numerator: Gen, denominator: Gen, modulus: Gen) -> bool:
    return (2 * numerator.abs().vecmax() + 1) ** len(numerator) * abs(denominator) * SAFETY < modulus


def reconstruct(field: InnerField, residues: Gen, modulus: Gen) -> list[Scalar] | None:
    """Return the small elements with these residues, or None. The first residue is the generator's."""
    root, *targets = residues
    degree = field.degree()
    is_large = degree**4 * int(modulus.logint(2)) > QUICK_LATTICE
    with at_any_time(is_large):
        lattice = _ideal_lattice(root, modulus, degree)
        inverse = (~lattice)[0] * modulus
    one, lopsided = pari(1), pari(1) << (7 * int(modulus.logint(2)) // (8 * degree))

    def fraction(target: Gen, known: Gen, square: Gen) -> tuple[Gen, Gen, Gen] | None:
        """Return a numerator, its denominator, and the factor that this adds to the known one."""
        # Elements tend to share most of a denominator, and a product of two has its square.
        scaled = []
        for scale in known, square:
            numerator = _nearest(lattice, inverse, modulus, target * scale % modulus)
            if _is_small(numerator, one, modulus):
                return numerator, scale, one
            scaled.append((scale, numerator))
        for (scale, numerator), weight in ((scaled[0], one), (scaled[0], lopsided), (scaled[1], lopsided)):
            with at_any_time(is_large):
                *top, factor = (_shortest if degree > 1 else _best_fraction)(lattice, numerator, weight)
            if factor and _is_small(pari(top), factor, modulus):
                return top, scale * factor, factor
            if known == 1:
                break
        return None

    known, square, elements = one, one, []
    for target in targets:
        if (found := fraction(target, known, square)) is None:
            return None
        if found[2] is not one:
            known *= found[2]
            square = known**2 % modulus
        elements.append(found[:2])
    return [field([ZZ(c) for c in numerator]) / ZZ(d) for numerator, d in elements]

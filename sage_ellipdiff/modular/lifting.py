"""From residues modulo many primes back to elements of a number field.

Primes of degree one and lattice reduction serve every field. Totally split primes would be too rare:
one in 40,320 for a generic field of degree eight.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import TypeVar

from .._sage import QQ, ZZ, Field, Gen, Scalar, pari
from ..runtime.interrupts import between_calls
from ..runtime.progress import track
from .primes import WORD_BITS, Prime, images

Shape = TypeVar("Shape", bound=Hashable)
Residues = tuple[Gen, Gen]  # a vector of integers and their modulus

SAFETY = 2**40  # a random residue passes for a small element about once in this many
GROWTH = 1.2

_ideal_lattice = pari("""(root, m, n) ->
    my(B = matid(n)); B[1, 1] = m; for(i = 2, n, B[1, i] = -lift(Mod(root, m)^(i - 1))); B * qflll(B)""")
_nearest = pari("(B, inverse, d, t) -> my(c = -B * ((t * inverse) \\/ d)); c[1] += t; c")
_shortest = pari("(B, c) -> my(C = matconcat([B, c; 0, 1])); C * qflll(C)[, 1]")


def _chinese(parts: list[Residues]) -> Residues:
    if len(parts) == 1:
        return parts[0]
    (a, m), (b, n) = _chinese(parts[: len(parts) // 2]), _chinese(parts[len(parts) // 2 :])
    return a + m * ((b - a) * (~m.Mod(n)).lift() % n), m * n


def _is_small(vector: Gen, modulus: Gen) -> bool:
    return (2 * vector.abs().vecmax() + 1) ** len(vector) * SAFETY < modulus


def _reconstruct(field: Field, residues: Gen, modulus: Gen) -> list[Scalar] | None:
    """Return the small elements with these residues, or None. The first residue is the generator's."""
    root, *targets = residues
    degree = field.degree()
    lattice = _ideal_lattice(root, modulus, degree)
    inverse = (~lattice)[0] * modulus
    denominator, elements = pari(1), []
    for target in targets:
        numerator = _nearest(lattice, inverse, modulus, target * denominator % modulus)
        if not _is_small(numerator, modulus):
            shortest = _shortest(lattice, numerator)
            if not shortest[degree] or not _is_small(shortest, modulus):
                return None
            *numerator, factor = shortest
            denominator *= factor
        elements.append((numerator, denominator))
    if field is QQ:
        return [ZZ(numerator[0]) / ZZ(d) for numerator, d in elements]
    return [field([ZZ(c) for c in numerator]) / ZZ(d) for numerator, d in elements]


@between_calls()
def lift(
    field: Field, compute: Callable[[Prime], tuple[Shape, Gen]], bits: int = WORD_BITS
) -> tuple[Shape, list[Scalar]]:
    """Propose the vector over the field whose reductions ``compute`` returns. The caller must check it exactly.

    Primes vote on the shape that comes with each reduction, and only the majority is used.
    """
    votes: dict[Shape, int] = defaultdict(int)
    parts: dict[Shape, list[Residues]] = defaultdict(list)
    due = 2.0
    stream = track(images(field, compute, bits), "lifting, primes used")
    while True:
        prime, (shape, vector) = next(stream)
        votes[shape] += 1
        parts[shape].append((pari([prime.root]).concat(vector.Vec()).lift(), pari(prime.p)))
        if votes[shape] >= due and 2 * votes[shape] > sum(votes.values()):
            parts[shape] = [_chinese(parts[shape])]
            elements = _reconstruct(field, *parts[shape][0])
            if elements is not None:
                return shape, elements
            due = GROWTH * votes[shape]

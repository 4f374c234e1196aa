"""Arithmetic of skew polynomials Σ a_i·S^i, where S·f = σ(f)·S.

Sage's Ore polynomials would compute with its function fields; ``benchmarks/building_blocks.py`` measures the cost.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from .._sage import Scalar
from ..curve.functions import Function
from ..curve.points import Point
from ..curve.shift import Shift
from ..fields.extensions import Map
from ..runtime.progress import track


class Ore:
    """A skew polynomial; its last coefficient is not zero."""

    def __init__(self, shift: Shift, coefficients: Iterable[Function]) -> None:
        terms = list(coefficients)
        while terms and not terms[-1]:
            terms.pop()
        self.shift, self.coefficients = shift, tuple(terms)
        self.zero, self.one = Function.of(shift.curve, 0), Function.of(shift.curve, 1)

    def _like(self, coefficients: Iterable[Function]) -> Ore:
        return Ore(self.shift, coefficients)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __neg__(self) -> Ore:
        return self._like(-a for a in self.coefficients)

    def __add__(self, other: Ore) -> Ore:
        return self._like(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=self.zero))

    def __sub__(self, other: Ore) -> Ore:
        return self + -other

    def __mul__(self, other: Ore) -> Ore:
        product = [self.zero] * (self.order + other.order + 1)
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients if a else ()):
                if b:
                    product[i + j] += a * self.shift(b, i)
        return self._like(product)

    def __invert__(self) -> Ore:
        if not self:
            raise ZeroDivisionError("division by zero")
        if self.order:
            raise ValueError("cannot divide by an operator of positive order, such as the shift; see quo_rem")
        return self._like([~self.coefficients[0]])

    def __pow__(self, n: int) -> Ore:
        if n < 0:
            return (~self) ** -n
        if n <= 1:
            return self if n else self._like([self.one])
        half = self ** (n // 2)
        return half * half * self if n % 2 else half * half

    def __call__(self, f: Function) -> Function:
        return sum((a * self.shift(f, i) for i, a in enumerate(self.coefficients) if a), self.zero)

    def map(self, shift: Shift, into: Map) -> Ore:
        return self if shift is self.shift else Ore(shift, (a.map(shift.curve, into) for a in self.coefficients))

    def scaled(self, f: Function) -> Ore:
        return self._like(f * a for a in self.coefficients)

    def monic(self) -> Ore:
        return self.scaled(~self.coefficients[-1]) if self else self

    def quo_rem(self, divisor: Ore) -> tuple[Ore, Ore]:
        """Return q and r with self = q·divisor + r."""
        if not divisor:
            raise ZeroDivisionError("division by the zero operator")
        quotient, remainder = [self.zero] * (self.order + 1), self
        while remainder.order >= divisor.order:
            gap = remainder.order - divisor.order
            moved = self._like([self.zero] * gap + [self.shift(a, gap) for a in divisor.coefficients])
            quotient[gap] = remainder.coefficients[-1] / moved.coefficients[-1]
            remainder = self._like(remainder.coefficients[:-1]) - self._like(moved.coefficients[:-1]).scaled(
                quotient[gap]
            )
        return self._like(quotient), remainder

    def gcrd(self, other: Ore) -> Ore:
        return other.gcrd(self.quo_rem(other)[1].monic()) if other else self.monic()

    def _remainders(self) -> Iterator[list[Function]]:
        """Yield 1, S, S^2, ... modulo this operator of positive order, as vectors."""
        tail = [-a for a in self.monic().coefficients[:-1]]
        vector = [self.one] + [self.zero] * (self.order - 1)
        while True:
            yield vector
            *moved, last = map(self.shift, vector)
            vector = [a + last * b for a, b in zip([self.zero, *moved], tail)]

    def _first_relation(self, vectors: Iterable[list[Function]]) -> Ore:
        """Return the monic Σ c_k·S^k of least order with Σ c_k·vectors[k] = 0."""
        echelon: list[tuple[int, list[Function], Ore]] = []
        for k, vector in enumerate(track(vectors, "eliminating")):
            relation = self._like([self.zero] * k + [self.one])
            for pivot, row, combination in echelon:
                if vector[pivot]:
                    factor = vector[pivot] / row[pivot]
                    vector = [a - factor * b for a, b in zip(vector, row)]
                    relation -= combination.scaled(factor)
            if not any(vector):
                break
            echelon.append((next(i for i, a in enumerate(vector) if a), vector, relation))
        return relation

    def lclm(self, other: Ore) -> Ore:
        if self.order < other.order:
            return other.lclm(self)
        if other.order <= 0:
            return self.monic() if other else other

        def remainders(current: Ore) -> Iterator[list[Function]]:
            while True:
                current = current.quo_rem(other)[1]
                yield [*current.coefficients, *[self.zero] * (other.order - 1 - current.order)]
                current = self._like([self.zero, self.one]) * current

        monic = self.monic()
        return self._first_relation(remainders(monic)) * monic

    def symmetric_product(self, other: Ore) -> Ore:
        if min(self.order, other.order) <= 0:
            return self._like([self.one] if self and other else [])
        pairs = zip(self._remainders(), other._remainders())
        return self._first_relation([a * b for a in left for b in right] for left, right in pairs)

    def adjoint(self) -> Ore:
        """Return Σ S^i·a_i(-p)."""
        reflected = (Function(a.numerator.conjugate(), a.denominator) for a in self.coefficients)
        return self._like(self.shift(a, i) for i, a in enumerate(reflected))

    def on_term(self, certificate: Function) -> Function:
        """Return L(h)/h for the term h with this certificate."""
        total = self.zero
        for i, a in reversed(list(enumerate(self.coefficients))):
            total = a + total * self.shift(certificate, i) if total else a
        return total

    def unroll(self, initial: list[Scalar | None], start: Point, count: int) -> list[Scalar | None]:
        """Continue a solution along an orbit. A value that the equation does not determine is None."""
        tail, values = self.monic().coefficients[:-1], initial[:count]
        point = start + self.shift.multiple(len(values) - self.order)
        for n in track(range(len(values), count), "unrolling"):
            terms: list[Scalar] = [
                (c, value) for a, value in zip(tail, values[n - self.order :]) if (c := a.value(point)) != 0
            ]
            known = all(c is not None and value is not None for c, value in terms)
            values.append(-sum((c * value for c, value in terms), self.shift.curve.field.zero()) if known else None)
            point += self.shift.delta
        return values

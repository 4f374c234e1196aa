"""Operators as elements of their algebra: arithmetic and the toolkit. Solving is in ``solving``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from sage.structure.element import RingElement
from sage.structure.richcmp import op_EQ, op_NE

from ._sage import ZZ, SageFunction, Scalar, matrix
from .boundary.formatting import Writer, join_sum
from .boundary.values import to_count, to_function, to_points
from .runtime.progress import long_run
from .solvers.ore import Ore
from .solving import SolvingMethods
from .terms import Term


class EllipticDifferenceOperator(SolvingMethods, RingElement):
    r"""
    An operator `\sum a_i S^i`. Calling it applies it to a function or a term.

    EXAMPLES::

        sage: from sage_ellipdiff import EllipticDifferenceAlgebra
        sage: A.<u, v, S> = EllipticDifferenceAlgebra(EllipticCurve([0, 15]), (1, 4))
        sage: L = (u - 1)^2*S - v; L
        (u^2 - 2*u + 1)*S - v
        sage: L(u)
        (-u - 8)*v + u^2 + u + 30
        sage: latex(L)
        \left(u^{2} - 2 \, u + 1\right) \, S - v
        sage: TestSuite(L).run()
    """

    def __init__(self, parent: Any, ore: Ore) -> None:
        RingElement.__init__(self, parent)
        self._ore = ore

    def _like(self, ore: Ore) -> Operator:
        return self.parent().element_class(self.parent(), ore)

    def __reduce__(self) -> tuple[Any, ...]:
        from .storage import reduce_operator

        return reduce_operator(self)

    def _write(self, typeset: bool) -> str:
        writer = Writer(self._model.coordinates, typeset)
        terms: list[str] = []
        for i, a in enumerate(self._ore.coefficients):
            if a:
                text = writer.function(a)
                if i and a.denominator.degree() and not typeset:
                    text = writer.brackets(text)
                terms.insert(0, writer.product(text, writer.power(self._model.shift_name, i)))
        return join_sum(terms)

    def _repr_(self) -> str:
        return self._write(typeset=False)

    def _latex_(self) -> str:
        return self._write(typeset=True)

    def __bool__(self) -> bool:
        return bool(self._ore)

    def __hash__(self) -> int:
        # An operator of order zero equals its coefficient.
        return hash(tuple(self.list()) if self.order() > 0 else self[0])

    def _richcmp_(self, other: Operator, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._ore.coefficients == other._ore.coefficients) == (op == op_EQ)

    def _add_(self, other: Operator) -> Operator:
        return self._like(self._ore + other._ore)

    def _neg_(self) -> Operator:
        return self._like(-self._ore)

    def _sub_(self, other: Operator) -> Operator:
        return self._like(self._ore - other._ore)

    def _mul_(self, other: Operator) -> Operator:
        return self._like(self._ore * other._ore)

    def __invert__(self) -> Operator:
        return self._like(~self._ore)

    def _div_(self, other: Operator) -> Operator:
        return self * ~other

    def _floordiv_(self, other: Operator) -> Operator:
        return self.quo_rem(other)[0]

    def _mod_(self, other: Operator) -> Operator:
        return self.quo_rem(other)[1]

    def __getitem__(self, i: int) -> SageFunction:
        ore = self._ore
        return self._model.coordinates.to_sage(ore.coefficients[i] if 0 <= i <= ore.order else ore.zero)

    def __iter__(self) -> Any:
        return iter(self.list())

    def __call__(self, f: Any) -> Any:
        r"""
        Apply this operator to a function or a term. A term gives a term, or 0.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: (S - 1)(A.hyper(v)), (S - v)(A.hyper(v))
            (Hyper(v)*(v - 1), 0)
        """
        if isinstance(f, Term):
            h = f._over(self._model)
            factor = self._ore.map(h._model.shift, h._extension).on_term(h._certificate)
            return f * h._model.coordinates.to_sage(factor)
        operator = self.parent()._holding([f])(self)
        return operator._model.coordinates.to_sage(operator._ore(to_function(operator._model, f)))

    def order(self) -> int:
        r"""
        Return the highest power of the shift, or -1 for the zero operator.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("u*S^2 - 1").order()
            2
        """
        return ZZ(self._ore.order)

    def list(self) -> Any:
        r"""
        Return the coefficients `a_0, \ldots, a_l`. ``L[i]`` is one of them.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("u*S^2 - 1").list()
            [-1, 0, u]
        """
        return [self._model.coordinates.to_sage(a) for a in self._ore.coefficients]

    def monic(self) -> Operator:
        r"""
        Return this operator divided on the left by its leading coefficient.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("u*S^2 - 1").monic()
            S^2 - 1/u
        """
        return self._like(self._ore.monic())

    def _combined(self, combine: Callable[[Ore, Ore], Ore], others: Sequence[Any]) -> Operator:
        algebra = self.parent()._holding(others)
        with long_run():
            return algebra(self)._like(reduce(combine, (algebra(x)._ore for x in others), algebra(self)._ore).monic())

    def quo_rem(self, other: Any) -> tuple[Operator, Operator]:
        r"""
        Return ``(Q, R)`` with ``self == Q*other + R`` and ``R`` of lower order than ``other``.

        ``right_quo_rem``, ``//`` and ``%`` are other spellings.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: ((S + v)*(S - u) + 3).quo_rem(S - u)
            (S + v, 3)
        """
        algebra = self.parent()._holding([other])
        quotient, remainder = algebra(self)._ore.quo_rem(algebra(other)._ore)
        return algebra(self)._like(quotient), algebra(self)._like(remainder)

    def gcrd(self, *others: Any) -> Operator:
        r"""
        Return the monic greatest common right divisor. ``right_gcd`` is another spelling.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: ((S + v)*(S - u)).gcrd((S + 1)*(S - u))
            S - u
        """
        return self._combined(Ore.gcrd, others)

    def lclm(self, *others: Any) -> Operator:
        r"""
        Return the monic least common left multiple. ``left_lcm`` is another spelling.

        Its solutions are the sums of the operators' solutions.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: (S - 2).lclm(S - u, S - v).hyperexponential_solutions()
            [Theta(2, O), Hyper(u), Hyper(v)]
        """
        return self._combined(Ore.lclm, others)

    right_quo_rem = quo_rem
    right_gcd = gcrd
    left_lcm = lclm

    def symmetric_product(self, other: Any) -> Operator:
        r"""
        Return the monic operator of least order that kills all products of a solution of each operator.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: (S - u).symmetric_product(S - v)
            S - u*v
        """
        return self._combined(Ore.symmetric_product, [other])

    def adjoint(self) -> Operator:
        r"""
        Return `\sum S^i a_i(\ominus p)`.

        As in ore_algebra this is an involution that reverses products. The reflection keeps the powers of `S`
        positive: `g` solves the adjoint exactly when `g(\ominus p) L(f)` is a difference for every `f`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: (S - v).adjoint()
            S + v
            sage: ((S - v)*(u*S + 1)).adjoint() == (u*S + 1).adjoint() * (S - v).adjoint()
            True
        """
        return self._like(self._ore.adjoint())

    def companion_matrix(self) -> Any:
        r"""
        Return the matrix `M` with `\sigma Y = MY` for `Y = (f, \sigma f, \ldots, \sigma^{l-1} f)`, if `L(f) = 0`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra()("S^2 - u*S - v").companion_matrix()
            [0 1]
            [v u]
        """
        if not self:
            raise ValueError("the zero operator has no companion matrix")
        size, last = self._ore.order, (-self.monic()).list()
        field = self.parent().function_field()
        return matrix(
            field, size, size, [last[j] if i == size - 1 else int(j == i + 1) for i in range(size) for j in range(size)]
        )

    def right_factors(self) -> Any:
        r"""
        Return the monic right factors of order one, as a list for each class of solutions.

        Each inner list is `S - r` for the certificates `r` of a basis of one class; every other factor comes from a
        linear combination within a class. A factor lies over the field of its class. `S` is listed if it divides.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: ((S - v)*(S - u)).right_factors()
            [[S - u]]
        """
        algebra, factors = self.parent(), []
        for terms in self._solution_classes("hyperexponential", None, up_to_conjugacy=False):
            over = algebra._of(terms[0]._model)
            factors.append([over._operator([-h._certificate, over.one()._ore.one]) for h in terms])
        return factors if self._ore.coefficients[0] else [[algebra.gens()[2]], *factors]

    def left_factors(self) -> Any:
        r"""
        Return the left factors of order one, grouped by class: the adjoints of the adjoint's right factors.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: ((S - v)*(S - u)).left_factors()
            [[S - v]]
        """
        return [[factor.adjoint() for factor in factors] for factors in self.adjoint().right_factors()]

    def to_list(self, init: Sequence[Any], n: int, start: Any = 0) -> Sequence[Scalar | None]:
        r"""
        Return the values `f(start \oplus i\delta)`, `0 \le i < n`, of the solution that begins with ``init``.

        ``start`` is a point, or an integer `k` for `k\delta`. As in ore_algebra, a value that the equation does not
        determine is ``None``: the one at a singularity, and those that depend on it. Give more initial values to
        get past it; they are taken as they are.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: u, v, S = examples.algebra().gens()
            sage: (S - u).to_list([1], 3, start=(1, 4))
            [1, 1, -119/64]
            sage: (S - u).to_list([1], 4, start=-1)
            [1, 1, None, None]
        """
        init = [*init]
        if not self:
            raise ValueError("the zero operator determines no sequence")
        if len(init) < self.order():
            raise ValueError(f"too few initial values: the order is {self.order()}, but {len(init)} are given")
        extension, (point,), scalars = to_points(self._model, [start], [c for c in init if c is not None])
        model, known = self._model.extended(extension), iter(scalars)
        with long_run():
            values = self._ore.map(model.shift, extension).unroll(
                [None if c is None else next(known) for c in init], point, to_count(n)
            )
        return [None if c is None else model.coordinates.outward(c) for c in values]


Operator = EllipticDifferenceOperator

"""The parent of elliptic difference operators."""

from __future__ import annotations

from collections.abc import Sequence
from keyword import iskeyword
from numbers import Integral
from typing import Any

from sage.categories.domains import Domains
from sage.categories.number_fields import NumberFields
from sage.misc.prandom import randint
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.structure.element import parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ._sage import QQ, ZZ, SageCurve, SageFunction, SagePoint, latex
from .boundary.formatting import Writer
from .boundary.model import Coordinates, Model, coordinates_of
from .boundary.parsing import parse
from .boundary.scalars import to_scalars
from .boundary.values import (
    point_coordinates,
    point_from_scalars,
    to_count,
    to_function,
    to_function_over_extension,
    to_point,
    to_points,
)
from .curve.divisors import degree, point_sum, reduce_divisor
from .curve.functions import Function, descend
from .curve.polynomials import Polynomial
from .curve.shift import torsion_order
from .divisors import to_divisor
from .operators import EllipticDifferenceOperator
from .runtime.progress import long_run
from .solvers.guessing import guess
from .solvers.ore import Ore
from .terms import Term, Theta
from .torus import Torus


def checked_names(names: str | Sequence[str]) -> tuple[str, ...]:
    names = tuple(names.replace(",", " ").split() if isinstance(names, str) else map(str, names))
    if len(names) != 3 or len(set(names)) != 3 or not all(n.isidentifier() and not iskeyword(n) for n in names):
        raise ValueError(f"three distinct names are needed, for the two coordinates and the shift, not {names}")
    return names


def _checked_model(curve: SageCurve, delta: Any, names: tuple[str, ...]) -> Model:
    if not isinstance(curve, EllipticCurve_generic):
        raise TypeError(f"expected an elliptic curve, not {curve!r}")
    field = curve.base_ring()
    if field is ZZ:
        field = field.fraction_field()
    if field not in NumberFields():
        fault = "inexact" if not field.is_exact() else "finite" if field.is_finite() else "not a number field"
        raise ValueError(f"the curve must be over QQ or a number field, but {field} is {fault}")
    extension, scalars = to_scalars(field, point_coordinates(delta), names)
    if extension.field is not QQ and (clash := set(names) & set(extension.field.variable_names())):
        raise ValueError(f"the name {clash.pop()} is taken by the generator of the field")
    coordinates = Coordinates(field, tuple(map(field, curve.ainvs())), names[:2]).extended(extension)
    point = point_from_scalars(coordinates, scalars, delta)
    if order := torsion_order(point):
        text = Writer(coordinates, typeset=False).point(point)
        raise ValueError(f"delta = {text} is a torsion point of order {order}; the shift must have infinite order")
    return Model(coordinates, coordinates.pair(point), names[2])


class EllipticDifferenceAlgebra(UniqueRepresentation, Parent):
    r"""
    The operators `\sum a_i S^i` on an elliptic curve, where `(Sf)(p) = f(p \oplus \delta)`.

    INPUT:

    - ``E`` -- an elliptic curve over `\QQ` or a number field, in any Weierstrass model
    - ``delta`` -- a point of infinite order, or its two coordinates; they may extend the curve's field
    - ``names`` -- of the two coordinates and of the shift

    EXAMPLES:

    The coordinates are elements of Sage's function field, and the shift moves them::

        sage: from sage_ellipdiff import EllipticDifferenceAlgebra
        sage: E = EllipticCurve([0, 15])
        sage: A.<u, v, S> = EllipticDifferenceAlgebra(E, E(1, 4)); A
        Algebra of difference operators in S for the shift by (1, 4) on Elliptic Curve defined by y^2 = x^3 + 15
        over Rational Field
        sage: S*u
        ((u^2 - 8*v + u + 30)/(u^2 - 2*u + 1))*S

    An operator is an expression, a string, or a list of coefficients from `a_0` up::

        sage: L = u*S - (u - 1)
        sage: L == A("u S - (u - 1)") == A([1 - u, u])
        True
        sage: L.hyperexponential_solutions()
        [Hyper(1/u)*Theta(1, (1, 4))]

    A shift of finite order is refused::

        sage: EllipticDifferenceAlgebra(EllipticCurve([0, 1]), (2, 3))
        Traceback (most recent call last):
        ...
        ValueError: delta = (2, 3) is a torsion point of order 6; the shift must have infinite order

    TESTS::

        sage: TestSuite(A).run()
    """

    Element = EllipticDifferenceOperator

    @staticmethod
    def __classcall_private__(cls: type, E: SageCurve, delta: Any, names: str | Sequence[str] = ("u", "v", "S")) -> Any:
        return EllipticDifferenceAlgebra._of(_checked_model(E, delta, checked_names(names)))

    @classmethod
    def _of(cls, model: Model) -> EllipticDifferenceAlgebra:
        return UniqueRepresentation.__classcall__(EllipticDifferenceAlgebra, model)

    def __init__(self, model: Model) -> None:
        self._model = model
        Parent.__init__(self, base=model.coordinates.function_field, names=model.names, category=Domains())

    def __reduce__(self) -> tuple[Any, ...]:
        from .storage import reduce_algebra

        return reduce_algebra(self)

    def _repr_(self) -> str:
        return f"Algebra of difference operators in {self._model.shift_name} for {self._model}"

    def _latex_(self) -> str:
        writer = Writer(self._model.coordinates, typeset=True)
        u, v, shift = (writer.power(name, 1) for name in self._model.names)
        delta = writer.point(self._model.shift.delta)
        return rf"{latex(self._model.field)}({u}, {v})\left[{shift};\, p \mapsto p \oplus {delta}\right]"

    def _operator(self, coefficients: Sequence[Function]) -> EllipticDifferenceOperator:
        return self.element_class(self, Ore(self._model.shift, coefficients))

    def _element_constructor_(self, value: Any = 0) -> EllipticDifferenceOperator:
        model = self._model
        if isinstance(value, EllipticDifferenceOperator):
            inclusion = value.parent()._model.inclusion_in(model)
            if inclusion is None:
                raise ValueError(f"cannot mix algebras: an operator for {value.parent()._model} is used with {model}")
            return self.element_class(self, value._ore.map(model.shift, inclusion))
        if isinstance(value, str):
            return self.element_class(self, parse(model, value))
        return self._operator([to_function(model, a) for a in (value if isinstance(value, (list, tuple)) else [value])])

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, EllipticDifferenceAlgebra):
            return other._model.inclusion_in(self._model) is not None
        if coordinates := coordinates_of(other):
            return coordinates.inclusion_in(self._model.coordinates) is not None
        return self.function_field().has_coerce_map_from(other)

    def _pushout_(self, other: Any) -> EllipticDifferenceAlgebra | None:
        """Extend the field of constants for a solution's certificate, or for an operator that holds one."""
        is_algebra = isinstance(other, EllipticDifferenceAlgebra)
        coordinates = other._model.coordinates if is_algebra else coordinates_of(other)
        extension = self._model.extension_for(coordinates) if coordinates else None
        if extension is None:
            return None
        larger = self._of(self._model.extended(extension))
        return larger if larger.has_coerce_map_from(other) else None

    def _pseudo_fraction_field(self) -> EllipticDifferenceAlgebra:
        return self  # where Sage's coercion looks for quotients: they exist by order zero only

    def _holding(self, values: Sequence[Any]) -> EllipticDifferenceAlgebra:
        """Return this algebra, over a larger field if some of the operators or functions need one."""
        algebra = self
        for value in values:
            algebra = algebra._pushout_(parent(value)) or algebra
        return algebra

    def _an_element_(self) -> EllipticDifferenceOperator:
        u, v, S = self.gens()
        return u * S - v

    def some_elements(self) -> list[EllipticDifferenceOperator]:
        r"""
        Return a few operators, for Sage's ``TestSuite``.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().some_elements()
            [0, 1/u, S, u*S - v]
        """
        u, _, S = self.gens()
        return [self.zero(), self(1 / u), S, self.an_element()]

    def random_element(self, order: int = 1, degree: int = 3) -> EllipticDifferenceOperator:
        r"""
        Return an operator whose coefficients are polynomials with ``degree`` zeros and small integer coefficients.

        A polynomial cannot have just one zero, so ``degree=1`` gives constants.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().random_element(order=2).order()
            2
        """
        rows = (
            [randint(-9, 9) for _ in range(to_count(degree) - 1)] + [randint(1, 9)] for _ in range(to_count(order) + 1)
        )
        return self._operator(
            [Function.quotient(Polynomial.from_coefficients(self._model.shift.curve, r)) for r in rows]
        )

    def characteristic(self) -> int:
        r"""
        Return 0.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().characteristic()
            0
        """
        return ZZ(0)

    def is_commutative(self) -> bool:
        r"""
        Return ``False``.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().is_commutative()
            False
        """
        return False

    def gens(self) -> tuple[SageFunction, SageFunction, EllipticDifferenceOperator]:
        r"""
        Return the two coordinates, as functions, and the shift, as an operator.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().gens()
            (u, v, S)
        """
        field = self.function_field()
        return field(field.base_field().gen()), field.gen(), self([0, 1])

    def ngens(self) -> int:
        r"""
        Return 3.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().ngens()
            3
        """
        return len(self._model.names)

    def gen(self, i: int = 0) -> Any:
        r"""
        Return one of :meth:`gens`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().gen(2)
            S
        """
        return self.gens()[i]

    def curve(self) -> SageCurve:
        r"""
        Return the elliptic curve.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().curve()
            Elliptic Curve defined by y^2 = x^3 + 15 over Rational Field
        """
        return self._model.coordinates.sage_curve

    def delta(self) -> SagePoint:
        r"""
        Return the point by which the shift translates.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().delta()
            (1 : 4 : 1)
        """
        return self._model.coordinates.sage_point(self._model.shift.delta)

    def function_field(self) -> Any:
        r"""
        Return Sage's function field of the curve, in which the coefficients lie.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().function_field()
            Function field in v defined by v^2 - u^3 - 15
        """
        return self._model.coordinates.function_field

    def torus(self, prec: int = 53) -> Torus:
        r"""
        Return the curve as a complex torus, to ``prec`` bits. Pseudo-rational terms are functions of its `z`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().torus(20).delta()
            1.9138
        """
        return Torus(self._model, to_count(prec))

    def shift(self, f: Any, n: int = 1) -> Any:
        r"""
        Return `f(p \oplus n\delta)` for a function or a term.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: A.shift(A.shift(u, 2), -2)
            u
        """
        if not isinstance(n, Integral):
            raise ValueError(f"the number of steps must be an integer, not {n!r}")
        if isinstance(f, Term):
            f = f._over(self._model)
            return f._like(f._extension, f._model.shift(f._certificate, int(n)))
        extension, function = to_function_over_extension(self._model, f)
        model = self._model.extended(extension)
        return model.coordinates.to_sage(model.shift(function, int(n)))

    def hyper(self, r: Any) -> Term:
        r"""
        Return the term `h` with `h(p \oplus \delta) = r(p) h(p)`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: A.hyper(v), A.hyper(A.shift(v)/v)
            (Hyper(v), v)
        """
        extension, certificate = to_function_over_extension(self._model, r)
        if not certificate:
            raise ValueError("the certificate of a term must not be zero")
        return Term(self._model, extension, certificate)

    def theta(self, multiplier: Any, point: Any) -> Theta:
        r"""
        Return `\Theta(\lambda, P)`, the term with divisor `[O] - [P]`. Both arguments may extend the field.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra()
            sage: A.theta(1, (1/4, 31/8)).certificate()
            (2/21/(u - 109))*v + (u - 13/21)/(u - 109)
            sage: A.theta(2, A.curve()(0))
            Theta(2, O)
        """
        extension, (pole,), (scalar,) = to_points(self._model, [point], [multiplier])
        if not scalar:
            raise ValueError("the multiplier of Theta must not be zero")
        return Theta(self._model, extension, scalar, pole)

    def delta_multiple(self, P: Any) -> int | None:
        r"""
        Return the integer `n` with `P = n\delta`, or ``None``.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra()
            sage: A.delta_multiple(-50*A.delta()), A.delta_multiple((1/4, 31/8))
            (-50, None)
        """
        extension, point = to_point(self._model, P)
        n = self._model.extended(extension).shift.logarithm(point)
        return None if n is None else ZZ(n)

    def is_delta_principal(self, D: Any) -> bool:
        r"""
        Tell whether a divisor has degree zero and its points add up to a multiple of `\delta`.

        ``D`` is a Sage divisor, or a list of pairs of a point or place and a multiplicity.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); E = A.curve(); P = E(1/4, 31/8)
            sage: A.is_delta_principal([(P + 3*A.delta(), 1), (P, -1)])
            True
            sage: A.is_delta_principal([(P, 1), (E(0), -1)])
            False
        """
        extension, divisor = to_divisor(self._model, D)
        shift = self._model.extended(extension).shift
        return degree(divisor) == 0 and shift.logarithm(point_sum(shift.curve, divisor)) is not None

    def function_with_divisor(self, D: Any) -> SageFunction:
        r"""
        Return the function with a principal divisor, scaled so that its numerator and denominator are monic.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); E = A.curve()
            sage: A.function_with_divisor([(E(1, 4), 1), (E(1, -4), 1), (E(0), -2)])
            u - 1
            sage: A.function_with_divisor([(E(1, 4), 1), (E(0), -1)])
            Traceback (most recent call last):
            ...
            ValueError: the divisor is not principal: its points add up to (1, 4), not to O
        """
        extension, divisor = to_divisor(self._model, D)
        coordinates = self._model.extended(extension).coordinates
        if degree(divisor):
            raise ValueError(f"the divisor is not principal: its degree is {degree(divisor)}, not 0")
        if total := point_sum(coordinates.curve, divisor):
            text = Writer(coordinates, typeset=False).point(total)
            raise ValueError(f"the divisor is not principal: its points add up to {text}, not to O")
        with long_run():
            f = reduce_divisor(coordinates.curve, divisor)[0]
        if extension.holds_in_base(f.scalars()):
            return self._model.coordinates.to_sage(descend(extension, [f])[1][0])
        return coordinates.to_sage(f)

    def antidifference(self, g: Any) -> SageFunction | None:
        r"""
        Return a function `f` with `f(p \oplus \delta) - f(p) = g(p)`, or ``None``, which proves that there is none.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: A.antidifference(A.shift(u) - u)
            u
            sage: A.antidifference(1) is None
            True
        """
        return self([-1, 1]).particular_solution(g)

    def guess(self, values: Sequence[Any], start: Any = 0) -> EllipticDifferenceOperator:
        r"""
        Return the smallest operator that kills the sequence `f(start \oplus n\delta)`, `n = 0, 1, \ldots`.

        ``start`` is a point, or an integer `k` for `k\delta`. The operator has the least order that the terms can
        confirm, and then polynomial coefficients of the least degree. It fits all terms exactly, with at least
        three more equations than it takes to determine it; the equation at `O` is left out. That is evidence, not
        a proof, for later terms.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra()
            sage: A.guess(A.hyper("u").values(1, 12), start=1)
            S - u
        """
        extension, (point,), scalars = to_points(self._model, [start], list(values))
        algebra = self._of(self._model.extended(extension))
        with long_run():
            return algebra._operator([*map(Function.quotient, guess(algebra._model.shift, point, scalars))])

"""Hyperexponential terms and Θ functions."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from sage.structure.sage_object import SageObject

from ._sage import ZZ, Gen, SageFunction, SagePoint, Scalar
from .boundary import printing
from .boundary.formatting import Writer
from .boundary.model import Model
from .boundary.values import to_count, to_function_over_extension, to_point
from .curve.analytic import Uniformisation, refine
from .curve.functions import Function, descend
from .curve.normal_form import NormalForm, theta_certificate
from .curve.points import Point
from .curve.shift import torsion_order
from .fields.embeddings import defining_polynomial, restrict
from .fields.extensions import Extension
from .runtime.progress import long_run, track
from .solvers.equation import Equation
from .solvers.rational import rational_solutions


class Term(SageObject):
    r"""
    A hyperexponential function `h`, known by its certificate `\sigma h / h`, and so up to a constant factor.

    Terms come from the solvers and from ``A.hyper`` and ``A.theta``. They multiply with each other and with
    functions, and two are equal when their certificates are.

    EXAMPLES::

        sage: from sage_ellipdiff import EllipticDifferenceAlgebra
        sage: A.<u, v, S> = EllipticDifferenceAlgebra(EllipticCurve([0, 15]), (1, 4))
        sage: h = A.hyper(1/u); h
        Hyper(1/u)
        sage: h^2 * A.theta(3, (1/4, 31/8)) / (u - 2)
        Hyper(1/u^2)*Theta(3, (1/4, 31/8))/(u - 2)
        sage: (u*S - 1)(h)
        0
        sage: TestSuite(h).run()
    """

    def __init__(self, base: Model, extension: Extension, certificate: Function) -> None:
        self._base, self._extension, self._certificate = base, extension, certificate
        self._model = base.extended(extension)
        self._form = NormalForm(self._model.shift, certificate)

    @classmethod
    def _deferred(cls, stored: tuple[Any, ...]) -> Term:
        """Return a term that is unpickled on first use."""
        term = cls.__new__(cls)
        term._stored = stored
        return term

    def __getattr__(self, name: str) -> Any:
        if "_stored" not in vars(self) or name.startswith("__"):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        restore, arguments = self._stored
        self.__dict__.update(vars(restore(*arguments)))
        del self._stored
        return getattr(self, name)

    def _like(self, extension: Extension, certificate: Function) -> Term:
        """Return a term with this certificate, over a smaller field if that serves."""
        subfield, (smaller,), generator = descend(extension, [certificate])
        if subfield.degree == extension.degree:
            return Term(self._base, extension, certificate)
        index = restrict(extension.index, generator, defining_polynomial(subfield.inner))
        return Term(self._base, subfield, smaller)._conjugate(index)

    def _conjugate(self, index: int) -> Term:
        extension, into = self._extension.embedded(index, self._base.names)
        return Term(self._base, extension, self._certificate.map(self._certificate.curve.map(into), into))

    def _over(self, base: Model) -> Term:
        """Return this term as one of another algebra, with the same shift over a larger or smaller field."""
        if base == self._base:
            return self
        extension = base.extension_for(self._model.coordinates)
        inclusion = extension and self._model.inclusion_in(base.extended(extension))
        if not extension or not inclusion:
            raise ValueError(f"cannot mix algebras: a term for {self._base} is used with {base}")
        return Term(base, extension, self._certificate.map(base.extended(extension).shift.curve, inclusion))

    def _paired(self, other: Any) -> tuple[Extension, Function, Function]:
        """Return a common field, and over it the certificates of this term and of a term or function."""
        if not isinstance(other, Term):
            extension, f = to_function_over_extension(self._model, other)
            if not f:
                raise ZeroDivisionError("a term is never zero, so it cannot be multiplied or divided by zero")
            other = Term(self._model, extension, self._model.extended(extension).shift(f) / f)
        other = other._over(self._base)
        joint, mine, theirs = self._extension.compositum(other._extension, self._base.names)
        curve = self._base.extended(joint).shift.curve
        return joint, self._certificate.map(curve, mine), other._certificate.map(curve, theirs)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, (Term, str)) and other == 0:
            return self._model.coordinates.function_field.zero()
        extension, mine, theirs = self._paired(other)
        return self._like(extension, mine * theirs)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Term:
        extension, mine, theirs = self._paired(other)
        return self._like(extension, mine / theirs)

    def __rtruediv__(self, other: Any) -> Any:
        return ~self * other

    def __invert__(self) -> Term:
        return self**-1

    def __neg__(self) -> Term:
        return self

    def __pow__(self, exponent: Any) -> Term:
        if isinstance(exponent, float) or exponent not in ZZ:
            raise ValueError(f"a power of a term needs an integer exponent, not {exponent}")
        return self._like(self._extension, self._certificate ** int(exponent))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term) or hash(self) != hash(other):
            return False
        try:
            _, mine, theirs = self._paired(other)
        except ValueError:
            return False
        return mine == theirs

    def __hash__(self) -> int:
        # Equal terms can lie over different fields, so only rational coefficients count.
        return hash(tuple(None if any(c.list()[1:]) else c.list()[0] for c in self._certificate.scalars()))

    def __reduce__(self) -> tuple[Any, ...]:
        from .storage import reduce_term

        return reduce_term(self)

    def _formula(self, writer: Writer) -> str:
        return printing.term(writer, self._form)

    def _write(self, typeset: bool) -> str:
        writer, extension = Writer(self._model.coordinates, typeset), self._extension
        needs_generator = extension.degree > 1 and not extension.holds_in_base(self._certificate.scalars())
        return self._formula(writer) + (printing.generator_clause(writer, extension) if needs_generator else "")

    def _repr_(self) -> str:
        return self._write(typeset=False)

    def _latex_(self) -> str:
        return self._write(typeset=True)

    @cached_property
    def _sage_certificate(self) -> SageFunction:
        return self._model.coordinates.to_sage(self._certificate)

    def certificate(self) -> SageFunction:
        r"""
        Return the function `h(p \oplus \delta) / h(p)`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().theta(2, (1, 4)).certificate()
            2*u - 2
        """
        return self._sage_certificate

    def decomposition(self) -> tuple[Term, SageFunction, Theta]:
        r"""
        Return ``(H, F, theta)``: a term, a function and a Θ function whose product is this term.

        The certificate of ``H`` has one place on each orbit along which the valuation of this term jumps, and
        `[N\delta] - [O]` if that is needed to make it principal. Similar terms have the same ``H`` and ``theta``.
        ``F`` can be far larger than the certificate.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().hyper("(u - 1)/u").decomposition()
            (Hyper(1/u), 1, Theta(1, (1, 4)))
        """
        form = self._form
        with long_run():
            theta = Theta(self._base, self._extension, form.multiplier, form.point)
            return Term(self._base, self._extension, form.hyper), self._model.coordinates.to_sage(form.function), theta

    def conjugates(self) -> list[Term]:
        r"""
        Return the Galois conjugates of this term over the algebra's field, this one included.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: h, = examples.algebra()("S^2 - 2").hyperexponential_solutions(up_to_conjugacy=True)
            sage: h.conjugates()
            [Theta(a, O) where a ≈ 1.41421 is a root of x^2 - 2,
             Theta(a, O) where a ≈ -1.41421 is a root of x^2 - 2]
        """
        smallest = self._like(self._extension, self._certificate)
        extension = smallest._extension
        term = self if extension == self._extension else smallest
        return [term if i == extension.index else term._conjugate(i) for i in extension.indices]

    def is_pseudo_rational(self) -> bool:
        r"""
        Tell whether this term has finitely many zeros and poles.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra()
            sage: A.hyper("u - 1").is_pseudo_rational(), A.hyper("u").is_pseudo_rational()
            (True, False)
        """
        return not self._form.jumps

    def is_similar(self, other: Any) -> bool:
        r"""
        Tell whether the quotient by another term is a rational function.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: h = A.hyper(u)
            sage: h.is_similar(v*h), h.is_similar(A.hyper(2*u))
            (True, False)
        """
        form = (self / other)._form
        return not form.jumps and not form.point and bool(form.multiplier == 1)

    def is_algebraic(self) -> bool:
        r"""
        Tell whether this term is algebraic over the function field, that is, whether a power of it is rational.

        EXAMPLES:

        The paper's example, whose cube is `1/(v - \sqrt{15})`::

            sage: from sage_ellipdiff import examples
            sage: A, root = examples.algebra(), AA(15).sqrt()
            sage: A.theta((1921 + 496*root)^(1/3), (0, root)).is_algebraic()
            True
            sage: A.theta(1, (0, root)).is_algebraic()
            False
        """
        form = self._form
        order = None if form.jumps else torsion_order(form.point)
        if order is None:
            return False
        power = NormalForm(form.shift, (theta_certificate(form.shift, form.point) * form.multiplier) ** order)
        polynomial = power.multiplier.minpoly()
        return bool(polynomial.denominator() == 1 and polynomial.change_ring(ZZ).is_cyclotomic())

    def values(self, start: Any, n: int) -> list[Scalar | None]:
        r"""
        Return `h(start \oplus i\delta) / h(start)` for `0 \le i < n`, with ``None`` where that is infinite.

        ``start`` is a point, or an integer `k` for `k\delta`. The list goes on correctly past zeros and poles.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra()
            sage: A.hyper("u").values((1, 4), 3)
            [1, 1, -119/64]
            sage: A.theta(1, (1, 4)).values(-1, 4)
            [1, 0, None, -64]
        """
        extension, point = to_point(self._model, start)
        model = self._model.extended(extension)
        r = self._certificate.map(point.curve, extension)
        values, valuation, value = [], 0, point.curve.field.one()
        with long_run():
            for i in track(range(to_count(n)), "unrolling"):
                if i:
                    order, coefficient = r.expansion(point)
                    valuation, value, point = valuation + order, value * coefficient, point + model.shift.delta
                values.append(None if valuation < 0 else model.coordinates.outward(0 * value if valuation else value))
        return values

    def gosper(self) -> SageFunction | None:
        r"""
        Return a function `g` with `\sigma(gh) - gh = h`, or ``None``, which proves that there is none.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); u, v, S = A.gens()
            sage: h = A.hyper(u)
            sage: ((u - 1)*h).gosper()
            1/(u - 1)
            sage: h.gosper() is None
            True
        """
        one = Function.of(self._certificate.curve, 1)
        with long_run():
            solutions = rational_solutions(Equation.normalised(self._model.shift, [-one, self._certificate], [one]))
        return next((self._model.coordinates.to_sage(g) for g, (weight,) in solutions if weight), None)

    @cached_property
    def _evaluator(self) -> Callable[[int], tuple[Uniformisation, Callable[[Gen], Gen]]]:
        if not self.is_pseudo_rational():
            raise ValueError(
                "only pseudo-rational terms have complex values; this one has infinitely many zeros or poles"
            )

        @lru_cache(maxsize=8)
        def at_precision(precision: int) -> tuple[Uniformisation, Callable[[Gen], Gen]]:
            plane = Uniformisation(self._model.shift, self._extension.index, precision)
            theta, f = plane.theta(self._form.multiplier, self._form.point), plane.function(self._form.function)
            return plane, lambda z: theta(z) * f(z)

        return at_precision

    def __call__(self, z: Any, prec: int | None = None) -> Scalar:
        r"""
        Return the value of a pseudo-rational term `F\Theta` at a complex number, to ``prec`` bits.

        The precision defaults to that of ``z``, or 53. See :meth:`EllipticDifferenceAlgebra.torus` for the meaning
        of ``z``, and :class:`Theta` for the normalisation.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: A = examples.algebra(); T = A.torus(200)
            sage: h = A.theta(2, (1/4, 31/8))
            sage: z = ComplexField(200)(0.3, 0.4)
            sage: abs(h(z + T.delta()) / h(z) - T.value(h.certificate(), z)) < 1e-55
            True
        """
        evaluator = self._evaluator
        return refine(lambda working, w: evaluator(working)[1](w), z, prec)

    def plot(self, cells: int = 2, plot_points: int = 150, **options: Any) -> Any:
        r"""
        Return the phase portrait of a pseudo-rational term over ``cells`` by ``cells`` periods, as Sage graphics.

        Other options go to Sage's ``show``, such as ``figsize``.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().theta(1, (1/4, 31/8)).plot(plot_points=10)
            Graphics object consisting of ... graphics primitives
        """
        from .plotting import phase_portrait, portrait_precision

        with long_run():
            return phase_portrait(*self._evaluator(portrait_precision(self._form)), cells, plot_points, options)


class Theta(Term):
    r"""
    The term `\Theta(\lambda, P)`, with a simple zero at `O` and a simple pole at `P`.

    Its certificate is `\lambda (u + c y + d) / (u - u(P \ominus \delta))`: the line through `P` and
    `\ominus\delta` over a vertical, where `y = v + (a_1 u + a_3)/2`. A horizontal line is `y + d`. For
    `P = \delta` the certificate is `\lambda (u - u(\delta))`, and for `P = O` it is `\lambda`.

    As a complex function it is `e^{cz} \sigma(z) / \sigma(z - z_P)`, where `z_P` and `z_\delta` lie in the
    parallelogram of the periods and `-\pi < \operatorname{Im}(c z_\delta) \le \pi`.

    EXAMPLES::

        sage: from sage_ellipdiff import examples
        sage: theta = examples.algebra().theta(5, (1/4, 31/8)); theta
        Theta(5, (1/4, 31/8))
        sage: TestSuite(theta).run()
    """

    def __init__(self, base: Model, extension: Extension, multiplier: Scalar, point: Point) -> None:
        super().__init__(base, extension, theta_certificate(base.extended(extension).shift, point) * multiplier)
        self._multiplier, self._point = multiplier, point

    def _conjugate(self, index: int) -> Term:
        extension, into = self._extension.embedded(index, self._base.names)
        return Theta(self._base, extension, into(self._multiplier), self._point.map(self._point.curve.map(into), into))

    def _formula(self, writer: Writer) -> str:
        return printing.theta(writer, self._multiplier, self._point)

    def multiplier(self) -> Scalar:
        r"""
        Return `\lambda`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().theta(5, (1/4, 31/8)).multiplier()
            5
        """
        return self._model.coordinates.outward(self._multiplier)

    def point(self) -> SagePoint:
        r"""
        Return the pole `P`.

        EXAMPLES::

            sage: from sage_ellipdiff import examples
            sage: examples.algebra().theta(5, (1/4, 31/8)).point()
            (1/4 : 31/8 : 1)
        """
        return self._model.coordinates.sage_point(self._point)


# The reference of the first release named these classes sage_ellipdiff.terms.term.Term and Theta.
term = sys.modules[f"{__name__}.term"] = sys.modules[__name__]

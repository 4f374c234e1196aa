"""Terms as a mathematician writes them: Hyper(r)*Theta(λ, P)*F, without the trivial factors."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField

from .._sage import QQ, Field, Scalar
from ..curve.functions import Function
from ..curve.normal_form import NormalForm
from ..curve.points import Point
from ..fields.embeddings import defining_polynomial, is_embedded, is_made_here, own_index, roots
from ..fields.extensions import Extension
from ..fields.inclusions import between
from ..fields.inner import constants_of, generators, has_root, parameters_of, root_number, with_parameters
from .formatting import Writer
from .model import Model, include

# Printing must not hang, so the normal form is worked out only within these sizes.
LARGEST_ORDER = 24
MOST_BITS = 4000
MOST_ZEROS_AND_POLES = 24
ALWAYS_SHORT_ENOUGH = 1000  # characters


def hyper(writer: Writer, certificate: Function) -> str:
    name = r"\operatorname{Hyper}" if writer.typeset else "Hyper"
    return "1" if certificate.is_one() else name + writer.brackets(writer.function(certificate))


def theta(writer: Writer, multiplier: Scalar, point: Point) -> str:
    if multiplier == 1 and not point:
        return "1"
    arguments = writer.atom(writer.coordinates.outward(multiplier)), writer.point(point)
    return (r"\Theta_{{{},\, {}}}" if writer.typeset else "Theta({}, {})").format(*arguments)


def _factored(writer: Writer, form: NormalForm) -> str:
    factors = hyper(writer, form.hyper), theta(writer, form.multiplier, form.point)
    top, bottom = min(
        writer.fraction(form.function), writer.fraction(~form.function)[::-1], key=lambda f: len(f[0] + f[1])
    )
    if writer.typeset:
        # Without the dots, F would look like the argument of Θ.
        return writer.product(*factors, writer.quotient(top, bottom), times=r" \cdot ")
    return writer.quotient(writer.product(*factors, top), bottom)


def term(writer: Writer, r: Function, form: NormalForm) -> str:
    """Write the normal form if it is cheap and not much longer than the certificate."""
    text = Writer(writer.coordinates, typeset=False)
    if r.order <= LARGEST_ORDER and r.bits() <= MOST_BITS:
        size = sum(abs(e) * orbit.base.degree for orbit, _, e in form.remainder)
        if size <= MOST_ZEROS_AND_POLES and len(_factored(text, form)) <= max(ALWAYS_SHORT_ENOUGH, len(hyper(text, r))):
            return _factored(writer, form)
    return hyper(writer, r)


def _decimal(z: Scalar, bits: int) -> Scalar:
    enclosure = ComplexIntervalField(4 * bits)(z)
    real, imaginary = (0 if part.contains_zero() else part.center() for part in (enclosure.real(), enclosure.imag()))
    return ComplexField(bits)(real, imaginary)


def _which_root(writer: Writer, field: Field) -> tuple[str, str] | None:
    """Return the name of the generator that the package gave a field, and words that tell it from its conjugates."""
    words = r" \text{{ {} }} ".format if writer.typeset else " {} ".format
    if has_root(field):
        name, modulus = field.variable_name(), field.modulus()
        number = root_number(field) + 1 if modulus.degree() > 2 else None
        unknown = next(x for x in ("x", "z", "X", "Z", name) if x not in parameters_of(field))
        which = words(f"is root {number} of" if number else "is a root of")
        return writer.power(name, 1), which + writer.atom(modulus.change_variable_name(unknown))
    field = constants_of(field)
    if field is QQ or not is_embedded(field):
        return None
    polynomial = defining_polynomial(field)
    for k in count():
        values = [writer.atom(_decimal(z, 24 << k)) for z in roots(polynomial)]
        if len(set(values)) == len(values):
            break
    sign = r"\approx" if writer.typeset else "≈"
    return writer.atom(
        field.gen()
    ), f" {sign} {values[own_index(field)]}{words('is a root of')}{writer.atom(polynomial)}"


def generator_clause(writer: Writer, extension: Extension) -> str:
    """Say which root the field's generator is. Give the base's generators too, unless their own values fix them."""
    root = _which_root(writer, extension.field)
    if root is None:
        return ""
    text, base, constants = "".join(root), constants_of(extension.base), constants_of(extension.field)
    if not is_embedded(base) and constants is not base:
        for c in generators(base).values():
            (image,) = include(extension.constants, [c])
            text += r" \text{ and } " if writer.typeset else " and "
            text += f"{writer.atom(c)} = {writer.atom(image)}"
    return (r"\quad \text{where } " if writer.typeset else " where ") + text


def field_clause(model: Model, functions: Iterable[Function] | None, typeset: bool) -> str:
    """Say which root is meant, if the functions need one that the package named and that the algebra does not show."""
    field, constants = model.field, constants_of(model.field)
    if has_root(field):
        below = between(field.base_ring(), field)
    else:
        below = between(with_parameters(QQ, parameters_of(field)), field) if is_made_here(constants) else None
    if below is None or not below.holds_in_base(
        [*map(model.coordinates.inward, (*model.coordinates.invariants, *model.delta))]
    ):
        return ""
    if functions is not None and below.holds_in_base(
        [c for f in functions for c in f.scalars()] or [below.inner.one()]
    ):
        return ""
    return generator_clause(Writer(model.coordinates, typeset), below)

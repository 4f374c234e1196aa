"""Terms as a mathematician writes them: Hyper(r)*Theta(λ, P)*F, without the trivial factors."""

from __future__ import annotations

from itertools import count

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField

from .._sage import Scalar
from ..curve.functions import Function
from ..curve.normal_form import NormalForm
from ..curve.points import Point
from ..fields.embeddings import defining_polynomial, is_embedded, roots
from ..fields.extensions import Extension
from .formatting import Writer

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


def term(writer: Writer, form: NormalForm) -> str:
    """Write the normal form if it is cheap and not much longer than the certificate."""
    r, text = form.certificate, Writer(writer.coordinates, typeset=False)
    if r.order <= LARGEST_ORDER and r.bits() <= MOST_BITS:
        size = sum(abs(e) * orbit.base.degree for orbit, _, e in form.remainder)
        if size <= MOST_ZEROS_AND_POLES and len(_factored(text, form)) <= max(ALWAYS_SHORT_ENOUGH, len(hyper(text, r))):
            return _factored(writer, form)
    return hyper(writer, r)


def _decimal(z: Scalar, bits: int) -> Scalar:
    enclosure = ComplexIntervalField(4 * bits)(z)
    real, imaginary = (0 if part.contains_zero() else part.center() for part in (enclosure.real(), enclosure.imag()))
    return ComplexField(bits)(real, imaginary)


def generator_clause(writer: Writer, extension: Extension) -> str:
    """Say which root the field's generator is, with enough digits to tell it from its conjugates."""
    if not is_embedded(extension.field):
        return ""
    polynomial = defining_polynomial(extension.field)
    for k in count():
        values = [writer.atom(_decimal(z, 24 << k)) for z in roots(polynomial)]
        if len(set(values)) == len(values):
            break
    name, value = writer.atom(extension.field.gen()), values[extension.index]
    if writer.typeset:
        return rf"\quad \text{{where }} {name} \approx {value} \text{{ is a root of }} {writer.atom(polynomial)}"
    return f" where {name} ≈ {value} is a root of {polynomial}"

"""Internal objects as plain mathematical data with a format version. docs/architecture.md describes the format.

Sage's own pickles name modules that move between versions, so none is used. A process pool pickles tasks and unpickles
results in helper threads, where any call to PARI crashes, so this module stays clear of PARI there.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakValueDictionary

from sage.misc.latex import latex_variable_name
from sage.rings.complex_mpfr import ComplexField
from sage.rings.number_field.number_field import CyclotomicField, NumberField, NumberField_cyclotomic
from sage.rings.real_lazy import CLF, RLF

from .._sage import QQ, ZZ, Field, PolynomialRing, Scalar
from ..curve.functions import Function
from ..curve.polynomials import Polynomial
from ..fields import embeddings
from ..fields.extensions import Extension
from ..fields.inclusions import composed, trivial
from ..fields.inner import absolute, constants_of, has_root, is_number_field, with_parameters, with_root
from ..runtime.threads import in_helper_thread, protect_pools, require_main_thread
from .model import Coordinates, Model, fields_in_use, include

FORMAT_VERSION = 2

Data = Any  # nested tuples of strings, small integers and None
Reduction = tuple[Callable[..., Any], tuple[Any, ...]]

# For each kind, what rebuilds it from the version and the data. The module ``storage`` fills this in.
LOADERS: dict[str, Callable[[int, Data], Any]] = {}

# A field can carry more than is stored, such as a map to a larger one. In the same process, the original comes back.
_live_fields: WeakValueDictionary[Data, Field] = WeakValueDictionary()


def restore(version: int, kind: str, data: Data) -> Any:
    """Rebuild a stored object."""
    if version not in range(1, FORMAT_VERSION + 1) or kind not in LOADERS:
        raise ValueError(
            f"this {kind} was stored in format version {version} by a newer sage_ellipdiff; "
            f"this one reads up to version {FORMAT_VERSION}, so please upgrade"
        )
    protect_pools()
    return LOADERS[kind](version, data)


restore.__module__ = "sage_ellipdiff.storage"  # the name under which every stored file calls it


def stored(kind: str, *data: Data) -> Reduction:
    protect_pools()
    return restore, (FORMAT_VERSION, kind, data)


def _check_thread(field: Field, action: str) -> None:
    if not constants_of(field).is_absolute():
        require_main_thread(f"{action} over a relative field")
    elif not is_number_field(field) and constants_of(field) is not QQ:
        require_main_thread(f"{action} over a field with both parameters and algebraic numbers")


def dump_scalar(c: Scalar) -> Data:
    field = c.parent()
    _check_thread(field, "pickling")
    if field is QQ:
        return c.str(16)  # safe from Python's limit on decimal digits, under every pickle protocol
    if is_number_field(field) or has_root(field):
        return tuple(map(dump_scalar, c.list()))
    return tuple(
        tuple(
            sorted(
                ((int(e),) if field.ngens() == 1 else tuple(map(int, e)), dump_scalar(q)) for e, q in f.dict().items()
            )
        )
        for f in (c.numerator(), c.denominator())
    )


def load_scalar(field: Field, data: Data) -> Scalar:
    _check_thread(field, "unpickling")
    if field is QQ:
        numerator, _, denominator = data.partition("/")
        return ZZ(numerator, 16) / ZZ(denominator or "1", 16)
    if is_number_field(field) or has_root(field):
        below = field.base_ring() if has_root(field) else field.base_field()
        return field([load_scalar(below, part) for part in data])
    top, bottom = (
        field.ring()({e[0] if field.ngens() == 1 else e: load_scalar(field.base_ring(), q) for e, q in part})
        for part in data
    )
    return field._element_class(field, top, bottom, coerce=False, reduce=False)


def _dump_embedding(field: Field) -> Data:
    placed = field.coerce_embedding()
    if embeddings.is_embedded(field):
        return {RLF: "real", CLF: "complex"}.get(placed.codomain(), "algebraic"), embeddings.own_index(field)
    if placed is not None and field.is_absolute() and is_number_field(placed.codomain()):
        return "inside", dump_field(placed.codomain()), dump_scalar(placed.gen_image())
    if field.is_absolute() and embeddings.own_index(field):  # it was made from another field, which is not stored
        return "algebraic", embeddings.own_index(field)
    return None


def dump_field(field: Field) -> Data:
    if field is QQ:
        return None
    if has_root(field):
        return "root", dump_field(field.base_ring()), tuple(map(dump_scalar, field.modulus())), field.variable_name()
    if not is_number_field(field):
        return "parameters", dump_field(field.base_ring()), field.variable_names()
    polynomial = field.relative_polynomial()
    is_cyclotomic = isinstance(field, NumberField_cyclotomic) and field is CyclotomicField(
        field._n(), field.variable_name()
    )
    data = (
        dump_field(field.base_field()),
        tuple(map(dump_scalar, polynomial.list())),
        (polynomial.variable_name(), field.variable_name(), field.latex_variable_names()[0]),
        _dump_embedding(field),
        int(field._n()) if is_cyclotomic else None,
    )
    _live_fields[data] = field
    return data


def load_field(data: Data) -> Field:
    if data is None:
        return QQ
    if data[0] == "parameters":
        return with_parameters(load_field(data[1]), data[2])
    if data[0] == "root":
        below = load_field(data[1])
        return with_root(below, [load_scalar(below, c) for c in data[2]], data[3])
    if (field := _live_fields.get(data)) is not None:
        return field
    base_data, coefficients, (variable, name, latex_name), embedding, conductor = data
    if in_helper_thread() and (base_data or embedding):
        for field in [*fields_in_use]:
            if field.is_absolute() and dump_field(field) == data:
                return field
        require_main_thread("unpickling a new relative or embedded field")
    if conductor:
        return CyclotomicField(conductor, name)
    base, root = load_field(base_data), None
    polynomial = PolynomialRing(base, variable)([load_scalar(base, c) for c in coefficients])
    if embedding is not None and embedding[0] == "inside":
        root = load_scalar(load_field(embedding[1]), embedding[2])
    elif embedding is not None:
        kind, index = embedding
        plain = embeddings.RING(polynomial.list())
        if kind == "algebraic" and (variable, latex_name) == ("x", latex_variable_name(name)):
            return embeddings.embedded_field(plain, name, index)
        root = embeddings.roots(plain)[index]
        if kind != "algebraic":
            root = ComplexField(256)(root).real() if kind == "real" else ComplexField(256)(root)
    return NumberField(polynomial, name, embedding=root, latex_name=latex_name, check=False)


def dump_coordinates(coordinates: Coordinates) -> Data:
    return dump_field(coordinates.field), tuple(map(dump_scalar, coordinates.invariants)), coordinates.names


def load_coordinates(data: Data) -> Coordinates:
    field = load_field(data[0])
    return Coordinates(field, tuple(load_scalar(field, c) for c in data[1]), data[2])


def dump_model(model: Model) -> Data:
    return dump_coordinates(model.coordinates), tuple(map(dump_scalar, model.delta)), model.shift_name


def load_model(data: Data) -> Model:
    coordinates = load_coordinates(data[0])
    return Model(coordinates, tuple(load_scalar(coordinates.field, c) for c in data[1]), data[2])


def dump_lists(coordinates: Coordinates, *lists: Sequence[Scalar]) -> Data:
    _check_thread(coordinates.field, "pickling")
    return tuple(tuple(dump_scalar(coordinates.outward(c)) for c in scalars) for scalars in lists)


def load_lists(coordinates: Coordinates, data: Data) -> list[list[Scalar]]:
    return [[coordinates.inward(load_scalar(coordinates.field, c)) for c in scalars] for scalars in data]


def dump_function(coordinates: Coordinates, f: Function) -> Data:
    return dump_lists(coordinates, f.numerator.a.list(), f.numerator.b.list(), f.denominator.list())


def load_function(coordinates: Coordinates, data: Data) -> Function:
    a, b, denominator = load_lists(coordinates, data)
    return Function(Polynomial.of(coordinates.curve, a, b), coordinates.curve.ring(denominator))


def dump_extension(extension: Extension) -> Data:
    constants = extension.constants
    return dump_field(extension.field), tuple(map(dump_scalar, include(constants, constants.base.gens())))


def load_extension(base: Field, data: Data) -> Extension:
    field = load_field(data[0])
    constants = constants_of(field)

    def image(c: Scalar, generators: Sequence[Scalar]) -> Scalar:
        if c.parent() is QQ:
            return constants(c)
        return sum(image(part, generators[1:]) * generators[0] ** i for i, part in enumerate(c.list()))

    small, _, outward = absolute(constants_of(base))
    generator = image(outward(small.gen()), [load_scalar(constants, c) for c in data[1]])
    return composed(Extension(base, field, absolute(constants).inward(generator)), trivial(field))

"""Pickles as plain mathematical data with a format version. docs/architecture.md describes the format.

Sage's own pickles name modules that move between versions, so none is used. Every stored file names ``restore``
in this module: neither may be renamed.

A process pool pickles tasks and unpickles results in helper threads, where any call to PARI crashes. So this
module stays clear of PARI, and such a thread leaves a term to be rebuilt on first use.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakValueDictionary

from sage.misc.latex import latex_variable_name
from sage.rings.complex_mpfr import ComplexField
from sage.rings.number_field.number_field import CyclotomicField, NumberField, NumberField_cyclotomic
from sage.rings.real_lazy import CLF, RLF

from ._sage import QQ, ZZ, Field, PolynomialRing, SageFunction, Scalar
from .algebra import EllipticDifferenceAlgebra
from .boundary.model import Coordinates, Model, coordinates_of, fields_in_use, include
from .curve import places
from .curve.functions import Function
from .curve.points import Point
from .curve.polynomials import Polynomial
from .divisors import Place
from .fields import embeddings
from .fields.extensions import Extension, absolute
from .runtime.threads import in_helper_thread, require_main_thread
from .terms import Term, Theta
from .torus import Torus

try:
    from sage.rings.function_field.element_polymod import FunctionFieldElement_polymod
except ImportError:  # Sage 9
    from sage.rings.function_field.element import FunctionFieldElement_polymod

FORMAT_VERSION = 1

Data = Any  # nested tuples of strings, small integers and None
Reduction = tuple[Callable[..., Any], tuple[Any, ...]]

# A field can carry more than is stored, such as a map to a larger one. In the same process, the original comes back.
_live_fields: WeakValueDictionary[Data, Field] = WeakValueDictionary()


def _dump_scalar(c: Scalar) -> Data:
    if not c.parent().is_absolute():
        require_main_thread("pickling over a relative field")
    # Hexadecimal text is safe from Python's limit on decimal digits, under every pickle protocol.
    return c.str(16) if c.parent() is QQ else tuple(map(_dump_scalar, c.list()))


def _load_scalar(field: Field, data: Data) -> Scalar:
    if not field.is_absolute():
        require_main_thread("unpickling over a relative field")
    if field is QQ:
        numerator, _, denominator = data.partition("/")
        return ZZ(numerator, 16) / ZZ(denominator or "1", 16)
    return field([_load_scalar(field.base_field(), part) for part in data])


def _dump_field(field: Field) -> Data:
    if field is QQ:
        return None
    embedding = None
    if embeddings.is_embedded(field):
        kind = {RLF: "real", CLF: "complex"}.get(field.coerce_embedding().codomain(), "algebraic")
        embedding = kind, embeddings.own_index(field)
    polynomial = field.relative_polynomial()
    is_cyclotomic = isinstance(field, NumberField_cyclotomic) and field is CyclotomicField(
        field._n(), field.variable_name()
    )
    data = (
        _dump_field(field.base_field()),
        tuple(map(_dump_scalar, polynomial.list())),
        (polynomial.variable_name(), field.variable_name(), field.latex_variable_names()[0]),
        embedding,
        int(field._n()) if is_cyclotomic else None,
    )
    _live_fields[data] = field
    return data


def _load_field(data: Data) -> Field:
    if data is None:
        return QQ
    if (field := _live_fields.get(data)) is not None:
        return field
    base_data, coefficients, (variable, name, latex_name), embedding, conductor = data
    if in_helper_thread() and (base_data or embedding):
        for field in fields_in_use():
            if field.is_absolute() and _dump_field(field) == data:
                return field
        require_main_thread("unpickling a new relative or embedded field")
    if conductor:
        return CyclotomicField(conductor, name)
    base, root = _load_field(base_data), None
    polynomial = PolynomialRing(base, variable)([_load_scalar(base, c) for c in coefficients])
    if embedding is not None:
        kind, index = embedding
        plain = embeddings.RING(polynomial.list())
        if kind == "algebraic" and (variable, latex_name) == ("x", latex_variable_name(name)):
            return embeddings.embedded_field(plain, name, index)
        root = embeddings.roots(plain)[index]
        if kind != "algebraic":
            root = ComplexField(256)(root).real() if kind == "real" else ComplexField(256)(root)
    return NumberField(polynomial, name, embedding=root, latex_name=latex_name, check=False)


def _dump_coordinates(coordinates: Coordinates) -> Data:
    return _dump_field(coordinates.field), tuple(map(_dump_scalar, coordinates.invariants)), coordinates.names


def _load_coordinates(data: Data) -> Coordinates:
    field = _load_field(data[0])
    return Coordinates(field, tuple(_load_scalar(field, c) for c in data[1]), data[2])


def _dump_model(model: Model) -> Data:
    return _dump_coordinates(model.coordinates), tuple(map(_dump_scalar, model.delta)), model.shift_name


def _load_model(data: Data) -> Model:
    coordinates = _load_coordinates(data[0])
    return Model(coordinates, tuple(_load_scalar(coordinates.field, c) for c in data[1]), data[2])


def _dump_lists(coordinates: Coordinates, *lists: Sequence[Scalar]) -> Data:
    return tuple(tuple(_dump_scalar(coordinates.outward(c)) for c in scalars) for scalars in lists)


def _load_lists(coordinates: Coordinates, data: Data) -> list[list[Scalar]]:
    return [[coordinates.inward(_load_scalar(coordinates.field, c)) for c in scalars] for scalars in data]


def _dump_function(coordinates: Coordinates, f: Function) -> Data:
    return _dump_lists(coordinates, f.numerator.a.list(), f.numerator.b.list(), f.denominator.list())


def _load_function(coordinates: Coordinates, data: Data) -> Function:
    a, b, denominator = _load_lists(coordinates, data)
    return Function(Polynomial.of(coordinates.curve, a, b), coordinates.curve.ring(denominator))


def _dump_extension(extension: Extension) -> Data:
    return _dump_field(extension.field), tuple(map(_dump_scalar, include(extension, extension.base.gens())))


def _load_extension(base: Field, data: Data) -> Extension:
    field = _load_field(data[0])

    def image(c: Scalar, generators: Sequence[Scalar]) -> Scalar:
        if c.parent() is QQ:
            return field(c)
        return sum(image(part, generators[1:]) * generators[0] ** i for i, part in enumerate(c.list()))

    small, _, outward = absolute(base)
    return Extension(
        base, field, absolute(field)[1](image(outward(small.gen()), [_load_scalar(field, c) for c in data[1]]))
    )


def _stored(kind: str, *data: Data) -> Reduction:
    return restore, (FORMAT_VERSION, kind, data)


def reduce_algebra(algebra: EllipticDifferenceAlgebra) -> Reduction:
    return _stored("algebra", _dump_model(algebra._model))


def _load_algebra(model: Data) -> EllipticDifferenceAlgebra:
    return EllipticDifferenceAlgebra._of(_load_model(model))


def reduce_operator(operator: Any) -> Reduction:
    model = operator._model
    return _stored(
        "operator", _dump_model(model), tuple(_dump_function(model.coordinates, a) for a in operator._ore.coefficients)
    )


def _load_operator(model: Data, coefficients: Data) -> Any:
    algebra = _load_algebra(model)
    return algebra._operator([_load_function(algebra._model.coordinates, a) for a in coefficients])


def reduce_term(term: Term) -> Reduction:
    if "_stored" in vars(term):
        return term._stored
    coordinates, setting = term._model.coordinates, (_dump_model(term._base), _dump_extension(term._extension))
    if isinstance(term, Theta):
        point = term._point
        return _stored(
            "theta", *setting, _dump_lists(coordinates, [term._multiplier], [point.u, point.y] if point else [])
        )
    return _stored("term", *setting, _dump_function(coordinates, term._certificate))


def _load_setting(model: Data, extension: Data) -> tuple[Model, Extension, Coordinates]:
    base = _load_algebra(model)._model
    inclusion = _load_extension(base.field, extension)
    return base, inclusion, base.extended(inclusion).coordinates


def _load_term(model: Data, extension: Data, certificate: Data) -> Term:
    base, inclusion, coordinates = _load_setting(model, extension)
    return Term(base, inclusion, _load_function(coordinates, certificate))


def _load_theta(model: Data, extension: Data, parameters: Data) -> Theta:
    base, inclusion, coordinates = _load_setting(model, extension)
    (multiplier,), pair = _load_lists(coordinates, parameters)
    return Theta(base, inclusion, multiplier, Point(coordinates.curve, *pair) if pair else coordinates.curve.origin)


def reduce_place(place: Place) -> Reduction:
    modulus, branch = place._place.modulus, place._place.branch
    lists = modulus.list() if modulus else [], branch.coefficients() if branch else []
    return _stored("place", _dump_coordinates(place._coordinates), _dump_lists(place._coordinates, *lists))


def _load_place(data: Data, equations: Data) -> Place:
    coordinates = _load_coordinates(data)
    curve, (modulus, branch) = coordinates.curve, _load_lists(coordinates, equations)
    return Place(
        coordinates,
        places.Place(curve, curve.ring(modulus) or None, Polynomial.from_coefficients(curve, branch) or None),
    )


def reduce_torus(torus: Torus) -> Reduction:
    return _stored("torus", _dump_model(torus._model), int(torus._field.prec()))


def _reduce_sage_function(f: SageFunction) -> Any:
    """Store the functions of our curves in our format, since rational solutions are Sage's own elements."""
    coordinates = coordinates_of(f.parent())
    if coordinates is None:
        return f.__reduce__()
    parts = [part.list() for c in f.list() for part in (c.numerator(), c.denominator())]
    return _stored("function", _dump_coordinates(coordinates), tuple(tuple(map(_dump_scalar, part)) for part in parts))


def _load_sage_function(data: Data, parts: Data) -> SageFunction:
    coordinates = _load_coordinates(data)
    field, ring = coordinates.function_field, PolynomialRing(coordinates.field, coordinates.names[0])
    fractions, polynomials = (
        ring.fraction_field(),
        [ring([_load_scalar(ring.base_ring(), c) for c in p]) for p in parts],
    )
    a, b = (fractions._element_class(fractions, *polynomials[k : k + 2], reduce=False) for k in (0, 2))
    return field(field.polynomial_ring()([field.base_field()(a), field.base_field()(b)]))


copyreg.pickle(FunctionFieldElement_polymod, _reduce_sage_function)

_LOADERS: dict[str, Callable[..., Any]] = {
    "algebra": _load_algebra,
    "operator": _load_operator,
    "function": _load_sage_function,
    "term": _load_term,
    "theta": _load_theta,
    "place": _load_place,
    "torus": lambda model, precision: _load_algebra(model).torus(precision),
}


def restore(version: int, kind: str, data: Data) -> Any:
    """Rebuild a stored object."""
    if version != FORMAT_VERSION or kind not in _LOADERS:
        raise ValueError(
            f"this {kind} was stored in format version {version} by a newer sage_ellipdiff; "
            f"this one reads version {FORMAT_VERSION}, so please upgrade"
        )
    if kind in ("term", "theta") and in_helper_thread():
        return (Term if kind == "term" else Theta)._deferred(_stored(kind, *data))
    return _LOADERS[kind](*data)

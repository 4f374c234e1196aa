"""Operators from text, through Sage's expression parser. Nothing is evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from sage.misc.parser import Parser

from .._sage import QQ, ZZ
from ..curve.functions import Function
from ..solvers.ore import Ore
from .model import Model

DEEPEST_NESTING = 100
LARGEST_ORDER = 1000
LARGEST_POLE_ORDER = 10_000
MOST_BITS = 2**27  # of one product or power, by an estimate

_SPELLINGS = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"),
    **dict.fromkeys("\u00d7\u00b7\u22c5\u2217\u2219", "*"),
    **dict.fromkeys("\u00f7\u2215\u2044", "/"),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_TOKEN = re.compile(r"[0-9]+|[^\W\d]\w*|\*\*|\S")


def _excerpt(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _plain(text: str) -> str:
    text = re.sub(r"\\\r?\n", "", text.translate(str.maketrans(_SPELLINGS)))
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789-")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda m: f"^({m[0].translate(digits)})", text).strip().rstrip("; \t\r\n")


def _tokens(text: str, names: Mapping[str, Ore]) -> list[str]:
    """Check the tokens, and write out implicit products: Sage would read u(v + 1) as a call."""
    if "." in text or (not {"e", "E"} & set(names) and re.search(r"\b\d+[eE][+-]?\d", text)):
        raise ValueError(f"a decimal point or floating-point number is inexact; write 3/2 for 1.5 in {_excerpt(text)}")
    tokens: list[str] = []
    pending = [0]  # for each open bracket, the signs and powers that wait for their operand
    for token in _TOKEN.findall(text):
        token = "^" if token == "**" else token
        is_number = token.isascii() and token.isdigit()
        if token.isidentifier() and token not in names:
            raise ValueError(f"unknown name {_excerpt(token)}; the names here are {', '.join(names)}")
        if not (is_number or token in names or token in "+-*/^()"):
            raise ValueError(f"unexpected character {_excerpt(token)} in {_excerpt(text)}")
        after_operand = bool(tokens) and tokens[-1] not in "+-*/^("
        if after_operand and (token in names or token == "("):
            tokens.append("*")
        if token == "(":
            pending.append(0)
        elif token == ")":
            pending.pop()
            if not pending:
                break
        elif token in "+-*/^":
            pending[-1] = 0 if after_operand and token != "^" else pending[-1] + 1
        if len(pending) + sum(pending) > DEEPEST_NESTING + 1:
            raise ValueError(f"the nesting of brackets, signs and powers is deeper than the limit of {DEEPEST_NESTING}")
        tokens.append(token)
    if len(pending) != 1:
        raise ValueError(f"unbalanced parentheses in {_excerpt(text)}")
    return tokens


def _size(ore: Ore) -> tuple[int, int]:
    """Return the largest pole order and the largest number of bits among the coefficients."""
    numbers = [q for a in ore.coefficients for c in a.scalars() if c for q in c.list()]
    return max([0, *(a.order for a in ore.coefficients)]), max([0, *(int(q.height().nbits()) for q in numbers)])


def _require_size(what: str, right: Ore, order: int, poles: int, bits: int, moved: int) -> None:
    # A shift by n·δ multiplies the size of the coordinates by n^2.
    delta_bits = max(int(q.height().nbits()) for q in right.shift.delta.u.list()) + 1
    estimate = (order + 1) * (poles + 1) * (bits + poles * moved**2 * delta_bits)
    for name, size, limit in (
        ("order", order, LARGEST_ORDER),
        ("pole order", poles, LARGEST_POLE_ORDER),
        ("size in bits", estimate, MOST_BITS),
    ):
        if size > limit:
            raise ValueError(f"{what} is too large: the {name} of the result would pass the limit of {limit}")


def power(base: Ore, exponent: Ore) -> Ore:
    """Return a power, unless its exponent is no integer or its size is absurd."""
    value = (exponent.coefficients or (exponent.zero,))[-1]
    if exponent.order > 0 or not value.is_constant() or value.numerator.a[0] not in ZZ:
        raise ValueError("an exponent must be an integer")
    n, (poles, bits) = int(QQ(value.numerator.a[0])), _size(base)
    order = max(base.order, 0) * abs(n)
    _require_size("the exponent", base, order, poles * abs(n), (bits + 1) * abs(n), 4 * order)
    return base**n


@dataclass(frozen=True)
class _Guarded:
    """An operator that refuses absurd sizes before it computes them."""

    ore: Ore

    def __neg__(self) -> _Guarded:
        return _Guarded(-self.ore)

    def __add__(self, other: _Guarded) -> _Guarded:
        return _Guarded(self.ore + other.ore)

    def __sub__(self, other: _Guarded) -> _Guarded:
        return _Guarded(self.ore - other.ore)

    def __mul__(self, other: _Guarded) -> _Guarded:
        left, right = self.ore, other.ore
        poles, bits = _size(right)
        if left.order > 0:
            _require_size("an exponent of the shift", right, left.order + right.order, poles, bits, left.order)
        return _Guarded(left * right)

    def __truediv__(self, other: _Guarded) -> _Guarded:
        return self * _Guarded(~other.ore)

    def __pow__(self, other: _Guarded) -> _Guarded:
        return _Guarded(power(self.ore, other.ore))


def symbols(model: Model) -> dict[str, Ore]:
    """Return the meaning of each name: the coordinates, the shift and the generators of the field."""
    coordinates, shift = model.coordinates, model.shift
    meanings = [[f] for f in coordinates.generators] + [[Function.of(shift.curve, c) for c in (0, 1)]]
    table = {name: Ore(shift, coefficients) for name, coefficients in zip(model.names, meanings)}
    field = model.field
    while field is not QQ:
        table[field.variable_name()] = Ore(shift, [Function.of(shift.curve, coordinates.inward(field.gen()))])
        field = field.base_field()
    return table


def parse(model: Model, text: str) -> Ore:
    """Read an operator."""
    names, text = symbols(model), _plain(text)
    tokens = _tokens(text, names)
    if not tokens:
        raise ValueError("the text is empty")
    # Sage 9.5 reads ASCII only, so it is given the names by number.
    aliases = {name: f"x{k}" for k, name in enumerate(names)}
    parser = Parser(
        make_int=lambda digits: _Guarded(Ore(model.shift, [Function.of(model.shift.curve, ZZ(digits, 10))])),
        make_var={aliases[name]: _Guarded(meaning) for name, meaning in names.items()},
        implicit_multiplication=False,
    )
    try:
        return parser.parse_expression(" ".join(aliases.get(token, token) for token in tokens)).ore
    except SyntaxError:
        raise ValueError(f"malformed expression {_excerpt(text)}: an operand or an operator is missing") from None

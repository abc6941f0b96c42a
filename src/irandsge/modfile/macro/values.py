"""Macro values (bool, float, str, tuple, and list for an array) and the operators on them."""

import math
from collections.abc import Callable
from typing import Any

from irandsge.modfile.evaluate import apply
from irandsge.modfile.expression import FUNCTIONS
from irandsge.modfile.macro.syntax import MacroError
from irandsge.modfile.parse import limits

Value = Any

_KINDS = {bool: "boolean", float: "real", str: "string", tuple: "tuple", list: "array"}
_NUMERIC: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("floor", "ceil", "trunc", "gamma", "lgamma")},
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "ln": math.log,
    "mod": math.fmod,
}
BUILT_IN = {*_NUMERIC, *FUNCTIONS, "length", "sum", "empty", "isempty", *(f"is{k}" for k in _KINDS.values())}


def kind(value: Value) -> str:
    return _KINDS[type(value)]


def render(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str):
        return value
    inner = ", ".join(map(render, value))
    return f"[{inner}]" if isinstance(value, list) else f"({inner})"


def check_size(size: float) -> None:
    if not size <= limits.MACRO_VALUE_SIZE:
        raise MacroError(f"this macro value is larger than the limit of {limits.MACRO_VALUE_SIZE:,} elements")


def measure(value: Value) -> int:
    """Elements and characters at all depths; refuses a value that is too large or too deep."""
    size, level = 0, [value]
    for _ in range(limits.MACRO_NESTING):
        size += sum(len(each) for each in level if isinstance(each, str | list | tuple))
        check_size(size)
        level = [item for each in level if isinstance(each, list | tuple) for item in each]
        if not level:
            return size
    raise MacroError(f"this macro value is nested more than {limits.MACRO_NESTING} deep, which is the limit")


def truth(value: Value) -> bool:
    if not isinstance(value, bool | float):
        raise MacroError(f"a condition must be a boolean or a number, not the {kind(value)} {render(value)}")
    return bool(value)


def _identity(value: Value) -> Value:
    """Values of different types are never equal: in Dynare `true == 1` is false."""
    return (type(value), tuple(map(_identity, value)) if isinstance(value, list | tuple) else value)


def span(first: Value, step: Value, last: Value) -> list[float]:
    if not all(isinstance(each, float) for each in (first, step, last)):
        raise MacroError("the ends of a range must be numbers")
    values: list[float] = []
    while (step > 0 and first <= last) or (step < 0 and first >= last):
        values.append(first)
        check_size(len(values))
        first += step
    return values


def index(value: Value, positions: list[Value]) -> Value:
    if not isinstance(value, str | list | tuple):
        raise MacroError(f"a {kind(value)} has no elements")
    wanted = [each for item in positions for each in (item if isinstance(item, list) else [item])]
    for each in wanted:
        if not (isinstance(each, float) and each.is_integer() and 1 <= each <= len(value)):
            raise MacroError(f"index {render(each)} is outside this {kind(value)} of length {len(value)}")
    items = [value[int(each) - 1] for each in wanted]
    if isinstance(value, str):
        return "".join(items)
    return items[0] if len(items) == 1 else items


def binary(mark: str, left: Value, right: Value) -> Value:
    kinds = kind(left), kind(right)
    if mark in ("==", "!="):
        return (_identity(left) == _identity(right)) == (mark == "==")
    if mark == "in" and isinstance(right, list | tuple):
        return _identity(left) in map(_identity, right)
    if mark in ("<", ">", "<=", ">=") and kinds in (("real", "real"), ("string", "string")):
        return bool(apply(mark, left, right))
    if mark in "+-*/^" and kinds == ("real", "real"):
        return apply(mark, left, right)
    if mark == "+" and kinds in (("string", "string"), ("array", "array")):
        return left + right
    if mark in ("-", "|", "&", "*") and kinds == ("array", "array"):
        return _combine(mark, left, right)
    if mark == "^" and kinds == ("array", "real") and right.is_integer() and right >= 1:
        check_size(right**2)
        power = left
        for _ in range(int(right) - 1):
            power = _combine("*", power, left)
        return power
    raise MacroError(f"the macro operator {mark} does not apply to {kinds[0]} and {kinds[1]}")


def _combine(mark: str, left: list[Value], right: list[Value]) -> list[Value]:
    if mark == "*":
        check_size(len(left) * measure(right) + measure(left) * len(right))
        return [_as_tuple(a) + _as_tuple(b) for a in left for b in right]
    if mark == "-":
        removed = set(map(_identity, right))
        return [each for each in left if _identity(each) not in removed]
    present = set(map(_identity, left))
    if mark == "&":
        return [each for each in right if _identity(each) in present]
    return left + [each for key, each in {_identity(v): v for v in right}.items() if key not in present]


def _as_tuple(value: Value) -> tuple[Value, ...]:
    return value if isinstance(value, tuple) else (value,)


def cast(target: str, value: Value) -> Value:
    if target == "string":
        return render(value)
    many = isinstance(value, list | tuple)
    if target in ("array", "tuple"):
        return (list if target == "array" else tuple)(value if many else [value])
    if many and len(value) == 1:
        return cast(target, value[0])
    if target == "bool" and isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    try:
        return bool(float(value)) if target == "bool" else float(value)
    except (TypeError, ValueError):
        raise MacroError(f"the {kind(value)} {render(value)} cannot be cast to {target}") from None


def call(name: str, args: list[Value]) -> Value:
    kinds = [kind(arg) for arg in args]
    if len(args) == 1 and name.removeprefix("is") in _KINDS.values():
        return kinds[0] == name.removeprefix("is")
    if name in ("length", "empty", "isempty") and kinds in (["string"], ["array"], ["tuple"]):
        return float(len(args[0])) if name == "length" else not args[0]
    if name == "sum" and kinds == ["array"] and all(isinstance(each, float) for each in args[0]):
        return float(sum(args[0]))
    if set(kinds) == {"real"}:
        if FUNCTIONS.get(name) == 3 and len(args) == 1:
            args = [*args, 0.0, 1.0]
        if FUNCTIONS.get(name) == len(args):
            return apply(name, *args)
        if name in _NUMERIC and len(args) == 1 + (name == "mod"):
            try:
                return float(_NUMERIC[name](*args))
            except (ValueError, OverflowError):
                pass
    raise MacroError(f"the macro function {name} does not apply to {render(tuple(args))[:60]}")

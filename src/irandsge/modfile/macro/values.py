"""Macro values (bool, float, str, tuple, and list for an array), and the evaluation of macro expressions."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from irandsge.errors import did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.expression import FUNCTIONS, apply
from irandsge.modfile.macro.syntax import MacroError, Node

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


class Scope:
    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        # The variables outside each open call. A function sees the globals, never its caller's arguments.
        self._outer: list[dict[str, Value]] = []
        self.functions: dict[str, tuple[tuple[str, ...], Node]] = {}
        self.consulted: set[str] = set()
        self._steps = 0
        self._depth = 0

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > limits.MACRO_STEPS:
            raise MacroError(
                f"macro expansion takes more than {limits.MACRO_STEPS:,} steps, which is the limit",
                "Check the ranges of the loops.",
            )

    def is_defined(self, name: str) -> bool:
        self.consulted.add(name)
        return name in self.variables or name in self.functions

    def iterate(self, names: tuple[str, ...], source: Node, condition: Node) -> Iterator[None]:
        """Bind `names` to each element that meets the condition. As in Dynare, they outlive the loop."""
        items = self.evaluate(source)
        if not isinstance(items, list):
            raise MacroError(f"a loop runs over an array or a range, not a {kind(items)}")
        for item in items:
            if len(names) > 1 and not (isinstance(item, tuple) and len(item) == len(names)):
                raise MacroError(f"{render(item)} is not a tuple of {len(names)} elements")
            self.variables.update(zip(names, item if len(names) > 1 else [item], strict=True))
            if truth(self.evaluate(condition)):
                yield

    def evaluate(self, node: Node) -> Value:
        self._depth += 1
        if self._depth > limits.MACRO_DEPTH:
            raise MacroError(
                f"this macro is more than {limits.MACRO_DEPTH} operations deep, which is the limit",
                "Look for a function that calls itself.",
            )
        value = self._evaluate(node)
        self._depth -= 1
        self.spend()
        if isinstance(value, str | list | tuple) and node.kind != "name":
            self.spend(measure(value) // 4)
        return value

    def _evaluate(self, node: Node) -> Value:
        match node.kind, node.value, node.args:
            case "literal", value, _:
                return value
            case "name", name, _:
                return self._look_up(name)
            case "call", "defined", (Node("name", name),):
                return self.is_defined(name)
            case "binary", ("&&" | "||") as mark, (left, right):
                first = truth(self.evaluate(left))
                return first if first == (mark == "||") else truth(self.evaluate(right))
            case "comprehension", names, (result, source, condition):
                return [self.evaluate(result) for _ in self.iterate(names, source, condition)]
        args = [self.evaluate(arg) for arg in node.args]
        if node.kind != "index":
            self.spend(sum(measure(arg) for arg in args if isinstance(arg, list | tuple)) // 4)
        match node.kind, node.value:
            case "array", _:
                return args
            case "tuple", _:
                return tuple(args)
            case "range", _:
                return span(*args)
            case "index", _:
                return index(args[0], args[1:])
            case "cast", target:
                return cast(target, args[0])
            case "unary", "!":
                return not truth(args[0])
            case "unary", sign:
                return binary(sign, 0.0, args[0])
            case "binary", mark:
                return binary(mark, *args)
        return self._call(node.value, args)

    def _look_up(self, name: str) -> Value:
        self.consulted.add(name)
        if name not in self.variables:
            remedy = did_you_mean(name, self.variables) or f"Add @#define {name} = ..., or pass -D {name}=..."
            raise MacroError(f"the macro variable '{name}' is not defined", remedy)
        return self.variables[name]

    def _call(self, name: str, args: list[Value]) -> Value:
        if name not in self.functions:
            if name.lower() in BUILT_IN:
                return call(name.lower(), args)
            remedy = did_you_mean(name, {*self.functions, *BUILT_IN})
            raise MacroError(f"the macro function '{name}' is not defined", remedy)
        names, body = self.functions[name]
        if len(names) != len(args):
            raise MacroError(f"the macro function {name} takes {len(names)} argument(s), not {len(args)}")
        self._outer.append(self.variables)
        self.variables = self._outer[0] | dict(zip(names, args, strict=True))
        result = self.evaluate(body)
        self.variables = self._outer.pop()
        return result

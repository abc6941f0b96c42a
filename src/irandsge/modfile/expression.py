"""Expression trees, as written in a model file, and their values at given numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass

from irandsge.errors import UserError, did_you_mean


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Symbol:
    """A variable, shock, parameter or local name; `shift` is its lead (positive) or lag (negative)."""

    name: str
    shift: int = 0


@dataclass(frozen=True)
class Operation:
    """An operator or a built-in function, applied to `args`.

    `name` is one of + - * / ^ < > <= >= == != (two arguments), `neg`, `steady_state`, `expectation`
    (the information date as a Number, then the operand), or a function's lower-case Dynare name.
    """

    name: str
    args: tuple[Expression, ...]


Expression = Number | Symbol | Operation

# Built-in functions and their number of arguments. The reader writes `ln` as `log`, and always
# gives `normcdf` and `normpdf` their mean and standard deviation.
FUNCTIONS = {
    **dict.fromkeys(("exp", "log", "log10", "sqrt", "cbrt", "abs", "sign", "erf"), 1),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan"), 1),
    # These came with Dynare 6.
    **dict.fromkeys(("sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "erfc"), 1),
    **dict.fromkeys(("min", "max"), 2),
    **dict.fromkeys(("normcdf", "normpdf"), 3),
}

# How tightly each operator binds; anything else is an atom.
PRECEDENCE = {
    **dict.fromkeys(("==", "!="), 1),
    **dict.fromkeys(("<", ">", "<=", ">="), 2),
    **dict.fromkeys(("+", "-"), 3),
    **dict.fromkeys(("*", "/"), 4),
    "neg": 5,
    "^": 6,
}
ATOM = 7


def walk(expression: Expression) -> Iterator[Expression]:
    """Every node, parents first and from left to right."""
    pending = [expression]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Operation):
            pending.extend(reversed(node.args))


def symbols(expression: Expression) -> tuple[Symbol, ...]:
    """The distinct symbols, each with its shift, in order of first appearance."""
    return tuple(dict.fromkeys(node for node in walk(expression) if isinstance(node, Symbol)))


def shifted(expression: Expression, periods: int, names: Container[str] | None = None) -> Expression:
    """Move the symbols in `names` by `periods`; what stands inside `steady_state()` has no date.

    Without `names` every symbol moves, parameters too, and so does the date of an expectation.
    """
    if isinstance(expression, Symbol):
        moves = names is None or expression.name in names
        return Symbol(expression.name, expression.shift + periods) if moves else expression
    if isinstance(expression, Number) or expression.name == "steady_state":
        return expression
    args = tuple(shifted(arg, periods, names) for arg in expression.args)
    if expression.name == "expectation" and names is None and isinstance(args[0], Number):
        args = (Number(args[0].value + periods), args[1])
    return Operation(expression.name, args)


def substituted(expression: Expression, replace: Callable[[Expression], Expression | None]) -> Expression:
    """The tree with each node exchanged for what `replace` gives, unless that is None."""
    if (other := replace(expression)) is not None:
        return other
    if isinstance(expression, Operation):
        return Operation(expression.name, tuple(substituted(arg, replace) for arg in expression.args))
    return expression


def _divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _power(a: float, b: float) -> float:
    if a == 0 and b < 0:
        return math.inf
    try:
        return math.pow(a, b)
    except OverflowError:
        return -math.inf if a < 0 and b % 2 == 1 else math.inf


def _unless_nan(choose: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: math.nan if math.isnan(a) or math.isnan(b) else choose(a, b)


_RULES: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "neg": operator.neg,
    "abs": abs,
    "min": _unless_nan(min),
    "max": _unless_nan(max),
    "sign": lambda x: x if math.isnan(x) else (x > 0) - (x < 0),
    "log": lambda x: math.log(x) if x else -math.inf,
    "log10": lambda x: math.log10(x) if x else -math.inf,
    "normcdf": lambda x, mean, sd: math.erfc(-_divide(x - mean, sd) / math.sqrt(2)) / 2,
    "normpdf": lambda x, mean, sd: _divide(
        math.exp(-_power(_divide(x - mean, sd), 2) / 2), sd * math.sqrt(2 * math.pi)
    ),
    "steady_state": lambda x: x,
    "expectation": lambda _date, x: x,
    **{name: getattr(math, name) for name in ("exp", "sqrt", "cbrt", "erf", "sin", "cos", "tan")},
    **{name: getattr(math, name) for name in ("asin", "acos", "atan", "cosh", "tanh", "asinh", "acosh")},
    "erfc": math.erfc,
    "sinh": lambda x: math.sinh(x) if not abs(x) > 710 else x * math.inf,
    "atanh": lambda x: math.atanh(x) if abs(x) != 1 else x * math.inf,
}


def apply(name: str, *args: float) -> float:
    """One operation in IEEE arithmetic: NaN where there is no real answer, infinity on overflow."""
    try:
        return float(_RULES[name](*args))
    except ValueError:
        return math.nan
    except OverflowError:
        return math.inf


def evaluate(expression: Expression, values: Mapping[str, float]) -> float:
    """Leads and lags are ignored, as in a steady state. The result may be NaN or infinite."""
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Symbol):
        if expression.name not in values:
            raise UserError(f"'{expression.name}' has no value", remedy=did_you_mean(expression.name, values))
        return float(values[expression.name])
    return apply(expression.name, *[evaluate(arg, values) for arg in expression.args])

"""The value of an expression at given numbers."""

import math
import operator
from collections.abc import Callable, Mapping

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Number, Symbol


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

"""Expression trees, as written in a model file."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass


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
    """With each node exchanged for what `replace` gives, unless that is None."""
    if (other := replace(expression)) is not None:
        return other
    if isinstance(expression, Operation):
        return Operation(expression.name, tuple(substituted(arg, replace) for arg in expression.args))
    return expression

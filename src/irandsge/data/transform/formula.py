"""Arithmetic on named series. The text is parsed into a small tree; nothing is executed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

# Names may hold dots, as World Bank codes do; any other name goes in quotes.
_TOKEN = re.compile(r"""(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|'([^']+)'|"([^"]+)"|([^\W\d][\w.]*)""")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {"log": math.log, "exp": math.exp}
_SHIFTS = ("previous", "year_ago")
_LONGEST = 500


@dataclass(frozen=True)
class Term:
    """A series, `periods` of its own periods and `years` earlier."""

    name: str
    periods: int = 0
    years: int = 0

    def lag(self, per_year: int) -> int:
        return self.periods + self.years * per_year


@dataclass(frozen=True)
class Operation:
    function: Callable[..., float]
    arguments: tuple["Node", ...]


Node = float | Term | Operation


@cache
def parse_formula(text: str) -> Node:
    """Raises ValueError, with a sentence for the user, on anything but the documented grammar."""
    if len(text) > _LONGEST:
        raise ValueError(f"a formula may have {_LONGEST} characters at most: split it into several series")
    names: dict[str, str] = {}

    def stand_in(match: re.Match[str]) -> str:
        name = match[1] or match[2] or match[3]
        if name is None:
            return f" {float(match[0])!r} "
        key = f"n{len(names)}"
        names[key] = name
        return f" {key} "

    try:
        source = " ".join(_TOKEN.sub(stand_in, text).replace("^", "**").split())
        if "#" in source:
            raise SyntaxError
        tree = _convert(ast.parse(source, mode="eval").body, names, 0, 0)
    except SyntaxError:
        raise ValueError(
            f"cannot read the formula '{text}': use names, numbers, + - * / ^, brackets, "
            "log(), exp(), previous() and year_ago()"
        ) from None
    if not terms(tree):
        raise ValueError(f"the formula '{text}' names no series")
    return tree


def _convert(node: ast.expr, names: Mapping[str, str], periods: int, years: int) -> Node:
    def inner(child: ast.expr) -> Node:
        return _convert(child, names, periods, years)

    match node:
        case ast.Constant(value=float(number)):
            return number
        case ast.Name(id=key) if key in names:
            return Term(names[key], periods, years)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Operation(operator.neg, (inner(operand),))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return Operation(_OPERATORS[type(op)], (inner(left), inner(right)))
        case ast.Call(func=ast.Name(id=key), args=[argument], keywords=[]):
            function = names.get(key, "")
            if function in _FUNCTIONS:
                return Operation(_FUNCTIONS[function], (inner(argument),))
            if function in _SHIFTS:
                yearly = function == "year_ago"
                return _convert(argument, names, periods + (not yearly), years + yearly)
    raise SyntaxError


def terms(node: Node) -> list[Term]:
    if isinstance(node, Operation):
        return [term for argument in node.arguments for term in terms(argument)]
    return [node] if isinstance(node, Term) else []


def formula_names(text: str) -> list[str]:
    """The names in a formula, once each, in order of appearance."""
    return list(dict.fromkeys(term.name for term in terms(parse_formula(text))))


def log_change_of(text: str) -> str | None:
    """The series whose log change on the period before the formula is, if it is that."""
    name = formula_names(text)[0]
    now, before = Term(name), Term(name, periods=1)
    of_ratio = Operation(math.log, (Operation(operator.truediv, (now, before)),))
    of_logs = Operation(operator.sub, (Operation(math.log, (now,)), Operation(math.log, (before,))))
    return name if parse_formula(text) in (of_ratio, of_logs) else None


def power_of_heads(node: Node, powers: Mapping[str, int]) -> int:
    """The power of population in a formula, given that in each series: -1 for an amount per head.

    A logarithm counts as its argument, and an earlier figure as a mere number, so that the growth of an
    amount per head is per head too.
    """
    if not isinstance(node, Operation):
        return powers[node.name] if isinstance(node, Term) and not node.lag(1) else 0
    first, *others = (power_of_heads(each, powers) for each in node.arguments)
    if node.function in (operator.mul, operator.truediv):
        return first + others[0] if node.function is operator.mul else first - others[0]
    if node.function in (operator.add, operator.sub) and any(map(_is_logarithm, node.arguments)):
        return int(node.function(first, others[0]))
    return first or sum(others)


def _is_logarithm(node: Node) -> bool:
    return isinstance(node, Operation) and node.function is math.log


def evaluate(node: Node, values: Mapping[Term, float]) -> float:
    """Raises ArithmeticError or ValueError where the formula is undefined."""
    if isinstance(node, Operation):
        return node.function(*(evaluate(argument, values) for argument in node.arguments))
    return values[node] if isinstance(node, Term) else node

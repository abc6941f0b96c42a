"""Expression trees, as written in a model file."""

from __future__ import annotations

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

"""The syntax tree of a MATLAB expression. Parentheses leave no node."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Text:
    value: str


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Colon:
    """A lone `:` as an index."""


@dataclass(frozen=True, slots=True)
class End:
    """`end` within an index."""


@dataclass(frozen=True, slots=True)
class Unary:
    """`operator` is + - or ~."""

    operator: str
    operand: Node


@dataclass(frozen=True, slots=True)
class Binary:
    """`operator` is in MATLAB's spelling: Octave's != is ~=."""

    operator: str
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Transpose:
    operand: Node
    conjugate: bool


@dataclass(frozen=True, slots=True)
class Range:
    first: Node
    step: Node
    last: Node


@dataclass(frozen=True, slots=True)
class Index:
    """`target(arguments)` or `target{arguments}`. Only the workspace tells an element from a call."""

    target: Node
    arguments: tuple[Node, ...]
    braces: bool = False


@dataclass(frozen=True, slots=True)
class Field:
    target: Node
    name: str


@dataclass(frozen=True, slots=True)
class Matrix:
    """`[...]`, or the cell array `{...}`. No row is empty."""

    rows: tuple[tuple[Node, ...], ...]
    braces: bool = False


@dataclass(frozen=True, slots=True)
class NamedField:
    """`target.(name)`."""

    target: Node
    name: Node


@dataclass(frozen=True, slots=True)
class Handle:
    """`@(parameters) body`, or `@name`, which has no `parameters` and a Name as its body."""

    parameters: tuple[str, ...] | None
    body: Node
    mentioned: frozenset[str] = frozenset()


Node = (
    Number
    | Text
    | Name
    | Colon
    | End
    | Unary
    | Binary
    | Transpose
    | Range
    | Index
    | Field
    | Matrix
    | NamedField
    | Handle
)


def operations(node: Binary) -> tuple[Node, list[tuple[str, Node]]]:
    """The first operand, then each operator with its right operand, so that a long sum needs no recursion."""
    first: Node = node
    rest = []
    while isinstance(first, Binary):
        rest.append((first.operator, first.right))
        first = first.left
    return first, rest[::-1]


def dotted_name(node: Node) -> str:
    """`a` or `a.b.c`; empty for any other node."""
    if isinstance(node, Field):
        return (owner := dotted_name(node.target)) and f"{owner}.{node.name}"
    return node.name if isinstance(node, Name) else ""

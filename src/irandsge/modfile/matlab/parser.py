"""From tokens to a syntax tree, by MATLAB's precedence: a^b^c is (a^b)^c, and all comparisons bind alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import MatlabSyntaxError, is_number, is_string


@dataclass(frozen=True, slots=True)
class Node:
    """A part of an expression."""


@dataclass(frozen=True, slots=True)
class Number(Node):
    value: float


@dataclass(frozen=True, slots=True)
class Text(Node):
    value: str


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str


@dataclass(frozen=True, slots=True)
class Colon(Node):
    """A lone `:` as an index."""


@dataclass(frozen=True, slots=True)
class End(Node):
    """`end` within an index."""


@dataclass(frozen=True, slots=True)
class Unary(Node):
    """`operator` is + - ~, or ' for either transpose."""

    operator: str
    operand: Node


@dataclass(frozen=True, slots=True)
class Binary(Node):
    """`operator` is in MATLAB's spelling: Octave's != is ~=."""

    operator: str
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Range(Node):
    first: Node
    step: Node
    last: Node


@dataclass(frozen=True, slots=True)
class Index(Node):
    """`target(arguments)` or `target{arguments}`. Only the workspace tells an element from a call."""

    target: Node
    arguments: tuple[Node, ...]
    braces: bool = False


@dataclass(frozen=True, slots=True)
class Field(Node):
    target: Node
    name: str


@dataclass(frozen=True, slots=True)
class Matrix(Node):
    """`[...]`, or the cell array `{...}`. No row is empty."""

    rows: tuple[tuple[Node, ...], ...]
    braces: bool = False


@dataclass(frozen=True, slots=True)
class NamedField(Node):
    """`target.(name)`."""

    target: Node
    name: Node


@dataclass(frozen=True, slots=True)
class Handle(Node):
    """`@(parameters) body`, or `@name`, which has no `parameters` and a Name as its body."""

    parameters: tuple[str, ...] | None
    body: Node
    mentioned: frozenset[str] = frozenset()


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


_LEVELS = ("||", "&&", "|", "&", "< > <= >= == ~= !=", ":", "+ -", r"* / \ .* ./ .\ ")
_PRECEDENCE = {mark: level for level, marks in enumerate(_LEVELS, 1) for mark in marks.split()}
_SIGNS = {"+": "+", "-": "-", "~": "~", "!": "~"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def parse(tokens: Sequence[str]) -> Node:
    """One whole expression."""
    parser = _Parser(tokens)
    node = parser.expression()
    parser.expect("")
    return node


def _number(token: str) -> Number:
    return Number(float(token.lower().replace("d", "e")))


class _Parser:
    def __init__(self, tokens: Sequence[str]) -> None:
        # The next token is the last. Empty ones mark the end, so that looking two ahead is safe.
        self.pending = ["", "", *reversed(tokens)]
        self.nesting = 0
        self.open_indices = 0

    def accept(self, *tokens: str) -> str:
        return self.pending.pop() if self.pending[-1] in tokens else ""

    def expect(self, token: str) -> None:
        if self.pending.pop() != token:
            raise MatlabSyntaxError(f"expected '{token}'" if token else "expected an operator")

    def deepen(self) -> None:
        self.nesting += 1
        if self.nesting > limits.EXPRESSION_NESTING:
            raise MatlabSyntaxError(f"this is nested more than {limits.EXPRESSION_NESTING} deep")

    def expression(self, lowest: int = 1) -> Node:
        outer = self.nesting
        self.deepen()
        left = self._operand()
        while (level := _PRECEDENCE.get(self.pending[-1], 0)) >= lowest:
            mark = self.pending.pop()
            right = self.expression(level + 1)
            if mark != ":":
                left = Binary(mark.replace("!", "~"), left, right)
                continue
            self.deepen()
            if self.accept(":"):
                left = Range(left, right, self.expression(level + 1))
            else:
                left = Range(left, Number(1.0), right)
        self.nesting = outer
        return left

    def _operand(self, is_exponent: bool = False) -> Node:
        """A sign binds less tightly than a power, except in an exponent: -2^-1^2 is -((2^(-1))^2)."""
        outer = self.nesting
        signs = []
        while sign := self.accept(*_SIGNS):
            self.deepen()
            signs.append(_SIGNS[sign])
        node = self._primary()
        while not is_exponent and (mark := self.accept("^", ".^", "'", ".'")):
            if mark.endswith("^"):
                node = Binary(mark, node, self._operand(is_exponent=True))
            else:
                self.deepen()
                node = Unary("'", node)
        for sign in reversed(signs):
            node = Unary(sign, node)
        self.nesting = outer
        return node

    def _primary(self) -> Node:
        token = self.pending.pop()
        if is_number(token):
            return _number(token)
        if is_string(token):
            return Text(token[1:-1].replace(token[0] * 2, token[0]))
        if token in ("[", "{"):
            return Matrix(self._rows(_CLOSING[token]), braces=token == "{")
        if token == "(":
            inner = self.expression()
            self.expect(")")
            return inner
        if token == "@":
            return self._handle()
        if token == "end" and self.open_indices:
            return End()
        if token == "end" or not token.isidentifier():
            raise MatlabSyntaxError("expected a value")
        node: Node = Name(token)
        while mark := self.accept("(", "{", "."):
            if not isinstance(node, Name):
                self.deepen()
            if mark != ".":
                node = Index(node, self._arguments(_CLOSING[mark]), braces=mark == "{")
            elif self.accept("("):
                node = NamedField(node, self.expression())
                self.expect(")")
            elif self.pending[-1].isidentifier():
                node = Field(node, self.pending.pop())
            else:
                raise MatlabSyntaxError("expected the name of a field")
        return node

    def _handle(self) -> Handle:
        if self.pending[-1].isidentifier():
            return Handle(None, Name(self.pending.pop()))
        self.expect("(")
        given = self._arguments(")")
        names = tuple(each.name for each in given if isinstance(each, Name))
        if len(names) != len(given):
            raise MatlabSyntaxError("expected the names of arguments")
        before = list(self.pending)
        body = self.expression()
        return Handle(
            names, body, frozenset(filter(str.isidentifier, before[len(self.pending) :])) - {*names}
        )

    def _arguments(self, closing: str) -> tuple[Node, ...]:
        arguments: list[Node] = []
        self.open_indices += 1
        while not self.accept(closing):
            if arguments:
                self.expect(",")
            arguments.append(Colon() if self.accept(":") else self.expression())
        self.open_indices -= 1
        return tuple(arguments)

    def _rows(self, closing: str) -> tuple[tuple[Node, ...], ...]:
        rows: list[list[Node]] = [[]]
        pending, ends = self.pending, (",", ";", closing)
        while (token := pending[-1]) != closing:
            if token == ";":
                rows.append([])
            if token in ends:
                pending.pop()
            elif pending[-2] in ends and is_number(token):  # a short cut for long lists of data
                rows[-1].append(_number(pending.pop()))
            else:
                rows[-1].append(self.expression())
                if pending[-1] not in ends:
                    raise MatlabSyntaxError(f"expected '{closing}'")
        pending.pop()
        return tuple(tuple(row) for row in rows if row)

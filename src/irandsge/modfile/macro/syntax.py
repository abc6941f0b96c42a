"""The grammar of macro expressions."""

import re
from typing import Any, NamedTuple

from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import INVISIBLE
from irandsge.modfile.parse.scanner import foreign_character

_TOKEN = re.compile(
    rf"""[\s{INVISIBLE}]*+(?: (?://|%).* | /\*.*?(?:\*/|$) | (
        [A-Za-z_][A-Za-z0-9_]* | (?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)? | "[^"]*"
        | && | \|\| | [<>=!]= | . ) | $)""",
    re.VERBOSE,
)
_LEVELS = ("||", "&&", "== !=", "< > <= >=", "in", ":", "|", "&", "+ -", "* /")
_PRECEDENCE = {mark: level for level, marks in enumerate(_LEVELS, 1) for mark in marks.split()}
_CASTS = ("bool", "real", "string", "tuple", "array")


class MacroError(Exception):
    """A cause and, optionally, a remedy. The expander adds the place."""


class Node(NamedTuple):
    """`kind` is literal, name, call, cast, unary, binary, range, index, array, tuple or comprehension."""

    kind: str
    value: Any = None
    args: tuple["Node", ...] = ()


TRUE = Node("literal", True)


class MacroParser:
    def __init__(self, text: str) -> None:
        self.tokens = [token for token in _TOKEN.findall(text) if token]
        if self.tokens[-1:] == [";"]:
            self.tokens.pop()
        self.position = 0
        self.nesting = 0

    def peek(self, ahead: int = 0) -> str:
        index = self.position + ahead
        return self.tokens[index] if index < len(self.tokens) else ""

    def take(self) -> str:
        self.position += 1
        return self.peek(-1)

    def accept(self, word: str) -> bool:
        found = self.peek().lower() == word
        self.position += found
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self._unexpected(f"'{word}'" if word else "the end of the line")

    def _unexpected(self, wanted: str) -> MacroError:
        for complaint in filter(None, map(foreign_character, self.tokens)):
            return MacroError(*complaint)
        found = f"'{self.peek()}'" if self.peek() else "the end of the line"
        remedy = 'Macro strings take double quotes, as in "text".' if self.peek() == "'" else ""
        return MacroError(f"expected {wanted} in this macro but found {found}", remedy)

    def name(self) -> str:
        if not (self.peek().isidentifier() and self.peek().isascii()):
            raise self._unexpected("a name")
        return self.take()

    def names(self) -> tuple[str, ...]:
        """`i` or `(i, j)`."""
        if not self.accept("("):
            return (self.name(),)
        names = [self.name()]
        while self.accept(","):
            names.append(self.name())
        self.expect(")")
        return tuple(names)

    def whole(self) -> Node:
        node = self.expression()
        self.expect("")
        return node

    def loop(self) -> tuple[tuple[str, ...], Node, Node]:
        """`NAMES in ARRAY [when CONDITION]`."""
        names = self.names()
        self.expect("in")
        return names, self.expression(), self.expression() if self.accept("when") else TRUE

    def expression(self, lowest: int = 1) -> Node:
        left = self._unary()
        while (level := _PRECEDENCE.get(self.peek(), 0)) >= lowest:
            mark = self.take()
            right = self.expression(level + 1)
            if mark != ":":
                left = Node("binary", mark, (left, right))
            elif self.accept(":"):
                left = Node("range", None, (left, right, self.expression(level + 1)))
            else:
                left = Node("range", None, (left, Node("literal", 1.0), right))
        return left

    def _unary(self) -> Node:
        self.nesting += 1
        if self.nesting > limits.MACRO_NESTING:
            raise MacroError(
                f"this macro is nested more than {limits.MACRO_NESTING} deep, which is the limit"
            )
        if self.peek() in ("-", "+", "!"):
            node = Node("unary", self.take(), (self._unary(),))
        elif self.peek() == "(" and self.peek(1) in _CASTS and self.peek(2) == ")":
            self.position += 3
            node = Node("cast", self.peek(-2), (self._unary(),))
        else:
            node = self._atom()
            while self.accept("["):
                node = Node("index", None, (node, *self._items("]")))
            if self.accept("^"):
                node = Node("binary", "^", (node, self._unary()))
        self.nesting -= 1
        return node

    def _atom(self) -> Node:
        token = self.peek()
        if re.match(r"\.?[0-9]", token):
            return Node("literal", float(self.take().lower().replace("d", "e")))
        if len(token) > 1 and token[0] == '"':
            return Node("literal", self.take()[1:-1])
        if token.lower() in ("true", "false"):
            return Node("literal", self.take().lower() == "true")
        if self.accept("("):
            items = self._items(")")
            grouping = len(items) == 1 and self.peek(-2) != ","
            return items[0] if grouping else Node("tuple", None, items)
        if self.accept("["):
            return self._array()
        if not (token.isidentifier() and token.isascii()):
            raise self._unexpected("a value")
        self.take()
        return Node("call", token, self._items(")")) if self.accept("(") else Node("name", token)

    def _items(self, closing: str) -> tuple[Node, ...]:
        items = []
        while not self.accept(closing):
            items.append(self.expression())
            if not self.accept(","):
                self.expect(closing)
                break
        return tuple(items)

    def _array(self) -> Node:
        if self.accept("]"):
            return Node("array")
        start = self.position
        first = self.expression()
        if self.accept(","):
            return Node("array", None, (first, *self._items("]")))
        if self.accept("for"):
            names, source, condition = self.loop()
            node = Node("comprehension", names, (first, source, condition))
        elif self.peek() == "when":
            self.position = start
            names, source, condition = self.loop()
            each = tuple(Node("name", name) for name in names)
            kept = each[0] if len(each) == 1 else Node("tuple", None, each)
            node = Node("comprehension", names, (kept, source, condition))
        else:
            node = Node("array", None, (first,))
        self.expect("]")
        return node

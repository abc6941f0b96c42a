"""Tokens on demand. Only the reader knows where Dynare's language stops and MATLAB starts."""

import re
import string
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from irandsge.errors import UserError
from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import INVISIBLE
from irandsge.modfile.model import Place
from irandsge.modfile.parse.source import Line, error_at

_BLANK = re.compile(rf"(?:[\s{INVISIBLE}]+|(?://|%)[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_TOKEN = re.compile(
    r"""(?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)
      | (?P<string>'[^'\n]*+(?:\n[^';]*+)?'|"[^"\n]*")
      | (?P<tex>\$[^$]*\$)
      | (?P<mark><=|>=|==|!=|/\*|.)
      | (?P<end>\Z)""",
    re.VERBOSE | re.DOTALL,
)


def foreign_character(token: str) -> tuple[str, str] | None:
    """The cause and remedy, if this token is one character that code cannot hold."""
    if len(token) != 1 or token in string.printable:
        return None
    name = unicodedata.name(token, f"U+{ord(token):04X}").lower()
    shown = f"'{token}' ({name})" if token.isprintable() else name.upper()
    return (
        f"the character {shown} can stand only in comments and labels",
        "Retype the line with an English keyboard layout, or start it with // if it is a comment.",
    )


class Token(NamedTuple):
    kind: str
    text: str
    start: int

    @property
    def word(self) -> str:
        """Keywords, unlike names, ignore case."""
        return self.text.lower()


class Scanner:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.text = "\n".join(line.text for line in lines)
        self._places = [line.place for line in lines]
        self._starts = [0, *accumulate(len(line.text) + 1 for line in lines)][:-1]
        self.position = 0
        self._taken = 0
        self.previous = Token("end", "", 0)
        self._next: Token | None = None

    def peek(self) -> Token:
        if self._next is None:
            blank = _BLANK.match(self.text, self.position)
            found = blank and _TOKEN.match(self.text, blank.end())
            assert found and found.lastgroup
            self._next = Token(found.lastgroup, found.group(), found.start())
            if self._next.text == "/*":
                raise self.error(self._next, "this comment is never closed", "End it with */.")
        return self._next

    def take(self) -> Token:
        self.previous = token = self.peek()
        self._taken += 1
        if self._taken > limits.TOKENS:
            raise self.error(
                token, f"the model is longer than the limit of {limits.TOKENS:,} words and signs"
            )
        self.move_to(token.start + len(token.text))
        return token

    def move_to(self, position: int) -> None:
        self.position = position
        self._next = None

    def accept(self, word: str) -> bool:
        if self.peek().word != word:
            return False
        self.take()
        return True

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(f"'{word}'")

    def name(self, wanted: str = "a name") -> Token:
        if self.peek().kind != "name":
            raise self.unexpected(wanted)
        return self.take()

    def skip_statement(self) -> None:
        while not self.accept(";"):
            if self.peek().kind == "end":
                raise self.unexpected("';'")
            self.take()

    def block_ends(self, opening: Token) -> bool:
        """Consume `end;` if it comes next, and any empty statements before it."""
        while self.accept(";"):
            pass
        if self.peek().kind == "end":
            raise self.error(opening, f"this {opening.word} block is never closed", "Add 'end;'.")
        if not self.accept("end"):
            return False
        self.expect(";")
        return True

    def entries(self, opening: Token) -> Iterator[Place]:
        """Where each entry of a block starts. The caller reads the entry, without its semicolon."""
        self.expect(";")
        while not self.block_ends(opening):
            yield self.place(self.peek())
            self.expect(";")

    def starts_line(self) -> bool:
        return "\n" in self.text[self.position : self.peek().start]

    def since(self, token: Token) -> str:
        """The text from `token` up to here, on one line."""
        return " ".join(self.text[token.start : self.position].split())

    def place(self, token: Token) -> Place:
        return self._places[bisect_right(self._starts, token.start) - 1]

    def error(self, token: Token, cause: str, remedy: str = "") -> UserError:
        return error_at(self.place(token), cause, remedy)

    def unexpected(self, wanted: str) -> UserError:
        token = self.peek()
        if complaint := foreign_character(token.text):
            return self.error(token, *complaint)
        found = "the end of the text" if token.kind == "end" else f"'{token.text[:40]}'"
        if wanted == "';'" and self.starts_line():
            cause = f"expected ';' after '{self.previous.text}' but found {found}"
            return self.error(self.previous, cause, "End each statement with a semicolon.")
        remedy = ""
        if token.text == ")" or wanted == "')'":
            remedy = "Check that the parentheses balance and that no operator is missing."
        elif wanted == "';'" and (token.kind in ("name", "number") or token.text == "("):
            remedy = "An operator such as * may be missing."
        elif wanted == "';'" and token.text in ("[", "{"):
            remedy = "Use round brackets, both to group terms and for a lead or lag, as in k(-1)."
        elif wanted == "';'" and token.text == "," and self.previous.kind == "number":
            remedy = "Write decimals with a point, and end each statement with a semicolon."
        return self.error(token, f"expected {wanted} but found {found}", remedy)

"""Cutting MATLAB text into statements and tokens."""

import re
from typing import NamedTuple

from irandsge.modfile.scanner import INVISIBLE

_PIECE = re.compile(
    rf"""(?P<blank>(?:[^\S\n]|[{INVISIBLE}])+ | \.\.\.[^\n]*\n? | (?:%|//|\#)[^\n]* | /\*.*?\*/)
      | (?P<unclosed>/\*)
      | [A-Za-z_][A-Za-z0-9_]*
      | (?:[0-9]+(?:\.(?![*/^']|\.\.))?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?
      | (?<![\w)\]}}'.])'(?:[^'\n]|'')*+' | "[^"\n]*"
      | [<>=~!]= | && | \|\| | \.[*/^] | .""",
    re.VERBOSE | re.DOTALL,
)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


class Statement(NamedTuple):
    tokens: tuple[str, ...]
    text: str
    start: int


def read_line(text: str, position: int) -> tuple[list[Statement], int]:
    """The statements from `position` to the end of the line, and where that is.

    A line goes on after `...`, and inside square or curly brackets.
    """
    statements: list[Statement] = []
    pieces: list[re.Match[str]] = []
    brackets: list[str] = []

    def close() -> None:
        if pieces:
            written = " ".join(text[pieces[0].start() : pieces[-1].end()].split())
            statements.append(Statement(tuple(piece.group() for piece in pieces), written, pieces[0].start()))
            pieces.clear()

    while found := _PIECE.match(text, position):
        position, token = found.end(), found.group()
        if found["unclosed"]:
            raise ValueError("this comment is never closed")
        if found["blank"]:
            continue
        if token == "\n" and (not brackets or brackets[-1] == "("):
            break
        if token in (";", ",") and not brackets:
            close()
            continue
        if token in OPENING:
            brackets.append(token)
        elif token in CLOSING and brackets:
            brackets.pop()
        pieces.append(found)
    if brackets and found is None and brackets[-1] != "(":
        raise ValueError(f"this '{brackets[0]}' is never closed")
    close()
    return statements, position


def split(tokens: tuple[str, ...], separator: str) -> list[tuple[str, ...]]:
    """Cut at each `separator` that is outside all brackets."""
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token in OPENING) - (token in CLOSING)
        if token == separator and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return [tuple(part) for part in parts]


def is_string(token: str) -> bool:
    return len(token) > 1 and token[0] in "'\""

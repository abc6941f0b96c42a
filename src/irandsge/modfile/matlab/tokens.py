"""Cutting MATLAB text into statements and tokens."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

# Persian editors leave direction marks and joiners around comments, where nobody can see them.
INVISIBLE = "\u200b-\u200f\u202a-\u202e\u2066-\u2069\ufeff"
LOOPS = ("for", "parfor", "while")
OPENERS = ("if", *LOOPS, "switch", "try", "function")
CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
FLOW_WORDS = (*OPENERS, *CLOSERS, "elseif", "else", "case", "otherwise", "catch")
_WAYS_OUT = ("break", "return", "error", "exit", "quit", "eval", "load", "clear", "set_param_value")
_PIECE = re.compile(
    rf"""(?P<blank>(?:[^\S\n]|[{INVISIBLE}])+ | \.\.\.[^\n]*\n? | (?:%|//|\#)[^\n]* | /\*.*?\*/)
      | (?P<unclosed>/\*)
      | [A-Za-z_][A-Za-z0-9_]*
      | (?:[0-9]+(?:\.(?![*/\\^']|\.\.))?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?
      | (?<![\w)\]}}'.])'(?:[^'\n]|'')*+' | "[^"\n]*"
      | [<>=~!]= | && | \|\| | \.[*/\\^'] | .""",
    re.VERBOSE | re.DOTALL,
)
_BLANK = re.compile(rf"[\s{INVISIBLE}]|\.\.\.")
_NUMBER = re.compile(r"\.?[0-9]")
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


def words(text: str) -> tuple[str, ...]:
    """Long lists of keywords read best as running text."""
    return tuple(text.split())


class MatlabSyntaxError(ValueError):
    pass


class Statement(NamedTuple):
    tokens: tuple[str, ...]
    text: str
    start: int
    # Whether brackets hold the like of `1 - 2`, which is one element where `1 -2` is two.
    has_loose_sign: bool = False


def read_line(text: str, position: int, dynare_comments: bool = True) -> tuple[list[Statement], int]:
    """The statements from `position` to the end of the line, and where that is.

    A line goes on after `...`, and inside square or curly brackets. There, a blank that separates two
    elements becomes a comma and a line end becomes a semicolon. Only Dynare knows the comments `//` and `/*`.
    """
    statements: list[Statement] = []
    tokens: list[str] = []
    brackets: list[str] = []
    start = end = position
    has_loose_sign = False

    def close() -> None:
        if tokens:
            statements.append(
                Statement(tuple(tokens), " ".join(text[start:end].split()), start, has_loose_sign)
            )
            tokens.clear()

    while found := _PIECE.match(text, position):
        before, position, token = position, found.end(), found.group()
        if not dynare_comments and token.startswith(("//", "/*")):
            raise MatlabSyntaxError("a comment starts with %")
        if found.lastgroup == "blank":
            continue
        if found.lastgroup == "unclosed":
            raise MatlabSyntaxError("this comment is never closed")
        if brackets and brackets[-1] != "(":
            if token == "\n":
                token = ";"
            elif before > end and _ends_value(tokens[-1]):
                if token in ("+", "-") and _BLANK.match(text, position):
                    has_loose_sign |= is_number(tokens[-1])
                elif _starts_value(token):
                    tokens.append(",")
        elif token == "\n":
            break
        elif token in (";", ",") and not brackets:
            close()
            continue
        if token in OPENING:
            brackets.append(token)
        elif token in CLOSING and brackets:
            brackets.pop()
        if not tokens:
            start, has_loose_sign = before, False
        tokens.append(token)
        end = position
    if brackets and found is None and brackets[-1] != "(":
        raise MatlabSyntaxError(f"this '{brackets[0]}' is never closed")
    close()
    return statements, position


def _ends_value(token: str) -> bool:
    return token[-1].isalnum() or token[-1] in "_)]}'\"" or is_number(token)


def _starts_value(token: str) -> bool:
    return token[0].isalnum() or token[0] in "_([{'\"@+-" or token in ("~", "!") or is_number(token)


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


def is_number(token: str) -> bool:
    return _NUMBER.match(token) is not None


def is_string(token: str) -> bool:
    return len(token) > 1 and token[0] in "'\""


def cut_after_condition(tokens: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Split a condition from its statement: MATLAB needs no comma in `if x > 0 y = 1` or `else y = 2`."""
    if tokens[0] in ("else", "try", "otherwise"):
        return tokens[:1], tokens[1:]
    depth = 0
    for index, (token, following) in enumerate(zip(tokens[1:], tokens[2:], strict=False), 2):
        depth += (token in OPENING) - (token in CLOSING)
        if depth == 0 and (token[-1].isalnum() or token[-1] in "_)]}'") and following.isidentifier():
            return tokens[:index], tokens[index:]
    return tokens, ()


def never_ends(condition: Sequence[str], body: Iterable[str], is_variable: Callable[[str], bool]) -> bool:
    """Whether a `while` whose condition holds has no way out. `body` is the text of its statements."""
    names = {each for each in condition if each.isidentifier()} - {"true"}
    words = {word for text in body for word in re.findall(r"\w+", text)}
    return all(map(is_variable, names)) and not words & {*names, *_WAYS_OUT}

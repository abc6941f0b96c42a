"""The text of a MATLAB script or function file, as nested blocks of statements."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from irandsge.modfile import limits
from irandsge.modfile.matlab.arrays import CannotRunError
from irandsge.modfile.matlab.tokens import (
    CLOSERS,
    OPENERS,
    MatlabSyntaxError,
    Statement,
    cut_after_condition,
    read_line,
    split,
)

_CLAUSES = ("elseif", "else", "case", "otherwise", "catch")


@dataclass
class Block:
    """A statement. One that opens a block has a `body`, and its `else` or `case` parts as `clauses`."""

    statement: Statement
    file: str
    line: int
    body: list["Block"] = field(default_factory=list)
    clauses: list["Block"] = field(default_factory=list)


@dataclass
class Function:
    arguments: list[str]
    results: list[str]
    body: list[Block]


@dataclass
class Source:
    """The first of `functions` is the file's own, unless it is a script."""

    script: list[Block] = field(default_factory=list)
    functions: dict[str, Function] = field(default_factory=dict)


@lru_cache(maxsize=2000)
def read_source(content: str, file: str) -> Source:
    content = "\n".join(content.splitlines())
    content = re.sub(
        r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$", lambda x: "\n" * x[0].count("\n"), content
    )
    source, opened = Source(), list[Block]()
    outermost, position, counted, line = source.script, 0, 0, 1
    try:
        while position < len(content):
            line, counted = line + content.count("\n", counted, position), position
            statements, position = read_line(content, position, dynare_comments=False)
            for block in (Block(part, file, line) for each in statements for part in _parts(each)):
                word = block.statement.tokens[0]
                if word == "function" and not opened:
                    outermost = _define(source, block.statement.tokens[1:])
                elif word in CLOSERS and (opened or source.functions):
                    outermost = outermost if opened else source.script
                    del opened[-1:]
                elif word in _CLAUSES and opened:
                    opened[-1].clauses.append(block)
                elif word in (*CLOSERS, *_CLAUSES, "function") or len(opened) > limits.MACRO_NESTING:
                    raise MatlabSyntaxError(f"this '{word}' is out of place")
                else:
                    ((opened[-1].clauses or opened)[-1].body if opened else outermost).append(block)
                    opened += [block] * (word in OPENERS)
        if opened:
            raise MatlabSyntaxError("a block is never closed")
    except MatlabSyntaxError as problem:
        error = CannotRunError(f"does more than numerical MATLAB ({problem})")
        error.place = file, line
        raise error from None
    return source


def _parts(statement: Statement) -> list[Statement]:
    parts, rest = [], statement.tokens
    while rest and rest[0] in (*OPENERS, *_CLAUSES):
        head, rest = cut_after_condition(rest)
        parts.append(statement._replace(tokens=head))
    return [*parts, statement._replace(tokens=rest)] if rest else parts


def _define(source: Source, header: tuple[str, ...]) -> list[Block]:
    *results, call = split(header, "=")
    names = [token for token in call if token.isidentifier() or token == "~"]
    if not names:
        raise MatlabSyntaxError("this function has no name")
    returned = [token for part in results for token in part if token.isidentifier()]
    source.functions[names[0]] = Function(names[1:], returned, [])
    return source.functions[names[0]].body

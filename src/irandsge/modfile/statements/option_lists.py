"""The `(name=value, flag)` lists that follow keywords, and the `[...]` tags of equations."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import Place
from irandsge.modfile.parse.scanner import Scanner, foreign_character

# At the start of a line inside a list, these mean that a semicolon is missing.
KEYWORDS = words("""
    var varexo parameters varobs predetermined_variables model steady_state_model initval endval shocks
    values end estimated_params estimation stoch_simul
""")


class Option(NamedTuple):
    name: str
    # As written, without its quotes; None for a flag.
    value: str | None
    place: Place

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name}={self.value}"


def read_options(
    scanner: Scanner,
    brackets: str = "()",
    keep_case: bool = False,
    readers: Mapping[str, Callable[[], None]] | None = None,
) -> list[Option]:
    """Read a list of options; empty if no bracket comes next. An option in `readers` is left to its own."""
    options: list[Option] = []
    if scanner.accept(brackets[0]):
        first = scanner.position
        while not scanner.accept(brackets[1]):
            if scanner.position > first and not scanner.accept(","):
                raise scanner.unexpected(f"',' or '{brackets[1]}'")
            name = scanner.name("an option")
            if readers and name.word in readers:
                scanner.expect("=")
                readers[name.word]()
                continue
            value = _read_value(scanner) if scanner.accept("=") else None
            options.append(Option(name.text if keep_case else name.word, value, scanner.place(name)))
    return options


def _read_value(scanner: Scanner) -> str:
    if scanner.peek().kind == "string":
        return re.sub(r"\s*\n\s*", " ", scanner.take().text[1:-1])
    parts: list[str] = []
    depth = 0
    while depth or scanner.peek().text not in (",", ")", "]"):
        token = scanner.peek()
        if token.kind == "end" or (token.text == ";" and not depth):
            raise scanner.unexpected("')'")
        if foreign_character(token.text):
            raise scanner.unexpected("a value")
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        parts.append(" " * (bool(parts) and token.start > scanner.position) + scanner.take().text)
    if not parts:
        raise scanner.unexpected("a value")
    return "".join(parts)


def listed(scanner: Scanner) -> Iterator[None]:
    """One turn for each item of a list that is separated by spaces or commas and ends with `;`."""
    while not scanner.accept(";"):
        token = scanner.peek()
        if token.kind == "end" or (token.word in KEYWORDS and scanner.starts_line()):
            raise scanner.unexpected("';'")
        if not scanner.accept(","):
            yield

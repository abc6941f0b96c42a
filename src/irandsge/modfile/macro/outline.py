"""A file's lines arranged by their directives: loops and conditions hold what lies inside them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from irandsge.errors import did_you_mean
from irandsge.modfile.model import Place
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.scanner import INVISIBLE
from irandsge.modfile.parse.source import Line, error_at

_DIRECTIVE = re.compile(rf"[\s{INVISIBLE}]*@#\s*([A-Za-z]*)(.*)")
_CONTINUED = re.compile(r"\\\\\s*(//.*)?$")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SINGLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")
_ALL = (*_CLOSERS, *_SINGLE, "elseif", "else", "endif", "endfor")


@dataclass
class Directive:
    word: str
    text: str
    place: Place
    body: list["Line | Directive"] = field(default_factory=list)
    # The `elseif` and `else` branches of a condition.
    others: list["Directive"] = field(default_factory=list)


def outline(lines: Sequence[Line]) -> list[Line | Directive]:
    root = Directive("", "", Place("", 0))
    opened = [root]
    for item in _items(lines):
        current = opened[-1]
        branch = current.others[-1] if current.others else current
        if isinstance(item, Line) or item.word in _SINGLE:
            branch.body.append(item)
        elif item.word in _CLOSERS:
            branch.body.append(item)
            opened.append(item)
            if len(opened) > limits.MACRO_NESTING + 1:
                raise too_deep(item.place)
        elif _CLOSERS.get(current.word) != ("endfor" if item.word == "endfor" else "endif"):
            opener = "for" if item.word == "endfor" else "if"
            still = (
                f"The @#{current.word} on line {current.place.line} is still open." if current.word else ""
            )
            raise error_at(item.place, f"this @#{item.word} has no matching @#{opener}", still)
        elif item.word.startswith("end"):
            opened.pop()
        elif branch.word == "else":
            raise error_at(item.place, f"this @#{item.word} comes after the @#else of its condition")
        else:
            current.others.append(item)
    if len(opened) > 1:
        last = opened[-1]
        raise error_at(last.place, f"this @#{last.word} is never closed", f"Add @#{_CLOSERS[last.word]}.")
    return root.body


def too_deep(place: Place) -> Exception:
    cause = (
        f"loops, conditions and includes are nested more than {limits.MACRO_NESTING} deep, which is the limit"
    )
    return error_at(place, cause)


def _items(lines: Sequence[Line]) -> Iterator[Line | Directive]:
    remaining = iter(lines)
    for line in remaining:
        found = _DIRECTIVE.match(line.text) if "@#" in line.text else None
        if not found:
            yield line
            continue
        word, parts = found[1].lower(), [found[2]]
        if word not in _ALL:
            raise error_at(line.place, f"@#{found[1]} is not a macro directive", did_you_mean(word, _ALL))
        while continued := _CONTINUED.search(parts[-1]):
            parts[-1:] = [parts[-1][: continued.start()], next(remaining, Line("", line.place)).text]
        text = " ".join(parts)
        if word == "else" and re.match(r"\s*if\b", text):
            raise error_at(line.place, "@#else takes no condition", "Write @#elseif as one word.")
        yield Directive(word, text, line.place)

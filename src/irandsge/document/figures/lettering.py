"""Measuring, wrapping and ordering the text of figures."""

import re
from functools import cache

from irandsge.document.figures.fonts import EM, shaped
from irandsge.document.wording.language import PERSIAN_LETTER, plain

_RIGHT_TO_LEFT_MARK, _LEFT_TO_RIGHT_MARK = "\u200f", "\u200e"
_SPACE = 0.28
_UNJOINED = re.compile("[!-~۰-۹٫٬−–]+")
_SHORT_ISOLATE = re.compile("(?<=.)\u2066[^\u2066\u2069]{1,16}\u2069")


@cache
def _ems(text: str, bold: bool) -> float:
    """Words recur, so they are measured one by one."""
    words = plain(text).split()
    return sum(_word_width(word, bold) for word in words) / EM + _SPACE * max(len(words) - 1, 0)


def _word_width(word: str, bold: bool) -> int:
    """Shaping is slow, and only letters that join need it."""
    return sum(shaped(each, bold).width for each in (word if _UNJOINED.fullmatch(word) else [word]))


def width(text: str, size: float, bold: bool = False) -> float:
    """In points."""
    return size * _ems(text, bold)


@cache
def wrap(text: str, room: float, size: float, bold: bool = False, most: int = 12) -> tuple[str, ...]:
    """Lines no wider than `room`. A word that is too long is split, and text beyond `most` lines is cut."""
    lines: list[str] = []
    # A short Latin phrase that broke across Persian lines would be read in the wrong order.
    text = _SHORT_ISOLATE.sub(lambda found: found[0].replace(" ", "\u00a0"), " ".join(text.split()))
    for word in filter(None, plain(text).split(" ")):
        if lines and width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
            continue
        while len(word) > 1 and len(lines) <= most and width(word, size, bold) > room:
            fits = max(1, int(len(word) * room / width(word, size, bold)))
            while fits > 1 and width(word[:fits], size, bold) > room:
                fits -= 1
            lines.append(word[:fits])
            word = word[fits:]
        lines.append(word)
    if len(lines) > most:
        lines[most - 1 :] = [lines[most - 1][:-2] + "…"]
    return tuple(lines)


@cache
def directed(line: str, right_to_left: bool) -> str:
    """A line with the marks that settle its order. Wrapping may have cut its isolates in two."""
    line = plain(line)
    if not (right_to_left and PERSIAN_LETTER.search(line)):
        return line
    return _RIGHT_TO_LEFT_MARK + re.sub("−(?=[۰-۹])", f"{_LEFT_TO_RIGHT_MARK}−", line)

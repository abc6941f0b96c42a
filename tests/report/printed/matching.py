"""What a text should say, and the numbers in it that nothing accounts for."""

import math
import re
from collections.abc import Iterable

NUMBER = r"−?(?:\d+(?:,\d{3})*(?:\.\d+)?(?:e[−+-]?\d+)?|∞)"
# Digits that are no part of a name such as `e_a2` or `X-13`.
_FREE_DIGITS = re.compile(r"(?<![\w.])(?<![A-Z]-)\d[\w.,]*")
# Words do not start or end within a number.
_BEFORE, _AFTER = r"(?:(?![\d−])|(?<![\d−])(?<!\d\.))", r"(?:(?<!\d)|(?!\.?\d))"


def rounds_to(value, printed):
    """Whether `printed` is `value` to the last digit that it shows."""
    if not re.fullmatch(NUMBER, printed):
        return False
    written = printed.replace("−", "-").replace(",", "").replace("∞", "inf")
    if math.isinf(float(written)):
        return value == float(written)
    digits, _, exponent = written.partition("e")
    step = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return abs(float(written) - value) <= 0.500001 * step


class Said:
    """Words with a `{}` for each of `values`: a string stands there as it is, and a number rounded.

    It counts only in a text that also holds `given`.
    """

    def __init__(self, template, *values, given=""):
        first, *rest = template.split("{}")
        self.pattern, self.given = re.escape(first), given
        for value, words in zip(values, rest, strict=True):
            self.pattern += (re.escape(value) if isinstance(value, str) else f"({NUMBER})") + re.escape(words)
        self.numbers = [each for each in values if not isinstance(each, str)]
        self.words = max([first, *rest, *(each for each in values if isinstance(each, str))], key=len)
        self.shown = template.format(*values)

    def __repr__(self):
        return repr(self.shown)

    def _agrees(self, found):
        return None not in self.numbers and all(map(rounds_to, self.numbers, found.groups()))

    def is_all_of(self, text):
        return bool((found := re.fullmatch(self.pattern, text)) and self._agrees(found))

    def spans_in(self, text):
        if self.words not in text or self.given not in text:
            return []
        return [x.span() for x in re.finditer(_BEFORE + self.pattern + _AFTER, text) if self._agrees(x)]


class Including(str):
    """A cell that holds this text, among other words."""


def verbatim(texts: Iterable[str]):
    """Of these, the ones that have both words and digits."""
    wanted = {" ".join(x.split()) for x in texts if re.search(r"\d", x) and re.search(r"[^\W\d]{2}", x)}
    return [Said("{}", each) for each in wanted]


def unexplained(text, sayings):
    """The numbers of `text` that lie in none of `sayings`."""
    text = " ".join(text.split())
    if not (numbers := list(_FREE_DIGITS.finditer(text))):
        return []
    spans = [span for each in sayings for span in each.spans_in(text)]
    return [x[0] for x in numbers if not any(start <= x.start() < end for start, end in spans)]


def cell_agrees(expected, text, sayings):
    match expected:
        case None:
            return text == ""
        case Including():
            return expected in text and not unexplained(text, [Said("{}", expected), *sayings])
        case str():
            return text == expected
        case Said():
            return expected.is_all_of(text)
    return rounds_to(expected, text)

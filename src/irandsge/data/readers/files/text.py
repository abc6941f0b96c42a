"""One spelling for each digit and letter of a cell."""

import re
import unicodedata

from irandsge.base.text import LATIN_DIGITS

_INVISIBLE = (
    "\u00ad\u061c\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
_SPELLINGS = str.maketrans(
    LATIN_DIGITS
    | {"ي": "ی", "ى": "ی", "ك": "ک", "٪": "%", "’": "'", "‘": "'"}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-")
    | dict.fromkeys(_INVISIBLE, "")
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# NFKC would turn the footnote in 12³ into a third digit.
_NOT_SUPERSCRIPT = re.compile(f"[^{_SUPERSCRIPTS}]+")
# A tatweel stretches a word; on its own it is a dash.
_STRETCH = re.compile(r"(?<=[^\W\d_ـ])ـ+(?=[^\W\d_])")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b\x7f]")

_FOOTNOTE = rf"\*+|[†‡■□▲]+|\([1-9]\d?\)|\[(?:[1-9]\d?|[a-z])\]|(?<!m)[{_SUPERSCRIPTS}]+"
_FOOTNOTES = re.compile(rf"^(?:(?:{_FOOTNOTE}) ?)+|(?: ?(?:{_FOOTNOTE}))+$")
_FOLDED_LETTERS = str.maketrans("آأإئؤةۀ", "ااایوهه")


def clean(text: str) -> str:
    """ASCII digits, Persian yeh and kaf, single spaces and no direction marks. Half-spaces stay."""
    if not text.isascii():
        text = _NOT_SUPERSCRIPT.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
        text = _STRETCH.sub("", text.translate(_SPELLINGS)).replace("ـ", "-")
        text = re.sub(r"(?<![^\W\d_])\u200c+|\u200c+(?![^\W\d_])", "", text)
    if not text.isprintable():
        text = _CONTROL.sub("", text)
    return " ".join(text.split())


def without_footnotes(text: str) -> str:
    """Drop marks such as `*` and `(1)` from either end, unless nothing else is there."""
    return _FOOTNOTES.sub("", text) or text


def words(text: str) -> list[str]:
    """Lower-case words and numbers, with the variant forms of Persian letters made one."""
    text = re.sub(r"[\u064b-\u0655]", "", clean(text))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return re.findall(r"[^\W\d_]+|\d+|[%$]", text.casefold().translate(_FOLDED_LETTERS))


def fold(text: str) -> str:
    """A key under which spellings that differ only in case, spacing or punctuation meet."""
    return "".join(words(text))

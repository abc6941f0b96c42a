"""From bytes to text, and one spelling for each digit and letter."""

import codecs
import re
import unicodedata
from pathlib import Path

from irandsge.errors import UserError

CODE_PAGES = ("cp1256", "cp1252")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"<(?:meta|\?xml)[^>]*(?:charset|encoding)\s*=\s*[\"']?([\w-]+)", re.IGNORECASE)

_INVISIBLE = (
    "\u00ad\u061c\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)
_SPELLINGS = str.maketrans(
    dict(zip("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2, strict=True))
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


def detect_encoding(content: bytes) -> str:
    """By byte-order mark, zero bytes, valid UTF-8 or a page's declaration; failing those, a code page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - content.count("\ufffd".encode())
    if not damaged:
        return "utf-8"
    declared = _DECLARED.search(head)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    # Mostly sound UTF-8 is damaged UTF-8: reading it as a code page would garble every word.
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if sound >= damaged:
        return "utf-8"
    # Persian words are runs of such bytes; a Western accent stands alone among ASCII letters.
    western = re.search(rb"[a-zA-Z][\xc0-\xff]", content) and not re.search(rb"[\xc0-\xff]{3}", content)
    return "cp1252" if western else "cp1256"


def decode_text(content: bytes, file: str | Path, encoding: str | None = None) -> str:
    """The text of a file, without its byte-order mark."""
    encoding = encoding or detect_encoding(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        remedy = "Set `encoding` to one such as utf-8, utf-16 or cp1256."
        raise UserError(f"'{encoding}' is not a known encoding", file=file, remedy=remedy) from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise UserError(
            f"the text is not valid {encoding}",
            file=file,
            place=f"line {line}",
            remedy="Save the file again as UTF-8, or set `encoding`.",
        ) from None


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

"""Words, digits and dates in the language of a page.

Persian text carries Unicode isolates round Latin names and signed numbers, so that they keep their own
direction inside a right-to-left sentence. `plain` removes them for formats that cannot use them.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from irandsge.document.rounding import format_number

LANGUAGES = ("en", "fa")
WORDS = Path(__file__).with_name("words")

LEFT_TO_RIGHT, END = "\u2066", "\u2069"
PERSIAN_LETTER = re.compile("[\u0621-\u064a\u067e-\u06d3]")
_PERSIAN_DIGITS = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")
_SEASONS = ("بهار", "تابستان", "پاییز", "زمستان")
_MONTHS = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند".split()  # noqa: SIM905
_PERIOD = r"1[2-4]\d\d(?:Q[1-4]|M(?:0[1-9]|1[0-2]))?"
# Not the digits of a name such as `a2`, `X-13` or `NY.GDP.1`.
_FREE_NUMBER = re.compile(
    rf"(?<![\w.\-/])(?:(?P<first>{_PERIOD})(?:(?:[-–]| to )(?P<last>{_PERIOD}))?"
    r"|(?P<number>[-−+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-−+]?\d+)?%?))(?![\w/]|\.\w)",
    re.ASCII,
)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]")


@cache
def phrases() -> dict[str, list[str]]:
    """Key -> [English, Persian]."""
    return _entries("phrases")


@cache
def persian_notices() -> dict[str, str]:
    """Notice code -> Persian template."""
    return _entries("notices")


@cache
def persian_names() -> dict[str, str]:
    """The English name of an equation or a source -> its Persian."""
    return _entries("names")


def split_numbers(name: str) -> tuple[str, str]:
    """`Exports (44-45)` is `Exports` and ` (44-45)`."""
    words = re.sub(r" \([\d\-_, ]+\)$", "", name)
    return words, name[len(words) :]


def word_tables(kind: str) -> Iterator[dict[str, Any]]:
    """Every table of `phrases`, `notices` or `names`: the shared files, then each analysis's words.toml."""
    for path in sorted(WORDS.glob(f"{kind}_*.toml")):
        yield tomllib.loads(path.read_text("utf-8"))
    for path in sorted(WORDS.parents[2].glob("analyses/*/words.toml")):
        yield tomllib.loads(path.read_text("utf-8")).get(kind, {})


def _entries(kind: str) -> dict[str, Any]:
    return {key: entry for table in word_tables(kind) for key, entry in table.items()}


def plain(text: str) -> str:
    return _CONTROL.sub("", text).replace(LEFT_TO_RIGHT, "").replace(END, "")


@dataclass(frozen=True)
class Language:
    code: str

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise ValueError(f"the report comes in {' and '.join(LANGUAGES)}, not '{self.code}'")

    @property
    def persian(self) -> bool:
        return self.code == "fa"

    def say(self, key: str, /, **args: str | float) -> str:
        words = {name: self.name(x) if isinstance(x, str) else self.number(x) for name, x in args.items()}
        return phrases()[key][self.persian].format(**words)

    def term(self, kind: str, value: str) -> str:
        """A word from a result file, such as an origin; one that we do not know stays as it is."""
        return self.say(f"{kind}_{value}") if f"{kind}_{value}" in phrases() else self.name(value)

    def pick(self, text: Mapping[str, Any] | str | None, default: str = "") -> str:
        """This language's version of a user's `{en, fa}` text, or the English where there is no other."""
        if isinstance(text, Mapping):
            text = text.get(self.code) or text.get("en")
        words = text or default
        return self.localise(words) if PERSIAN_LETTER.search(words) else self.name(words)

    def name(self, text: str) -> str:
        """Text to be shown as it is, in its own direction."""
        if self.persian and re.search("[A-Za-z]", text) and not PERSIAN_LETTER.search(text):
            return f"{LEFT_TO_RIGHT}{text}{END}"
        return text

    def translate(self, name: str) -> str:
        """The name of an equation or a source; one that we do not know stays as it is."""
        if not self.persian:
            return name
        if " + " in name:
            return " + ".join(map(self.translate, name.split(" + ")))
        if " via " in name:
            publisher, _, compiler = name.partition(" via ")
            return self.say("via", publisher=self.translate(publisher), compiler=self.translate(compiler))
        words, numbers = split_numbers(name)
        known = persian_names()
        parts = [words] if words in known else words.split(", ")
        if not all(each in known for each in parts):
            return self.pick(name)
        words = self.join(known[each] for each in parts)
        if re.search(r"\d{4}-\d\d-\d\d", numbers):
            # The day of a download, which is its folder's name.
            return f"{words} ({LEFT_TO_RIGHT}{numbers[2:-1]}{END})"
        return words + numbers.replace("-", " تا ").replace(",", "،").translate(_PERSIAN_DIGITS)

    def number(self, value: float, decimals: int | None = None) -> str:
        return self.digits(format_number(value, decimals))

    def digits(self, number: str) -> str:
        if not self.persian:
            return number
        written = number.replace("-", "−").translate(_PERSIAN_DIGITS)
        return f"{LEFT_TO_RIGHT}{written}{END}" if re.search("[−+e]", written) else written

    def period(self, period: str) -> str:
        """A period in words: `1399Q2` is تابستان ۱۳۹۹."""
        if not self.persian or not re.fullmatch(_PERIOD, period):
            return self.digits(period) if period.isdigit() else self.name(period)
        year = self.digits(period[:4])
        if len(period) == 4:
            return year
        return f"{(_SEASONS if period[4] == 'Q' else _MONTHS)[int(period[5:]) - 1]} {year}"

    def span(self, first: str, last: str) -> str:
        if first == last:
            return self.period(first)
        return f"{self.period(first)}{' تا ' if self.persian else '–'}{self.period(last)}"

    def localise(self, text: str) -> str:
        """Persian digits and dates for the numbers that stand free in a text."""
        if not self.persian:
            return text

        def rewrite(found: re.Match[str]) -> str:
            if found["number"]:
                return self.digits(found["number"])
            return self.span(found["first"], found["last"] or found["first"])

        return _FREE_NUMBER.sub(rewrite, text)

    def source(self, text: str) -> str:
        """A list such as `Penn World Table 9.1, 1367-1396`, with its dates and known names in Persian."""
        if not self.persian:
            return text
        # A bracket after a date opens a remark; any other belongs to a name.
        listing, bracket, remark = (*re.split(r"(?<=\d)( \()(?!\d{4}-)", text, maxsplit=1), "", "")[:3]
        parts = (self.join(map(self._argument, part.split(", "))) for part in listing.split("; "))
        return "؛ ".join(parts) + (f" {self.name('(' + remark)}" if bracket else "")

    def join(self, items: Iterable[str], clauses: bool = False) -> str:
        """The items with commas, or with semicolons between `clauses`."""
        return (("; ", "؛ ") if clauses else (", ", "، "))[self.persian].join(items)

    def notice(self, notice: Mapping[str, Any]) -> str:
        template = persian_notices().get(notice["code"]) if self.persian else None
        if template:
            try:
                return template.format(**{key: self._argument(x) for key, x in notice["args"].items()})
            except KeyError:
                pass  # A result file from another version has other arguments; its English is still right.
        return self.name(notice["text"].replace("`", ""))

    def _argument(self, text: str) -> str:
        if re.search("[A-Za-z]", _FREE_NUMBER.sub("", text)):
            return text if PERSIAN_LETTER.search(text) else self.translate(text)
        return self.localise(text).replace(", ", "، ")

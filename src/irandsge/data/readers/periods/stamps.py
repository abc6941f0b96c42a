"""What one cell says about time. Its neighbours settle the rest, in `timeline`."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Literal

from irandsge.data.periods import GREGORIAN_YEARS, JALALI_YEARS, Calendar, Frequency
from irandsge.data.readers.files.text import fold, without_footnotes, words
from irandsge.data.readers.grid import Cell, cell_text


@dataclass(frozen=True, slots=True)
class Stamp:
    """
    kind        example              fields
    year        1399                 year
    part        1399Q1, بهار         number, frequency, and the year unless it is 0
    numbered    1399-1, 2            number, and the year unless it is 0: a quarter or a month
    decimal     1369.03, 1990.25     year, digits
    date        1399/03/31           year, number (the month), day
    span        1996/97              year
    total       کل سال               the whole of a year that is written elsewhere
    cumulative  نه ماهه 1399         part of a year that is neither a quarter nor a month

    `weak` spellings are also ordinary numbers. `calendar` is the one that a month's or season's name implies.
    """

    kind: Literal["year", "part", "numbered", "decimal", "date", "span", "total", "cumulative"]
    year: int = 0
    number: int = 0
    day: int = 0
    frequency: Frequency | None = None
    calendar: Calendar | None = None
    digits: str = ""
    weak: bool = False
    year_last: bool = False
    footnote: bool = False
    preliminary: bool = False


_SEASONS = (
    "بهار|spring|bahar",
    "تابستان|summer|tabestan",
    "پاییز|پایز|autumn|fall|paeez",
    "زمستان|winter|zemestan",
)
_ORDINALS = ("اول|نخست|یکم|first|1st", "دوم|second|2nd", "سوم|third|3rd", "چهارم|fourth|4th")
_JALALI_MONTHS = (
    "فروردین|farvardin اردیبهشت|ordibehesht خرداد|khordad تیر|tir مرداد|امرداد|mordad شهریور|shahrivar "
    "مهر|mehr آبان|aban آذر|azar دی|dey بهمن|bahman اسفند|esfand"
)
_GREGORIAN_MONTHS = (
    "jan|january|ژانویه feb|february|فوریه mar|march|مارس apr|april|آوریل may|مه|می jun|june|ژوئن "
    "jul|july|ژوئیه|جولای aug|august|اوت|آگوست sep|sept|september|سپتامبر oct|october|اکتبر "
    "nov|november|نوامبر dec|december|دسامبر"
)


def _part_names() -> dict[str, Stamp]:
    names: dict[str, Stamp] = {}

    def add(stamp: Stamp, spellings: str, *patterns: str) -> None:
        names.update({fold(form.format(each)): stamp for each in spellings.split("|") for form in patterns})

    for number, roman in enumerate(("i", "ii", "iii", "iv"), start=1):
        quarter, ordinals = Stamp("part", number=number, frequency="quarterly"), _ORDINALS[number - 1]
        forms = ("q{}", "{}q", "quarter{}", "{}quarter", "qtr{}", "فصل{}", "سه ماهه{}", "سه ماه{}", "3ماهه{}")
        add(quarter, f"{number}|0{number}|{roman}|{ordinals}", *forms)
        add(quarter, roman, "{}")
        add(replace(quarter, calendar="jalali"), _SEASONS[number - 1], "{}", "فصل{}")
        add(Stamp("numbered", number=number), ordinals, "{}")
    calendars: dict[Calendar, str] = {"jalali": _JALALI_MONTHS, "gregorian": _GREGORIAN_MONTHS}
    for calendar, months in calendars.items():
        for number, spellings in enumerate(months.split(), start=1):
            month = Stamp("part", number=number, frequency="monthly")
            add(month, f"{number}|{number:02d}", "m{}", "month{}", "ماه{}")
            add(replace(month, calendar=calendar), spellings, "{}", "{}ماه", "ماه{}")
        # A quarter by its first and last months: Jan-Mar.
        spelt = [spellings.split("|") for spellings in months.split()]
        for number, (firsts, lasts) in enumerate(zip(spelt[::3], spelt[2::3], strict=True), start=1):
            quarter = Stamp("part", number=number, frequency="quarterly", calendar=calendar)
            add(quarter, "|".join(firsts), *(f"{{}}{to}{last}" for last in lasts for to in ("", "to", "تا")))
    add(Stamp("total"), "سال|کل سال|سالانه|کل|جمع|جمع سال|مجموع|میانگین|متوسط|متوسط سال|میانگین سال", "{}")
    add(Stamp("total"), "year|annual|total|average|annual average|دوازده ماهه|12ماهه", "{}")
    add(Stamp("cumulative"), "سه|شش|نه|3|6|9", "{}ماهه")
    add(Stamp("cumulative"), "شش ماهه|6ماهه|نه ماهه|9ماهه|نیمه|نیم سال", "{}اول", "{}نخست", "{}دوم")
    add(Stamp("cumulative"), "h1|h2|s1|s2", "{}")
    return names


_PARTS = _part_names()
_FILLERS = frozenset(words("سال year yr fy پایان end of ی ه ش شمسی"))
_PLAIN = re.compile(r"(\d+)(?:[.,٫](\d+))?")
_RESPELT_NUMBER = re.compile(r"\d\.\d+e\+?0?3|[12][, ٬]\d{3}(?:\.\d+)?", re.IGNORECASE)
_ANNOTATION = re.compile(r" ?(?:\[(?:YR\w+|\d{4}(?:[QM]\d\d?)?)\]|\(\d{4}[/-]\d{2,4}\))$")
_STATUS = re.compile(r"(?: ?\(|(?<=\d) ?)(p|مقدماتی|e|r|برآورد|تخمین)\)?$", re.IGNORECASE)
_CLOCK = re.compile(r"[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[AP]M|Z|[-+]\d\d:?\d\d)?$")
# A spreadsheet takes a typed 1399:1 for hours and minutes, and shows 1399:01:00.
_DURATION = re.compile(r"^(\d{4}:\d\d):00$")
_NUMBERED = re.compile(r"(\d{4}) ?([-:/_ ]) ?(\d\d?|\d{4})|(\d\d?) ?([-:/]) ?(\d{4})")
_DATE = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d\d?) ?\2 ?(\d{1,4})")
_PAST_100 = re.compile(r"1[0-2]\d(?!\d)")
_BETWEEN_CALENDARS = re.compile(r" ?[_|(/=-] ?| ")
_SHORT_YEAR = re.compile(r"(?<![\dqm])\d\d(?!\d)", re.IGNORECASE)


def is_year(number: int) -> bool:
    return number in JALALI_YEARS or number in GREGORIAN_YEARS


def read_stamp(cell: Cell) -> Stamp | None:
    """What the cell says about time, if anything. Text must have been through `text.clean`."""
    if isinstance(cell, date):
        return Stamp("date", cell.year, cell.month, cell.day) if is_year(cell.year) else None
    return None if cell is None else _read_text(cell_text(cell))


def with_century(text: str, calendar: Calendar) -> str:
    """Write out a two-digit year: 1330-1429, or 1950-2049. In Jalali figures it comes first.

    Some go on counting after 99, so that 101 is 1401.
    """
    if calendar == "jalali" and (late := _PAST_100.match(text)):
        return f"{1300 + int(late[0])}{text[late.end() :]}"
    found = list(_SHORT_YEAR.finditer(text))
    if not found or re.search(r"\d{3}", text):
        return text
    match = found[-1] if re.search(r"[^\W\d]{2}", text) or calendar == "gregorian" else found[0]
    first = 1330 if calendar == "jalali" else 1950
    return f"{text[: match.start()]}{first + (int(match[0]) - first) % 100}{text[match.end() :]}"


@lru_cache(maxsize=1 << 17)
def _read_text(written: str) -> Stamp | None:
    if len(written) > 48:
        return None
    if _RESPELT_NUMBER.fullmatch(written):
        written = cell_text(float(re.sub("[, ٬]", "", written)))
    if plain := _PLAIN.fullmatch(written):
        return _from_number(plain[1], plain[2] or "")
    unmarked = _ANNOTATION.sub("", written.lstrip("'"))
    text = without_footnotes(unmarked)
    status = _STATUS.search(text)
    text = _CLOCK.sub("", text[: status.start()] if status else text)
    plain = _PLAIN.fullmatch(text)
    stamp = _from_number(plain[1], plain[2] or "") if plain else _from_figures(text) or _from_words(text)
    if stamp is None:
        return _in_both_calendars(written)
    return replace(
        stamp,
        weak=stamp.weak and not re.search(r"\[(YR|\d{4})", written),
        footnote=status is not None or without_footnotes(unmarked) != unmarked,
        preliminary=status is not None and status[1].lower() in ("p", "مقدماتی"),
    )


def _in_both_calendars(text: str) -> Stamp | None:
    """The Jalali half of `1380Q1_2001Q2` or `2001Q2 (1380Q1)`."""
    if len(re.findall(r"\d{4}", text)) != 2:
        return None
    for mark in _BETWEEN_CALENDARS.finditer(text):
        halves = (text[: mark.start()], text[mark.end() :].removesuffix(")"))
        if all(len(re.findall(r"\d{4}", half)) == 1 for half in halves):
            one, other = map(_read_text, halves)
            if one and other and one.kind == other.kind and abs(one.year - other.year) in (621, 622):
                return replace(min(one, other, key=lambda each: each.year), weak=mark[0] == "/" and one.weak)
    return None


def _from_number(whole: str, digits: str) -> Stamp | None:
    year = int(whole[:4])
    if digits.strip("0"):
        return Stamp("decimal", year, digits=digits, weak=True) if len(whole) == 4 and is_year(year) else None
    if len(whole) <= 2:
        return Stamp("numbered", number=year, weak=True) if 1 <= year <= 12 else None
    if not is_year(year):
        return None
    if len(whole) == 4:
        return Stamp("year", year, weak=True)
    number = int(whole[4:6])
    if len(whole) == 5 and 1 <= number <= 4:
        return Stamp("part", year, number, frequency="quarterly", weak=True)
    if len(whole) == 6 and 1 <= number <= 12:
        return Stamp("numbered", year, number, weak=True)
    if len(whole) == 8 and 1 <= number <= 12 and 1 <= int(whole[6:]) <= 31:
        return Stamp("date", year, number, int(whole[6:]), weak=True)
    return None


def _from_figures(text: str) -> Stamp | None:
    if match := _DATE.fullmatch(text):
        first, middle, last = int(match[1]), int(match[3]), int(match[4])
        if is_year(first) and len(match[4]) <= 2:
            return Stamp("date", first, middle, last)
        return Stamp("date", last, middle, first, year_last=True) if is_year(last) else None
    match = _NUMBERED.fullmatch(_DURATION.sub(r"\1", text))
    if match is None:
        return None
    year, mark, digits = (
        (int(match[1]), match[2], match[3]) if match[1] else (int(match[6]), match[5], match[4])
    )
    number, weak = int(digits), mark == "/"
    if is_year(year) and 1 <= number <= 12:
        # EViews writes quarters as 1399:1 and months as 1399:01.
        leaning: Frequency | None = "quarterly" if mark == ":" and len(digits) == 1 else None
        return Stamp("numbered", year, number, frequency=leaning, digits=digits, weak=weak)
    if is_year(year) and match[1] and number in (year + 1, (year + 1) % 100):
        return Stamp("span", year, weak=weak)
    return None


def _from_words(text: str) -> Stamp | None:
    found = words(text)
    if not any(word.isalpha() for word in found):
        return None
    years = [word for word in found if len(word) == 4 and word.isdecimal() and is_year(int(word))]
    if not years:
        return _PARTS.get("".join(found)) or _PARTS.get("".join(w for w in found if w not in _FILLERS))
    year = int(years[0])
    found.remove(years[0])
    rest = [word for word in found if word not in _FILLERS]
    if not rest:
        return Stamp("year", year)
    if part := _PARTS.get("".join(rest)):
        return Stamp("year", year) if part.kind == "total" else replace(part, year=year)
    days = [word for word in rest if word.isdecimal()]
    month = _PARTS.get("".join(word for word in rest if word not in days))
    if len(days) == 1 and month and month.frequency == "monthly":
        return Stamp("date", year, month.number, int(days[0]), calendar=month.calendar)
    return None

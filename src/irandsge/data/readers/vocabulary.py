"""The English and Persian words by which the parts of a table are recognised."""

import re
from functools import lru_cache
from typing import Literal

from irandsge.data.periods import Frequency
from irandsge.data.readers.files.text import fold, without_footnotes, words

Role = Literal[
    "time", "country", "code", "name", "path", "unit", "value", "flag", "note", "counter", "qualifier"
]


def _set(text: str) -> frozenset[str]:
    return frozenset(words(text))


_QUARTER = _set("quarter quarters quarterly qtr season فصل فصلی فصول")
_MONTH = _set("month months monthly ماه ماهانه ماهیانه")
_YEAR = _set("year years yr annual yearly fy سال سالانه سالیانه")
_TIME = _QUARTER | _MONTH | _YEAR | _set("date dates period periods time obs t stamp timestamp")
_TIME |= _set("دوره تاریخ زمان شمسی میلادی jalali shamsi gregorian miladi sal fasl mah tarikh")
_HOW_OFTEN = _set("annual yearly quarterly monthly سالانه سالیانه فصلی ماهانه ماهیانه")
_FREQUENCY = _set("frequency freq periodicity تواتر تناوب")
_WITH_TIME = _set(
    "solar hijri persian iranian fiscal ah sh ad label code id name number no of ref reference observation "
    "calendar end start and 1 2 3 زمانی هجری خورشیدی مالی و پایان سه ماهه شماره نام های ها شرح"
)
_NAME = _set(
    "series indicator variable variant item name label title description descriptor subject "
    "شرح عنوان نام متغیر سری شاخص نماگر اقلام"
)
# A heading has a role if it holds one of the first words, and otherwise only the second.
_ROLES: tuple[tuple[Role, frozenset[str], frozenset[str]], ...] = (
    ("time", _TIME, _WITH_TIME),
    (
        "country",
        _set("country countries countryiso countrycode countryname iso economy کشور"),
        _set("name code id weo alpha 2 3 c نام کد"),
    ),
    ("unit", _set("unit units scale واحد"), _set("of measure measurement name سنجش اندازه گیری")),
    ("path", _set("path مسیر"), _NAME | _set("category دسته بندی")),
    ("counter", _set("ردیف row unnamed day روز"), _set("no number 0")),
    ("code", _set("code id کد"), _NAME | _set("weo زمانی")),
    ("name", _NAME, _set("زمانی")),
    ("value", _set("value values مقدار ارزش"), _set("obs observation data")),
    ("qualifier", _set("base پایه"), _set("year period سال")),
)
_FLAG = _set("preliminary provisional مقدماتی status flag")
_NOTE = _set(
    "note notes source sources comment comments footnote remarks updated update release vintage decimal "
    "mult frequency exported ماخذ منبع توضیح توضیحات ملاحظات یادداشت تواتر تناوب انتشار گزارش"
)
_SUMMARY = _set(
    "total sum average mean avg median min max minimum maximum std stdev growth change share weight "
    "جمع مجموع کل میانگین متوسط رشد تغییر تغییرات سهم وزن ضریب حداقل حداکثر"
)
_UNIT = _set(
    "% $ percent percentage pct index rial rials irr toman tomans dollar dollars usd euro euros eur lcu "
    "thousand thousands million millions billion billions trillion bn mn person persons people barrel "
    "barrels ton tons tonnes unit units ratio درصد ریال تومان دلار یورو هزار میلیون میلیارد همت نفر بشکه تن "
    "واحد شاخص متر مترمربع دستگاه فقره عدد"
)
_WITH_UNIT = _set("of per at in a us current constant prices day year gdp no بدون در به روز مربع مکعب ارقام")
_BASE_YEAR = re.compile(r"\d{4} ?= ?100|100 ?= ?\d{4}")


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role | None:
    """What a column or row with this heading holds, if the heading says."""
    found = set(words(without_footnotes(heading)))
    for role, needed, allowed in _ROLES:
        if found & needed and found <= needed | allowed:
            return role
    if heads_last_actual(heading):
        return "qualifier"
    if found == {"ref", "area"}:
        return "country"
    if found & _FLAG:
        return "flag"
    return "note" if found & _NOTE else None


def heads_last_actual(heading: str) -> bool:
    """Whether it gives the year after which a series is projected."""
    return fold(heading).startswith(("estimatesstartafter", "latestactual", "lastactual"))


def is_frequency_word(text: str) -> bool:
    """Whether it is a word such as `Monthly`, which may head periods or only describe figures."""
    found = set(words(text))
    return bool(found & _HOW_OFTEN) and found <= _HOW_OFTEN | _WITH_TIME


def heads_frequencies(text: str) -> bool:
    return bool(_FREQUENCY.intersection(words(text)))


def frequency_named(heading: str) -> Frequency | None:
    """The frequency that a heading such as `year/quarter` or a sheet called `فصلی` speaks of."""
    found = set(words(heading))
    if not found <= _TIME | _WITH_TIME:
        return None
    quarters, months = bool(found & _QUARTER) or {"سه", "ماهه"} <= found, bool(found & _MONTH)
    if quarters != months:
        return "quarterly" if quarters else "monthly"
    return "annual" if found & _YEAR and not quarters else None


def is_summary(text: str) -> bool:
    """Whether a row so labelled holds totals, means or changes, which belong to no period."""
    return bool(_SUMMARY.intersection(words(text)))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    found = {word for word in words(text) if not word.isdigit()}
    return bool(found & _UNIT or _BASE_YEAR.search(text)) and found <= _UNIT | _WITH_UNIT


def unit_within(text: str) -> str:
    """The unit in `GDP (billion rials)` or `واحد: درصد`, or an empty string."""
    for part in re.findall(r"[(\[]([^()\[\]]+)[)\]]", text):
        if is_unit(part):
            return part
    name, colon, rest = text.strip("()").partition(":")
    return rest.strip() if colon and role_of(name) == "unit" else ""

"""Choose one country's part of a table of many."""

import re
from collections.abc import Iterable
from functools import lru_cache

from irandsge.data.periods import Calendar
from irandsge.data.readers.files.text import fold, words

# Apart from Iran, these serve to recognise a row of country names.
_COUNTRIES = (
    "IRN|IR|Iran|ایران",
    "ALB|Albania",
    "ARE|United Arab Emirates|امارات",
    "ARG|Argentina",
    "AUS|Australia",
    "BRA|Brazil",
    "CAN|Canada",
    "CHN|China|چین",
    "DEU|Germany|آلمان",
    "DZA|Algeria",
    "EGY|Egypt|Egypt, Arab Rep.|مصر",
    "FRA|France",
    "GBR|United Kingdom",
    "IDN|Indonesia",
    "IND|India|هند",
    "IRL|Ireland",
    "IRQ|Iraq|عراق",
    "ISL|Iceland",
    "ITA|Italy",
    "JPN|Japan|ژاپن",
    "KWT|Kuwait|کویت",
    "MEX|Mexico",
    "NGA|Nigeria",
    "NOR|Norway",
    "OMN|Oman",
    "PAK|Pakistan|پاکستان",
    "QAT|Qatar|قطر",
    "RUS|Russia|Russian Federation|روسیه",
    "SAU|Saudi Arabia|عربستان",
    "TUR|Turkey|Turkiye|Türkiye|ترکیه",
    "USA|United States|آمریکا",
    "VEN|Venezuela|Venezuela, RB",
)
_CODES = {fold(name): entry[:3] for entry in _COUNTRIES for name in entry.split("|")}
# Every agency words Iran's long name in its own way. The IMF also numbers it.
_TITLES = frozenset(words("islamic republic rep of the i r ir جمهوری اسلامی ج ا"))
_IMF_NUMBER = "429"
_TAGGED = re.compile(r"(.+) \[([A-Z]{3})\]")


@lru_cache(maxsize=4096)
def _keys(name: str) -> frozenset[str]:
    tagged = _TAGGED.fullmatch(name)
    return frozenset(map(_key, tagged.groups() if tagged else [name]))


def _key(name: str) -> str:
    if name == _IMF_NUMBER or set(words(name)) - _TITLES in ({"iran"}, {"ایران"}):
        return "IRN"
    return _CODES.get(fold(name), fold(name))


def is_listed(name: str) -> bool:
    """By a name, or a code in capitals. `IR` and `ind` may be an interest rate and industry."""
    short = name.isascii() and len(name) <= 3
    return any(key.isupper() for key in _keys(name)) and (not short or (len(name) == 3 and name.isupper()))


def is_country(names: Iterable[str], wanted: str) -> bool:
    """Whether any of a row's names and codes means the country `wanted`."""
    return any(_keys(name) & _keys(wanted) for name in names)


def are_countries(headings: Iterable[str], calendar: Calendar) -> bool:
    """Whether these headings name countries and not series, as a lone `IR` (interest rate) does not."""
    names = {name for name in headings if name}
    known = {name for name in names if len(name) > 2 and any(key.isupper() for key in _keys(name))}
    spelled_out = {name for name in known if not (len(name) == 3 and name.isascii())}
    if calendar == "jalali" and not is_country(known, "IRN"):
        return False  # Iran's own figures, by trading partner.
    if len(names) == 1:
        return bool(spelled_out)
    return len(spelled_out) >= 2 or (len(known) >= 2 and ("IRN" in known or known == names))

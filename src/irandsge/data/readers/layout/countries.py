"""Choose one country's part of a table of many, and find the countries that a table names elsewhere."""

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
    """Whether this is a country's name, or its code in capitals: `IR` and `ind` may be series."""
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


# Beside those in `countries`, which have codes and several spellings.
_OTHERS = (
    "Afghanistan|Angola|Armenia|Austria|Azerbaijan|Bahamas|Bahrain|Bangladesh|Barbados|Belarus|Belgium|"
    "Belize|Benin|Bhutan|Bolivia|Bosnia and Herzegovina|Botswana|Brunei|Brunei Darussalam|Bulgaria|"
    "Burkina Faso|Burundi|Cabo Verde|Cambodia|Cameroon|Central African Republic|Chad|Chile|Colombia|"
    "Comoros|Congo|Costa Rica|Cote d'Ivoire|Côte d'Ivoire|Croatia|Cuba|Cyprus|Czechia|Czech Republic|"
    "Denmark|Djibouti|Dominica|Dominican Republic|Ecuador|El Salvador|Equatorial Guinea|Eritrea|Estonia|"
    "Eswatini|Ethiopia|Euro area|Fiji|Finland|Gabon|Gambia|Georgia|Ghana|Greece|Grenada|Guatemala|Guinea|"
    "Guinea-Bissau|Guyana|Haiti|Honduras|Hong Kong|Hungary|Israel|Jamaica|Jordan|Kazakhstan|Kenya|"
    "Kiribati|Korea|South Korea|North Korea|Kosovo|Kyrgyzstan|Kyrgyz Republic|Laos|Lao PDR|Latvia|Lebanon|"
    "Lesotho|Liberia|Libya|Lithuania|Luxembourg|Madagascar|Malawi|Malaysia|Maldives|Mali|Malta|"
    "Marshall Islands|Mauritania|Mauritius|Micronesia|Moldova|Mongolia|Montenegro|Morocco|Mozambique|"
    "Myanmar|Namibia|Nauru|Nepal|Netherlands|New Zealand|Nicaragua|Niger|North Macedonia|Palau|Palestine|"
    "Panama|Papua New Guinea|Paraguay|Peru|Philippines|Poland|Portugal|Romania|Rwanda|Samoa|Senegal|"
    "Serbia|Seychelles|Sierra Leone|Singapore|Slovakia|Slovak Republic|Slovenia|Solomon Islands|Somalia|"
    "South Africa|South Sudan|Spain|Sri Lanka|Sudan|Suriname|Sweden|Switzerland|Syria|"
    "Syrian Arab Republic|Taiwan|Tajikistan|Tanzania|Thailand|Timor-Leste|Togo|Tonga|Trinidad and Tobago|"
    "Tunisia|Turkmenistan|Tuvalu|Uganda|Ukraine|Uruguay|Uzbekistan|Vanuatu|Vietnam|Viet Nam|"
    "West Bank and Gaza|Yemen|Zambia|Zimbabwe|افغانستان|ارمنستان|بحرین|ترکمنستان|تاجیکستان|قزاقستان|سوریه|"
    "لبنان|اردن|مالزی|اندونزی|کره جنوبی|انگلستان|فرانسه|ایتالیا|ونزوئلا"
)
_FOLDED = frozenset(map(fold, _OTHERS.split("|")))


@lru_cache(maxsize=4096)
def _named_in(text: str) -> tuple[str, ...]:
    """The whole text, or a part such as `Iraq` of `Iraq: national accounts`."""
    parts = [text, *(each.strip() for each in re.split(r"[:,،;()/]| [-–] ", text))]
    return tuple(dict.fromkeys(each for each in parts if fold(each) in _FOLDED or is_listed(each)))


def countries_named(texts: Iterable[str]) -> list[str]:
    return [name for text in texts if text for name in _named_in(text)]


def other_country(places: Iterable[Iterable[str]], wanted: str) -> str:
    """The country that the first of `places` to name any is about, unless it is the one wanted."""
    for texts in places:
        if names := countries_named(texts):
            return "" if is_country(names, wanted) else names[0]
    return ""

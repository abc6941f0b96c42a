"""Countries that a table names outside a column or row of countries: in a title, a group or a section."""

import re
from collections.abc import Iterable
from functools import lru_cache

from irandsge.data.readers.files.text import fold
from irandsge.data.readers.layout.countries import is_country, is_listed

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

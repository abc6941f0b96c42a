"""The list of series in the Central Bank's database: asked for, saved by hand, or the few that we know."""

import json
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from irandsge.base.addresses import extended, public_address
from irandsge.base.files import write_bytes
from irandsge.base.text import decode
from irandsge.data.periods import Frequency
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Wanted
from irandsge.data.providers.vintages import CBI
from irandsge.data.providers.web import PassingFailure, Web, opening
from irandsge.data.readers.files.text import clean, fold
from irandsge.data.readers.vocabulary import frequency_named
from irandsge.data.settings import Fetch
from irandsge.errors import UserError

SAVED_AS = "cbi_catalogue.json"
HEADERS = {"Accept-Language": "fa"}
_SECONDS_FRESH = 24 * 3600


@dataclass(frozen=True)
class Entry:
    """One series. It may have figures finer than `frequency`, as consumer prices do.

    `name` is our English one. `frequency_id` is the Bank's code for the frequency that it lists.
    """

    id: str
    title: str
    path: str = ""
    unit: str = ""
    frequency: Frequency | None = None
    years: str = ""
    frequency_id: str = ""
    name: str = ""

    @cached_property
    def folded(self) -> str:
        """The path and title, under a spelling that a workbook's heading shares."""
        return "".join(dict.fromkeys(map(fold, f"{self.path}/{self.title}".split("/"))))


_MONEY, _BASE = "متغیرهای پولی و اعتباری/ نقدینگی", "متغیرهای پولی و اعتباری/ پایه پولی"
_PRICES, _GDP = "شاخص بهای کالاها و خدمات مصرفی(100=1400)", "تولید ناخالص داخلی به قیمت پایه"
_STOCK: dict[str, Any] = {"unit": "هزار میلیارد ریال", "frequency": "quarterly"}
_DOLLAR: dict[str, Any] = {"unit": "ریال", "frequency": "monthly"}
_ACCOUNT: dict[str, Any] = {"unit": "میلیارد ریال", "frequency": "annual"}


def _seen(part: str, name: str, title: str, path: str = "", **facts: Any) -> Entry:
    return Entry(f"3505fc25-{part}-8f09-e063-4ceaa8c0b336", title, path, name=name, **facts)


# The IDs, units and frequencies are those in other people's clients. So are some of the Persian titles.
KNOWN = {
    each.id: each
    for each in (
        _seen("6097", "broad money (M2, liquidity)", "نقدینگی بر حسب اجزای تشکیل دهنده آن", _MONEY, **_STOCK),
        _seen("6098", "narrow money (M1)", "پول", _MONEY, **_STOCK),
        _seen("6031", "quasi-money", "شبه پول", _MONEY, **_STOCK),
        _seen("6014", "base money", "پایه پولی بر حسب منابع", _BASE, **_STOCK),
        _seen("6094", "private credit", "بدهی بخش غیردولتی", _MONEY, **_STOCK),
        _seen("5ff4", "net claims on government", "خالص بدهی بخش دولتی", _MONEY, **_STOCK),
        _seen("5fed", "net foreign assets of banks", "خالص دارایی‌های خارجی سیستم بانکی", _MONEY, **_STOCK),
        _seen("5fdd", "net foreign assets of the Bank", "خالص دارایی‌های خارجی بانک مرکزی", _BASE, **_STOCK),
        _seen("6651", "consumer prices (CPI)", "شاخص کل", _PRICES, unit="بدون واحد", frequency="monthly"),
        _seen("6694", "free-market dollar exchange rate, from 1400", "دلار بازار غیررسمی", **_DOLLAR),
        _seen("62f3", "free-market dollar exchange rate, older series", "دلار بازار غیررسمی", **_DOLLAR),
        _seen("665f", "real GDP", _GDP, "به قیمت های ثابت سال 1400", **_ACCOUNT),
        _seen("6648", "nominal GDP", _GDP, "به قیمت های جاری", **_ACCOUNT),
        _seen("5fb9", "oil and gas exports", "صادرات نفت و گاز", unit="میلیون دلار", frequency="annual"),
    )
}


def catalogue(link: Link, address: str) -> dict[str, Entry]:
    """Every series by its ID, from the Bank at `address` or from the mirror."""
    found = _asked_once(link, address)
    if isinstance(found, UserError):
        raise UserError(found.cause, file=found.file, remedy=found.remedy)
    return found


@lru_cache(maxsize=1)
def _asked_once(link: Link, address: str) -> dict[str, Entry] | UserError:
    """Once a fetch, even if it fails: the catalogue is large and slow."""
    try:
        return _wanted(address).get(link, _entries)
    except UserError as error:
        return error


def _wanted(address: str) -> Wanted:
    return Wanted(SAVED_AS, extended(address, "category/"), SAVED_AS, headers=HEADERS, post={})


def for_searching(settings: Fetch, root: Path) -> tuple[list[Entry], list[str]]:
    """The fullest list that can be had, and remarks on it. The study keeps a copy, which serves for a day."""
    copy, kept = root / CBI / SAVED_AS, {}
    with suppress(OSError, PassingFailure):
        kept = _entries(copy.read_bytes())
    if kept and not settings.mirror and time.time() - copy.stat().st_mtime < _SECONDS_FRESH:
        return list(kept.values()), []
    try:
        if settings.mirror:
            found = catalogue(Mirror(root / Path(settings.mirror).expanduser()), settings.cbi_url)
        else:
            found, body = _from_the_bank(settings)
            if (root / "config.yaml").exists():
                with suppress(OSError):  # a study that is only lent to us
                    write_bytes(copy, body)
        return list(found.values()), []
    except UserError as error:
        failure = f"The Bank's catalogue could not be had: {error.cause}."
    if kept:
        return list(kept.values()), [
            f"{failure} Searched the copy of {date.fromtimestamp(copy.stat().st_mtime)}."
        ]
    address = public_address(_wanted(settings.cbi_url).address)
    headers = '-H "Content-Type: application/json" -H "Accept-Language: fa"'
    return list(KNOWN.values()), [
        f"{failure} Searched only the {len(KNOWN)} series that irandsge knows.",
        f"To search all, run this where the Bank answers, and put the file in the mirror or in {CBI}:",
        f'  curl {headers} -d "{{}}" -o {SAVED_AS} {address}',
    ]


def _from_the_bank(settings: Fetch) -> tuple[dict[str, Entry], bytes]:
    import requests

    with requests.Session() as session:
        # Someone is waiting at the keyboard.
        web = Web(settings.model_copy(update={"retries": min(settings.retries, 1)}), session)
        return _wanted(settings.cbi_url).get(web, lambda body: (_entries(body), body))


def _entries(body: bytes) -> dict[str, Entry]:
    try:
        found = [_entry(row) for row in json.loads(decode(body)[0])]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        found = []
    if not found:
        raise PassingFailure(f"the reply is not the Central Bank's catalogue: it starts {opening(body)}")
    # A heading of the tree has neither.
    return {each.id: each for each in found if each.frequency_id or each.unit}


def _entry(row: dict[str, Any]) -> Entry:
    def text(key: str) -> str:
        """A field's words. A unit and a frequency are records with a `title`."""
        given = row.get(key)
        return clean(str((given.get("title") if isinstance(given, dict) else given) or ""))

    code = str(row["id"]).lower()
    known = KNOWN.get(code)
    return Entry(
        id=code,
        title=clean(row["title"] or ""),
        path=text("path"),
        unit=text("unit"),
        frequency=known.frequency
        if known and known.frequency != "annual"
        else frequency_named(text("subFrequency")),
        years="-".join(filter(None, [text("startYear"), text("endYear")])),
        frequency_id=str(row.get("subFrequencyId") or ""),
        name=known.name if known else "",
    )

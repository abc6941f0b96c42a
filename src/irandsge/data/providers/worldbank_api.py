"""A client for version 2 of the World Bank's indicators API."""

import json
import math
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any
from xml.etree import ElementTree

from irandsge.base.addresses import extended, public_address
from irandsge.data.periods import Frequency, Period, parse_period
from irandsge.data.providers.web import PassingFailure, Web, opening
from irandsge.data.settings import Fetch
from irandsge.errors import UserError

WDI = 2
_ROWS_A_PAGE = 1000
_MOST_PAGES = 1000
_FIRST_AND_LAST = {"quarterly": ("Q1", "Q4"), "monthly": ("M01", "M12")}
_NOT_THE_API = "Try again later. If it persists, check data.fetch.base_url and your proxy."


@dataclass(frozen=True, order=True)
class Indicator:
    code: str
    database: int = WDI
    country: str = "IRN"
    frequency: Frequency = "annual"


@dataclass(frozen=True)
class ReplyPage:
    pages: int
    total: int
    updated: str
    title: str
    rows: list[tuple[Period, float | None]]


def request_for(indicator: Indicator, settings: Fetch) -> tuple[str, dict[str, str | int]]:
    url = extended(settings.base_url, f"country/{indicator.country}/indicator/{indicator.code}")
    query: dict[str, str | int] = {"format": "json", "per_page": _ROWS_A_PAGE}
    if indicator.database != WDI:
        query["source"] = indicator.database
    if indicator.frequency in _FIRST_AND_LAST:
        # The form of the date range is what selects the frequency.
        first, last = _FIRST_AND_LAST[indicator.frequency]
        query["date"] = f"1960{first}:{date.today().year}{last}"
    return url, query


def read_whole_reply(body: bytes, indicator: Indicator, file: str) -> tuple[dict[Period, float], str]:
    """As `download_indicator`, from a reply of one page that was saved by hand."""
    page = _read_page(indicator, 1, file, body)
    return _join([page], indicator, file), page.title


def download_indicator(indicator: Indicator, web: Web) -> tuple[dict[Period, float], str]:
    """The values that are not null, and the indicator's title."""
    url, query = request_for(indicator, web.settings)
    address = public_address(url)
    pages: list[ReplyPage] = []
    while not pages or len(pages) < min(pages[0].pages, _MOST_PAGES):
        number = len(pages) + 1
        pages.append(web.get(url, query | {"page": number}, partial(_read_page, indicator, number, address)))
    return _join(pages, indicator, address), pages[0].title


def _join(pages: list[ReplyPage], indicator: Indicator, address: str) -> dict[Period, float]:
    rows = dict(row for page in pages for row in page.rows)
    sent = sum(len(page.rows) for page in pages)
    if len({(page.total, page.updated) for page in pages}) > 1:
        raise UserError("the series was revised between two pages", file=address, remedy="Fetch again.")
    if not len(rows) == sent == pages[0].total:
        cause = f"{pages[0].total} periods were announced, but {sent} rows came, for {len(rows)} periods"
        raise UserError(cause, file=address, remedy="Fetch again.")
    values = {period: value for period, value in rows.items() if value is not None}
    wanted = {period: value for period, value in values.items() if period.frequency == indicator.frequency}
    if values and not wanted:
        raise UserError(
            f"the series is {min(values).frequency}, not {indicator.frequency}",
            file=address,
            remedy="Correct the source's 'frequency' or 'database'.",
        )
    return wanted


def _read_page(indicator: Indicator, number: int, address: str, body: bytes) -> ReplyPage:
    try:
        text = body.decode("utf-8-sig").strip()
        head, *rest = _from_xml(text) if text.startswith("<") else json.loads(text)
        if "message" in head:
            raise _refusal(head["message"][0], address)
        rows = (rest[0] if rest else None) or []
        if rows and int(head["page"]) != number:
            raise PassingFailure(f"page {head['page']} came in place of page {number}")
        return ReplyPage(
            pages=int(head["pages"]),
            total=int(head["total"]),
            updated=str(head.get("lastupdated")),
            title=str(rows[0]["indicator"].get("value", "")) if rows else "",
            rows=[_observation(row, indicator) for row in rows],
        )
    except (ValueError, KeyError, IndexError, TypeError, AttributeError, ElementTree.ParseError):
        cause = f"the reply is not World Bank data: it starts {opening(body)}"
        raise PassingFailure(cause, _NOT_THE_API) from None


def _observation(row: dict[str, Any], indicator: Indicator) -> tuple[Period, float | None]:
    # Some databases leave the three-letter code empty, or put it in the country's id.
    country = row.get("countryiso3code") or row.get("country", {}).get("id", "")
    code = row["indicator"]["id"]
    if code.upper() != indicator.code or (len(country) == 3 and country != indicator.country):
        raise PassingFailure(f"the reply is about {code} for {country}", _NOT_THE_API)
    value = None if row["value"] in (None, "") else float(row["value"])
    if value is not None and not math.isfinite(value):
        raise ValueError(value)
    return parse_period(str(row["date"])), value


def _refusal(message: dict[str, Any], address: str) -> Exception:
    """Errors arrive with HTTP 200. Numbers 105 and 199 are the server's own failures."""
    number = str(message.get("id"))
    cause = f"the World Bank answered with error {number}: {str(message.get('value', '')).strip()}"
    if number in ("105", "199"):
        return PassingFailure(cause)
    if number == "175":
        remedy = "If the indicator has been archived, name its successor, or remove that source."
        return UserError(cause, file=address, remedy=remedy)
    return UserError(cause, file=address, remedy="Check the indicator's code, 'database' and 'country'.")


def _from_xml(text: str) -> list[Any]:
    """The API sometimes ignores `format=json`. Its XML, in the shape of its JSON."""

    def local(element: ElementTree.Element) -> str:
        return element.tag.rpartition("}")[2]

    def content(element: ElementTree.Element) -> object:
        return {**element.attrib, "value": element.text} if element.attrib else (element.text or "").strip()

    root = ElementTree.fromstring(text)
    if local(root) == "error":
        return [{"message": [content(each) for each in root]}]
    return [root.attrib, [{local(cell): content(cell) for cell in row} for row in root]]

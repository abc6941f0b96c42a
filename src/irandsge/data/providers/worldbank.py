"""World Bank indicators, from version 2 of its API or from the files that its site offers."""

import json
import math
import re
from dataclasses import asdict, dataclass
from datetime import date
from functools import lru_cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from xml.etree import ElementTree

from irandsge.base.addresses import extended, public_address
from irandsge.data.periods import Frequency, Period, parse_period, year_of_code
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Link, Published, Reading, Remote, Request, Wanted
from irandsge.data.providers.vintages import WORLD_BANK, Download, read_download, read_manifest
from irandsge.data.providers.web import PassingFailure, Web, opening
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.settings import Fetch, Source
from irandsge.data.transform.formula import formula_names
from irandsge.errors import UserError

WDI = 2
_ROWS_A_PAGE = 1000
_ROWS_IN_ONE_REPLY = 20000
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


def _download_pages(indicator: Indicator, web: Web) -> tuple[list[ReplyPage], str]:
    """Every page of the API's reply, and its address as messages show it."""
    url, query = request_for(indicator, web.settings)
    address = public_address(url)
    pages: list[ReplyPage] = []
    while not pages or len(pages) < min(pages[0].pages, _MOST_PAGES):
        number = len(pages) + 1
        interpret = partial(_read_page, indicator, number, address)
        # The Bank has answered good requests with 400 during an outage.
        pages.append(web.get(url, query | {"page": number}, interpret, passing=[400]))
    return pages, address


def _join(pages: list[ReplyPage], indicator: Indicator, address: str) -> dict[Period, float]:
    """The values that are not null, once the pages are seen to make one whole reply."""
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


def from_country_download(indicator: Indicator, mirror: Mirror) -> Download:
    edition, path, series = _newest(mirror, indicator.country)
    if indicator.code not in series:
        remedy = f"If the World Bank has it, save its API's reply in the mirror as {indicator.code}.json."
        raise UserError(f"the download has no figures for {indicator.code}", file=path, remedy=remedy)
    found = series[indicator.code]
    facts = asdict(indicator) | {"title": found.label} | ({"edition": edition} if edition else {})
    return Download(indicator.code, found.values, facts)


@lru_cache(maxsize=4)
def _newest(mirror: Mirror, country: str) -> tuple[str, Path, dict[str, RawSeries]]:
    """Read once a fetch, since it has over a thousand indicators."""
    from irandsge.data.readers.read import read_file

    paths = mirror.matching(f"API_{country}_DS2_*")
    if not paths:
        cause = f"the mirror has no World Bank download for {country} (API_{country}_DS2_...)"
        raise UserError(cause, file=mirror.folder, remedy="`irandsge addresses` says where to get it.")
    edition, path = max((_last_updated(each), each) for each in paths)
    return edition, path, {each.name: each for each in read_file(path, ReadOptions(country=country))}


def _last_updated(path: Path) -> str:
    """The download's date, as `2020-07-01`; empty if the file does not say."""
    from irandsge.data.readers.files.load import load_grids

    for row in (row for grid in load_grids(path) for row in grid.rows[:4]):
        if found := re.search(r"Last Updated Date (\d{4}-\d\d-\d\d)", " ".join(map(str, row[:2]))):
            return found[1]
    return ""


class WorldBank(Remote):
    folder = WORLD_BANK

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        found = []
        for indicator in indicators_of(source).values():
            url, query = request_for(indicator, settings)
            address = extended(url, query=urlencode(query | {"per_page": _ROWS_IN_ONE_REPLY}, safe=":"))
            found.append(Wanted(f"{_stem(indicator)}.csv", address, f"{_stem(indicator)}.json"))
        return found

    def by_hand(self, wanted: Wanted) -> Wanted:
        indicator = _indicator(wanted)
        if not _in_country_download(indicator):
            return wanted
        name = f"API_{indicator.country}_DS2_en_csv_v2.zip"
        base = wanted.address.rpartition("/country/")[0]
        return Wanted(name, f"{base}/en/country/{indicator.country}?downloadformat=csv", name)

    def download(self, wanted: Wanted, link: Link) -> Download:
        indicator = _indicator(wanted)
        if not isinstance(link, Mirror):
            pages, where = _download_pages(indicator, link)
        elif link.named(wanted.save_as) or not _in_country_download(indicator):
            where = wanted.save_as
            pages = [wanted.get(link, partial(_read_page, indicator, 1, where))]
        else:
            return from_country_download(indicator, link)
        facts = asdict(indicator) | {"title": pages[0].title}
        return Download(indicator.code, _join(pages, indicator, where), facts)

    def read(self, request: Request, files: list[Path]) -> Reading:
        formula = request.source.wanted
        if not files:
            return self.not_fetched(request, formula)
        indicators = zip(indicators_of(request.source).items(), files, strict=True)
        return Reading({code: _published(indicator, path) for (code, indicator), path in indicators}, formula)


def indicators_of(source: Source) -> dict[str, Indicator]:
    """A source's indicators, by the name that each has in the source's formula."""
    where = (source.database or WDI, source.country or "IRN", source.frequency or "annual")
    codes = formula_names(source.worldbank) if source.worldbank else []
    return {code: Indicator(code.upper(), *where) for code in codes}


def _indicator(wanted: Wanted) -> Indicator:
    return next(x for x in indicators_of(wanted.sources[0]).values() if f"{_stem(x)}.csv" == wanted.file)


def _in_country_download(indicator: Indicator) -> bool:
    return (indicator.database, indicator.frequency) == (WDI, "annual")


def _stem(indicator: Indicator) -> str:
    """The code, for Iran's annual WDI series; whatever differs from that joins the name."""
    extras = [f"database{indicator.database}"] * (indicator.database != WDI)
    extras += [indicator.country] * (indicator.country != "IRN")
    extras += [indicator.frequency] * (indicator.frequency != "annual")
    return "+".join([indicator.code, *extras])


def _published(indicator: Indicator, path: Path) -> Published:
    """A file's figures under its own date: a country download may be years older than its vintage."""
    database = "WDI" if indicator.database == WDI else f"database {indicator.database}"
    dated = read_manifest(path.parent).get(path.name, {}).get("edition", path.parent.name)
    year = year_of_code(indicator.code) if indicator.country == "IRN" else None
    terms = "CC BY 4.0" if indicator.database == WDI else "The World Bank's terms of use"
    return Published(read_download(path), f"World Bank {database} ({dated})", "World Bank", terms, year)

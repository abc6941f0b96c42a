"""World Bank indicators, from its API or from the files that its site offers."""

from dataclasses import asdict
from pathlib import Path
from urllib.parse import urlencode

from irandsge.base.addresses import extended
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.provider import Published, Reading, Request
from irandsge.data.providers.remote import Link, Remote, Wanted
from irandsge.data.providers.vintages import WORLD_BANK, Download, read_download, read_manifest
from irandsge.data.providers.worldbank_api import (
    WDI,
    Indicator,
    download_indicator,
    read_whole_reply,
    request_for,
)
from irandsge.data.settings import Fetch, Source
from irandsge.data.transform.formula import formula_names
from irandsge.data.years import year_of_code

VINTAGES = WORLD_BANK
_ROWS_IN_ONE_REPLY = 20000


class WorldBank(Remote):
    folder = VINTAGES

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
            values, title = download_indicator(indicator, link)
        elif link.named(wanted.save_as) or not _in_country_download(indicator):
            values, title = wanted.get(link, lambda body: read_whole_reply(body, indicator, wanted.save_as))
        else:
            from irandsge.data.providers.worldbank_download import from_country_download

            return from_country_download(indicator, link)
        return Download(indicator.code, values, asdict(indicator) | {"title": title})

    def read(self, request: Request, files: list[Path]) -> Reading:
        formula = request.source.wanted
        if not files:
            return self.not_fetched(request, formula)
        indicators = zip(indicators_of(request.source).items(), files, strict=True)
        return Reading({code: _published(indicator, path) for (code, indicator), path in indicators}, formula)


def indicators_of(source: Source) -> dict[str, Indicator]:
    """By the name that each has in the source's formula."""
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
    """A country download may be years older than the vintage that it went into, so its own date is shown."""
    database = "WDI" if indicator.database == WDI else f"database {indicator.database}"
    dated = read_manifest(path.parent).get(path.name, {}).get("edition", path.parent.name)
    year = year_of_code(indicator.code) if indicator.country == "IRN" else None
    terms = "CC BY 4.0" if indicator.database == WDI else "The World Bank's terms of use"
    return Published(read_download(path), f"World Bank {database} ({dated})", "World Bank", terms, year)

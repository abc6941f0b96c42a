"""The World Bank's download of all WDI for one country, as a mirror holds it: zipped, as CSV or as Excel."""

import re
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path

from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.vintages import Download
from irandsge.data.providers.worldbank_api import Indicator
from irandsge.data.readers.files.load import load_grids
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.raw_series import RawSeries
from irandsge.data.readers.read import read_file
from irandsge.errors import UserError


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
    paths = mirror.matching(f"API_{country}_DS2_*")
    if not paths:
        cause = f"the mirror has no World Bank download for {country} (API_{country}_DS2_...)"
        raise UserError(cause, file=mirror.folder, remedy="`irandsge addresses` says where to get it.")
    edition, path = max((_last_updated(each), each) for each in paths)
    return edition, path, {each.name: each for each in read_file(path, ReadOptions(country=country))}


def _last_updated(path: Path) -> str:
    """As `2020-07-01`; empty if the file does not say."""
    for row in (row for grid in load_grids(path) for row in grid.rows[:4]):
        if found := re.search(r"Last Updated Date (\d{4}-\d\d-\d\d)", " ".join(map(str, row[:2]))):
            return found[1]
    return ""

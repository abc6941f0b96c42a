"""Download every remote source in the catalogue. Nothing else in the package uses the network."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import requests

from irandsge.data.settings import DataSettings, Source
from irandsge.data.vintages import (
    VINTAGES,
    Download,
    Indicator,
    chosen_vintage,
    download_path,
    has_checksum,
    indicators_of,
    read_manifest,
    save_vintage,
)
from irandsge.data.web import Web, public_address
from irandsge.data.worldbank import download_indicator
from irandsge.errors import UserError
from irandsge.files import replacing


def fetch(settings: DataSettings, root: Path) -> str:
    """Returns a summary for the user. On any failure, no vintage is added and none is touched."""
    previous = chosen_vintage(root, None)
    known = read_manifest(previous) if previous else {}
    downloads: dict[Indicator, Download] = {}
    lines = []
    with requests.Session() as session:
        web = Web(settings.fetch, session)
        for name, entry in settings.series.items():
            with _on_behalf_of(name):
                for source in entry.sources:
                    if source.url and _fetch_file(source, root, web):
                        lines.append(f"Downloaded {download_path(source, Path())}.")
                    for indicator in indicators_of(source).values():
                        if indicator not in downloads:
                            downloads[indicator] = download_indicator(indicator, web)
                            had = known.get(indicator.file, {}).get("observations", 0)
                            _refuse_to_lose(indicator, downloads[indicator], had)
    if downloads:
        lines += _store(downloads, settings, root)
    return "\n".join(lines) or "There is nothing to fetch."


@contextmanager
def _on_behalf_of(name: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        error.place = f"for data.series.{name}"
        error.remedy += " Data fetched earlier is unchanged."
        raise


def _refuse_to_lose(indicator: Indicator, download: Download, had: int) -> None:
    """An empty reply would quietly send the series back to a worse source."""
    if had and not download.values:
        raise UserError(
            f"{indicator.code} came back with no data, though the last vintage has {had} values",
            file="World Bank",
            remedy="Try again later. If the series has been withdrawn, remove that source.",
        )


def _fetch_file(source: Source, root: Path, web: Web) -> bool:
    """False if the file is here already."""
    path, url = download_path(source, root), str(source.url)
    if has_checksum(path, source.sha256):
        return False
    body = web.get(url, {}, bytes)
    checksum = hashlib.sha256(body).hexdigest()
    if checksum != source.sha256:
        raise UserError(
            f"the file's SHA-256 checksum is {checksum}, not {source.sha256}",
            file=public_address(url),
            remedy="If its publisher has revised it and you trust the change, update 'sha256'.",
        )
    with replacing(path) as scratch:
        scratch.write_bytes(body)
    return True


def _store(downloads: Mapping[Indicator, Download], settings: DataSettings, root: Path) -> list[str]:
    origin = public_address(settings.fetch.base_url)
    empty = sorted(each.code for each, download in downloads.items() if not download.values)
    if len(empty) == len(downloads):
        remedy = "Try again later, or check the sources' codes and data.fetch.base_url."
        raise UserError("no indicator came back with any data", file=origin, remedy=remedy)
    vintage = save_vintage(downloads, root, origin, date.today())
    if vintage:
        lines = [f"Saved {len(downloads)} World Bank indicators in {VINTAGES / vintage.name}."]
    else:
        lines = [f"The newest vintage in {VINTAGES} is up to date."]
    if empty:
        lines.append(f"The World Bank has no data for {', '.join(empty)}.")
    if settings.fetch.vintage:
        lines.append(f"The config stays pinned to the vintage {settings.fetch.vintage}.")
    return lines

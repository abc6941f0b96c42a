"""Sources that are one file: in the study, on the web under a checksum, or on the web and changing."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from irandsge.base.addresses import address_key, is_address, public_address
from irandsge.base.files import write_bytes
from irandsge.data.days import DAYS_TO_MONTH
from irandsge.data.periods import year_of_code
from irandsge.data.providers.provider import Link, Provider, Published, Reading, Remote, Request, Wanted
from irandsge.data.providers.vintages import (
    DOWNLOADS,
    FEEDS,
    Download,
    has_checksum,
    require_checksum,
    write_manifest,
)
from irandsge.data.providers.web import PassingFailure, file_name, safe_name
from irandsge.data.readers.options import ReadOptions
from irandsge.data.settings import Aggregation, Fetch, Source, config_mistake
from irandsge.data.transform.formula import formula_names
from irandsge.errors import UserError, did_you_mean


class LocalFile(Provider):
    from_user = True

    def files(self, request: Request) -> list[Path]:
        if is_address(request.source.wanted):
            raise config_mistake(request.name, "its 'file' is a web address", "Give that as a 'feed'.")
        path = request.root / request.source.wanted
        if path.is_file():
            return [path]
        if path.is_dir():
            raise config_mistake(request.name, f"{path} is a folder", "Name a file in it.")
        neighbours = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        remedy = did_you_mean(path.name, neighbours) or "Paths are relative to the study folder."
        raise config_mistake(request.name, f"{path} does not exist", remedy)

    def read(self, request: Request, files: list[Path]) -> Reading:
        return read_named_series(files[0], request.source, request.measure)


def read_named_series(path: Path, source: Source, measure: Aggregation | None = None) -> Reading:
    """The series of a file that the source's `series` or `compute`, and its `read`, select."""
    from irandsge.data.readers.read import read_series

    names: list[str | None] = [*formula_names(source.compute)] if source.compute else [source.series]
    options = source.read or ReadOptions()
    found = {name: read_series(path, name, options) for name in names}
    # Only now, since `daily` would also let a slip among months pass for daily figures.
    is_daily = any(each["code"] == "read_daily" for raw in found.values() for each in raw.notices)
    if is_daily and not options.daily and measure in DAYS_TO_MONTH:
        options = options.model_copy(update={"daily": DAYS_TO_MONTH[measure]})
        found = {name: read_series(path, name, options) for name in names}
    series = {
        name or raw.name: Published(
            raw.values,
            f"{path.name}: {source.compute or raw.name}",
            year=year_of_code(raw.name) if options.country == "IRN" else None,
            unit=raw.unit,
            provisional=raw.preliminary,
            days=raw.days,
        )
        for name, raw in found.items()
    }
    return Reading(series, source.compute, [each for raw in found.values() for each in raw.notices])


class PinnedUrl(Remote):
    from_user = True
    follows_vintage = False
    folder = DOWNLOADS

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        name = file_name(source.wanted)
        return [Wanted(f"{str(source.sha256)[:16]}/{safe_name(name)}", source.wanted, name, source.sha256)]

    def is_final(self, wanted: Wanted, root: Path) -> bool:
        return has_checksum(root / DOWNLOADS / wanted.file, wanted.sha256)

    def download(self, wanted: Wanted, link: Link) -> Download:
        body = wanted.get(link, bytes)
        if (checksum := hashlib.sha256(body).hexdigest()) != wanted.sha256:
            raise UserError(
                f"the file's SHA-256 checksum is {checksum}, not {wanted.sha256}",
                file=public_address(wanted.address),
                remedy="If its publisher has revised it and you trust the change, update 'sha256'.",
            )
        return Download(wanted.save_as, {}, {"sha256": checksum}, body)

    def keep(self, downloads: Mapping[str, Download], root: Path, vintage: str, origin: str) -> list[str]:
        for file, download in downloads.items():
            path = root / DOWNLOADS / file
            write_bytes(path, download.content or b"")
            # No download's name starts with a dot.
            write_manifest(path.with_name(".manifest.json"), origin, {path.name: download.facts})
        return [f"Saved {len(downloads)} {'file' if len(downloads) == 1 else 'files'} in {DOWNLOADS}."]

    def files(self, request: Request) -> list[Path]:
        (wanted,) = self.wanted(request.source, request.settings)
        path = request.root / DOWNLOADS / wanted.file
        return [path] if path.is_file() else []

    def read(self, request: Request, files: list[Path]) -> Reading:
        if not files:
            return self.not_fetched(request, file_name(request.source.wanted))
        require_checksum(files[0], request.source.sha256)
        return read_named_series(files[0], request.source, request.measure)


class Feed(Remote):
    from_user = True
    folder = FEEDS

    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        # Two addresses may end in the same name.
        name, key = file_name(source.wanted), address_key(source.wanted)
        return [Wanted(f"{key}/{safe_name(name)}", source.wanted, name)]

    def download(self, wanted: Wanted, link: Link) -> Download:
        return wanted.get(link, lambda body: _checked(body, wanted))

    def read(self, request: Request, files: list[Path]) -> Reading:
        if not files:
            return self.not_fetched(request, file_name(request.source.wanted))
        return read_named_series(files[0], request.source, request.measure)


def _checked(body: bytes, wanted: Wanted) -> Download:
    """The download, once it has been read: with no checksum, nothing else tells it from an error page."""
    with TemporaryDirectory() as folder:
        path = Path(folder, Path(wanted.file).name)
        path.write_bytes(body)
        try:
            found = [x for each in wanted.sources for x in read_named_series(path, each).series.values()]
        except UserError as error:
            cause = ": ".join(filter(None, ["the file cannot be read", error.place, error.cause]))
            raise PassingFailure(cause, error.remedy) from None
    if not all(each.values for each in found):
        raise PassingFailure("the file has no figures for the series")
    return Download(wanted.save_as, found[0].values, {"address": public_address(wanted.address)}, body)

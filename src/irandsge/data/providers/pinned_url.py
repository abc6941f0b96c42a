"""A file on the web, pinned by its checksum and kept in a folder named after it."""

import hashlib
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from irandsge.base.addresses import public_address
from irandsge.base.files import write_bytes, write_json
from irandsge.data.providers.local_file import read_named_series
from irandsge.data.providers.provider import Reading, Request
from irandsge.data.providers.remote import Link, Remote, Wanted
from irandsge.data.providers.vintages import (
    DOWNLOADS,
    FORMAT_VERSION,
    Download,
    has_checksum,
    require_checksum,
)
from irandsge.data.providers.web import file_name, safe_name
from irandsge.data.settings import Fetch, Source
from irandsge.errors import UserError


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
            manifest = {"format_version": FORMAT_VERSION, "fetched": str(date.today()), "from": origin}
            # No download's name starts with a dot.
            write_json(path.with_name(".manifest.json"), manifest | {"files": {path.name: download.facts}})
        return [f"Downloaded {DOWNLOADS / file}." for file in downloads]

    def files(self, request: Request) -> list[Path]:
        (wanted,) = self.wanted(request.source, request.settings)
        path = request.root / DOWNLOADS / wanted.file
        return [path] if path.is_file() else []

    def read(self, request: Request, files: list[Path]) -> Reading:
        if not files:
            return self.not_fetched(request, file_name(request.source.wanted))
        require_checksum(files[0], request.source.sha256)
        return read_named_series(files[0], request.source, request.measure)

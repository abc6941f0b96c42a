"""A file on the web, pinned by its checksum and kept in a folder named after it."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from irandsge._core.files import replacing
from irandsge.data.providers.local_file import read_named_series
from irandsge.data.providers.provider import Downloader, Provider, Reading, Request, not_fetched
from irandsge.data.providers.vintages import has_checksum, require_checksum
from irandsge.data.providers.web import Web, public_address
from irandsge.data.settings import Source
from irandsge.errors import UserError

DOWNLOADS = Path("data/raw/downloads")


class PinnedUrl(Provider):
    from_user = True

    def files(self, request: Request) -> list[Path]:
        path = download_path(request.source, request.root)
        return [path] if path.is_file() else []

    def read(self, request: Request, files: list[Path]) -> Reading:
        if not files:
            return not_fetched(request, download_path(request.source, request.root).name)
        require_checksum(files[0], request.source.sha256)
        return read_named_series(files[0], request.source)

    def downloader(self, web: Web, root: Path) -> Downloader:
        return _FileDownloader(web, root)


def download_path(source: Source, root: Path) -> Path:
    name = PurePosixPath(unquote(urlsplit(source.wanted).path)).name
    name = re.sub(r"[^\w.\-]", "_", name)[-80:].strip(".") or "download"
    return root / DOWNLOADS / str(source.sha256)[:16] / name


@dataclass
class _FileDownloader:
    """Keeps each file as it comes, since its checksum shows that it is whole."""

    web: Web
    root: Path
    lines: list[str] = field(default_factory=list)

    def download(self, source: Source) -> None:
        path = download_path(source, self.root)
        if has_checksum(path, source.sha256):
            return
        body = self.web.get(source.wanted, {}, bytes)
        checksum = hashlib.sha256(body).hexdigest()
        if checksum != source.sha256:
            raise UserError(
                f"the file's SHA-256 checksum is {checksum}, not {source.sha256}",
                file=public_address(source.wanted),
                remedy="If its publisher has revised it and you trust the change, update 'sha256'.",
            )
        with replacing(path) as scratch:
            scratch.write_bytes(body)
        self.lines.append(f"Downloaded {download_path(source, Path())}.")

    def finish(self) -> list[str]:
        return self.lines

"""A file on the web that keeps changing. Each version that can be read is kept in a dated vintage."""

from pathlib import Path
from tempfile import TemporaryDirectory

from irandsge.base.addresses import address_key, public_address
from irandsge.data.providers.local_file import read_named_series
from irandsge.data.providers.provider import Reading, Request
from irandsge.data.providers.remote import Link, Remote, Wanted
from irandsge.data.providers.vintages import FEEDS, Download
from irandsge.data.providers.web import PassingFailure, file_name, safe_name
from irandsge.data.settings import Fetch, Source
from irandsge.errors import UserError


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
    """With no checksum, only reading shows that this is the file, and not a page that says it is blocked."""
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

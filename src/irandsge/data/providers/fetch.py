"""Download every remote source in the catalogue. Nothing else in the package uses the network."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from irandsge.data.providers.registry import PROVIDERS
from irandsge.data.providers.web import open_web
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError


def fetch(settings: DataSettings, root: Path) -> str:
    """Returns a summary for the user. On any failure, no vintage is added and none is touched."""
    with open_web(settings.fetch) as web:
        downloaders = {kind: provider.downloader(web, root) for kind, provider in PROVIDERS.items()}
        for name, entry in settings.series.items():
            with _on_behalf_of(name):
                for source in entry.sources:
                    if downloader := downloaders.get(source.kind):
                        downloader.download(source)
        lines = [line for downloader in downloaders.values() if downloader for line in downloader.finish()]
    return "\n".join(lines) or "There is nothing to fetch."


@contextmanager
def _on_behalf_of(name: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        error.place = f"for data.series.{name}"
        error.remedy += " Data fetched earlier is unchanged."
        raise

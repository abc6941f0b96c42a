"""What a provider of data must do: name its files, read them and, if it is remote, download them.

The workflow imports every provider while it plans, so a provider imports the file readers only to read.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from irandsge._core.notices import Notice, notice
from irandsge.data.periods import Period
from irandsge.data.providers.web import Web
from irandsge.data.settings import Fetch, Source


@dataclass(frozen=True)
class Request:
    """One source of the series `name`, in the study whose folder is `root`."""

    name: str
    source: Source
    settings: Fetch
    root: Path


@dataclass(frozen=True)
class Published:
    """Figures in their publisher's calendar. `credit` is shown as the source of each."""

    values: Mapping[Period, float]
    credit: str


@dataclass(frozen=True)
class Reading:
    """One series; or a formula, with the series that it names; or none, if nothing has been fetched."""

    series: Mapping[str, Published] = field(default_factory=dict)
    formula: str | None = None
    notices: list[Notice] = field(default_factory=list)


class Downloader(Protocol):
    """A provider's part in one fetch."""

    def download(self, source: Source) -> None:
        """Called for each of the provider's sources. A UserError ends the fetch."""

    def finish(self) -> list[str]:
        """Called if every download succeeded. Stores what was held back, and returns lines for the user."""


class Provider(Protocol):
    # The user picked the very file, so is told when it gives nothing or is passed over.
    from_user: bool = False
    # It ships with the project, so the user is not warned of months that it is known to lack.
    bundled: bool = False
    # `data.fetch.vintage` decides what it reads.
    follows_vintage: bool = False

    def files(self, request: Request) -> list[Path]:
        """Every file that `read` opens, as `root / path`. Empty if the source has not been fetched."""

    def read(self, request: Request, files: list[Path]) -> Reading:
        """`files` is what `files` returned. Never uses the network."""

    def downloader(self, web: Web, root: Path) -> Downloader | None:
        """None for a provider whose files are already in the study."""
        return None


def not_fetched(request: Request, wanted: str) -> Reading:
    template = "{series}: {source} has not been fetched, so it is not used."
    return Reading(notices=[notice("not_fetched", template, series=request.name, source=wanted)])

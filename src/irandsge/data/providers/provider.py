"""What a provider of data must do: name its files and read them. A `Remote` one also downloads them.

The workflow imports every provider while it plans, so a provider imports the file readers only to read.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Protocol, TypeVar

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Period, YearBasis
from irandsge.data.providers.mirror import Mirror
from irandsge.data.providers.vintages import DOWNLOADS, Download, Vintages, vintage_names
from irandsge.data.providers.web import Web
from irandsge.data.settings import Aggregation, Fetch, Source


@dataclass(frozen=True)
class Request:
    """One source of the series `name`, in the study whose folder is `root`."""

    name: str
    source: Source
    settings: Fetch
    root: Path
    measure: Aggregation | None = None


@dataclass(frozen=True)
class Published:
    """Figures in their publisher's calendar. `credit` is shown as the source of each.

    The rest is what the provider knows of them; a source's own keys of the same names come first.
    """

    values: Mapping[Period, float]
    credit: str
    compiler: str | None = None
    terms: str | None = None
    year: YearBasis | None = None
    unit: str = ""
    provisional: tuple[Period, ...] = ()
    # Daily or weekly figures. The series makes Jalali months of them, in place of any such in `values`.
    days: Mapping[date, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    """One series; or a formula, with the series that it names; or none, if nothing has been fetched."""

    series: Mapping[str, Published] = field(default_factory=dict)
    formula: str | None = None
    notices: list[Notice] = field(default_factory=list)


class Provider(Protocol):
    # The user picked the very file, so is told when it gives nothing or is passed over.
    from_user: bool = False
    # It ships with the project, so the user is not warned of months that it is known to lack.
    bundled: bool = False
    # `data.fetch.vintage` decides what it reads.
    follows_vintage: bool = False

    def files(self, request: Request) -> list[Path]:
        """Every file of figures that `read` opens, as `root / path`. Empty if it has not been fetched."""

    def read(self, request: Request, files: list[Path]) -> Reading:
        """The source's figures. `files` is what `files` returned. Never uses the network."""


T = TypeVar("T")
Link = Web | Mirror


@dataclass(frozen=True)
class Wanted:
    """One download: `file` is its name in a vintage, and `save_as` its name in a mirror."""

    file: str
    address: str
    save_as: str
    sha256: str | None = None
    # Every source that reads it.
    sources: list[Source] = field(default_factory=list, compare=False)
    headers: Mapping[str, str] = field(default_factory=dict, compare=False)
    # The JSON to send, if the request is a POST.
    post: Mapping[str, Any] | None = field(default=None, compare=False)
    # What to do at the address, if opening it is not enough.
    how: str = field(default="", compare=False)

    def get(self, link: Link, interpret: Callable[[bytes], T]) -> T:
        """Download and interpret.

        `interpret` raises PassingFailure for content that is not what was asked for.
        """
        if isinstance(link, Mirror):
            return link.get(self.save_as, self.sha256, interpret)
        return link.get(self.address, {}, interpret, self.save_as, headers=self.headers, post=self.post)


class Remote(Provider, ABC):
    """A provider whose files are downloaded, from the web or from a mirror, and kept as dated vintages."""

    follows_vintage = True
    # Where its vintages are, from the study's folder.
    folder: Path

    @abstractmethod
    def wanted(self, source: Source, settings: Fetch) -> list[Wanted]:
        """The downloads that a source needs, in the order in which `read` gets their files."""

    @abstractmethod
    def download(self, wanted: Wanted, link: Link) -> Download:
        """Get one file. A UserError is reported, and the fetch goes on to the next."""

    def by_hand(self, wanted: Wanted) -> Wanted:
        """What to get with a browser, for a mirror."""
        return wanted

    def is_final(self, wanted: Wanted, root: Path) -> bool:
        """Whether the study has a copy that no download could improve."""
        return False

    def keep(self, downloads: Mapping[str, Download], root: Path, vintage: str, origin: str) -> list[str]:
        """Stores what came, keyed by `Wanted.file`, and returns lines for the user."""
        return Vintages(root, self.folder).add(downloads, vintage, origin)

    def files(self, request: Request) -> list[Path]:
        vintages, settings = Vintages(request.root, self.folder), request.settings
        paths = [vintages.find(each.file, settings.vintage) for each in self.wanted(request.source, settings)]
        return [path for path in paths if path] if all(paths) else []

    def not_fetched(self, request: Request, what: str) -> Reading:
        """The empty reading before a first fetch. It warns only of a file that the user picked."""
        expected = self.from_user and not request.source.optional
        if not (expected or vintage_names(request.root) or (request.root / DOWNLOADS).is_dir()):
            return Reading()
        template = "{series}: {source} has not been fetched, so it is not used."
        return Reading(notices=[notice("not_fetched", template, series=request.name, source=what)])

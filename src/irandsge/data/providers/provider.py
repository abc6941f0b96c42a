"""What a provider of data must do: name its files and read them. `remote.py` adds downloading.

The workflow imports every provider while it plans, so a provider imports the file readers only to read.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from irandsge.base.notices import Notice
from irandsge.data.periods import Period, YearBasis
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

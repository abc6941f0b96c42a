"""The files of an analysis: KIND.json, KIND.csv and perhaps further tables, each named KIND_NAME.csv."""

import fnmatch
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from irandsge.base.files import write_json
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.folder import checksums_in, read_facts, refuse_changed
from irandsge.results.tables import Cells, ComputedTable, ResultTable, StoredTable

FORMAT_VERSION = 1


class AnalysisResult:
    """The facts and the tables of an analysis. Those of different kinds can share a folder."""

    def __init__(self, facts: dict[str, Any], tables: Mapping[str, ResultTable]) -> None:
        self.facts, self.tables = facts, dict(tables)

    @property
    def kind(self) -> str:
        """What was computed, such as `forecast` or `osr`. It names the files."""
        return str(self.facts["kind"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this result, each with a `code` and a `text`."""
        return list(self.facts.get("notices", []))

    @classmethod
    def read(cls, folder: Path, kind: str | None = None) -> Self:
        """Check every file and read it at once. `kind` is needed if the folder holds several."""
        # The folder's record also knows of a file that has gone, and leaves out the user's own.
        written = list(checksums_in(folder)) or [path.name for path in folder.glob("*")]
        stored = (
            [kind] if kind else sorted(x.removesuffix(".json") for x in fnmatch.filter(written, "*.json"))
        )
        refuse_changed(folder, [f"{name}.{ending}" for name in stored for ending in ("json", "csv")])
        found = [
            name
            for name in stored
            if (folder / f"{name}.csv").is_file() and read_facts(folder / f"{name}.json").get("kind") == name
        ]
        if len(found) > 1:
            raise UserError(
                f"this folder holds {', '.join(found)}", file=folder, remedy="Name one as the kind."
            )
        if not found:
            cause = f"there is no {kind or 'analysis'} here" if folder.is_dir() else "there is no such folder"
            raise UserError(cause, file=folder, remedy="Name the folder that holds that result.")
        names = written if f"{found[0]}.json" in written else [path.name for path in folder.glob("*")]
        further = sorted(fnmatch.filter(names, f"{found[0]}_*.csv"))
        files = {file.removesuffix(".csv"): file for file in (f"{found[0]}.csv", *further)}
        refuse_changed(folder, further)
        tables = {name: StoredTable(folder / file) for name, file in files.items()}
        for name in (name for name, table in tables.items() if not table.content):
            raise UserError(
                "this result file is missing", file=folder / files[name], remedy="Compute it again."
            )
        return cls(read_facts(folder / f"{found[0]}.json"), tables)

    def write_files(self, folder: Path) -> None:
        for name, table in self.tables.items():
            table.write(folder / f"{name}.csv")
        write_json(folder / f"{self.kind}.json", self.facts)


def result_of(
    kind: str, tables: Mapping[str, ResultTable], notices: Iterable[Notice], **facts: Any
) -> AnalysisResult:
    """Return a result of this kind. `facts` go into its JSON file."""
    return AnalysisResult(
        {"format_version": FORMAT_VERSION, "kind": kind, **facts, "notices": list(notices)}, tables
    )


def table_of(header: str, rows: Cells) -> ComputedTable:
    """Return a table of these rows. `header` has the names of its columns, with spaces between."""
    held = list(rows)
    return ComputedTable(header.split(), lambda: held)


def finite(value: float) -> float | None:
    """Return the number as JSON can hold it: None for NaN or infinity."""
    return float(value) if math.isfinite(value) else None

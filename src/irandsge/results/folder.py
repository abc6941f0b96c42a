"""Reading a folder of results. A file that a run had no reason to write reads as empty."""

from pathlib import Path
from typing import Any

from irandsge.base.files import read_json
from irandsge.errors import UserError
from irandsge.results.tables import StoredTable

FORMAT_VERSION = 1


def read_facts(path: Path, required: bool = False) -> dict[str, Any]:
    """The content of a JSON result."""
    if not path.is_file():
        if required:
            raise UserError("this result file is missing", file=path, remedy="Run the workflow first.")
        return {}
    try:
        content = dict(read_json(path))
    except (ValueError, TypeError):
        raise UserError("this result file is damaged", file=path, remedy="Compute it again.") from None
    if content.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        remedy = "Upgrade irandsge, or delete the results and run again."
        raise UserError("a newer version of irandsge wrote this file", file=path, remedy=remedy)
    return content


class Folder:
    """Reads each file once. With no path, it stands for results that were never made."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._tables: dict[str, StoredTable] = {}
        self._facts: dict[str, dict[str, Any]] = {}

    def table(self, name: str) -> StoredTable:
        return self._tables.setdefault(name, StoredTable(self.path / name if self.path else None))

    def json(self, name: str, required: bool = False) -> dict[str, Any]:
        if name not in self._facts:
            self._facts[name] = read_facts(self.path / name, required) if self.path else {}
        return self._facts[name]

    def notices(self, *names: str) -> list[dict[str, Any]]:
        return [each for name in names for each in self.json(name).get("notices", [])]

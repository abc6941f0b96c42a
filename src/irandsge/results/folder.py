"""Reads result files. A file that a run had no reason to write reads as empty."""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.errors import UserError
from irandsge._core.files import read_csv, read_json
from irandsge.report.model.content import Values

FORMAT_VERSION = 1

Row = Mapping[str, str]


def value(row: Row, column: str) -> float | None:
    """None for a cell that is empty or not a number."""
    number = float(row[column]) if row.get(column) else math.nan
    return None if math.isnan(number) else number


def flag(row: Row, column: str) -> bool:
    return row.get(column) == "true"


def column(rows: Sequence[Row], name: str) -> Values:
    return np.array([row.get(name) or "nan" for row in rows], dtype=float)


def distinct(rows: Sequence[Row], name: str) -> list[str]:
    return list(dict.fromkeys(row[name] for row in rows))


class Folder:
    """Reads each file once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._read: dict[object, Any] = {}

    def rows(self, name: str) -> list[Row]:
        if name not in self._read:
            self._read[name] = read_csv(self.path / name) if (self.path / name).is_file() else []
        return self._read[name]

    def groups(self, name: str, *columns: str) -> dict[Any, list[Row]]:
        """Rows by the value of one column, or by a tuple of several, in the file's order."""
        if (name, columns) not in self._read:
            groups: dict[Any, list[Row]] = {}
            for row in self.rows(name):
                key = row[columns[0]] if len(columns) == 1 else tuple(row[each] for each in columns)
                groups.setdefault(key, []).append(row)
            self._read[name, columns] = groups
        return self._read[name, columns]

    def run_of(self, name: str, first: str, second: str) -> list[Row]:
        """The consecutive rows whose first two cells are these names.

        A large model has millions of responses and few are drawn, so only those are parsed.
        """
        if (name, "bytes") not in self._read:
            self._read[name, "bytes"] = (
                (self.path / name).read_bytes() if (self.path / name).is_file() else b""
            )
        content = self._read[name, "bytes"]
        if (name, "start", first) not in self._read:
            self._read[name, "start", first] = content.find(f"\n{first},".encode())
        prefix, start = f"\n{first},{second},".encode(), self._read[name, "start", first]
        start = end = content.find(prefix, start) if start >= 0 else -1
        if start < 0:
            return []
        while end >= 0 and content.startswith(prefix, end):
            end = content.find(b"\n", end + 1)
        lines = content[: content.index(b"\n")] + content[start : end if end >= 0 else None]
        return list(csv.DictReader(lines.decode().splitlines()))

    def json(self, name: str, required: bool = False) -> dict[str, Any]:
        if name not in self._read:
            path = self.path / name
            if required and not path.is_file():
                raise UserError("this result file is missing", file=path, remedy="Run the workflow first.")
            content = read_json(path) if path.is_file() else {}
            if content.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
                remedy = "Upgrade irandsge, or delete the results and run again."
                raise UserError("a newer version of irandsge wrote this file", file=path, remedy=remedy)
            self._read[name] = content
        return self._read[name]

    def notices(self, *names: str) -> list[dict[str, Any]]:
        return [each for name in names for each in self.json(name).get("notices", [])]


class NoFolder(Folder):
    """Stands for results that were never made."""

    def rows(self, name: str) -> list[Row]:
        return []

    def run_of(self, name: str, first: str, second: str) -> list[Row]:
        return []

    def json(self, name: str, required: bool = False) -> dict[str, Any]:
        return {}

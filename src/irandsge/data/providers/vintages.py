"""Dated folders of downloaded series, each with a manifest of checksums."""

import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from irandsge._core.files import file_hash, read_csv, read_json, write_csv, write_json
from irandsge.data.periods import Period, parse_period
from irandsge.data.settings import VINTAGE_NAME
from irandsge.errors import UserError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Download:
    """A series as its provider sent it, without its nulls. `facts` describe it in the manifest."""

    code: str
    values: Mapping[Period, float]
    facts: Mapping[str, object]


@dataclass(frozen=True)
class Vintages:
    """One provider's vintages, in `root / folder`."""

    root: Path
    folder: Path

    def all(self) -> list[Path]:
        """Oldest first. A day's second vintage is `2026-01-31_2`."""
        found = [
            each for each in (self.root / self.folder).glob("*") if re.fullmatch(VINTAGE_NAME, each.name)
        ]
        return sorted(found, key=lambda each: (each.name[:10], int(each.name[11:] or 1)))

    def chosen(self, pinned: str | None) -> Path | None:
        vintages = {each.name: each for each in self.all()}
        if pinned and pinned not in vintages:
            raise UserError(
                f"there is no vintage {pinned} in {self.folder}",
                file="config.yaml",
                place="data.fetch.vintage",
                remedy=f"Vintages here: {', '.join(vintages) or 'none'}. Add it, or remove the setting.",
            )
        return vintages[pinned] if pinned else next(reversed(vintages.values()), None)

    def find(self, file: str, pinned: str | None) -> Path | None:
        """The file in the chosen vintage, or its identical copy in the oldest one that has it.

        The path of an unrevised series therefore stays the same, and a new vintage does not rerun its users.
        """
        chosen = self.chosen(pinned)
        facts = read_manifest(chosen).get(file) if chosen else None
        if chosen is None or facts is None:
            return None
        require_checksum(chosen / file, facts["sha256"])
        copies = (vintage / file for vintage in self.all())
        return next(path for path in copies if has_checksum(path, facts["sha256"]))

    def save(self, downloads: Mapping[str, Download], origin: str, today: date) -> Path | None:
        """A new folder that appears whole or not at all; None if the newest vintage already says the same.

        `downloads` are keyed by file name.
        """
        scratch = self.root / self.folder / f".part-{uuid.uuid4().hex[:8]}"
        try:
            files = {name: _save(download, scratch / name) for name, download in downloads.items()}
            existing = self.all()
            if existing and _holds(existing[-1], files):
                return None
            manifest = {"format_version": FORMAT_VERSION, "fetched": str(today), "from": origin}
            write_json(scratch / "manifest.json", manifest | {"files": files})
            # A clock that runs behind must not file the new vintage before an old one.
            name, newest = str(today), existing[-1].name if existing else ""
            if name <= newest:
                name = f"{newest[:10]}_{int(newest[11:] or 1) + 1}"
            return scratch.rename(scratch.with_name(name))
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def read_manifest(vintage: Path) -> dict[str, dict[str, Any]]:
    """The facts of each file in a vintage, by file name."""
    path = vintage / "manifest.json"
    try:
        manifest = read_json(path)
        if manifest["format_version"] > FORMAT_VERSION:
            raise UserError("a newer irandsge wrote this vintage", file=path, remedy="Upgrade irandsge.")
        files: dict[str, dict[str, Any]] = manifest["files"]
        if all({"sha256", "observations"} <= facts.keys() for facts in files.values()):
            return files
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        pass
    raise UserError(
        "is missing or damaged", file=path, remedy=f"Restore it, or delete {vintage} and fetch again."
    )


def read_download(path: Path) -> dict[Period, float]:
    return {parse_period(row["period"]): float(row["value"]) for row in read_csv(path)}


def has_checksum(path: Path, sha256: str | None) -> bool:
    return path.is_file() and file_hash(path) == sha256


def require_checksum(path: Path, sha256: str | None) -> None:
    if not has_checksum(path, sha256):
        raise UserError(
            "has been changed or removed since it was fetched",
            file=path,
            remedy="Run `snakemake --cores 1 fetch`. Keep figures of your own in a file of your own.",
        )


def _save(download: Download, path: Path) -> dict[str, Any]:
    rows = [(download.code, str(period), value) for period, value in sorted(download.values.items())]
    write_csv(path, ("series", "period", "value"), rows)
    return {**download.facts, "observations": len(rows), "sha256": file_hash(path)}


def _holds(vintage: Path, files: Mapping[str, Mapping[str, Any]]) -> bool:
    recorded = read_manifest(vintage)
    return all(
        recorded.get(name, {}).get("sha256") == facts["sha256"]
        and has_checksum(vintage / name, facts["sha256"])
        for name, facts in files.items()
    )

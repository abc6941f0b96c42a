"""Dated folders of downloads, each with a manifest of checksums."""

import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from irandsge.base.files import file_hash, read_csv, read_json, write_bytes, write_csv, write_json
from irandsge.data.periods import Period, parse_period
from irandsge.data.settings import VINTAGE_NAME
from irandsge.errors import UserError

FORMAT_VERSION = 1
FOLDERS = [Path("data/raw", name) for name in ("worldbank", "imf", "fred", "cbi", "feeds")]
WORLD_BANK, IMF, FRED, CBI, FEEDS = FOLDERS
# Pinned files never change, so each has one folder, named after its checksum.
DOWNLOADS = Path("data/raw/downloads")


@dataclass(frozen=True)
class Download:
    """A series as its provider sent it, without its nulls. `facts` describe it in the manifest.

    A file is kept whole, as `content`.
    """

    code: str
    values: Mapping[Period, float]
    facts: Mapping[str, object]
    content: bytes | None = None


def _order(name: str) -> tuple[str, int]:
    """The key that sorts vintages. A day's second vintage is `2026-01-31_2`."""
    return name[:10], int(name[11:] or 1)


def vintage_names(root: Path) -> list[str]:
    """The vintages of every provider, oldest first. What one fetch adds has one name."""
    return sorted({each.name for folder in FOLDERS for each in Vintages(root, folder).all()}, key=_order)


def next_name(root: Path, today: date) -> str:
    """The name of a new vintage. It sorts after the old ones even if the clock runs behind."""
    day, number = _order(next(reversed(vintage_names(root)), ""))
    return str(today) if str(today) > day else f"{day}_{number + 1}"


@dataclass(frozen=True)
class Vintages:
    """One provider's vintages, in `root / folder`."""

    root: Path
    folder: Path

    def all(self) -> list[Path]:
        """Oldest first."""
        found = (self.root / self.folder).glob("*")
        return sorted((x for x in found if re.fullmatch(VINTAGE_NAME, x.name)), key=lambda x: _order(x.name))

    def chosen(self, pinned: str | None) -> Path | None:
        """The newest, or the one that was newest when the pinned vintage was fetched."""
        if pinned and pinned not in (names := vintage_names(self.root)):
            raise UserError(
                f"there is no vintage {pinned} in {self.folder.parent}",
                file="config.yaml",
                place="data.fetch.vintage",
                remedy=f"Vintages here: {', '.join(names) or 'none'}. Add it, or remove the setting.",
            )
        earlier = [each for each in self.all() if not pinned or _order(each.name) <= _order(pinned)]
        return next(reversed(earlier), None)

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

    def newest_files(self) -> dict[str, dict[str, Any]]:
        newest = self.chosen(None)
        return read_manifest(newest) if newest else {}

    def add(self, downloads: Mapping[str, Download], name: str, origin: str) -> list[str]:
        """Write a new folder that appears whole or not at all, unless the newest already says the same.

        `downloads` are keyed by file name. The newest vintage's other files are carried over, so that a
        source that failed keeps its figures. Returns lines for the user.
        """
        scratch = self.root / self.folder / f".part-{uuid.uuid4().hex[:8]}"
        newest, known = self.chosen(None), self.newest_files()
        intact = {
            file: facts
            for file, facts in known.items()
            if newest and (newest / file).resolve().is_relative_to(newest.resolve())
            if has_checksum(newest / file, facts["sha256"])
        }
        try:
            files = {file: _save(download, scratch / file) for file, download in sorted(downloads.items())}
            if all(intact.get(file, {}).get("sha256") == facts["sha256"] for file, facts in files.items()):
                return [f"The newest vintage in {self.folder} is up to date."]
            for file in intact.keys() - files.keys():
                assert newest
                write_bytes(scratch / file, (newest / file).read_bytes())
            write_manifest(scratch / "manifest.json", origin, intact | files)
            scratch.rename(scratch.with_name(name))
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        lines = [f"Saved {len(files)} {'file' if len(files) == 1 else 'files'} in {self.folder / name}."]
        shorter = [
            downloads[file].code
            for file, facts in files.items()
            if facts["observations"] < known.get(file, {}).get("observations", 0)
        ]
        if newest and shorter:
            lines.append(
                f"These have fewer figures than before: {', '.join(shorter)}. "
                f"To go back, set data.fetch.vintage to {newest.name}."
            )
        return lines


def write_manifest(path: Path, origin: str, files: Mapping[str, object]) -> None:
    heading = {"format_version": FORMAT_VERSION, "fetched": str(date.today()), "from": origin}
    write_json(path, {**heading, "files": files})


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
    if download.content is None:
        rows = [(download.code, str(period), value) for period, value in sorted(download.values.items())]
        write_csv(path, ("series", "period", "value"), rows)
    else:
        write_bytes(path, download.content)
    return {**download.facts, "observations": len(download.values), "sha256": file_hash(path)}

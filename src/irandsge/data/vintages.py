"""What `fetch` leaves in data/raw: dated World Bank vintages, and files named by their checksum."""

import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

from irandsge.data.formula import formula_names
from irandsge.data.periods import Frequency, Period
from irandsge.data.settings import VINTAGE_NAME, Source
from irandsge.errors import UserError
from irandsge.files import file_hash, read_json, write_csv, write_json

FORMAT_VERSION = 1
VINTAGES = Path("data/raw/worldbank")
DOWNLOADS = Path("data/raw/downloads")
WDI = 2


@dataclass(frozen=True, order=True)
class Indicator:
    code: str
    database: int = WDI
    country: str = "IRN"
    frequency: Frequency = "annual"

    @property
    def file(self) -> str:
        """`CODE.csv` for Iran's annual WDI series; whatever differs from that joins the name."""
        extras = [f"database{self.database}"] * (self.database != WDI)
        extras += [self.country] * (self.country != "IRN") + [self.frequency] * (self.frequency != "annual")
        return "+".join([self.code, *extras]) + ".csv"


@dataclass
class Download:
    """An indicator as the World Bank sent it, without its nulls."""

    values: dict[Period, float] = field(default_factory=dict)
    title: str = ""


def indicators_of(source: Source) -> dict[str, Indicator]:
    """By the name that each has in the source's formula."""
    where = (source.database or WDI, source.country or "IRN", source.frequency or "annual")
    codes = formula_names(source.worldbank) if source.worldbank else []
    return {code: Indicator(code.upper(), *where) for code in codes}


def download_path(source: Source, root: Path) -> Path:
    name = PurePosixPath(unquote(urlsplit(source.url or "").path)).name
    name = re.sub(r"[^\w.\-]", "_", name)[-80:].strip(".") or "download"
    return root / DOWNLOADS / str(source.sha256)[:16] / name


def list_vintages(root: Path) -> list[Path]:
    """Oldest first. A day's second vintage is `2026-01-31_2`."""
    folders = [each for each in (root / VINTAGES).glob("*") if re.fullmatch(VINTAGE_NAME, each.name)]
    return sorted(folders, key=lambda each: (each.name[:10], int(each.name[11:] or 1)))


def chosen_vintage(root: Path, pinned: str | None) -> Path | None:
    vintages = {each.name: each for each in list_vintages(root)}
    if pinned and pinned not in vintages:
        raise UserError(
            f"there is no vintage {pinned} in {VINTAGES}",
            file="config.yaml",
            place="data.fetch.vintage",
            remedy=f"Vintages here: {', '.join(vintages) or 'none'}. Add it, or remove the setting.",
        )
    return vintages[pinned] if pinned else next(reversed(vintages.values()), None)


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


def indicator_path(indicator: Indicator, root: Path, pinned: str | None) -> Path | None:
    """The indicator's file in the chosen vintage, or its identical copy in the oldest one that has it.

    The path of an unrevised indicator therefore stays the same, and a new vintage does not rerun its users.
    """
    chosen = chosen_vintage(root, pinned)
    facts = read_manifest(chosen).get(indicator.file) if chosen else None
    if chosen is None or facts is None:
        return None
    require_checksum(chosen / indicator.file, facts["sha256"])
    copies = (vintage / indicator.file for vintage in list_vintages(root))
    return next(path for path in copies if has_checksum(path, facts["sha256"]))


def has_checksum(path: Path, sha256: str | None) -> bool:
    return path.is_file() and file_hash(path) == sha256


def require_checksum(path: Path, sha256: str | None) -> None:
    if not has_checksum(path, sha256):
        raise UserError(
            "has been changed or removed since it was fetched",
            file=path,
            remedy="Run `snakemake --cores 1 fetch`. Keep figures of your own in a file of your own.",
        )


def save_vintage(
    downloads: Mapping[Indicator, Download], root: Path, origin: str, today: date
) -> Path | None:
    """A new folder that appears whole or not at all; None if the newest vintage already says the same."""
    scratch = root / VINTAGES / f".part-{uuid.uuid4().hex[:8]}"
    try:
        files = {each.file: _save(each, downloads[each], scratch) for each in sorted(downloads)}
        existing = list_vintages(root)
        if existing and _holds(existing[-1], files):
            return None
        manifest = {"format_version": FORMAT_VERSION, "fetched": str(today), "from": origin, "files": files}
        write_json(scratch / "manifest.json", manifest)
        # A clock that runs behind must not file the new vintage before an old one.
        name, newest = str(today), existing[-1].name if existing else ""
        if name <= newest:
            name = f"{newest[:10]}_{int(newest[11:] or 1) + 1}"
        return scratch.rename(scratch.with_name(name))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _save(indicator: Indicator, download: Download, folder: Path) -> dict[str, Any]:
    rows = [(indicator.code, str(period), value) for period, value in sorted(download.values.items())]
    write_csv(folder / indicator.file, ("series", "period", "value"), rows)
    checksum = file_hash(folder / indicator.file)
    return asdict(indicator) | {"title": download.title, "observations": len(rows), "sha256": checksum}


def _holds(vintage: Path, files: Mapping[str, Mapping[str, Any]]) -> bool:
    recorded = read_manifest(vintage)
    return all(
        recorded.get(name, {}).get("sha256") == facts["sha256"]
        and has_checksum(vintage / name, facts["sha256"])
        for name, facts in files.items()
    )

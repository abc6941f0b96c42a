"""Folders of results: reading them, and writing them so that no file of the user's is lost.

The files of one result appear together, and are known later by their checksums. A file that a run had no
reason to write reads as empty.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from irandsge.base.files import file_hash, read_json, write_json
from irandsge.errors import UserError
from irandsge.results.tables import StoredTable

FORMAT_VERSION = 1
# Where copies of the user's files and replaced posteriors wait until they are pruned.
KEPT = ".kept"
# The lists of what one command and one job of the workflow wrote.
LISTING, CHECKSUMS = ".written.json", "checksums.json"
_PLACES = ("*", "figures/*", "figures/narrow/*")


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


def keep_copies(root: Path, edited: Iterable[Path] = (), own: Iterable[Path] = ()) -> list[str]:
    """Copy results that someone has `edited`, and their `own` files, to `root/.kept/`. Returns notes."""
    causes = dict.fromkeys(own, "is not known as a result, and is in the way of one. It")
    causes |= dict.fromkeys(edited, "was changed after it was computed, and is replaced. The changed file")
    if not causes:
        return []
    home, notes = unused_name(root / KEPT), []
    for path, cause in causes.items():
        copy = home / path.relative_to(root)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy, follow_symlinks=path.exists())
        notes.append(f"{path.as_posix()} {cause} is kept as {copy.as_posix()}.")
    write_json(
        home / "note.json", {"format_version": FORMAT_VERSION, "edited": [x.as_posix() for x in causes]}
    )
    return notes


def unused_name(parent: Path) -> Path:
    """A path in `parent` that is named by the present time."""
    stamp = datetime.now().strftime("%Y-%m-%d_%H%M%S")
    names = (stamp if count == 1 else f"{stamp}_{count}" for count in range(1, 1_000_000))
    return next(parent / name for name in names if not (parent / name).exists())


def require_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise UserError("this is a file", file=out, remedy="Give --out the name of a folder.")


@contextmanager
def written_together(out: Path, last: str) -> Iterator[Path]:
    """Yield a scratch folder, whose files then replace those of the last call. The user's other files stay.

    One that was edited, or that has a result's name, is first copied to `.kept/`. The file `last` goes
    first and returns last, so a folder that has it holds one run's files only.
    """
    require_folder(out)
    nearest = next(folder for folder in (out, *out.absolute().parents) if folder.is_dir())
    with tempfile.TemporaryDirectory(dir=nearest, prefix=".part-") as name:
        scratch = Path(name)
        yield scratch
        hashes = hashes_in(scratch)
        earlier = _keep_users_files(out, hashes)
        (out / last).unlink(missing_ok=True)
        _remove(out, earlier)
        write_json(out / LISTING, {"format_version": 1, "files": list(hashes), "sha256": hashes})
        for file in sorted(hashes, key=lambda each: each == last):
            (out / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(scratch / file, out / file)


def remove_written(out: Path) -> None:
    """Remove what `written_together` last put there, and the folders that this leaves empty."""
    _remove(out, _keep_users_files(out, {}))


def _keep_users_files(out: Path, coming: Mapping[str, str]) -> list[Path]:
    """Copy those that the files `coming`, with these hashes, would replace. Returns the earlier results."""
    listing = read_facts(out / LISTING)
    # Only names that are in the folder count, whatever the listing says.
    there = {
        x.relative_to(out).as_posix(): x for pattern in _PLACES for x in out.glob(pattern) if x.is_file()
    }
    earlier = {name: there[name] for name in listing.get("files", ()) if name in there}
    known = listing.get("sha256", {})
    edited = [path for name, path in earlier.items() if name in known and file_hash(path) != known[name]]
    taken = [name for name in coming if name not in earlier and (out / name).is_file()]
    # An estimation of version 0.1.0 kept no listing, so there its results cannot be told from other files.
    if not listing and "mode.json" in taken and b"format_version" in (out / "mode.json").read_bytes():
        taken = []
    own = [out / name for name in taken if file_hash(out / name) != coming[name]]
    for note in keep_copies(out, edited, own):
        print(f"Note: {note}", file=sys.stderr, flush=True)
    return list(earlier.values())


def _remove(out: Path, earlier: Iterable[Path]) -> None:
    for path in earlier:
        path.unlink(missing_ok=True)
    (out / LISTING).unlink(missing_ok=True)
    for folder in ("figures/narrow", "figures"):
        with suppress(OSError):
            (out / folder).rmdir()


def hashes_in(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): file_hash(path) for path in files}


def checksums_in(folder: Path) -> dict[str, str]:
    """The recorded hash of each result there, by file name. Commands of version 0.1.0 recorded none."""
    of_a_job = read_facts(folder / CHECKSUMS).get("files", {})
    return read_facts(folder / LISTING).get("sha256") or {Path(x).name: of_a_job[x] for x in of_a_job}


def refuse_changed(folder: Path, names: Iterable[str]) -> None:
    """Raise if one of these files is not what was computed."""
    known = checksums_in(folder)
    for name in (each for each in names if each in known):
        if not (folder / name).is_file() or file_hash(folder / name) != known[name]:
            remedy = "Run the workflow or the command again, which puts it back."
            raise UserError(
                "this file was changed or deleted after it was computed", file=folder / name, remedy=remedy
            )

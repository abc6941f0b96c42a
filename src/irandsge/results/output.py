"""Folders that a command writes: their files appear together, and are known later by their checksums."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from irandsge._core.files import file_hash, write_json
from irandsge.errors import UserError
from irandsge.results.folder import read_facts

LISTING = ".written.json"
# The workflow's list of what one job wrote.
CHECKSUMS = "checksums.json"


def require_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise UserError("this is a file", file=out, remedy="Give --out the name of a folder.")


@contextmanager
def written_together(out: Path, last: str) -> Iterator[Path]:
    """Files written to the scratch folder replace those of the last call; the user's other files stay.

    The file `last` goes first and returns last, so a folder that has it holds one run's files only.
    """
    require_folder(out)
    nearest = next(folder for folder in (out, *out.absolute().parents) if folder.is_dir())
    with tempfile.TemporaryDirectory(dir=nearest, prefix=".part-") as name:
        scratch = Path(name)
        yield scratch
        hashes = hashes_in(scratch)
        (out / last).unlink(missing_ok=True)
        remove_written(out)
        write_json(out / LISTING, {"format_version": 1, "files": list(hashes), "sha256": hashes})
        for file in sorted(hashes, key=lambda each: each == last):
            (out / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(scratch / file, out / file)


def remove_written(out: Path) -> None:
    """Remove what `written_together` last put there, and the folders that this leaves empty."""
    earlier = set(read_facts(out / LISTING).get("files", ()))
    for path in [*out.glob("*"), *out.glob("figures/*")]:
        if path.relative_to(out).as_posix() in earlier:
            path.unlink()
    (out / LISTING).unlink(missing_ok=True)
    with suppress(OSError):
        (out / "figures").rmdir()


def hashes_in(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): file_hash(path) for path in files}


def refuse_changed(folder: Path, names: Iterable[str]) -> None:
    """Raise if one of these files is not what was computed. Commands of version 0.1.0 kept no checksums."""
    known = read_facts(folder / LISTING).get("sha256") or {
        Path(name).name: checksum
        for name, checksum in read_facts(folder / CHECKSUMS).get("files", {}).items()
    }
    for name in (each for each in names if each in known):
        if not (folder / name).is_file() or file_hash(folder / name) != known[name]:
            remedy = "Run the workflow or the command again, which puts it back."
            raise UserError(
                "this file was changed or deleted after it was computed", file=folder / name, remedy=remedy
            )

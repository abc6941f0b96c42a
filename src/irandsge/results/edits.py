"""Copies of a user's files that results are about to replace. They wait in `.kept/` until pruned."""

import shutil
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from irandsge.base.files import write_json

FORMAT_VERSION = 1
KEPT = ".kept"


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

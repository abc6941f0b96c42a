"""What a study or an output folder holds that no present result needs: listing it, and pruning it."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from irandsge.base.locks import locked
from irandsge.errors import UserError, did_you_mean
from irandsge.results import kept
from irandsge.stages.runtime.cache import CACHE, cached_jobs
from irandsge.stages.runtime.job import BUSY, RESULTS, TICKETS, WORKFLOW_LOCK

Kind = Literal["posteriors", "edits", "cache"]
KINDS = ("posteriors", "edits", "cache")


@dataclass(frozen=True)
class Leftover:
    """A folder that can be deleted. `size` is in bytes."""

    kind: Kind
    path: Path
    size: int
    description: str


def list_kept(folder: Path | str = ".") -> list[Leftover]:
    """List the replaced posteriors, the edited result files and the stale cache entries under a folder.

    Parameters
    ----------
    folder
        A study, its `results/` or a part of that, or the `--out` folder of a command.

    Examples
    --------
    >>> for each in irandsge.list_kept("."):  # doctest: +SKIP
    ...     print(each.kind, each.path, each.description)
    """
    root = _root(folder)
    found = [*_kept(root), *_of_workflow(root)]
    return [Leftover(kind, path, _size(path), text) for kind, path, text in sorted(found)]


def prune_kept(what: Sequence[str | Path], folder: Path | str = ".") -> list[Leftover]:
    """Delete some of what `list_kept` lists, and return it. Nothing is deleted if any name is unknown.

    Parameters
    ----------
    what
        Paths from that list; the kinds `posteriors`, `edits` and `cache`; or `all`.
    folder
        As for `list_kept`.

    Examples
    --------
    >>> irandsge.prune_kept(["cache"])  # doctest: +SKIP
    """
    root = _root(folder)
    with ExitStack() as stack:
        for lock in (each / WORKFLOW_LOCK.relative_to(RESULTS) for each in (root, *root.resolve().parents)):
            if lock.is_file():
                stack.enter_context(locked(lock, refusal=BUSY))
        listed = list_kept(root)
        chosen: dict[Leftover, None] = {}
        for name in map(str, [what] if isinstance(what, str | Path) else what):
            named = [
                each
                for each in listed
                if name in ("all", each.kind) or each.path.resolve() == Path(name).resolve()
            ]
            if not named and name not in (*KINDS, "all"):
                remedy = (
                    did_you_mean(name, KINDS) or "Give a path that `irandsge kept` lists, a kind, or all."
                )
                raise UserError(f"'{name}' is not among what is kept", file=root, remedy=remedy)
            chosen |= dict.fromkeys(named)
        for each in chosen:
            shutil.rmtree(each.path)
    return list(chosen)


def _root(folder: Path | str) -> Path:
    folder = Path(folder)
    if not folder.is_dir():
        raise UserError(
            "there is no such folder", file=folder, remedy="Name a study, or a folder of results."
        )
    return folder / RESULTS if (folder / TICKETS).is_dir() else folder


def _kept(root: Path) -> Iterator[tuple[Kind, Path, str]]:
    for folder, below, _ in os.walk(root):
        below[:] = [name for name in below if not name.startswith(".")]
        for home in kept.kept_in(Path(folder)):
            note = kept.read_note(home)
            if "edited" in note:
                yield "edits", home, f"your changes to {', '.join(note['edited'])}"
            elif "reason" in note:
                yield "posteriors", home, _describe(note)


def _describe(note: dict[str, Any]) -> str:
    rows = [each["rows"] for each in note["chains"].values()]
    facts = [f"{len(rows)} chains, {sum(rows):,} draws" + ("" if note["finished"] else ", unfinished")]
    facts += [f"seed {note['seed']}"] if "seed" in note else []
    facts += [f"{', '.join(note['observables'])} from {note['sample']}"] if "sample" in note else []
    return f"{'; '.join(facts)}. Set aside because {note['reason']}"


def _of_workflow(results: Path) -> Iterator[tuple[Kind, Path, str]]:
    cache, tickets = results / CACHE.name, results / TICKETS.name
    for name in cached_jobs(cache):
        if not (tickets / f"{name}.json").is_file():
            yield "cache", cache / name, "of a job that the study no longer has"
    for chains in results.glob(f"*/*/posterior/{kept.CHAINS}") if tickets.is_dir() else ():
        subject = "/".join(chains.parts[-4:-2])
        in_use = (tickets / f"mode/{subject}.json").is_file() or chains.with_name("posterior.json").is_file()
        if kept.chain_folders(chains) and not in_use:
            yield "posteriors", chains, "chains of a scenario that is no longer estimated"


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())

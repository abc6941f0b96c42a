"""Changes to results/ that are no job's: withdrawing, forcing and deleting. None loses a draw or an edit."""

import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from irandsge._core.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.results import kept
from irandsge.stages.runtime import cache
from irandsge.stages.runtime.cache import Record
from irandsge.stages.runtime.job import RESULTS, TICKETS, Job, read_ticket
from irandsge.stages.runtime.plan import Plan


def adopt_released_modes() -> None:
    """Version 0.1.0's chains need their mode, which Snakemake deletes before it runs the search again."""
    for mode_file in RESULTS.glob("*/*/posterior/mode.json"):
        chains = mode_file.with_name(kept.CHAINS)
        copy = chains / "mode-released/mode.json"
        if not chains.is_dir() or (chains / kept.RUN_FILE).exists() or copy.exists():
            continue
        with suppress(ValueError):
            mode = read_json(mode_file)
            with suppress(UserError, KeyError):
                subject = "/".join(mode_file.parts[1:3])
                settings = read_ticket(TICKETS / f"mode/{subject}.json").settings
                search = {name: settings["estimation"][name] for name in ("starts", "tuning")}
                mode.setdefault("search", {"seed": settings["seed"], **search})
            write_json(copy, mode)


def keep_edits(names: Iterable[str]) -> list[str]:
    """Copy the files of these jobs that someone has changed, before they are replaced. Returns notes."""
    edited = [path for name in names for path in Record.read(name).edited()]
    if not edited:
        return []
    home = kept.unused_name(RESULTS / kept.KEPT)
    for path in edited:
        copy = home / path.relative_to(RESULTS)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy)
    files = [path.as_posix() for path in edited]
    write_json(home / "note.json", {"format_version": kept.FORMAT_VERSION, "edited": files})
    return [
        f"{path.as_posix()} was changed after it was computed, and is replaced. "
        f"The changed file is kept as {(home / path.relative_to(RESULTS)).as_posix()}."
        for path in edited
    ]


def retire(plan: Plan) -> list[str]:
    """Withdraw the files of series, scenarios and pages that the study no longer has. Returns notes.

    The results of a model that is left out of the config, or broken, stay where they are.
    """
    models = plan.study.models.keys() - plan.broken if plan.study else set()
    gone = []
    for name in (each for each in cache.cached_jobs() if each not in plan.jobs):
        stage, subject = name.split("/")[:2]
        if stage in ("series", "check") or stage.startswith("render") or subject in models:
            gone.append(name)
    notes = keep_edits(gone)
    for name in gone:
        Record.read(name).withdraw()
        # A record with no ticket is what `irandsge kept` calls stale.
        (TICKETS / f"{name}.json").unlink(missing_ok=True)
    return notes


def force(jobs: Sequence[Job]) -> None:
    for folder in _posteriors(jobs):
        kept.set_aside(folder, "it was sampled again on request", returns=False)
    for job in jobs:
        cache.force(job.name)


def set_draws_aside(jobs: Sequence[Job]) -> list[str]:
    homes = [kept.set_aside(folder, "all output was deleted") for folder in _posteriors(jobs)]
    return [f"The draws are kept in {home}; see `irandsge kept`." for home in homes if home]


def delete(jobs: Sequence[Job]) -> None:
    """All that these jobs have written, with their logs, tickets and cached copies."""
    for job in jobs:
        record = Record.read(job.name)
        record.withdraw()
        shutil.rmtree(record.home, ignore_errors=True)
        for path in (
            job.log,
            job.log.with_suffix(".tsv"),
            job.failure_note,
            job.ticket,
            job.ticket.with_suffix(".lock"),
        ):
            path.unlink(missing_ok=True)
        for folder in (Path(job.folder, name) for name in job.outputs):
            (folder / ".snakemake_timestamp").unlink(missing_ok=True)
    for folder in _posteriors(jobs):
        (folder / ".chains.lock").unlink(missing_ok=True)
    for folder_name, _, _ in os.walk(RESULTS, topdown=False):
        with suppress(OSError):
            Path(folder_name).rmdir()


def _posteriors(jobs: Sequence[Job]) -> list[Path]:
    return sorted({Path(job.folder, "posterior") for job in jobs if job.in_place})

"""Changes to results/ that are no job's: withdrawing, forcing and deleting. None loses a draw or an edit."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from irandsge.base.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.results import kept
from irandsge.results.folder import keep_copies
from irandsge.stages.runtime import cache
from irandsge.stages.runtime.cache import Record
from irandsge.stages.runtime.job import RESULTS, TICKETS, Job, read_ticket
from irandsge.stages.runtime.plan import Plan

_TIMESTAMP = ".snakemake_timestamp"


def adopt_released_modes() -> None:
    """Copy the mode beside chains of version 0.1.0, since Snakemake deletes it before a new search."""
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


def keep_edits(plan: Plan, names: Sequence[str]) -> list[str]:
    """Copy the user's files that these jobs are about to replace, and return notes of that."""
    records, own = [Record.read(name) for name in names], []
    for record in records:
        job, placed = plan.jobs.get(record.name), record.placed
        # With no record of a job that has run, its results cannot be told from other files.
        if job and (placed or not _has_run(job)):
            # Snakemake deletes these before it runs the job.
            cleared = (x for path in map(Path, job.output_paths) for x in (path, *path.rglob("*")))
            own += [x for x in cleared if x.is_file() and x not in placed and x.name != _TIMESTAMP]
    return keep_copies(RESULTS, [path for record in records for path in record.edited()], own)


def _has_run(job: Job) -> bool:
    """Return whether the job seems to have run here.

    A study may come without its logs and cache, and from a version whose job had fewer outputs. Beside a
    cache, a table alone may be the user's.
    """
    outputs = list(map(Path, job.output_paths))
    facts = [path for path in outputs if path.suffix == ".json"]
    is_whole = all(map(Path.exists, outputs))
    if cache.CACHE.is_dir():
        return job.log.exists() or (is_whole and bool(facts))
    return job.log.exists() or is_whole or any(map(_is_versioned, facts))


def _is_versioned(path: Path) -> bool:
    return path.is_file() and b'"format_version"' in path.read_bytes()


def retire(plan: Plan) -> list[str]:
    """Withdraw the files of series, scenarios and pages that the study no longer has. Returns notes.

    The results of a model that is left out of the config, or broken, stay where they are.
    """
    models = plan.study.models.keys() - plan.broken if plan.study else set()
    gone = []
    for name in (each for each in cache.cached_jobs() if each not in plan.jobs):
        stage, subject = name.split("/")[:2]
        of_study = stage in ("series", "check") or stage.startswith("render") or subject == "study"
        # Once only, since another job may write the same files from now on.
        if (of_study or subject in models) and (TICKETS / f"{name}.json").is_file():
            gone.append(name)
    notes = keep_edits(plan, gone)
    for name in gone:
        Record.read(name).withdraw()
        # A record with no ticket is what `irandsge kept` calls stale.
        (TICKETS / f"{name}.json").unlink(missing_ok=True)
    return notes


def force(jobs: Sequence[Job]) -> None:
    """Make the jobs compute afresh, with their posteriors set aside."""
    for folder in _posteriors(jobs):
        kept.set_aside(folder, "it was sampled again on request", returns=False)
    for job in jobs:
        cache.force(job.name)


def finish_deleting(plan: Plan, names: Sequence[str]) -> list[str]:
    """Delete the rest of what these jobs wrote, once --delete-all-output has taken their declared outputs.

    The draws are set aside, with their tables from the cache. Returns notes of where they are.
    """
    jobs = [plan.jobs[name] for name in names]
    jobs = [job for job in jobs if not any(Path(path).is_file() for path in job.output_paths)]
    posteriors = _posteriors(jobs)
    for job in jobs:
        Record.read(job.name).put_back(posteriors)
    homes = [kept.set_aside(folder, "all output was deleted") for folder in posteriors]
    _delete(jobs)
    return [f"The draws are kept in {home}; see `irandsge kept`." for home in homes if home]


def _delete(jobs: Sequence[Job]) -> None:
    """Delete all that these jobs have written, with their logs, tickets and cached copies."""
    folders: set[Path] = set()
    for job in jobs:
        record = Record.read(job.name)
        ours = (*record.placed, *map(Path, job.output_paths + job.in_place), record.home, job.log, job.ticket)
        folders |= {folder for path in ours for folder in path.parents if folder.is_relative_to(RESULTS)}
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
    for folder in _posteriors(jobs):
        (folder / ".chains.lock").unlink(missing_ok=True)
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (folder / _TIMESTAMP).unlink(missing_ok=True)
            folder.rmdir()


def _posteriors(jobs: Sequence[Job]) -> list[Path]:
    return sorted({Path(job.folder, "posterior") for job in jobs if job.in_place})

"""Decides which jobs have to run, and tells Snakemake by giving them a new ticket.

Snakemake looks at a ticket only if it is dated after the job's outputs, so the dates are put in that order.
"""

import os
import tempfile
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from irandsge.base.files import file_hash
from irandsge.errors import UserError
from irandsge.stages.runtime.cache import Hasher, can_restore, is_current
from irandsge.stages.runtime.fingerprint import code_hash
from irandsge.stages.runtime.job import WORKFLOW_LOCK, Job, read_ticket
from irandsge.stages.runtime.plan import Plan

# The coarsest dates that a file system keeps, in seconds.
_TICK = 2


def is_made(job: Job) -> bool:
    """Whether results/ holds what the job would write from its inputs as they are now."""
    with suppress(FileNotFoundError):
        return all(Path(each).exists() for each in job.output_paths) and _is_up_to_date(
            _with_hashes(job, file_hash), file_hash
        )
    return False


def _with_hashes(job: Job, hasher: Hasher) -> Job:
    sources = {path: hasher(Path(path)) for path in job.sources}
    return replace(job, sources=sources, code=code_hash(job.stage, job.settings.get("analysis")))


def _is_up_to_date(job: Job, hasher: Hasher) -> bool:
    with suppress(UserError):
        return read_ticket(job.ticket).content() == job.content() and is_current(job, hasher)
    return False


def _dates(paths: Iterable[Path | str]) -> dict[Path, float]:
    return {path: path.stat().st_mtime for path in map(Path, paths) if path.exists()}


class Tickets:
    """The tickets of a plan. Until `issue` is called, as in a dry run, new ones go to a temporary folder."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._hash = cache(file_hash)
        self._paths: dict[str, Path] = {}
        self._standing: set[str] = set()
        # Jobs that get a new ticket although their results are up to date.
        self.forced: set[str] = set()
        self.is_settled, self.is_cached = cache(self._is_settled), cache(self._is_cached)

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="irandsge-")

    def issue(self) -> None:
        """Write them all at once: Snakemake lists a folder once, and misses what appears in it later."""
        self._date_back()
        for job in self._plan.jobs.values():
            # These are raised only if the job turns out to be needed.
            with suppress(UserError, FileNotFoundError):
                self._paths[job.name] = self._ticket(self._plan.job(job.stage, job.subject), Path())

    def path(self, job: Job) -> Path:
        if job.name not in self._paths:
            path = self._paths[job.name] = self._ticket(job, Path(self._scratch.name))
            if not self.stands(job):
                date = max([path.stat().st_mtime, *_dates(job.output_paths).values()]) + _TICK
                os.utime(path, (date, date))
        return self._paths[job.name]

    def stands(self, job: Job) -> bool:
        """Whether the job has kept its ticket, since its results are up to date."""
        return job.name in self._standing

    def _is_settled(self, name: str) -> bool:
        """Return whether the tickets of the job and of all before it stand."""
        return name in self._standing and all(map(self.is_settled, self._plan.jobs[name].after))

    def _is_cached(self, name: str) -> bool:
        """Return whether the job and all before it will at most put back their last results."""
        job = self._plan.jobs[name]
        with suppress(UserError, OSError):
            ticket = self.path(job)
            if all(map(self.is_cached, job.after)):
                return self.stands(job) or can_restore(read_ticket(ticket))
        return False

    def _date_back(self) -> None:
        """If any result is dated ahead of the disk's clock, date all just before it, none out of its order.

        Snakemake would miss a new ticket, and would fail a job whose input is dated after its output.
        """
        WORKFLOW_LOCK.touch()
        now = WORKFLOW_LOCK.stat().st_mtime
        dates = _dates(
            path for job in self._plan.jobs.values() for path in (str(job.ticket), *job.output_paths)
        )
        if any(date >= now for date in dates.values()):
            for path in (path for path, date in dates.items() if date > now - _TICK):
                os.utime(path, (now - _TICK, now - _TICK))

    def _ticket(self, job: Job, root: Path) -> Path:
        job = _with_hashes(job, self._hash)
        if job.name not in self.forced and _is_up_to_date(job, self._hash):
            self._standing.add(job.name)
            return job.ticket
        path = root / job.ticket
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_suffix(".part")
        scratch.write_text(replace(job, issued=uuid.uuid4().hex).text(), encoding="utf-8")
        return scratch.replace(path)

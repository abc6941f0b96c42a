"""Decides which jobs have to run, and tells Snakemake by giving them a new ticket."""

import tempfile
import uuid
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from irandsge._core.files import file_hash
from irandsge.errors import UserError
from irandsge.stages.runtime.cache import Hasher, is_current
from irandsge.stages.runtime.fingerprint import code_hash
from irandsge.stages.runtime.job import Job, read_ticket
from irandsge.stages.runtime.plan import Plan


def is_made(job: Job) -> bool:
    """Whether results/ holds what the job would write from its inputs as they are now."""
    with suppress(FileNotFoundError):
        return all(Path(each).exists() for each in job.output_paths) and _stands(
            _with_hashes(job, file_hash), file_hash
        )
    return False


def _with_hashes(job: Job, hasher: Hasher) -> Job:
    return replace(job, sources={path: hasher(Path(path)) for path in job.sources}, code=code_hash(job.stage))


def _stands(job: Job, hasher: Hasher) -> bool:
    with suppress(UserError):
        return read_ticket(job.ticket).content() == job.content() and is_current(job, hasher)
    return False


class Tickets:
    """Until `issue` is called, as in a dry run, new tickets go to a temporary folder."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._hash = cache(file_hash)
        self._paths: dict[str, Path] = {}

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="irandsge-")

    def issue(self) -> None:
        """Write them all at once: Snakemake lists a folder once, and misses what appears in it later."""
        for job in self._plan.jobs.values():
            # These are raised only if the job turns out to be needed.
            with suppress(UserError, FileNotFoundError):
                self._paths[job.name] = self._ticket(self._plan.job(job.stage, job.subject), Path())

    def path(self, job: Job) -> Path:
        if job.name not in self._paths:
            self._paths[job.name] = self._ticket(job, Path(self._scratch.name))
        return self._paths[job.name]

    def _ticket(self, job: Job, root: Path) -> Path:
        job = _with_hashes(job, self._hash)
        if _stands(job, self._hash):
            return job.ticket
        path = root / job.ticket
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_suffix(".part")
        scratch.write_text(replace(job, issued=uuid.uuid4().hex).text(), encoding="utf-8")
        return scratch.replace(path)

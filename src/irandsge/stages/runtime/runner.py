"""Carries out the job of one ticket."""

import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

from irandsge._core.files import file_hash
from irandsge._core.locks import locked
from irandsge.errors import UserError, describe_os_error
from irandsge.stages.runtime import cache
from irandsge.stages.runtime.job import Job, read_ticket
from irandsge.stages.runtime.registry import stage_named

# Larger files hold draws, which no later job reads.
_LARGEST_INPUT = 50_000_000


def run_ticket(ticket: Path | str) -> int:
    """Returns the exit code. The cause of a failure goes to the job's log and its failure note."""
    try:
        job = read_ticket(Path(ticket))
    except UserError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    started = time.monotonic()
    try:
        # A job left running by a killed workflow finishes before its successor starts.
        with locked(job.ticket.with_suffix(".lock")):
            job.failure_note.unlink(missing_ok=True)
            computed = cache.produce(job, lambda job, out: _work(job, Path(ticket), out))
        outcome = "computed" if computed else "unchanged, restored"
        seconds = time.monotonic() - started
        _write(job.log, f"{outcome} in {seconds:.1f} s ({time.process_time():.1f} s of CPU)\n")
    except UserError as error:
        return _fail(job, str(error), str(error), 2)
    except OSError as error:
        return _fail(job, describe_os_error(error), traceback.format_exc(), 2)
    except Exception as error:
        cause = f"{job.name} met a fault in irandsge: {error!r}. The details are in {job.log}."
        return _fail(job, cause, traceback.format_exc(), 1)
    return 0


def _work(job: Job, ticket: Path, out: Path) -> None:
    try:
        stage_named(job.stage).run(job, out)
    finally:
        # Also after a failure, of which a file that changed under the job is the likelier cause.
        _refuse_changes(job, ticket)


def _refuse_changes(job: Job, ticket: Path) -> None:
    changed = [name for name, known in job.sources.items() if not _has_hash(Path(name), known)]
    for earlier in job.after:
        placed = cache.Record.read(earlier).placed
        changed += [str(path) for path, known in placed.items() if not _has_hash(path, known, _LARGEST_INPUT)]
    if changed or read_ticket(ticket).content() != job.content():
        what = changed[0] if changed else "a setting"
        raise UserError(f"{what} changed while the workflow was running", remedy="Run it again.")


def _has_hash(path: Path, known: str, largest: float = float("inf")) -> bool:
    return path.is_file() and (path.stat().st_size > largest or file_hash(path) == known)


def _fail(job: Job, cause: str, details: str, code: int) -> int:
    try:
        job.failure_note.write_text(f"{code}\n{cause}", encoding="utf-8")
    except OSError:  # a full disk: the terminal is all that is left
        print(f"Error: {cause}", file=sys.stderr)
    _write(job.log, details + "\n")
    return code


def _write(log: Path, text: str) -> None:
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text(text, encoding="utf-8")

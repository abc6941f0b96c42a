"""Carries out the job of one ticket."""

import io
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from pathlib import Path

from irandsge.base.files import file_hash
from irandsge.base.locks import locked
from irandsge.errors import UserError, describe_os_error
from irandsge.stages.runtime import cache
from irandsge.stages.runtime.job import TICKETS, Job, read_ticket
from irandsge.stages.runtime.stage import stage_named

# Larger files hold draws, which no later job reads.
_LARGEST_INPUT = 50_000_000


class _Transcript(io.TextIOBase):
    """Keeps what a job prints, and passes on each line."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say, self._unfinished = say, ""
        self.lines: list[str] = []

    def write(self, text: str) -> int:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        self.lines += lines
        for line in lines:
            self._say(line)
        return len(text)

    def close(self) -> None:
        if self._unfinished:
            self.write("\n")


def run_ticket(ticket: Path | str, say: Callable[[str], None] | None = None) -> int:
    """Run a job, and return its exit code. The cause of a failure goes to its log and its failure note.

    Each line that the job prints goes to its log, and to `say` or else to standard error.
    """
    transcript = _Transcript(say or partial(print, file=sys.stderr, flush=True))
    with transcript, redirect_stdout(transcript), redirect_stderr(transcript):
        return _run(ticket, transcript.lines)


def _run(ticket: Path | str, printed: list[str]) -> int:
    try:
        job = read_ticket(Path(ticket))
    except UserError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    started, cpu_before = time.monotonic(), time.process_time()
    try:
        # A job left running by a killed workflow finishes before its successor starts.
        waiting = f"{job.name}: waiting for an earlier attempt to end"
        with locked(job.ticket.with_suffix(".lock"), waiting=waiting):
            job.failure_note.unlink(missing_ok=True)
            computed = cache.produce(job, lambda job, out: _work(job, Path(ticket), out))
        outcome = "computed" if computed else "unchanged, restored"
        seconds, cpu = time.monotonic() - started, time.process_time() - cpu_before
        _write(job.log, f"{outcome} in {seconds:.2f} s ({cpu:.2f} s of CPU)", printed)
    except UserError as error:
        return fail(job, str(error), 2, str(error), printed)
    except OSError as error:
        return fail(job, describe_os_error(error), 2, traceback.format_exc(), printed)
    except Exception as error:
        cause = f"{job.name} met a fault in irandsge: {error!r}. The details are in {job.log}."
        return fail(job, cause, 1, traceback.format_exc(), printed)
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


def fail(job: Job, cause: str, code: int, details: str, printed: Sequence[str] = ()) -> int:
    try:
        job.failure_note.write_text(f"{code}\n{cause}", encoding="utf-8")
    except OSError:  # a full disk: the terminal is all that is left
        print(f"Error: {cause}", file=sys.stderr)
    _write(job.log, details, printed)
    return code


def failures() -> dict[str, int]:
    """Return each distinct cause in the failure notes, with its exit code."""
    notes = (path.read_text(encoding="utf-8").partition("\n") for path in sorted(TICKETS.rglob("*.failed")))
    return {cause: int(code) for code, _, cause in notes if cause}


def _write(log: Path, outcome: str, printed: Sequence[str]) -> None:
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text("\n".join([outcome, *printed, ""]), encoding="utf-8", errors="replace")

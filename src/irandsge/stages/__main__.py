"""Runs one job: `python -m irandsge.stages TICKET`."""

import os
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from irandsge.errors import UserError, describe_os_error
from irandsge.files import file_hash
from irandsge.stages import cache, locks
from irandsge.stages.job import Job, read_ticket
from irandsge.threads import use_one_thread


def run_ticket(ticket: Path) -> int:
    """Returns the exit code. The cause of a failure goes to the job's log and its failure note."""
    job = read_ticket(ticket)
    started = time.monotonic()
    try:
        # A job left running by a killed workflow finishes before its successor starts.
        lock = locks.hold(ticket.with_suffix(".lock"), wait=True)
        job.failure_note.unlink(missing_ok=True)
        computed = cache.produce(job, lambda out: _work(job, ticket, out))
        outcome = "computed" if computed else "unchanged, restored"
        _write(
            job.log, f"{outcome} in {time.monotonic() - started:.1f} s ({time.process_time():.1f} s of CPU)\n"
        )
        del lock
    except UserError as error:
        return _fail(job, str(error), str(error), 2)
    except OSError as error:
        return _fail(job, describe_os_error(error), traceback.format_exc(), 2)
    except Exception as error:
        cause = f"{job.name} met a fault in irandsge: {error!r}. The details are in {job.log}."
        return _fail(job, cause, traceback.format_exc(), 1)
    return 0


def _work(job: Job, ticket: Path, out: Path) -> None:
    import_module(f"irandsge.stages.{job.stage}").run(job, out)
    changed = [name for name, known in job.sources.items() if file_hash(Path(name)) != known]
    if changed or read_ticket(ticket) != job:
        what = changed[0] if changed else "a setting"
        raise UserError(f"{what} changed while the workflow was running", remedy="Run it again.")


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


if __name__ == "__main__":
    use_one_thread()
    exit_code = run_ticket(Path(sys.argv[1]))
    sys.stdout.flush()
    sys.stderr.flush()
    # Unloading scipy and numba takes as long as a small job.
    os._exit(exit_code)

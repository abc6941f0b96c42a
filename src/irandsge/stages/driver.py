"""What the Snakefile needs around the rules: starting up, and telling the user what went wrong."""

import os
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, NoReturn

from irandsge.errors import UserError, describe_os_error
from irandsge.stages import locks
from irandsge.stages.job import TICKETS
from irandsge.stages.plan import Plan
from irandsge.study import load_study


class Driver:
    # Takes a job's ticket as its argument.
    command = f"{shlex.quote(sys.executable)} -m irandsge.stages".replace("{", "{{").replace("}", "}}")

    def __init__(
        self, model_folder: Path, config_files: Sequence[Path], overrides: Mapping[str, Any]
    ) -> None:
        self.plan: Plan = _or_exit(lambda: Plan(load_study(model_folder, config_files, overrides)))
        self._lock: IO[bytes] | None = None

    def inputs(self, stage: str, subject: str = "study") -> Callable[[Mapping[str, str]], list[str]]:
        """A rule's input function. `subject` is a pattern over the rule's wildcards."""
        return lambda wildcards: _or_exit(
            lambda: self.plan.inputs(stage, subject.format(**dict(wildcards.items())))
        )

    def start(self) -> None:
        self._lock = locks.hold(TICKETS / "workflow.lock", wait=False)
        if self._lock is None:
            _exit(["Another run of the workflow is using this folder. Wait for it, or stop it."], 2)
        for note in TICKETS.rglob("*.failed"):
            note.unlink()
        self.plan.retire()

    def explain_failures(self) -> None:
        """Each distinct cause once, after Snakemake's output. Exits with 2 if all are the user's to fix."""
        notes = [
            path.read_text(encoding="utf-8").partition("\n") for path in sorted(TICKETS.rglob("*.failed"))
        ]
        notes = [note for note in notes if note[2]]
        if notes:
            _exit(list(dict.fromkeys(cause for _, _, cause in notes)), min(int(code) for code, _, _ in notes))


def _or_exit(action: Callable[[], Any]) -> Any:
    try:
        return action()
    except UserError as error:
        _exit([str(error)], 2)
    except OSError as error:
        _exit([describe_os_error(error)], 2)


def _exit(messages: Sequence[str], code: int) -> NoReturn:
    """Snakemake would wrap any exception, even SystemExit, in a traceback of its own."""
    sys.stdout.flush()
    for message in messages:
        print(f"Error: {message}", file=sys.stderr, flush=True)
    os._exit(code)

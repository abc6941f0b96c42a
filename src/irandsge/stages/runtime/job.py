"""A job, and its ticket: the one file that holds everything the job's result depends on.

The workflow lists a job's ticket as its input. Settings, source files and code are in it by content, so a
change reruns the job whatever the dates of the files. Only a run that holds the study's lock writes
tickets, and jobs read nothing else of the config, so a run finishes on the settings that it started with.
"""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from irandsge.errors import UserError

FORMAT_VERSION = 3
RESULTS = Path("results")
TICKETS = RESULTS / ".jobs"
WORKFLOW_LOCK = TICKETS / "workflow.lock"
# The checked config of the present run, for the Snakemake on a cluster's node.
CONFIG = TICKETS / "config.json"
# The shell command of every rule of ours.
COMMAND = "{params.python:q} -m irandsge.stages {input.ticket:q}"
BUSY = "Another run of the workflow is using this folder. Wait for it, or stop it."
LOGS = RESULTS / "logs"
# The numbers of the last two runs that differed.
HISTORY = RESULTS / ".history.json"


@dataclass(frozen=True)
class Job:
    # The module under `irandsge.stages` that declares it.
    stage: str
    # What it is about, such as `defence/data`; unique within the stage.
    subject: str
    # Where the files that `run` writes into `out` end up.
    folder: str
    # Those of them that the workflow waits for; there may be more.
    outputs: list[str]
    # Results of other jobs, by the names that the stage gives them.
    inputs: dict[str, list[str]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    # The user's files, each with its SHA-256.
    sources: dict[str, str] = field(default_factory=dict)
    # A hash of the stage's code and the versions of the libraries it uses.
    code: str = ""
    # The jobs that make `inputs`.
    after: list[str] = field(default_factory=list)
    # Files that the job writes in place, so that they outlive its failure.
    in_place: list[str] = field(default_factory=list)
    # New whenever the job has to run, so that Snakemake sees a changed input. It is no part of the job's key.
    issued: str = ""
    # The user has asked for the work to be done again, whatever is stored.
    forced: bool = False

    @property
    def name(self) -> str:
        return f"{self.stage}/{self.subject}"

    @property
    def output_paths(self) -> list[str]:
        return [f"{self.folder}/{name}" for name in self.outputs]

    @property
    def input_paths(self) -> list[str]:
        return [path for paths in self.inputs.values() for path in paths]

    def files(self, name: str) -> list[Path]:
        return [Path(each) for each in self.inputs[name]]

    def file(self, name: str) -> Path:
        (path,) = self.files(name)
        return path

    @property
    def ticket(self) -> Path:
        return TICKETS / f"{self.name}.json"

    @property
    def log(self) -> Path:
        return LOGS / f"{self.name}.log"

    @property
    def failure_note(self) -> Path:
        """Holds the cause of a failure, for the workflow to show even if the job ran on another machine."""
        return TICKETS / f"{self.name}.failed"

    def text(self) -> str:
        # On one line: indenting would take most of the planner's time.
        return json.dumps({"format_version": FORMAT_VERSION, **vars(self)}, ensure_ascii=False) + "\n"

    def content(self) -> str:
        """All that the result depends on, apart from the inputs' bytes."""
        return replace(self, issued="", forced=False).text()


def read_ticket(path: Path) -> Job:
    try:
        fields = json.loads(path.read_text(encoding="utf-8"))
        fields.pop("format_version", None)
        return Job(**fields)
    except (OSError, ValueError, TypeError, AttributeError):
        raise UserError(
            "this job's ticket is missing or damaged", file=path, remedy="Run the workflow again."
        ) from None

"""A job, and its ticket: the one file that holds everything the job's result depends on.

The workflow lists a job's ticket as its input and rewrites it only when it differs. Settings, source files
and code are in it by content, so a change reruns the job whatever the dates of the files.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from irandsge.files import write_text

RESULTS = Path("results")
TICKETS = RESULTS / ".jobs"
LOGS = RESULTS / "logs"
# A job that declares this output gets a list of all it wrote, so that later jobs notice any of it changing.
CHECKSUMS = "checksums.json"


@dataclass(frozen=True)
class Job:
    # The module under `irandsge.stages` whose `run(job, out)` does the work.
    stage: str
    # What it is about, such as `defence/data`; unique within the stage.
    subject: str
    # Where the files that `run` writes into `out` end up.
    folder: str
    # Those of them that the workflow waits for; there may be more.
    outputs: list[str]
    # Results of other jobs.
    inputs: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    # The user's files, each with its SHA-256.
    sources: dict[str, str] = field(default_factory=dict)
    # A hash of the stage's code and the versions of the libraries it uses.
    code: str = ""

    @property
    def name(self) -> str:
        return f"{self.stage}/{self.subject}"

    @property
    def output_paths(self) -> list[str]:
        return [f"{self.folder}/{name}" for name in self.outputs]

    @property
    def log(self) -> Path:
        return LOGS / f"{self.name}.log"

    @property
    def failure_note(self) -> Path:
        """Holds the cause of a failure, for the workflow to show even if the job ran on another machine."""
        return TICKETS / f"{self.name}.failed"

    def text(self) -> str:
        return json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n"


def to_hash(paths: Iterable[Path]) -> dict[str, str]:
    """A job's `sources`, whose hashes are filled in when its ticket is written."""
    return {path.as_posix(): "" for path in paths}


def write_ticket(job: Job) -> str:
    path = TICKETS / f"{job.name}.json"
    text = job.text()
    if not path.is_file() or path.read_bytes() != text.encode():
        write_text(path, text)
    return path.as_posix()


def read_ticket(path: Path) -> Job:
    return Job(**json.loads(path.read_text(encoding="utf-8")))

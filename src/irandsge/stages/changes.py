"""What moved since the last run whose numbers differed."""

import sys
from pathlib import Path
from typing import Any

from irandsge._core.files import read_json, write_csv, write_json
from irandsge.errors import UserError
from irandsge.stages.runtime.job import RESULTS, Job
from irandsge.study.changes import COLUMNS, differences, summary, take_snapshot

HISTORY = RESULTS / ".history.json"


def run(job: Job, out: Path) -> None:
    history: dict[str, Any] = {"format_version": 1, "before": [], "now": []}
    if HISTORY.is_file():
        history = read_json(HISTORY)
    if history["format_version"] > 1:
        raise UserError("a newer irandsge wrote this file", file=HISTORY, remedy="Upgrade, or delete it.")
    now = take_snapshot(map(Path, job.inputs))
    # Running this twice, as after a kill, must not forget the comparison.
    if now != history["now"]:
        history = {"format_version": 1, "before": history["now"], "now": now}
        write_json(HISTORY, history)
    rows = differences(history["before"], history["now"])
    write_csv(out / "changes.csv", COLUMNS, rows)
    if rows:
        print(summary(rows), file=sys.stderr)

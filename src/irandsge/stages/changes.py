"""What moved since the last run whose numbers differed."""

from pathlib import Path
from typing import Any

from irandsge.base.files import read_json, write_csv, write_json
from irandsge.errors import UserError
from irandsge.stages.runtime.job import HISTORY, Job
from irandsge.stages.runtime.stage import Request, Some, Stage
from irandsge.study.changes import COLUMNS, differences, sampling_noise, take_snapshot


def run(job: Job, out: Path) -> None:
    history: dict[str, Any] = {"format_version": 1, "before": [], "now": []}
    if HISTORY.is_file():
        history = read_json(HISTORY)
    if history["format_version"] > 1:
        raise UserError("a newer irandsge wrote this file", file=HISTORY, remedy="Upgrade, or delete it.")
    now = take_snapshot(job.files("compared"))
    # Running this twice, as after a kill, must not forget the comparison.
    if _unordered(now) != _unordered(history["now"]):
        history = {"format_version": 1, "before": history["now"], "now": now}
        write_json(HISTORY, history)
    rows = differences(history["before"], history["now"], sampling_noise(job.files("compared")))
    write_csv(out / STAGE.outputs["table"], COLUMNS, rows)


def _unordered(snapshot: list[list[Any]]) -> dict[tuple[str, ...], Any]:
    return {tuple(entry[:4]): entry[4] for entry in snapshot}


STAGE = Stage(
    rule="compare_runs",
    topic="report",
    folder="results",
    inputs={
        "compared": Some("series.table", "posterior.summary", "solve.calibration", "claims.claims"),
        "descriptions": Some("describe"),
    },
    outputs={"table": "changes.csv"},
    reported={"table": "Run"},
    targets=("all",),
    jobs=lambda planning: [Request()],
    run=run,
)

"""What moved since the last run whose numbers differed."""

from pathlib import Path

from irandsge.analyses.changes.compute import COLUMNS, changes_since
from irandsge.base.files import write_csv
from irandsge.stages.runtime.job import HISTORY, Job
from irandsge.stages.runtime.stage import Request, Some, Stage


def run(job: Job, out: Path) -> None:
    write_csv(out / STAGE.outputs["table"], COLUMNS, changes_since(job.files("compared"), HISTORY))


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

"""One table across the papers: what holds, what holds only under a variant, and what fails."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_csv, write_csv
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Some, Stage


def jobs(planning: Planning) -> Iterator[Request]:
    yield Request(uses={"papers": [f"{name}/paper" for name in planning.models]})


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.claims.compute import VERDICT_COLUMNS, verdicts_across

    papers = {path.parents[1].name: read_csv(path) for path in job.files("papers")}
    write_csv(out / STAGE.outputs["table"], VERDICT_COLUMNS, verdicts_across(papers))


STAGE = Stage(
    rule="collect_verdicts",
    topic="solve",
    folder="results",
    # The descriptions make this wait for a broken model, rather than leave it out unsaid.
    inputs={"papers": Some("claims.claims"), "descriptions": Some("describe")},
    outputs={"table": "claims.csv"},
    reported={"table": "Findings"},
    targets=("all", "solve"),
    jobs=jobs,
    run=run,
)

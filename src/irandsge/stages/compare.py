"""The models ranked on common observables, beside the benchmarks."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.analyses.fit.comparison import RANK_COLUMNS, ranking
from irandsge.base.files import read_json, write_csv
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import Planning, Request, Some, Stage


def jobs(planning: Planning) -> Iterator[Request]:
    entered = [
        f"{name}/{x.description.compare}" for name, x in planning.models.items() if x.description.compare
    ]
    remedy = "Give each model that is to be ranked 'compare: SCENARIO'."
    refusal = None if entered else UserError("no model names a scenario to compare", remedy=remedy)
    yield Request(uses={"fits": entered}, refusal=refusal)


def run(job: Job, out: Path) -> None:
    fits = {"/".join(path.parts[-3:-1]): read_json(path) for path in job.files("fits")}
    write_csv(out / STAGE.outputs["table"], RANK_COLUMNS, ranking(fits))


STAGE = Stage(
    rule="rank_models",
    topic="evaluate",
    folder="results",
    # The descriptions make this wait for a broken model, rather than leave it out unsaid.
    inputs={"fits": Some("fit.facts"), "descriptions": Some("describe")},
    outputs={"table": "compare.csv"},
    targets=("compare",),
    on_request=True,
    jobs=jobs,
    run=run,
)

"""Bayes factors between those scenarios of a model that are estimated on the same data."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.analyses.fit.comparison import BAYES_COLUMNS, bayes_factors
from irandsge.base.files import read_json, write_csv
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import MODEL, Planning, Request, Some, Stage


def jobs(planning: Planning) -> Iterator[Request]:
    for name, model in planning.models.items():
        if sum(each.estimated for each in model.scenarios.values()) > 1:
            yield Request({"model": name}, uses={"fits": [name]})


def run(job: Job, out: Path) -> None:
    fits = {path.parent.name: read_json(path) for path in job.files("fits")}
    write_csv(out / STAGE.outputs["table"], BAYES_COLUMNS, bayes_factors(fits))


STAGE = Stage(
    rule="compare_scenarios",
    topic="evaluate",
    subject=MODEL,
    folder=f"results/{MODEL}",
    inputs={"fits": Some("fit.facts")},
    outputs={"table": "bayes_factors.csv"},
    targets=("all", "estimate"),
    jobs=jobs,
    run=run,
)

"""A model's policies compared by welfare, starting from its `paper` scenario."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.analyses.transitions.settings import Welfare
from irandsge.modfile.load import load_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import MODEL, Planning, Request, Some, Stage


def jobs(planning: Planning) -> Iterator[Request]:
    for name, model in planning.models.items():
        if model.description.welfare:
            yield Request({"model": name}, model.description.welfare, {"model": [f"{name}/paper"]})


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.transitions.compute import compare_policies

    compare_policies(load_model(job.file("model")), Welfare(**job.settings)).write_files(out)


STAGE = Stage(
    rule="compare_welfare",
    topic="solve",
    subject=MODEL,
    folder=f"results/{MODEL}",
    inputs={"model": Some("solve.model")},
    outputs={"table": "welfare.csv", "facts": "welfare.json"},
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)

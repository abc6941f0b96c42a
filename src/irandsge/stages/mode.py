"""The posterior's mode, and the proposal that the chains use."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import write_json
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.sampling import PROBLEM, Sampling


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, _ in planning.estimated():
        yield Request(wildcards, Sampling(estimation=model.estimation.for_mode(), seed=planning.config.seed))


def run(job: Job, out: Path) -> None:
    write_json(out / STAGE.outputs["mode"], Sampling(**job.settings).begin(job).find_mode(afresh=job.forced))


STAGE = Stage(
    rule="find_mode",
    topic="estimate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs=PROBLEM,
    outputs={"mode": "posterior/mode.json"},
    may_write=("posterior/chains/run.json",),
    heavy=True,
    priority=10,
    jobs=jobs,
    run=run,
)

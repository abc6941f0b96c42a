"""An estimate beside its benchmarks, with predictive checks."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_json
from irandsge.results.fit import FitResult
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Stage
from irandsge.stages.shared.sampling import PROBLEM


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, _, _ in planning.estimated():
        yield Request(wildcards)


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.fit.compute import judge_fit
    from irandsge.estimate.problem import load_problem
    from irandsge.results.posterior import PosteriorResult

    posterior = PosteriorResult.stored(job.file("posterior").parent)
    judge_fit(load_problem(job.file("model")), posterior, read_json(job.file("benchmarks"))).write_files(out)


STAGE = Stage(
    rule="judge_fit",
    topic="evaluate",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        **PROBLEM,
        "posterior": "posterior.facts",
        "sample": "posterior.sample",
        "benchmarks": "benchmarks.facts",
    },
    outputs={"facts": FitResult.FACTS, **FitResult.table_files()},
    targets=("all", "estimate"),
    heavy=True,
    jobs=jobs,
    run=run,
)

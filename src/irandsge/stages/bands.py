"""Responses and volatilities of a scenario that extends an estimated one, over the draws that it takes."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_csv
from irandsge.base.schema import Strict
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.estimates import Changes, at_draws, read_draws


class Settings(Strict):
    estimated: str
    changes: Changes


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, scenario in planning.scenarios():
        if scenario.posterior_from:
            source = f"{model.name}/{scenario.posterior_from}"
            own = SCENARIO.format_map(wildcards)
            uses = {"calibrated": [source, own], "sample": [source], "horizon": [source]}
            changes = Changes(parameters=scenario.changed, planner=scenario.planner)
            yield Request(wildcards, Settings(estimated=scenario.posterior_from, changes=changes), uses)


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.counterfactual.compute import counterfactual

    settings, name = Settings(**job.settings), job.subject.partition("/")[2]
    estimated = at_draws(job, settings.estimated, settings.estimated, Changes())
    changed = at_draws(job, settings.estimated, name, settings.changes)
    periods = max(int(row["period"]) for row in read_csv(job.file("sample").with_name("irf.csv")))
    try:
        counterfactual(estimated, changed, read_draws(job.file("sample")), periods).write_files(out / "bands")
    except UserError as error:
        raise error.within(job.subject) from None


STAGE = Stage(
    rule="band_counterfactual",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        "calibrated": Some("calibrate.model"),
        "sample": Some("posterior.sample"),
        "horizon": Some("posterior.checksums"),
    },
    outputs={
        "facts": "bands/counterfactual.json",
        "volatilities": "bands/counterfactual.csv",
        "irf": "bands/counterfactual_irf.csv",
    },
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)

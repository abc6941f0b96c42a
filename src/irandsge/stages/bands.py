"""Responses and volatilities of a scenario that extends an estimated one, over the draws that it takes."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.base.files import read_csv
from irandsge.base.schema import Strict
from irandsge.errors import UserError
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.estimates import at_draws, read_draws


class Settings(Strict):
    estimated: str
    changed: tuple[str, ...]
    planner: PlannerSettings | None = None


def jobs(planning: Planning) -> Iterator[Request]:
    for wildcards, model, scenario in planning.scenarios():
        if scenario.posterior_from:
            source = f"{model.name}/{scenario.posterior_from}"
            uses = {
                "calibrated": [source, SCENARIO.format_map(wildcards)],
                "sample": [source],
                "horizon": [source],
            }
            yield Request(
                wildcards,
                Settings(
                    estimated=scenario.posterior_from, changed=scenario.changed, planner=scenario.planner
                ),
                uses,
            )


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.counterfactual.compute import counterfactual

    settings, name = Settings(**job.settings), job.subject.partition("/")[2]
    models = [
        at_draws(job, settings.estimated, settings.estimated),
        at_draws(job, settings.estimated, name, settings.changed, settings.planner),
    ]
    periods = max(int(row["period"]) for row in read_csv(job.file("sample").with_name("irf.csv")))
    try:
        counterfactual(models[0], models[1], read_draws(job.file("sample")), periods).write_files(
            out / "bands"
        )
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

"""A model's resolved description, which the report reads."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from irandsge.base.files import write_json
from irandsge.base.schema import Strict
from irandsge.errors import UserError
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import MODEL, Planning, Request, Stage


class Settings(Strict):
    description: dict[str, Any] = {}
    # A model that cannot be planned fails here with the reason, while the others run.
    error: str = ""


def jobs(planning: Planning) -> Iterator[Request]:
    for name, error in planning.broken.items():
        yield Request({"model": name}, Settings(error=str(error)))
    for model in planning.models.values():
        content, scenarios = model.description.model_dump(mode="json"), model.scenarios
        for name, sweep in content["sweeps"].items():
            sweep["scenarios"] = [each for each in scenarios if scenarios[each].sweep == name]
        content |= {
            "name": model.name,
            "scenarios": {name: scenario.model_dump(mode="json") for name, scenario in scenarios.items()},
            "estimate": [name for name, scenario in scenarios.items() if scenario.estimated],
        }
        yield Request({"model": model.name}, Settings(description=content))


def run(job: Job, out: Path) -> None:
    settings = Settings(**job.settings)
    if settings.error:
        raise UserError(settings.error)
    write_json(out / "description.json", {"format_version": 1, **settings.description})


STAGE = Stage(
    rule="describe_model",
    topic="calibrate",
    subject=MODEL,
    folder=f"results/{MODEL}",
    outputs={"description": "description.json"},
    targets=("all", "estimate", "solve", "report"),
    priority=20,
    jobs=jobs,
    run=run,
)

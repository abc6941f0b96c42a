"""What the stages that use another scenario's estimates share."""

from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.files import read_csv
from irandsge.base.schema import Strict
from irandsge.modfile.load import load_model
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.stages.runtime.job import Job

if TYPE_CHECKING:
    from irandsge.study.at_draws import AtDraws


class Changes(Strict):
    """How a scenario differs from the estimated one whose draws it takes."""

    parameters: tuple[str, ...] = ()
    planner: PlannerSettings | None = None


def read_draws(path: Path) -> list[dict[str, float]]:
    return [{name: float(value) for name, value in row.items()} for row in read_csv(path)]


def at_draws(job: Job, estimated: str, scenario: str, changes: Changes) -> "AtDraws":
    """Return a scenario at the draws of `estimated`. The input `calibrated` has both before any estimate."""
    from irandsge.study.at_draws import AtDraws, own_changes

    files = {path.parents[1].name: path for path in job.files("calibrated")}
    model = load_model(files[scenario])
    return AtDraws(
        model, own_changes(load_model(files[estimated]), model, changes.parameters), changes.planner
    )

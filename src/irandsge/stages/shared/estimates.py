"""What the stages that use another scenario's estimates share."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.files import read_csv
from irandsge.modfile.load import load_model
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.stages.runtime.job import Job

if TYPE_CHECKING:
    from irandsge.study.counterfactual import AtDraws


def read_draws(path: Path) -> list[dict[str, float]]:
    return [{name: float(value) for name, value in row.items()} for row in read_csv(path)]


def at_draws(
    job: Job,
    estimated: str,
    scenario: str,
    changed: Iterable[str] = (),
    planner: PlannerSettings | None = None,
) -> "AtDraws":
    """From the input `calibrated`, which holds both scenarios' models before any estimate."""
    from irandsge.study.counterfactual import AtDraws, own_changes

    files = {path.parents[1].name: path for path in job.files("calibrated")}
    model = load_model(files[scenario])
    return AtDraws(model, own_changes(load_model(files[estimated]), model, set(changed)), planner)

"""The posterior mode, and the proposal that the chains use."""

from pathlib import Path

from irandsge.estimate.mode import write_mode
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.stages.job import Job


def run(job: Job, out: Path) -> None:
    problem = load_problem(Path(job.inputs[0]))
    write_mode(
        problem, EstimationSettings(**job.settings["estimation"]), job.settings["seed"], out / "posterior"
    )

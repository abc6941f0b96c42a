"""Chains to the posterior's tables."""

from pathlib import Path

from irandsge.estimate.posterior import write_posterior
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.files import read_json
from irandsge.solve.run import DEFAULT_PERIODS
from irandsge.stages.chain import sample
from irandsge.stages.job import Job


def run(job: Job, out: Path) -> None:
    model_file, _, mode_file, *receipts = map(Path, job.inputs)
    problem = load_problem(model_file)
    # This returns at once, unless someone has deleted a chain's draws since it ran.
    states = [sample(job, problem, int(receipt.stem), read_json(receipt)["code"]) for receipt in receipts]
    settings = job.settings
    write_posterior(
        problem,
        mode_file,
        states,
        EstimationSettings(**settings["estimation"]),
        settings["seed"],
        out / "posterior",
        {name: tuple(bounds) for name, bounds in settings["plausible"].items()},
        settings["periods"] or DEFAULT_PERIODS,
    )

"""One Markov chain. Its draws sit beside the job's receipt and outlive it, so a rerun resumes them."""

from pathlib import Path

from irandsge._core.files import write_json
from irandsge.estimate.estimation import Estimation
from irandsge.estimate.problem import load_problem
from irandsge.estimate.search.mode import read_mode
from irandsge.estimate.settings import EstimationSettings
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    estimation = estimation_of(job)
    estimation.run_chain(
        read_mode(estimation.folder / "mode.json", estimation.problem), job.settings["chain"]
    )
    receipt = {"format_version": 1, "code": job.code, "draws": job.settings["estimation"]["draws"]}
    write_json(out / job.outputs[0], receipt)


def estimation_of(job: Job) -> Estimation:
    return Estimation(
        load_problem(Path(job.inputs[0])),
        EstimationSettings(**job.settings["estimation"]),
        job.settings["seed"],
        Path(job.folder, "posterior"),
        job.folder.removeprefix("results/"),
    )

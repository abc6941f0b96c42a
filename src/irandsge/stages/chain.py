"""One Markov chain. Its draws sit beside the job's receipt and outlive it, so a rerun resumes them."""

from pathlib import Path

from irandsge.estimate.chains import run_chain
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.files import write_json
from irandsge.stages.job import Job


def run(job: Job, out: Path) -> None:
    chain = job.settings["chain"]
    sample(job, load_problem(Path(job.inputs[0])), chain, job.code)
    receipt = {"format_version": 1, "code": job.code, "draws": job.settings["estimation"]["draws"]}
    write_json(out / job.outputs[0], receipt)


def sample(job: Job, problem: Problem, chain: int, code: str) -> Path:
    """Bring a chain up to the draws asked for, and return the folder that holds it."""
    folder = Path(job.folder, "posterior")
    settings = EstimationSettings(**job.settings["estimation"])
    state = folder / "chains" / str(chain)
    label = job.folder.removeprefix("results/")
    run_chain(problem, folder / "mode.json", settings, job.settings["seed"], chain, state, code, label)
    return state

"""A model's policies compared by welfare, starting from its `paper` scenario."""

from pathlib import Path

from irandsge.modfile.load import load_model
from irandsge.solve.policy.welfare import write_welfare
from irandsge.solve.policy.welfare_settings import Welfare
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    write_welfare(load_model(job.inputs[0]), Welfare(**job.settings), out)

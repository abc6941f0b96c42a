"""What the three stages of an estimation share."""

from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.schema import Strict
from irandsge.estimate.settings import EstimationSettings
from irandsge.stages.runtime.job import Job

if TYPE_CHECKING:
    from irandsge.run.chains import Estimation, Mode

PROBLEM = {"model": "observe.model", "data": "observe.data"}


class Sampling(Strict):
    estimation: EstimationSettings
    seed: int

    def begin(self, job: Job) -> "Estimation":
        from irandsge.estimate.problem import load_problem
        from irandsge.run.chains import Estimation

        problem, folder = load_problem(job.file("model")), Path(job.folder, "posterior")
        return Estimation(problem, self.estimation, self.seed, folder, job.folder.removeprefix("results/"))

    def resume(self, job: Job) -> tuple["Estimation", "Mode"]:
        from irandsge.estimate.mode import read_mode

        estimation = self.begin(job)
        return estimation, read_mode(job.file("mode"), estimation.problem)

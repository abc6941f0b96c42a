"""Chains to the posterior's tables."""

from pathlib import Path

from irandsge.estimate.search.mode import read_mode
from irandsge.estimate.summarise.analysis import write_posterior
from irandsge.solve.stoch_simul import DEFAULT_PERIODS
from irandsge.stages.chain import estimation_of
from irandsge.stages.runtime.job import Job


def run(job: Job, out: Path) -> None:
    estimation = estimation_of(job)
    mode = read_mode(estimation.folder / "mode.json", estimation.problem)
    write_posterior(
        estimation.problem,
        mode,
        # This returns at once, unless someone has deleted a chain's draws since it ran.
        estimation.run_chains(mode),
        estimation.settings,
        estimation.seed,
        out / "posterior",
        {name: tuple(bounds) for name, bounds in job.settings["plausible"].items()},
        job.settings["periods"] or DEFAULT_PERIODS,
    )

"""The default estimation against an ideal random walk at Dynare's speed, and against our other routes.

    python -m benchmarks.estimation [--study FOLDER] [--data FILE] [--only NAME] [--seeds 1 2 3] [--also ...]

We are charged for the search, the checks, tuning, warm-up, storing and testing for convergence. Dynare is
credited with the 0.33 / n effective draws a step of the best random walk on a normal posterior in n
dimensions, and charged only for its likelihood.
"""

import shutil
import tempfile
import tracemalloc
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from arviz_stats.base import array_stats

from benchmarks.posteriors import options_of, posteriors, time_evaluation, timed
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.problem import Problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.summary.diagnostics import load_draws, measure_convergence
from irandsge.estimate.summary.parameters import harmonic_mean, tempered_marginal
from irandsge.run.chains import Estimation

IDEAL_WALK = 0.33


@dataclass(frozen=True)
class Run:
    """`means` are in the sampler's coordinates, where every tail is light."""

    seconds: float
    ess: float
    means: np.ndarray
    errors: np.ndarray
    text: str

    def beside(self, other: "Run") -> str:
        gaps = (self.means - other.means) / np.hypot(self.errors, other.errors)
        spread = f"root mean square {np.sqrt((gaps**2).mean()):.2f}, largest {np.abs(gaps).max():.1f}"
        return f"{self.text}\n        means less the default's, in simulation errors: {spread}"


def estimate(problem: Problem, seed: int, folder: Path, **settings: Any) -> Run:
    steps, space = Estimation(problem, EstimationSettings(**settings), seed, folder), Coordinates(problem)
    mode, searching = timed(steps.find_mode)
    (stores, used), sampling = timed(lambda: steps.run_chains(mode))
    draws = load_draws(space, stores, used.draws)
    worst = measure_convergence(draws.theta)
    marginal = harmonic_mean(space, draws.z, draws.log_density, np.random.default_rng(seed))
    text = (
        f"ESS {worst.ess_bulk.min():.0f} and R-hat {worst.r_hat.max():.3f} from 4 x {used.draws:,} draws "
        f"in {searching:.1f} + {sampling:.1f} s; log marginal {marginal:.2f}"
    )
    if tempered := tempered_marginal(stores):
        text += f", by tempering {tempered[0]:.2f} with error {tempered[1]:.2f}"
    errors = np.array([array_stats.mcse(each, method="mean") for each in np.moveaxis(draws.z, -1, 0)])
    return Run(searching + sampling, worst.ess_bulk.min(), draws.z.mean(axis=(0, 1)), errors, text)


def updating(problem: Problem, fresh: Run, seed: int, folder: Path) -> str:
    """The last quarter is appended to a finished posterior."""
    estimate(problem.with_data(problem.data[:-1], problem.periods[:-1]), seed + 100, folder)
    updated = estimate(problem, seed + 100, folder, update=True)
    return f"{fresh.seconds / updated.seconds:.1f} times as fast; {updated.beside(fresh)}"


def longer_chain(problem: Problem, seed: int, folder: Path) -> str:
    """The cost of a draw varies, so the short time is the mean of ten chains."""

    def cost(draws: int, chains: int) -> tuple[float, int]:
        steps = Estimation(problem, EstimationSettings(draws=draws, warmup=0), seed, folder)
        mode = steps.find_mode()
        tracemalloc.start()
        seconds = timed(lambda: [steps.run_chain(mode, chain + 1) for chain in range(chains)])[1]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        shutil.rmtree(folder / "chains/1")
        return seconds / chains, peak

    short, long = cost(3000, 10), cost(30_000, 1)
    return f"{long[0] / short[0]:.1f} times the time, and {long[1] / short[1]:.1f} times the memory allocated"


def main(folder: Path) -> None:
    parser = options_of(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--also", nargs="+", choices=["independence", "smc", "update", "longer"], default=[])
    options = parser.parse_args()
    for name, problem in posteriors(options, folder):
        evaluation = time_evaluation(problem)
        ideal = IDEAL_WALK / len(problem.names) / evaluation.dynare
        print(f"{name}: {evaluation}; the ideal walk's ESS is {ideal:.2f} a second", flush=True)
        for seed in options.seeds:
            run = estimate(problem, seed, Path(tempfile.mkdtemp(dir=folder)))
            print(f"    seed {seed}: {run.ess / run.seconds / ideal:.0f} times that; {run.text}", flush=True)
        for route in options.also:
            place = Path(tempfile.mkdtemp(dir=folder))
            if route == "update":
                outcome = updating(problem, run, seed, place)
            elif route == "longer":
                outcome = longer_chain(problem, seed, place)
            else:
                other = estimate(problem, seed + 200, place, sampler=route)
                outcome = f"{other.ess / other.seconds / ideal:.0f} times the ideal walk; {other.beside(run)}"
            print(f"    {route}: {outcome}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))

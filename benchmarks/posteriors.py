"""The posteriors that the estimation benchmarks time, and what Dynare takes for one likelihood of each."""

import argparse
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from irandsge.estimate.problem import Problem, load_problem
from tests.estimate.cases import prior_draws, problem_from_text, write_data
from tests.estimate.dynare import hand_over, is_installed, octave_points, run_octave

ROOT = Path(__file__).parents[1]
MEDIUM_SCALE = ROOT / "benchmarks/models/medium_scale.mod"
T = TypeVar("T")


def options_of(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--study", type=Path, default=ROOT, help="where `make fetch` has run")
    parser.add_argument("--data", type=Path, help="for medium_scale: a table of its seven observables")
    parser.add_argument("--only", choices=["core", "medium_scale"])
    return parser


def posteriors(options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, Problem]]:
    if options.only != "core" and options.data:
        shutil.copy(options.data, folder / "simulated.csv")  # the name that the model file reads
        yield f"medium_scale, {options.data.name}", load_problem(Path(shutil.copy(MEDIUM_SCALE, folder)))
    elif options.only != "core":
        yield "medium_scale, simulated data", simulated(MEDIUM_SCALE.read_text(), 7, 230, folder)
    if options.only != "medium_scale":
        path = options.study / "results/core/constant/inputs/estimation.mod"
        if not path.exists() or "obs_dollar" not in (core := load_problem(path)).observables:
            sys.exit(f"core needs its quarterly data: in {options.study}, run `make fetch` and make {path}.")
        yield "core, fetched data, constant volatility", core


def simulated(text: str, series: int, periods: int, folder: Path) -> Problem:
    """A model that reads `simulated.csv`, on data drawn at its calibration."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    blank = problem_from_text(folder, text, np.zeros((periods, series)))
    data = blank.likelihood.simulate_forward(blank.calibrated, periods, np.random.default_rng(1))
    write_data(folder / "simulated.csv", blank, data)
    return load_problem(blank.model.path)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def points_near_calibration(problem: Problem, count: int) -> np.ndarray:
    """The file's values, each moved a tenth of the way towards a draw from the prior."""
    centre = np.where(np.isnan(problem.calibrated), problem.initial, problem.calibrated)
    return centre + 0.1 * (prior_draws(problem, count, seed=1, central=0.8) - centre)


def seconds_each(evaluate: Callable[[np.ndarray], object], points: np.ndarray, rounds: int = 7) -> float:
    evaluate(points[0])
    repeats = max(1, int(0.1 / timed(lambda: list(map(evaluate, points)))[1]))
    many = np.tile(points, (repeats, 1))
    return float(np.median([timed(lambda: list(map(evaluate, many)))[1] for _ in range(rounds)])) / len(many)


@dataclass(frozen=True)
class Evaluation:
    """CPU seconds a likelihood. Dynare's is the better of its two filters."""

    ours: float
    dynare: float
    gap: float

    def __str__(self) -> str:
        times = f"irandsge {self.ours * 1e3:.3f} ms, Dynare {self.dynare * 1e3:.1f} ms"
        return f"{times}, ratio {self.dynare / self.ours:.1f}; largest difference {self.gap:.0e}"


def time_evaluation(problem: Problem, count: int = 10, rounds: int = 7) -> Evaluation:
    if not is_installed():
        sys.exit("This needs Dynare and Octave: apt-get install --no-install-recommends dynare octave")
    points = points_near_calibration(problem, count)
    before = seconds_each(problem.log_posterior, points, rounds)
    theirs, values = _in_dynare(problem, points, rounds, "")
    if not np.isnan(problem.data).any():
        theirs = min(theirs, _in_dynare(problem, points, rounds, "p.options.fast_kalman_filter = true;")[0])
    gap = float(np.abs(values - [problem.log_likelihood(theta) for theta in points]).max())
    if not gap < 1e-3:
        sys.exit(f"The two log-likelihoods differ by {gap:g}, so their times cannot be compared.")
    return Evaluation((before + seconds_each(problem.log_posterior, points, rounds)) / 2, theirs, gap)


def _in_dynare(problem: Problem, points: np.ndarray, rounds: int, options: str) -> tuple[float, np.ndarray]:
    with tempfile.TemporaryDirectory() as scratch:
        mod = Path(shutil.copy(problem.model.path, Path(scratch) / "timed.mod"))
        hand_over(mod, problem.model.path.parent / problem.options.datafile, problem.observables)
        script = f"""
dynare timed nograph nolog
global prepared
p = prepared; points = {octave_points(problem, points)};
{options}
for i = 1:columns(points), values(i) = densities(points(:, i)); end
for repetition = 1:{rounds}
  started = cputime;
  for x = points
    dsge_likelihood(x, p.data, p.info, p.options, M_, estim_params_, bayestopt_, p.bounds, oo_);
  end
  rounds(repetition) = (cputime - started) / columns(points);
end
keep('rounds', rounds); keep('values', values);
"""
        kept = run_octave(scratch, script)
    return float(np.median(kept["rounds"])), kept["values"]

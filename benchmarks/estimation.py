"""Time the likelihood and the sampler against Dynare, on the same model, data and parameters, in one run.

    python -m benchmarks.estimation [--likelihood-only]

Both programs get one thread, and times are CPU times. The mixed-frequency problem is the workflow's own, from
results/defence/data/inputs; before `make` has run, simulated data of the same shape stand in. The exit
code is 1 if a ratio misses its target.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.effective_draws import measure_draws_scaling, measure_ess
from irandsge.estimate.problem import Problem, load_problem
from tests.estimate.cases import prior_draws
from tests.estimate.defence import simulated_problem
from tests.estimate.dynare import hand_over, is_installed, octave_points, run_octave

INPUTS = Path(__file__).parents[1] / "results" / "defence" / "data" / "inputs"
POINTS = 10
ROUNDS = 7


def points_near_calibration(problem: Problem) -> np.ndarray:
    """The paper's posterior means, each moved a tenth of the way towards a draw from the prior."""
    centre = np.where(np.isnan(problem.calibrated), problem.initial, problem.calibrated)
    return centre + 0.1 * (prior_draws(problem, POINTS, seed=1, central=0.8) - centre)


def our_seconds(problem: Problem, points: np.ndarray) -> float:
    problem.log_posterior(points[0])
    many, rounds = np.tile(points, (30, 1)), []
    for _ in range(ROUNDS):
        started = time.process_time()
        for theta in many:
            problem.log_posterior(theta)
        rounds.append((time.process_time() - started) / len(many))
    return float(np.median(rounds))


def dynare_seconds(problem: Problem, points: np.ndarray, options: str = "") -> tuple[float, np.ndarray]:
    """(seconds a call of dsge_likelihood, log-likelihoods), with Dynare's defaults but for `options`."""
    with tempfile.TemporaryDirectory() as scratch:
        mod = Path(shutil.copy(problem.model.path, Path(scratch) / "timed.mod"))
        hand_over(mod, problem.model.path.parent / problem.options.datafile, problem.observables)
        script = f"""
dynare timed nograph nolog
global prepared
{options}
p = prepared; points = {octave_points(problem, points)};
for i = 1:columns(points), values(i) = densities(points(:, i)); end
for repetition = 1:{ROUNDS}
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


def report(measure: str, detail: str, ratio: float, target: float, at_most: bool = False) -> bool:
    met = ratio <= target if at_most else ratio >= target
    bound = f"{'at most' if at_most else 'at least'} {target:g}"
    print(
        f"{measure}\n    {detail}\n    ratio {ratio:.1f}, target {bound}: {'met' if met else 'MISSED'}",
        flush=True,
    )
    return met


def compare(measure: str, problem: Problem, target: float) -> tuple[bool, float]:
    """(whether the target is met, Dynare's seconds an evaluation)."""
    points = points_near_calibration(problem)
    before = our_seconds(problem, points)
    theirs, values = dynare_seconds(problem, points)
    ours = (before + our_seconds(problem, points)) / 2
    gap = np.abs(values - [problem.log_likelihood(theta) for theta in points]).max()
    if not gap < 1e-3:
        sys.exit(f"{measure}: the two log-likelihoods differ by {gap:g}, so their times cannot be compared.")
    detail = f"ours {ours * 1e3:.3f} ms, Dynare {theirs * 1e3:.1f} ms, largest difference {gap:.0e}"
    if not np.isnan(problem.data).any():
        fast, _ = dynare_seconds(problem, points, "prepared.options.fast_kalman_filter = true;")
        detail += f"; Dynare with fast_kalman_filter {fast * 1e3:.1f} ms"
    periods, series = problem.data.shape
    return report(f"{measure} ({series} series, {periods} quarters)", detail, theirs / ours, target), theirs


def sample_length(kind: str, periods: int, folder: Path) -> bool:
    long = simulated_problem(kind, 10 * periods, folder)
    points = points_near_calibration(long)
    times = [our_seconds(each, points) for each in (long.with_data(long.data[:periods]), long)]
    detail = f"{times[0] * 1e3:.3f} ms for {periods} quarters, {times[1] * 1e3:.3f} ms for {10 * periods}"
    return report(
        f"Ten times the sample length, {kind} (simulated)", detail, times[1] / times[0], 12, at_most=True
    )


def sampling(problem: Problem, dynare: float) -> list[bool]:
    files = problem.model.path, problem.model.path.parent / problem.options.datafile
    ess = measure_ess(*files, dynare)
    results = [report("Smallest bulk ESS a CPU second", ess["detail"], ess["ratio"], 100)]
    long = measure_draws_scaling(*files)
    results.append(report("Ten times the draws", long["detail"], long["ratio"], 12, at_most=True))
    memory = long["peak_megabytes"]
    return [
        *results,
        report("Memory of a chain, over 1 GB", f"{memory:.0f} MB", memory / 1000, 1, at_most=True),
    ]


def main(folder: Path) -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--likelihood-only", action="store_true", help="leave out the samplers")
    arguments = parser.parse_args()
    if not is_installed():
        sys.exit(
            "This benchmark needs Dynare and Octave: apt-get install --no-install-recommends dynare octave"
        )
    real = (INPUTS / "estimation.mod").exists()
    mixed = load_problem(INPUTS / "estimation.mod") if real else simulated_problem("mixed", 132, folder)
    met, dynare = compare(f"Likelihood, mixed frequency, {'real' if real else 'simulated'} data", mixed, 30)
    results = [met]
    with tempfile.TemporaryDirectory() as scratch:
        complete = simulated_problem("complete", 230, Path(scratch))
        results.append(compare("Likelihood, complete simulated data", complete, 50)[0])
        results += [sample_length("mixed", 132, Path(scratch)), sample_length("complete", 230, Path(scratch))]
    if not arguments.likelihood_only:
        results += sampling(mixed, dynare)
    return all(results)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(0 if main(Path(name)) else 1)

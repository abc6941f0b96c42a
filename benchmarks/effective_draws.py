"""Effective draws per CPU second against Dynare's random walk, and the cost of ten times the draws.

Dynare would need over an hour for a chain long enough to measure its effective sample size. So its
algorithm (normal steps in the parameters, scaled by the inverse Hessian at the mode) runs here on our
likelihood, and each draw is charged what one likelihood costs in Dynare. A short chain in Dynare itself,
from the same mode and Hessian, checks that the two accept equally often. Dynare is not charged for its
mode search, for tuning mh_jscale or for burn-in; we are charged for everything.

On a posterior with several peaks that walk hardly mixes, and a ratio to it would be huge and mostly noise.
So Dynare is credited with at least what the best random walk achieves on a normal posterior.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from irandsge._core.files import write_json
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.proposal import Proposal
from irandsge.estimate.sample.samplers import Sampler
from irandsge.estimate.search.mode import mode_of, search
from irandsge.estimate.search.peaks import Mode, find_mode, find_peaks
from irandsge.estimate.settings import EstimationSettings, SamplerName
from irandsge.estimate.summarise.diagnostics import measure_convergence
from tests.estimate.dynare import dynare_order, hand_over, run_octave

WALK_DRAWS = 100_000
DYNARE_DRAWS = 800
SHORT_CHAIN = 6000
# Effective draws a draw, times the dimension, of the best-tuned random walk on a normal density.
IDEAL_WALK = 0.33

CHAIN_JOB = """
import json, sys, time
from pathlib import Path
from irandsge.api.estimation_steps import Estimation
from irandsge._core.files import read_json
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
mod, data, folder, draws, chains = *map(Path, sys.argv[1:4]), *map(int, sys.argv[4:])
problem = load_problem(mod, data)
problem.log_posterior(problem.initial)
settings, started = EstimationSettings(draws=draws, warmup=0), time.process_time()
for chain in range(1, chains + 1):
    estimation = Estimation(problem, settings, 1, folder / f"{draws}-{chain}")
    estimation.run_chain(read_json(folder / "mode.json"), chain)
# getrusage would start from the parent's peak.
peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
print(json.dumps([(time.process_time() - started) / chains, peak]))
"""


def measure_ess(mod: Path, data: Path, dynare_seconds_per_evaluation: float) -> dict[str, Any]:
    """`ratio` is the default run's smallest bulk ESS per CPU second over Dynare's; `detail` has the parts."""
    problem, settings = load_problem(mod, data), EstimationSettings()
    problem.log_posterior(problem.initial)
    space = Coordinates(problem)
    found, preparing = timed(lambda: search(problem, settings, seed=1))

    def chains(name: SamplerName, count: int, draws: int) -> tuple[float, float]:
        proposal = Proposal.from_json(found["proposal"])
        samplers = [Sampler(space, proposal, name, settings.warmup, 1, n + 1) for n in range(count)]
        sampled, seconds = timed(lambda: np.array([each.sample(draws) for each in samplers]))
        return smallest_ess(sampled), seconds

    ess, seconds = chains("independence", settings.chains, settings.draws)
    walk_ess, walk_seconds = chains("random_walk", 2, WALK_DRAWS // 4)

    rng = np.random.default_rng(1)
    mode = find_mode(space, find_peaks(space, settings.starts, rng), rng)
    scale = tuned_scale(problem, mode, rng)
    draws, evaluated = plain_random_walk(problem, mode, scale, WALK_DRAWS, rng)
    their_ess = smallest_ess(draws.reshape(2, -1, space.size))
    theirs = their_ess / (evaluated * dynare_seconds_per_evaluation)
    in_dynare = acceptance_in_dynare(problem, data, mode, scale)
    if abs(in_dynare - acceptance(draws)) > 0.1:
        sys.exit(f"Dynare accepts {in_dynare:.0%} and its stand-in {acceptance(draws):.0%}: they differ.")
    ours = ess / (preparing + seconds)
    ideal = IDEAL_WALK / space.size / dynare_seconds_per_evaluation
    return {
        "ratio": ours / max(theirs, ideal),
        "detail": (
            f"ours: ESS {ess:.0f} from {settings.chains * settings.draws:,} draws in {seconds:.1f} s, after "
            f"{preparing:.1f} s of search and tuning: {ours:.0f} a second; "
            f"our random walk: ESS {walk_ess:.0f} from {WALK_DRAWS // 2:,} draws in {walk_seconds:.1f} s; "
            f"Dynare's random walk: ESS {their_ess:.0f} from {WALK_DRAWS:,} draws: {theirs:.3f} a second "
            f"(mh_jscale {scale:.2f}, {acceptance(draws):.0%} accepted, {in_dynare:.0%} in Dynare itself); "
            f"an ideal random walk at Dynare's speed: {ideal:.2f} a second"
        ),
    }


def measure_draws_scaling(mod: Path, data: Path) -> dict[str, Any]:
    """`ratio` of CPU times and `peak_megabytes`, for chain jobs in processes of their own.

    The cost of a draw varies, so the short time is the mean of ten chains.
    """
    with tempfile.TemporaryDirectory() as scratch:
        write_json(Path(scratch, "mode.json"), mode_of(load_problem(mod, data), EstimationSettings(), 1))
        command = [sys.executable, "-c", CHAIN_JOB, mod, data, scratch]
        (short, short_peak), (long, peak) = (
            json.loads(subprocess.check_output([*command, str(draws), str(chains)]))
            for draws, chains in ((SHORT_CHAIN, 10), (10 * SHORT_CHAIN, 1))
        )
    detail = (
        f"{short:.1f} s and {short_peak:.0f} MB for {SHORT_CHAIN:,} draws, "
        f"{long:.1f} s and {peak:.0f} MB for {10 * SHORT_CHAIN:,}"
    )
    return {"ratio": long / short, "peak_megabytes": peak, "detail": detail}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def smallest_ess(draws: np.ndarray) -> float:
    return float(measure_convergence(draws).ess_bulk.min())


def acceptance(draws: np.ndarray) -> float:
    return float((np.diff(draws[:, 0]) != 0).mean())


def plain_random_walk(
    problem: Problem, mode: Mode, scale: float, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, int]:
    """The draws, and how many needed a likelihood: a step out of bounds costs Dynare nothing."""
    root = scale * np.linalg.cholesky(mode.curvature.covariance)
    point, height, evaluated = mode.theta, mode.log_posterior, 0
    draws = np.empty((count, len(point)))
    for row in draws:
        candidate = point + root @ rng.standard_normal(len(point))
        evaluated += problem.log_prior(candidate) > -np.inf
        value = problem.log_posterior(candidate)
        if value - height > -rng.standard_exponential():
            point, height = candidate, value
        row[:] = point
    return draws, evaluated


def tuned_scale(problem: Problem, mode: Mode, rng: np.random.Generator) -> float:
    """The mh_jscale that accepts about a quarter of the steps."""
    scale = 2.38 / np.sqrt(len(mode.theta))
    for _ in range(4):
        scale *= np.exp(2 * (acceptance(plain_random_walk(problem, mode, scale, 2000, rng)[0]) - 0.25))
    return float(scale)


def acceptance_in_dynare(problem: Problem, data: Path, mode: Mode, scale: float) -> float:
    order = dynare_order(problem)
    options = (
        f"mode_compute=0, mode_file=start, mh_replic={DYNARE_DRAWS}, mh_nblocks=1, mh_jscale={scale}, "
        "nodiagnostic, plot_priors=0, "
    )
    with tempfile.TemporaryDirectory() as scratch:
        mod = Path(scratch) / "walk.mod"
        text = problem.model.path.read_text(encoding="utf-8")
        mod.write_text(re.sub(r"(?m)^estimation\(", f"estimation({options}", text), encoding="utf-8")
        hand_over(mod, data, problem.observables)
        start = {"xparam1": mode.theta[order], "hh": mode.curvature.precision[np.ix_(order, order)]}
        savemat(Path(scratch) / "start.mat", start, oned_as="column")
        script = "dynare walk nograph nolog\nkeep('draws', load('walk/metropolis/walk_mh1_blck1.mat').x2');\n"
        return acceptance(run_octave(scratch, script, prepare_only=False)["draws"].reshape(-1, len(order)))

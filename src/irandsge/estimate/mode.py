"""The first step of an estimation: checks, the mode, and the proposal that all chains share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import chdtri, logsumexp, softmax
from threadpoolctl import threadpool_limits

from irandsge.base.files import read_json
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.checks import check_problem, refuse_singular
from irandsge.estimate.coordinates import Array, Coordinates, Target
from irandsge.estimate.identity import problem_key
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.tuning import Tuned, tune_dynamics, tune_proposal
from irandsge.estimate.search.peaks import Mode, Peak, curvature_at, find_mode, find_peaks
from irandsge.estimate.settings import EstimationSettings, SamplerName

FORMAT_VERSION = 1
# A second peak is worth a warning when Laplace's approximation gives it this share of the mass,
# or when the mode is on it.
RIVAL_SHARE = 0.01
# Reweighted draws stand for a posterior only if they miss less than this share of it.
UNSEEN_SHARE = 0.02
_WITHOUT_GRADIENT = ("independence", "random_walk")
_SEARCH_NOTICES = ("mode_at_edge", "hessian_repaired", "several_modes")


def mode_of(
    problem: Problem, settings: EstimationSettings, seed: int, result: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The content of mode.json. With the result `result` of an earlier search, only the checks are redone.

    Stochastic singularity is refused before any search.
    """
    if not problem.names:
        raise UserError(
            "There is nothing to estimate",
            file=problem.model.path,
            remedy="List parameters and their priors in an estimated_params block.",
        )
    with threadpool_limits(1):
        refuse_singular(problem)
        try:
            result = result or search(problem, settings, seed)
        except UserError as error:
            failure = problem.failure(problem.initial)
            cause = f"{error.cause}. At the initial values: {failure}" if failure else error.cause
            raise UserError(cause, file=problem.model.path, remedy=error.remedy) from error
        checks = check_problem(problem, np.array(list(result["mode"].values())))
    of_search = [entry for entry in result["notices"] if entry["code"] in _SEARCH_NOTICES]
    heading = {"format_version": FORMAT_VERSION, "problem": problem_key(problem)}
    notices = [*problem.notices, *checks, *of_search]
    return heading | result | heading | {"notices": notices, "search": search_settings(settings, seed)}


def search_settings(settings: EstimationSettings, seed: int) -> dict[str, int]:
    """All that a search depends on, apart from the problem."""
    return {"seed": seed, "starts": settings.starts, "tuning": settings.tuning}


def search(target: Target, settings: EstimationSettings, seed: int) -> dict[str, Any]:
    """The content of mode.json, apart from the checks."""
    space = Coordinates(target)
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0,)))
    peaks = find_peaks(space, settings.starts, rng)
    mode = find_mode(space, peaks, rng)
    searching = space.evaluations
    tuned = tune(space, peaks, settings.sampler, settings.tuning, rng)
    return _describe(space, mode, peaks) | {
        "evaluations": {"search": searching, "tuning": space.evaluations - searching},
        "tuned_for": settings.sampler,
        "tuning_efficiency": tuned.efficiency,
        "proposal": tuned.proposal.to_json(),
    }


def follow(target: Target, earlier: dict[str, Any], starts: int, seed: int) -> dict[str, Any]:
    """The result of the search `earlier`, with its peaks and `starts` more climbed on the target's data."""
    space = Coordinates(target)
    result = _climbed_again(space, _peak_points(space, earlier), starts, seed)
    return earlier | result | {"evaluations": {"search": space.evaluations, "tuning": 0}, "updated": True}


def has_unseen_peak(
    space: Coordinates, before: Mapping[str, Any], after: Mapping[str, Any], points: Array, log_ratio: float
) -> bool:
    """Whether new data have moved mass to a peak that the earlier draws `points` never visited.

    Weights cannot show that. `before` and `after` are the searches on each data, and `log_ratio` is the gain
    in the log marginal likelihood that the weights find. The peaks' own gain exceeds it by the unseen mass.
    """
    then, now = (np.array([peak["log_mass"] for peak in mode["peaks"]]) for mode in (before, after))
    if logsumexp(now) - logsumexp(then) - log_ratio < UNSEEN_SHARE:
        return False
    unseen = 0.0
    for point, share in zip(_peak_points(space, after), softmax(now), strict=True):
        gaps = points - point
        nearest = ((gaps @ curvature_at(space, point).precision) * gaps).sum(axis=1).min()
        unseen += share * (nearest > chdtri(space.size, 0.001))
    return bool(unseen > UNSEEN_SHARE)


def climbed_from(space: Coordinates, mode: Mapping[str, Any], point: Array, seed: int) -> dict[str, Any]:
    """The content `mode` of mode.json, with the summit above the higher `point` as the mode."""
    result = _climbed_again(space, [point, *_peak_points(space, mode)], 0, seed, above=point)
    checks = [entry for entry in mode["notices"] if entry["code"] not in _SEARCH_NOTICES]
    return {**mode, **result, "notices": [*checks, *result["notices"]]}


def _climbed_again(
    space: Coordinates, points: list[Array], starts: int, seed: int, above: Array | None = None
) -> dict[str, Any]:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0,)))
    peaks = find_peaks(space, starts, rng, points)
    return _describe(space, find_mode(space, peaks, rng, above), peaks)


def _peak_points(space: Coordinates, mode: Mapping[str, Any]) -> list[Array]:
    return [space.locate(np.array(list(peak["at"].values()))) for peak in mode["peaks"]]


def tune(
    space: Coordinates, peaks: list[Peak], sampler: SamplerName, budget: int, rng: np.random.Generator
) -> Tuned:
    """The proposal for `sampler`: Hamiltonian Monte Carlo if that is allowed and there is a gradient."""
    if sampler not in _WITHOUT_GRADIENT and np.isfinite(space.with_gradient(peaks[0].point)[1]).all():
        return tune_dynamics(space, peaks, budget, rng)
    if sampler == "hamiltonian":
        raise UserError(
            "The hamiltonian sampler needs exact derivatives. There are none with a unit root, an estimated "
            "trend, restricted priors, a steady state in MATLAB, or a steady state that is not unique",
            remedy="Leave `sampler` at auto.",
        )
    return tune_proposal(space, peaks, budget, rng)


def can_reuse_search(mode: dict[str, Any], settings: EstimationSettings) -> bool:
    """Whether a stored search can stand for a new one. Under `auto`, version 0.1.0's can."""
    sampler, tuned_for = settings.sampler, mode.get("tuned_for")
    if mode.get("updated") and not settings.update:
        return False
    if "dynamics" in mode["proposal"]:
        return sampler not in _WITHOUT_GRADIENT
    if sampler in _WITHOUT_GRADIENT or (sampler == "auto" and tuned_for is None):
        return True
    return sampler != "hamiltonian" and tuned_for in ("auto", "smc")


def _describe(space: Coordinates, mode: Mode, peaks: list[Peak]) -> dict[str, Any]:
    names = list(space.target.names)
    return {
        "mode": dict(zip(names, mode.theta.tolist(), strict=True)),
        "sd": dict(zip(names, np.sqrt(np.diag(mode.curvature.covariance)).tolist(), strict=True)),
        "log_posterior": mode.log_posterior,
        "log_marginal_laplace": mode.curvature.log_mass(mode.log_posterior),
        "hessian_repaired": bool(mode.curvature.repaired),
        "notices": _notices(names, mode, peaks),
        "peaks": [
            {
                "starts": peak.starts,
                "log_mass": peak.log_mass,
                "at": dict(zip(names, space.parameters(peak.point).tolist(), strict=True)),
            }
            for peak in peaks
        ],
    }


def read_mode(path: Path, problem: Problem) -> dict[str, Any]:
    """The content of a mode.json that was written for this very problem."""
    again = "Delete it and run the estimation again."
    try:
        content = read_json(path)
        version, written_for = content["format_version"], content.get("problem")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise UserError("The mode file is missing or damaged", file=path, remedy=again) from error
    if version > FORMAT_VERSION:
        raise UserError("A newer version of irandsge wrote this file", file=path, remedy="Upgrade irandsge.")
    if written_for != problem_key(problem):
        raise UserError("This mode belongs to another model or to other data", file=path, remedy=again)
    return dict(content)


def _notices(names: list[str], mode: Mode, peaks: list[Peak]) -> list[Notice]:
    notices = []
    if mode.curvature.at_edge:
        notices.append(
            notice(
                "mode_at_edge",
                "The mode lies on a bound or on the edge of the region with a stable solution, in "
                "{parameters}. The Laplace value ignores the edge; prefer the modified harmonic mean.",
                parameters=", ".join(names[index] for index in mode.curvature.at_edge),
            )
        )
    if mode.curvature.repaired:
        notices.append(
            notice(
                "hessian_repaired",
                "The Hessian at the mode was not positive definite in {parameters}, and was repaired with "
                "the prior's curvature. The draws remain valid; the Laplace value is only rough.",
                parameters=", ".join(names[index] for index in mode.curvature.repaired),
            )
        )
    least = peaks[0].log_mass + np.log(RIVAL_SHARE)
    rivals = [peak for peak in peaks[1:] if peak.log_mass > least or peak is mode.peak]
    if rivals:
        gaps = np.max([np.abs(peak.point - peaks[0].point) for peak in rivals], axis=0)
        notices.append(
            notice(
                "several_modes",
                "The posterior has {count} peaks, which differ most in {parameters}. The mode and the "
                "Laplace value describe one of them, and a posterior mean may lie between them.",
                count=len(rivals) + 1,
                parameters=", ".join(names[index] for index in np.flatnonzero(gaps > gaps.max() / 2)),
            )
        )
    return notices

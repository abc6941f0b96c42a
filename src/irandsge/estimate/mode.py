"""The first step of an estimation: checks, the mode, and the proposal that all chains share."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.errors import UserError
from irandsge.estimate.checks import check_problem, refuse_singular
from irandsge.estimate.coordinates import Coordinates, Target
from irandsge.estimate.peaks import Mode, Peak, find_mode, find_peaks
from irandsge.estimate.problem import Problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.tuning import tune_proposal
from irandsge.files import read_json, write_json
from irandsge.modfile.write import write_model
from irandsge.notices import Notice, notice

FORMAT_VERSION = 1
# A second peak is worth a warning when Laplace's approximation gives it this share of the mass,
# or when the mode is on it.
RIVAL_SHARE = 0.01


def write_mode(problem: Problem, settings: EstimationSettings, seed: int, out: Path) -> None:
    """Write `out/mode.json`. Stochastic singularity is refused before any search."""
    if not problem.names:
        raise UserError(
            "There is nothing to estimate",
            file=problem.model.path,
            remedy="List parameters and their priors in an estimated_params block.",
        )
    with threadpool_limits(1):
        refuse_singular(problem)
        try:
            found = search(problem, settings, seed)
        except UserError as error:
            failure = problem.failure(problem.initial)
            cause = f"{error.cause}. At the initial values: {failure}" if failure else error.cause
            raise UserError(cause, file=problem.model.path, remedy=error.remedy) from error
        checks = check_problem(problem, np.array(list(found["mode"].values())))
    found["notices"] = [*problem.notices, *checks, *found["notices"]]
    write_json(
        out / "mode.json", {"format_version": FORMAT_VERSION, "problem": problem_key(problem), **found}
    )


def search(target: Target, settings: EstimationSettings, seed: int) -> dict[str, Any]:
    """The content of mode.json, apart from the checks."""
    space = Coordinates(target)
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0,)))
    peaks = find_peaks(space, settings.starts, rng)
    mode = find_mode(space, peaks, rng)
    searching = space.evaluations
    tuned = tune_proposal(space, peaks, settings.tuning, rng)
    names = list(target.names)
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
        "evaluations": {"search": searching, "tuning": space.evaluations - searching},
        "tuning_efficiency": tuned.efficiency,
        "proposal": tuned.proposal.to_json(),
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


def problem_key(problem: Problem) -> str:
    """A hash of what decides the posterior. The file's mh_replic does not, so raising it extends chains."""
    text = write_model(replace(problem.model, command=None))
    return digest(text, repr(replace(problem.options, datafile=None)), problem.data.tolist())


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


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

"""Local identification: parameters, or combinations, that leave the distribution of the data unchanged.

The data are normal, so their means and covariances hold all that they can tell (Iskrev, 2010). Only
covariances between cells that are really observed count: an annual series has none at a lag of one quarter.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.sparse.csgraph import connected_components

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.estimate.statespace.system import StateSpace

_LAGS = 40
_STEP = 1e-4
# Moving parameters by their own size changes no mean or covariance by more than this, in the data's units of
# standard deviation.
_NO_EFFECT = 1e-6


def _observed_pairs(data: np.ndarray) -> np.ndarray:
    """[lag, i, j]: whether series i is ever seen `lag` periods after series j."""
    present = (~np.isnan(data)).astype(float)
    return np.array(
        [present[lag:].T @ present[: len(data) - lag] > 0 for lag in range(min(_LAGS, len(data)))]
    )


def _autocovariances(system: StateSpace, lags: int) -> np.ndarray:
    cross = system.typical_covariance()[:, system.observed]
    result = np.empty((lags, len(system.observed), len(system.observed)))
    for lag in range(lags):
        result[lag] = cross[system.observed]
        cross = system.transition @ cross
    result[0] += system.error_covariance
    return result


def _sensitivities(problem: Problem, theta: np.ndarray) -> np.ndarray:
    """[moments, parameters]: each standardised moment's change when a parameter moves by its own size."""
    pairs = _observed_pairs(problem.data)
    deviations = np.sqrt(_autocovariances(problem.state_space(theta), 1)[0].diagonal())

    def moments(i: int, change: float) -> np.ndarray:
        system = problem.state_space(theta + change * (np.arange(len(theta)) == i))
        covariances = _autocovariances(system, len(pairs)) / np.outer(deviations, deviations)
        return np.concatenate([system.mean / deviations, system.slopes / deviations, covariances[pairs]])

    columns = []
    for i, prior in enumerate(problem.priors):
        size = max(abs(theta[i]), prior.sd if np.isfinite(prior.sd) else 0) or 1.0
        # Near a limit, such as a persistence of 1, moments bend on the scale of the distance to it.
        step = _STEP * min(size, max(min(theta[i] - prior.lower, prior.upper - theta[i]), 1e-3 * size))
        columns.append(_slope(partial(moments, i), step) * size)
    return np.column_stack(columns)


def _slope(function: Callable[[float], np.ndarray], step: float) -> np.ndarray:
    """The derivative at zero, to second order. Beside values with no solution, it is taken on one side."""
    with suppress(UserError):
        return (function(step) - function(-step)) / (2 * step)
    for each in (step, -step, step / 100, -step / 100):
        with suppress(UserError):
            return (4 * function(each) - function(2 * each) - 3 * function(0.0)) / (2 * each)
    raise UserError("the model has no solution on either side")


def unidentified_groups(problem: Problem, theta: np.ndarray) -> list[list[str]]:
    """What the data cannot determine near `theta`: single parameters, and groups whose effects cancel."""
    sensitivities = _sensitivities(problem, np.asarray(theta, dtype=float))
    lengths = np.linalg.norm(sensitivities, axis=0)
    # Strong effects have large absolute errors, so they are scaled down; weak ones are never scaled up.
    square = np.vstack([sensitivities / np.maximum(lengths, 1), np.zeros((len(theta), len(theta)))])
    _, values, directions = np.linalg.svd(square, full_matrices=False)
    flat = directions[values < _NO_EFFECT]
    linked = np.abs(flat.T @ flat) > 1e-6
    labels = connected_components(linked)[1]
    groups: dict[int, list[str]] = {}
    for i in np.flatnonzero(linked.diagonal()).tolist():
        groups.setdefault(labels[i], []).append(problem.names[i])
    return list(groups.values())


def identification_notices(problem: Problem, theta: np.ndarray) -> list[Notice]:
    try:
        groups = unidentified_groups(problem, theta) if problem.names else []
    except UserError:
        text = (
            "Identification was not checked: the model has no solution on either side of the point checked."
        )
        return [notice("identification_unchecked", text)]
    alone = "The data cannot determine {parameters}: no observable depends on it, so only its prior speaks."
    together = "The data cannot tell {parameters} apart: their effects can cancel, so their priors decide."
    return [
        notice("not_identified", alone, parameters=group[0])
        if len(group) == 1
        else notice("not_identified_jointly", together, parameters="; ".join(group))
        for group in groups
    ]

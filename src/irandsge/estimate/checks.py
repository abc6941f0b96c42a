"""Checks of a problem before any time is spent on sampling it: singularity, units and identification.

Stochastic singularity is when the model ties observables together exactly, so that the data have no density.
Wrong units are percent for fractions, levels for logs, or gross rates for net.

Parameters are not locally identified if they leave the distribution of the data unchanged. The data are
normal, so their means and covariances hold all that they can tell (Iskrev, 2010). Only covariances between
cells that are really observed count: an annual series has none at a lag of one quarter. Changing
volatility also shows each ladder's part of those covariances. Its own parameters act on higher moments, and
are not checked.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from scipy.sparse.csgraph import connected_components

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.priors import NO_PRIOR
from irandsge.estimate.problem import Problem
from irandsge.estimate.restrictions import log_restrictions
from irandsge.estimate.statespace.system import StateSpace, root_in_units
from irandsge.modfile.model import Model
from irandsge.solve.shocks import active_noises

_PRIOR_DRAWS = 5000


def _candidates(problem: Problem, first: np.ndarray) -> Iterator[np.ndarray]:
    yield first
    if problem.priors and all(prior.family != NO_PRIOR for prior in problem.priors):
        rng = np.random.default_rng(0)
        draws = np.column_stack([prior.ppf(rng.random(_PRIOR_DRAWS)) for prior in problem.priors])
        yield from islice((theta for theta in draws if not problem.likelihood.rules_out(theta)), 50)


def solvable_points(problem: Problem, first: np.ndarray) -> Iterator[tuple[np.ndarray, StateSpace]]:
    """Those of `first` and seeded prior draws that have a solution. Raises the reason if none has."""
    errors, found = [], False
    for theta in _candidates(problem, first):
        try:
            solution = problem.solution(theta)
            system = problem.state_space(theta, solution)
            log_restrictions(problem.model, solution)
        except UserError as error:
            errors.append(error)
            continue
        found = True
        yield theta, system
    if not found:
        raise errors[0]


def refuse_singular(problem: Problem, theta: np.ndarray | None = None) -> None:
    """Raise a UserError if the data can have no density, whatever the parameters.

    One point may be singular by accident, as when a loading is zero, so three must agree.
    """
    present = ~np.isnan(problem.data)
    for _, system in islice(solvable_points(problem, problem.initial if theta is None else theta), 3):
        _refuse_demeaned_levels(problem, system)
        if not is_singular(system, present):
            return
    raise singularity_error(problem.model, present, dependent_observables(system, present))


def check_units(problem: Problem, solvable: np.ndarray) -> list[Notice]:
    """Warnings of data that are unlike what the file's initial values, prior means and calibration give.

    `solvable` serves only if none of those solves: at a mode, the shock sizes have absorbed a wrong scale.
    """
    expected = []
    for each in (problem.initial, np.array([prior.mean for prior in problem.priors]), problem.calibrated):
        with suppress(UserError):
            expected.append(problem.state_space(np.where(np.isnan(each), problem.initial, each)))
    systems = expected or [problem.state_space(solvable)]
    data = problem.data
    if problem.model.moving_trends:
        data = data - problem.trend(problem.state_space(solvable))
    return unit_notices(problem.observables, data, systems) + _start_notices(problem, systems[0])


def check_problem(problem: Problem, theta: np.ndarray | None = None) -> list[Notice]:
    """Refuse a singular problem; warn of wrong units, and of parameters not identified at `theta`."""
    refuse_singular(problem, theta)
    point, _ = next(solvable_points(problem, problem.initial if theta is None else theta))
    return check_units(problem, point) + identification_notices(problem, _off_the_edge(problem, point))


def _start_notices(problem: Problem, system: StateSpace) -> list[Notice]:
    codes = ("steady_state_not_unique", "steady_state_moved")
    found = [each for each in problem.anchor.notices if each["code"] in codes] if problem.anchor else []
    if system.unit_roots is None:
        return found
    if system.diffuse:
        text = (
            "The diffuse filter spends the first observations on the unknown start. Compare models by their "
            "fit, which leaves those out, and not by the posterior's own marginal likelihood."
        )
        found.append(notice("diffuse_start", text))
    if system.unit_roots.hidden:
        text = (
            "The model has a unit root that no observable depends on. The likelihood is exact, but the data "
            "tell only the changes of the variables that have it, not their level."
        )
        found.append(notice("unobserved_unit_root", text))
    return found


def _off_the_edge(problem: Problem, theta: np.ndarray) -> np.ndarray:
    """`theta`, moved in from its bounds, at which other parameters may lose an effect that they have."""
    inside = theta.copy()
    for i, prior in enumerate(problem.priors):
        centre = problem.initial[i] if prior.family == NO_PRIOR else prior.ppf(np.array([0.5]))[0]
        bounds = [each for each in (prior.lower, prior.upper) if np.isfinite(each)]
        if any(abs(theta[i] - bound) < 0.01 * abs(centre - bound) for bound in bounds):
            inside[i] += (centre - theta[i]) / 4
    return inside if (inside != theta).any() and problem.log_likelihood(inside) > -np.inf else theta


def _refuse_demeaned_levels(problem: Problem, system: StateSpace) -> None:
    means = system.mean / system.units[system.observed]
    levels = [name for name, mean in zip(problem.observables, means, strict=True) if abs(mean) >= 1e-7]
    if problem.options.prefilter and levels:
        raise UserError(
            f"prefilter=1 removes the data's mean, but the steady state of {', '.join(levels)} is not zero",
            file=problem.model.path,
            remedy="Drop the option, or observe deviations from the steady state.",
        )


# A forecast error's standard deviation, over the variable's own, that only rounding can explain.
_ONLY_ROUNDING = 1e-9


def is_singular(system: StateSpace, present: np.ndarray) -> bool:
    """Whether some value marked in present[periods, observables] follows exactly from the ones before it.

    A square-root filter, which tells zero from small with twice the digits of the ordinary one.
    """
    root, errors = (
        root_in_units(system.first_covariance, system.units),
        root_in_units(system.error_covariance),
    )
    shocks = system.impact @ root_in_units(system.shock_covariance)
    sizes = np.linalg.norm(np.hstack([root[system.observed], errors]), axis=1)
    # A variable that does not move at all has only rounding error for its own size.
    floors = _ONLY_ROUNDING * np.maximum(sizes, 1e-6 * system.units[system.observed])
    unrelated = np.zeros((len(root), len(errors)))
    for columns in map(np.flatnonzero, present):
        p = len(columns)
        joint = np.block([[root[system.observed[columns]], errors[columns]], [root, unrelated]])
        triangle = np.transpose(np.linalg.qr(joint.T, mode="r"))
        if (np.abs(triangle.diagonal()[:p]) <= floors[columns]).any():
            return True
        root = np.hstack([system.transition @ triangle[p:, p:], shocks])
    return False


def dependent_observables(system: StateSpace, present: np.ndarray) -> list[int]:
    """A set of observables that is singular, but would not be without any one of them."""
    kept = np.ones(present.shape[1], dtype=bool)
    for column in reversed(range(len(kept))):
        kept[column] = False
        kept[column] = not is_singular(system, present & kept)
    return np.flatnonzero(kept).tolist()


def singularity_error(model: Model, present: np.ndarray, columns: Sequence[int]) -> UserError:
    names = [model.observables[column] for column in columns]
    shocks = len(active_noises(model, list(model.shocks)))
    if len(names) == 1:
        cause = f"no shock moves the observable {names[0]}"
    else:
        cause = f"the model ties the observables {', '.join(names[:-1])} and {names[-1]} together exactly"
        if len(names) > shocks:
            cause += f", having only {shocks} shock{'' if shocks == 1 else 's'} of non-zero size"
    remedy = "Take one out of varobs, give one a measurement error, or add a shock."
    counts = present[:, columns].sum(axis=0)
    if len(names) == 2 and counts.max() > counts.min():
        remedy += " If one is the other's annual total or mean, leave it empty in years with all quarters."
    return UserError(f"stochastic singularity: {cause}", file=model.path, place="varobs", remedy=remedy)


# Shock sizes are often guessed wrong by a factor of five; percent in place of fractions is a factor of 100.
_SCALE_FACTOR = 15.0
_MEAN_DEVIATIONS = 3.0

_MEAN = (
    "The data for {observable} have a mean of {data}, but the model's steady state is {model}. "
    "Check the units: logs or levels, gross or net, demeaned or not."
)
_SCALE = (
    "The data for {observable} have a standard deviation of {data}, but the model's is {model}. "
    "Check the units (percent or fractions), and the priors of the shock sizes."
)
_START = (
    "The data for {observable} start at {data}, but lik_init=2 starts the filter at {model} with a variance "
    "of 10. The shocks must explain that gap, which distorts the estimates. Use diffuse_filter instead."
)


def _deviations(system: StateSpace) -> np.ndarray:
    return np.sqrt(
        system.typical_covariance().diagonal()[system.observed] + system.error_covariance.diagonal()
    )


def unit_notices(observables: Sequence[str], data: np.ndarray, systems: Sequence[StateSpace]) -> list[Notice]:
    """Warnings of series whose mean or spread is far from that in every one of `systems`."""
    means, deviations = np.array([each.mean for each in systems]), np.array(list(map(_deviations, systems)))
    found = []
    for name, column, centres, spreads in zip(observables, data.T, means.T, deviations.T, strict=True):
        values = column[~np.isnan(column)]
        if len(values) < 4:
            continue
        mean, spread = values.mean(), values.std(ddof=1)
        centre = centres[np.abs(centres - mean).argmin()]
        # After a wide start, a series with a unit root may settle anywhere.
        gap = abs(mean - centre)
        # Annualising widens the data too, so their own spread must not excuse a fourfold mean.
        annualised = gap > spread and any(
            3 < (mean - zero) / (centre - zero) < 5.5 for zero in (0, 1) if abs(centre - zero) > 1e-9
        )
        allowed = _MEAN_DEVIATIONS * max(0 if annualised else spread, spreads.min())
        wide, first = systems[0].initial_variance, values[0]
        if wide and not systems[0].diffuse and abs(first - centre) > 5 * np.sqrt(wide):
            found.append(
                notice(
                    "far_from_wide_start", _START, observable=name, data=f"{first:.4g}", model=f"{centre:.4g}"
                )
            )
        if gap > allowed and not wide:
            found.append(
                notice("units_mean", _MEAN, observable=name, data=f"{mean:.4g}", model=f"{centre:.4g}")
            )
        nearest = np.clip(spread, spreads.min(), spreads.max())
        if not systems[0].diffuse and not nearest / _SCALE_FACTOR <= spread <= nearest * _SCALE_FACTOR:
            found.append(
                notice("units_scale", _SCALE, observable=name, data=f"{spread:.3g}", model=f"{nearest:.3g}")
            )
    return found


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
    switching = [np.isin(list(problem.model.shocks), each.shocks) for each in problem.model.volatility]

    def moments(i: int, change: float) -> np.ndarray:
        system = problem.state_space(theta + change * (np.arange(len(theta)) == i))
        parts = [
            system,
            *(
                replace(system, impact=system.impact * own, error_covariance=0 * system.error_covariance)
                for own in switching
            ),
        ]
        covariances = [_autocovariances(x, len(pairs)) / np.outer(deviations, deviations) for x in parts]
        return np.concatenate(
            [system.mean / deviations, system.slopes / deviations, *(x[pairs] for x in covariances)]
        )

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
    of_ladders = {name for each in problem.model.volatility for name in each.parameters.values()}
    return [group for group in groups.values() if group[0] not in of_ladders]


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

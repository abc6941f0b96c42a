"""What to find out about a problem before any time is spent on sampling it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.estimate.priors import NO_PRIOR
from irandsge.estimate.problem import Problem
from irandsge.estimate.restrictions import log_restrictions
from irandsge.estimate.screening.identification import identification_notices
from irandsge.estimate.screening.scale import unit_notices
from irandsge.estimate.screening.singularity import dependent_observables, is_singular, singularity_error
from irandsge.estimate.statespace.system import StateSpace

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
    """Judge the data by what the file expects: its initial values, prior means and calibration.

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
    """At a bound, such as a shock of size zero, other parameters lose an effect that they have elsewhere."""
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

"""What to find out about a problem before any time is spent on sampling it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from irandsge._core.notices import Notice
from irandsge.errors import UserError
from irandsge.estimate.filter.state_space import StateSpace
from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.priors import NO_PRIOR
from irandsge.estimate.problem import Problem
from irandsge.estimate.screening.identification import identification_notices
from irandsge.estimate.screening.scale import unit_notices
from irandsge.estimate.screening.singularity import dependent_observables, is_singular, singularity_error

_PRIOR_DRAWS = 5000
_HOPELESS = (Status.NO_STEADY_STATE, Status.NO_UNIQUE_SOLUTION, Status.BAD_CORRELATIONS)


def _candidates(problem: Problem, first: np.ndarray) -> Iterator[np.ndarray]:
    yield first
    if problem.priors and all(prior.family != NO_PRIOR for prior in problem.priors):
        rng = np.random.default_rng(0)
        draws = np.column_stack([prior.ppf(rng.random(_PRIOR_DRAWS)) for prior in problem.priors])
        yield from islice((theta for theta in draws if problem.evaluate(theta)[0] not in _HOPELESS), 50)


def solvable_points(problem: Problem, first: np.ndarray) -> Iterator[tuple[np.ndarray, StateSpace]]:
    """Those of `first` and seeded prior draws that have a solution. Raises the reason if none has."""
    errors, found = [], False
    for theta in _candidates(problem, first):
        try:
            system = problem.state_space(theta)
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
    return unit_notices(problem.observables, problem.data, expected or [problem.state_space(solvable)])


def check_problem(problem: Problem, theta: np.ndarray | None = None) -> list[Notice]:
    """Refuse a singular problem; warn of wrong units, and of parameters not identified at `theta`."""
    refuse_singular(problem, theta)
    point, _ = next(solvable_points(problem, problem.initial if theta is None else theta))
    return check_units(problem, point) + identification_notices(problem, point)


def _refuse_demeaned_levels(problem: Problem, system: StateSpace) -> None:
    levels = [name for name, mean in zip(problem.observables, system.mean, strict=True) if abs(mean) >= 1e-9]
    if problem.options.prefilter and levels:
        raise UserError(
            f"prefilter=1 removes the data's mean, but the steady state of {', '.join(levels)} is not zero",
            file=problem.model.path,
            remedy="Drop the option, or observe deviations from the steady state.",
        )

"""Forecasts of a first-order solution from an uncertain state, perhaps under conditions.

Up to the last condition, each variable is its mean plus loadings on standard normals: those of the starting
state, then those of each period's shocks. Conditions are linear restrictions on them, met by the smallest
move of the ones that may move (Waggoner and Zha 1999). Everything is a deviation from the steady state.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.linalg import block_diag

from irandsge.errors import UserError
from irandsge.solve.linear_algebra import symmetric_root
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution, with_gaps

# Conditions that are this close to implying one another are taken to do so.
_DEPENDENT = 1e-7


@dataclass(frozen=True, eq=False)
class Conditions:
    """`variables` is [periods, n] and `shocks` [periods, k], with NaN where a value is free.

    `controls` says which shocks may move to meet `variables`: booleans, [k] or [periods, k]. Without it all
    may, and so may the starting state. `announced` shocks are all known in period 1; otherwise each is a
    surprise. With `quiet_controls`, as in Dynare, a controlling shock is zero wherever it is not needed.
    """

    variables: np.ndarray | None = None
    shocks: np.ndarray | None = None
    controls: np.ndarray | None = None
    announced: bool = False
    quiet_controls: bool = False


@dataclass(frozen=True, eq=False)
class Projection:
    """`mean` and `sd` are [periods, n]. `shocks` [periods, k] deliver the mean.

    `sizes` are those in standard deviations, and infinite for a shock that has no variance. `largest` also
    counts the move of the starting state, and of combinations of correlated shocks. In a model with kinks,
    `past_kinks` [periods, kink] is the chance of being past each.
    """

    mean: np.ndarray
    sd: np.ndarray
    shocks: np.ndarray
    sizes: np.ndarray
    largest: float
    past_kinks: np.ndarray | None = None


def project(
    solution: Solution,
    periods: int,
    state: np.ndarray | None = None,
    uncertainty: np.ndarray | None = None,
    conditions: Conditions | None = None,
) -> Projection:
    """`state` [states] and its covariance `uncertainty` are of `solution.states` in period 0.

    Under announced conditions the spread is still that of surprises, which are offset as they come.
    """
    states, covariance = solution.states, solution.shock_covariance
    conditions = conditions or Conditions()
    if kinks := solution.kinks:
        wide, n = with_gaps(solution), len(solution.variables)
        if conditions.variables is not None:
            free = np.full((len(conditions.variables), len(kinks.gaps)), np.nan)
            conditions = replace(conditions, variables=np.hstack([conditions.variables, free]))
        found = project(wide, periods, state, uncertainty, conditions)
        moves, sd = ((x * (np.abs(x) > wide.rounding))[:, n:] for x in (found.mean, found.sd))
        return replace(found, mean=found.mean[:, :n], sd=found.sd[:, :n], past_kinks=kinks.chances(moves, sd))
    state = np.zeros(len(states)) if state is None else state
    uncertainty = np.zeros((len(states),) * 2) if uncertainty is None else uncertainty
    mean, variance = np.zeros((2, periods, len(solution.variables)))
    shocks = np.zeros((periods, len(solution.shocks)))
    wanted = np.full_like(mean, np.nan) if conditions.variables is None else conditions.variables
    given = np.full_like(shocks, np.nan) if conditions.shocks is None else conditions.shocks
    if wanted.shape != mean.shape or given.shape != shocks.shape:
        raise ValueError("conditions need a row for each period, and a column for each variable or shock")
    controls = None if conditions.controls is None else np.broadcast_to(conditions.controls, shocks.shape)
    if controls is not None and conditions.quiet_controls:
        noisy = ~controls.any(axis=0)
        covariance = covariance * np.outer(noisy, noisy)

    last = int(np.flatnonzero(~np.isnan(np.hstack([wanted, given])).all(axis=1)).max(initial=-1)) + 1
    largest = 0.0
    if last:
        cut = Conditions(
            wanted[:last], given[:last], None if controls is None else controls[:last], conditions.announced
        )
        mean[:last], spread, shocks[:last], largest = _meet(solution, covariance, state, uncertainty, cut)
        variance[:last] = (spread**2).sum(axis=-1)
        state, uncertainty = mean[last - 1, states], spread[-1, states] @ spread[-1, states].T

    transition, noise = solution.transition[:, states], solution.impact @ covariance @ solution.impact.T
    onward, state_noise = transition[states].T, noise[np.ix_(states, states)]
    for step in range(last, periods):
        moved = transition @ uncertainty
        mean[step], variance[step] = transition @ state, (moved * transition).sum(axis=1) + noise.diagonal()
        state, uncertainty = mean[step, states], moved[states] @ onward + state_noise
    is_real = np.abs(shocks) > 1e-14 * _shock_units(solution)
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.where(is_real, shocks / np.sqrt(solution.shock_covariance.diagonal()), 0.0)
    largest = max(largest, float(np.abs(sizes).max(initial=0)))
    return Projection(mean, np.sqrt(np.maximum(variance, 0)), shocks, sizes, largest)


def forecast_past_kinks(
    solution: Solution, found: Sequence[Projection], coverage: float = 0.9
) -> UserError | None:
    """The refusal, if a band of this coverage, over the equal mix of these forecasts, reaches past a kink."""
    if solution.kinks is None:
        return None
    chances = np.mean([each.past_kinks for each in found if each.past_kinks is not None], axis=0)
    return solution.kinks.refusal_at(chances, (1 - coverage) / 2, "the forecast")


def refuse_forecast_past_kinks(
    solution: Solution, found: Sequence[Projection], coverage: float = 0.9
) -> None:
    if refusal := forecast_past_kinks(solution, found, coverage):
        raise refusal


def _meet(
    solution: Solution, covariance: np.ndarray, state: np.ndarray, uncertainty: np.ndarray, cut: Conditions
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """The mean, its loadings on what stays random, the shocks, and the largest standard normal."""
    assert cut.variables is not None and cut.shocks is not None
    periods, fixed = len(cut.variables), ~np.isnan(cut.variables)
    # Most periods have the same conditions on shocks, or none.
    given = cache(lambda row: _given(covariance, np.frombuffer(row)))
    lever = cache(lambda row: _lever(solution, np.frombuffer(row, bool)))
    centres, roots = zip(*(given(row.astype(float).tobytes()) for row in cut.shocks), strict=True)
    units = solution.units[solution.states, None]
    centre = np.concatenate([state, *centres])
    random = block_diag(units * symmetric_root(uncertainty / units / units.T), *roots)
    movable = random
    if cut.controls is not None:
        free = cut.controls & np.isnan(cut.shocks)
        levers = [lever(row.tobytes()) for row in free]
        movable = block_diag(np.zeros_like(uncertainty), *levers)

    surprising = _effects(solution, periods, announced=False)
    effects = _effects(solution, periods, announced=True) if cut.announced else surprising
    spread = surprising @ random
    scale = np.linalg.norm(np.hstack([spread[fixed], effects[fixed] @ movable]), axis=1)
    rounding = solution.rounding[np.nonzero(fixed)[1]]
    scale = np.where(scale > rounding, scale, solution.units[np.nonzero(fixed)[1]])[:, None]

    restrictions = effects[fixed] @ movable / scale
    gaps = (cut.variables[fixed] - effects[fixed] @ centre) / scale[:, 0]
    needed = _inverse(restrictions) @ gaps
    missed = np.abs(restrictions @ needed - gaps) > 1e-6 * np.abs(gaps).max(initial=1)
    if missed.any():
        raise _impossible(solution, np.argwhere(fixed)[missed], cut)
    centre = centre + movable @ needed

    offsets = surprising @ movable
    spread -= offsets @ (_inverse(offsets[fixed] / scale) @ (spread[fixed] / scale))
    spread[fixed] *= np.linalg.norm(spread[fixed] / scale, axis=1, keepdims=True) > 1e-6
    shocks = centre[len(state) :].reshape(cut.shocks.shape)
    return effects @ centre, spread, shocks, float(np.abs(needed).max(initial=0))


def _given(covariance: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of one period's shocks, and a root of their covariance, when some of them are known."""
    known = ~np.isnan(values)
    sd = np.where(covariance.diagonal() > 0, np.sqrt(covariance.diagonal()), 1.0)
    correlation = covariance / np.outer(sd, sd)
    slopes = correlation[:, known] @ _inverse(correlation[np.ix_(known, known)])
    rest = (correlation - slopes @ correlation[known]) * np.outer(~known, ~known)
    root = (sd * ~known * (covariance.diagonal() > 0))[:, None] * symmetric_root(rest)
    return np.where(known, values, sd * (slopes @ (values / sd)[known])), root


def _shock_units(solution: Solution) -> np.ndarray:
    """Standard deviations, or for a shock with none, the size that moves some variable by its unit."""
    reach = np.abs(solution.impact / solution.units[:, None]).max(axis=0, initial=0)
    sd = np.sqrt(solution.shock_covariance.diagonal())
    return np.where(sd > 0, sd, 1 / np.where(reach > 0, reach, 1))


def _lever(solution: Solution, free: np.ndarray) -> np.ndarray:
    """A chosen shock can be moved even if it has no variance."""
    covariance = solution.shock_covariance
    weights = covariance + np.diag((covariance.diagonal() == 0) * _shock_units(solution) ** 2)
    return free[:, None] * _given(weights * np.outer(free, free), np.full(len(free), np.nan))[1]


def _effects(solution: Solution, periods: int, announced: bool) -> np.ndarray:
    """[period, variable, cause]: the causes are the starting state, then each period's shocks."""
    past, k = len(solution.states), len(solution.shocks)
    news = [solution.impact]
    if announced:
        if solution.anticipation is None:
            remedy = "Take the conditions as surprises."
            raise UserError("this solution does not say how people act on announced shocks", remedy=remedy)
        anticipation = solution.anticipation()
        for _ in range(periods - 1):
            news.append(anticipation @ news[-1])
    transition = solution.transition[:, solution.states]
    effects = np.zeros((periods, len(solution.variables), past + periods * k))
    state = np.eye(past, effects.shape[-1])
    for step, effect in enumerate(effects):
        effect[...] = transition @ state
        known = np.hstack(news[: periods - step])
        effect[:, past + step * k : past + step * k + known.shape[1]] += known
        state = effect[solution.states]
    return effects


def _inverse(matrix: np.ndarray) -> np.ndarray:
    """A pseudo-inverse for rows of about unit size, which never magnifies rounding error."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > _DEPENDENT
    return (right[kept].T / values[kept]) @ left[:, kept].T


def _impossible(solution: Solution, cells: np.ndarray, cut: Conditions) -> UserError:
    where = listing(f"{solution.variables[variable]} in period {period + 1}" for period, variable in cells)
    remedy = "Give fewer conditions: in each period, no more than there are shocks that move them apart."
    if cut.controls is None:
        return UserError(f"no shocks can meet all of these conditions at once ({where})", remedy=remedy)
    names = listing(solution.shocks[i] for i in np.flatnonzero(cut.controls.any(axis=0)))
    cause = (
        f"the controlling shocks ({names or 'none'}) cannot meet all of these conditions at once ({where})"
    )
    return UserError(cause, remedy=f"{remedy} Or choose other shocks.")

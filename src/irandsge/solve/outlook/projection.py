"""The normal law of a first-order solution's future, from an uncertain state and perhaps under restrictions.

Up to the last restriction, each variable is its mean plus loadings on standard normals: those of the starting
state, then those of each period's shocks. Restrictions are linear in them, and are met by the smallest move
of the ones that may move (Waggoner and Zha 1999). Everything is a deviation from the steady state.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from irandsge.errors import UserError
from irandsge.solve.linear_algebra import symmetric_root
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution, with_gaps

# Conditions that are this close to implying one another are taken to do so.
_DEPENDENT = 1e-7


@dataclass(frozen=True, eq=False)
class Restrictions:
    """The values that `variables` [periods, n] and `shocks` [periods, k] take, with NaN where one is free.

    `controls` [periods, k] says which shocks may move to meet `variables`. Without it all may, and so may the
    starting state. `announced` shocks are all known in period 1; otherwise each is a surprise. With
    `quiet_controls`, as in Dynare, a controlling shock is zero wherever it is not needed.
    """

    variables: np.ndarray
    shocks: np.ndarray
    controls: np.ndarray | None = None
    announced: bool = False
    quiet_controls: bool = False

    @classmethod
    def none(cls, solution: Solution, periods: int) -> "Restrictions":
        return cls(
            np.full((periods, len(solution.variables)), np.nan),
            np.full((periods, len(solution.shocks)), np.nan),
        )

    @property
    def counts(self) -> np.ndarray:
        """[periods]: how many values are set."""
        return np.isfinite(self.variables).sum(axis=1) + np.isfinite(self.shocks).sum(axis=1)

    def first(self, periods: int) -> "Restrictions":
        controls = None if self.controls is None else self.controls[:periods]
        return replace(
            self, variables=self.variables[:periods], shocks=self.shocks[:periods], controls=controls
        )


@dataclass(frozen=True, eq=False)
class Projection:
    """`mean` and `sd` are [periods, n + sums]. `shocks` [periods, k] deliver the mean.

    `sizes` are those in standard deviations, and infinite for a shock that has no variance. `largest` also
    counts the move of the starting state, and of combinations of correlated shocks. `past_kinks`
    [periods, kink] is the chance of being past each of the model's kinks.
    """

    mean: np.ndarray
    sd: np.ndarray
    shocks: np.ndarray
    sizes: np.ndarray
    largest: float
    past_kinks: np.ndarray


def project(
    solution: Solution,
    state: np.ndarray,
    covariance: np.ndarray,
    restrictions: Restrictions,
    shock_scales: np.ndarray | None = None,
    sums: np.ndarray | None = None,
    shock_means: np.ndarray | None = None,
) -> Projection:
    """Return the mean and spread of each variable, over as many periods as `restrictions` has rows.

    `state` and its `covariance` are of `solution.states` in period 0. `shock_scales` [periods, k] multiply
    the shocks' standard deviations, and `shock_means` are means that none foresee. `sums` [sum, periods, n]
    weigh the variables, and the running total of each is projected after them. Under announced restrictions
    the spread is still that of surprises, which are offset as they come.
    """
    (periods, n), states = restrictions.variables.shape, solution.states
    sums = np.zeros((0, periods, n)) if sums is None else sums
    if kinks := solution.kinks:
        wide, gaps = with_gaps(solution), [(0, 0), (0, len(kinks.gaps))]
        free = replace(restrictions, variables=np.pad(restrictions.variables, gaps, constant_values=np.nan))
        both = project(
            wide, state, covariance, free, shock_scales, np.pad(sums, [(0, 0), *gaps]), shock_means
        )
        added = slice(n, len(wide.variables))
        moves, spreads = (
            x[:, added] * (np.abs(x[:, added]) > wide.rounding[n:]) for x in (both.mean, both.sd)
        )
        mean, sd = (np.delete(x, added, axis=1) for x in (both.mean, both.sd))
        return replace(both, mean=mean, sd=sd, past_kinks=kinks.chances(moves, spreads))

    scales = np.ones_like(restrictions.shocks) * (1.0 if shock_scales is None else shock_scales)
    noisy, drift = scales, None if shock_means is None else shock_means * np.isnan(restrictions.shocks)
    if restrictions.controls is not None and restrictions.quiet_controls:
        noisy = scales * ~restrictions.controls.any(axis=0)
    mean, variance = np.zeros((2, periods, n + len(sums)))
    shocks, largest = np.zeros_like(scales), 0.0
    # Loadings tie the periods together, as restrictions and sums need. Later periods need only the state.
    tied = int(np.flatnonzero(restrictions.counts + sums.any(axis=(0, 2))).max(initial=-1)) + 1
    if tied:
        paths, shocks[:tied], largest = _condition_on(
            solution, state, covariance, restrictions.first(tied), scales, noisy, drift
        )
        totals = (sums[:, :tied].swapaxes(0, 1) @ paths).cumsum(axis=0)
        for columns, part in ((slice(n), paths), (slice(n, None), totals)):
            mean[:tied, columns], variance[:tied, columns] = part[..., 0], (part[..., 1:] ** 2).sum(axis=-1)
        mean[tied:, n:], variance[tied:, n:] = mean[tied - 1, n:], variance[tied - 1, n:]
        state, root = paths[-1, states, 0], paths[-1, states, 1:]
        covariance = root @ root.T

    transition = solution.transition[:, states]
    for step in range(tied, periods):
        moved, impact = transition @ covariance, solution.impact * noisy[step]
        pushed = impact @ solution.shock_covariance
        mean[step, :n] = transition @ state
        if drift is not None:
            mean[step, :n] += solution.impact @ drift[step]
        variance[step, :n] = (moved * transition).sum(axis=1) + (pushed * impact).sum(axis=1)
        state = mean[step, states]
        covariance = moved[states] @ transition[states].T + pushed[states] @ impact[states].T
    is_real = np.abs(shocks) > 1e-14 * _shock_units(solution)
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.where(is_real, shocks / (scales * np.sqrt(solution.shock_covariance.diagonal())), 0.0)
    largest, shocks = (
        max(largest, float(np.abs(sizes).max(initial=0))),
        shocks if drift is None else shocks + drift,
    )
    return Projection(mean, np.sqrt(np.maximum(variance, 0)), shocks, sizes, largest, np.zeros((periods, 0)))


def project_along(
    solution: Solution,
    state: np.ndarray,
    covariance: np.ndarray,
    restrictions: Restrictions,
    sums: np.ndarray | None,
    paths: Sequence[tuple[np.ndarray, np.ndarray]],
) -> Iterator[Projection]:
    """Yield `project` for each of `paths`: the scales and means of shocks that no other is correlated with.

    Without restrictions or kinks, each adds its own part to one projection.
    """
    if solution.kinks or restrictions.counts.any():
        yield from (project(solution, state, covariance, restrictions, x, sums, y) for x, y in paths)
        return
    plain = project(solution, state, covariance, restrictions, None, sums)
    effects = _effects(solution, len(plain.mean), announced=False)[..., len(state) :]
    if sums is not None:
        effects = np.concatenate([effects, (sums.swapaxes(0, 1) @ effects).cumsum(axis=0)], axis=1)
    squares = effects**2
    for scales, means in paths:
        variance = plain.sd**2 + squares @ ((scales**2 - 1) * solution.shock_covariance.diagonal()).ravel()
        mean, sd = plain.mean + effects @ means.ravel(), np.sqrt(np.maximum(variance, 0))
        yield replace(plain, mean=mean, sd=sd, shocks=means)


def _condition_on(
    solution: Solution,
    state: np.ndarray,
    covariance: np.ndarray,
    wanted: Restrictions,
    scales: np.ndarray,
    noisy: np.ndarray,
    drift: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray, float]:
    """Return the paths that meet the restrictions, the shocks, and the largest move of a standard normal.

    The paths are [period, variable, 1 + normals]: the mean, then its loadings on what stays random. `scales`
    multiply the shocks' standard deviations as levers, and `noisy` as sources of chance. The means `drift`
    come as surprises, and are left out of the shocks that are returned.
    """
    (periods, k), past, fixed = wanted.shocks.shape, len(state), ~np.isnan(wanted.variables)

    def scaled(scale: bytes) -> np.ndarray:
        return solution.shock_covariance * np.outer(np.frombuffer(scale), np.frombuffer(scale))

    # Most periods have the same sizes of shocks, and the same restrictions on them or none.
    given = cache(lambda values, scale: _given(scaled(scale), np.frombuffer(values)))
    lever = cache(lambda free, scale: _lever(solution, scaled(scale), np.frombuffer(free, bool)))
    # The causes are the starting state, then each period's shocks. They are centre + random @ normals.
    centre, (random, levers) = np.zeros(past + periods * k), np.zeros((2, *[past + periods * k] * 2))
    units = solution.units[solution.states, None]
    centre[:past], random[:past, :past] = state, units * symmetric_root(covariance / units / units.T)
    for step, values in enumerate(wanted.shocks):
        own = slice(past + step * k, past + (step + 1) * k)
        centre[own], random[own, own] = given(values.tobytes(), noisy[step].tobytes())
        if wanted.controls is not None:
            levers[own, own] = lever(
                (wanted.controls[step] & np.isnan(values)).tobytes(), scales[step].tobytes()
            )
    movable = random if wanted.controls is None else levers

    surprising = _effects(solution, periods, announced=False)
    effects = _effects(solution, periods, announced=True) if wanted.announced else surprising
    chance, control = surprising[fixed] @ random, effects[fixed] @ movable
    scale, columns = np.linalg.norm(np.hstack([chance, control]), axis=1), np.nonzero(fixed)[1]
    scale = np.where(scale > solution.rounding[columns], scale, solution.units[columns])[:, None]

    # Adding minus zero changes no number, not even the sign of a zero.
    drifted = -np.zeros(fixed.shape) if drift is None else surprising[..., past:] @ drift[:periods].ravel()
    gaps = (wanted.variables[fixed] - drifted[fixed] - effects[fixed] @ centre) / scale[:, 0]
    needed = _inverse(control / scale) @ gaps
    missed = np.abs(control / scale @ needed - gaps) > 1e-6 * np.abs(gaps).max(initial=1)
    if missed.any():
        raise _impossible(solution, np.argwhere(fixed)[missed], wanted)
    centre = centre + movable @ needed

    offset = movable @ _inverse(surprising[fixed] @ movable / scale) @ (chance / scale)
    spread = surprising @ (random - offset)
    spread[fixed] *= np.linalg.norm(spread[fixed] / scale, axis=1, keepdims=True) > 1e-6
    paths = np.concatenate([(effects @ centre + drifted)[..., None], spread], axis=-1)
    return paths, centre[past:].reshape(periods, k), float(np.abs(needed).max(initial=0))


def _given(covariance: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean of one period's shocks, and a root of their covariance, when some of them are known."""
    known = ~np.isnan(values)
    sd = np.where(covariance.diagonal() > 0, np.sqrt(covariance.diagonal()), 1.0)
    correlation = covariance / np.outer(sd, sd)
    slopes = correlation[:, known] @ _inverse(correlation[np.ix_(known, known)])
    rest = (correlation - slopes @ correlation[known]) * np.outer(~known, ~known)
    root = (sd * ~known * (covariance.diagonal() > 0))[:, None] * symmetric_root(rest)
    return np.where(known, values, sd * (slopes @ (values / sd)[known])), root


def _shock_units(solution: Solution) -> np.ndarray:
    """Return each shock's standard deviation or, without one, the size that moves a variable by its unit."""
    reach = np.abs(solution.impact / solution.units[:, None]).max(axis=0, initial=0)
    sd = np.sqrt(solution.shock_covariance.diagonal())
    return np.where(sd > 0, sd, 1 / np.where(reach > 0, reach, 1))


def _lever(solution: Solution, covariance: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Return a root of the `free` shocks' covariance, in which one that has no variance can still move."""
    weights = covariance + np.diag((covariance.diagonal() == 0) * _shock_units(solution) ** 2)
    return free[:, None] * _given(weights * np.outer(free, free), np.full(len(free), np.nan))[1]


def _effects(solution: Solution, periods: int, announced: bool) -> np.ndarray:
    """Return the effects [period, variable, cause] of the starting state, then of each period's shocks."""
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
    """Return a pseudo-inverse for rows of about unit size, which never magnifies rounding error."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > _DEPENDENT
    return (right[kept].T / values[kept]) @ left[:, kept].T


def _impossible(solution: Solution, cells: np.ndarray, wanted: Restrictions) -> UserError:
    where = listing(f"{solution.variables[variable]} in period {period + 1}" for period, variable in cells)
    remedy = "Give fewer conditions: in each period, no more than there are shocks that move them apart."
    if wanted.controls is None:
        return UserError(f"no shocks can meet all of these conditions at once ({where})", remedy=remedy)
    names = listing(solution.shocks[i] for i in np.flatnonzero(wanted.controls.any(axis=0)))
    cause = (
        f"the controlling shocks ({names or 'none'}) cannot meet all of these conditions at once ({where})"
    )
    return UserError(cause, remedy=f"{remedy} Or choose other shocks.")

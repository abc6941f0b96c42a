"""A solution's states from levels given by name, and its first-order path under given shocks."""

from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, did_you_mean
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution, refuse_path_past_kinks


def replay(
    actual: Solution,
    shocks: np.ndarray,
    start: np.ndarray | None = None,
    under: Solution | None = None,
    without: Collection[str] = (),
) -> np.ndarray:
    """Return the path [period, variable] of `under`, by default `actual`, with its steady state added.

    `shocks` is [period, k], and `start` [n] holds the deviations of the period before the first; both follow
    `actual`. Names match the two solutions. The other economy starts from the same levels, with any variable
    of its own at its steady state, and knows its rule from the first period.
    """
    under = under or actual
    for name in (name for name in without if name not in actual.shocks):
        raise UserError(f"the model has no shock '{name}'", remedy=did_you_mean(name, actual.shocks))
    kept = {name: path for name, path in zip(actual.shocks, shocks.T, strict=True) if name not in without}
    if lost := [name for name, path in kept.items() if name not in under.shocks and path.any()]:
        cause = f"the other model lacks the shocks {listing(lost)}, so it cannot replay them"
        raise UserError(cause, remedy="Declare them in it, or ask for history without them.")
    own = np.zeros((len(shocks), len(under.shocks)))
    for name, column in zip(under.shocks, own.T, strict=True):
        column[:] = kept.get(name, 0.0)
    path = np.vstack([np.zeros(len(under.variables)), own @ under.impact.T])
    levels = actual.steady_state if start is None else actual.steady_state + start
    path[0, under.states] = state_at(under, dict(zip(actual.variables, levels.tolist(), strict=True)))
    transition = under.transition[:, under.states]
    for before, now in pairwise(path):
        now += transition @ before[under.states]
    refuse_path_past_kinks(under, path, own, "the path under these shocks")
    return path[1:] + under.steady_state


def state_at(solution: Solution, levels: dict[str, float]) -> np.ndarray:
    """Return the states' deviations, given levels by name. One that is not named is at its steady state.

    A lag such as `x[-1]` that is not named takes the level of x. Other auxiliary variables are numbered
    afresh in each model, so they count only if the two have the same variables.
    """
    same = levels.keys() == set(solution.variables)
    deviations = []
    for index in solution.states.tolist():
        name, steady = solution.variables[index], solution.steady_state[index]
        base = name.partition("[")[0]
        foreign = not same and name.startswith(("expectation[", "forecast["))
        deviations.append(0.0 if foreign else levels.get(name, levels.get(base, steady)) - steady)
    return np.array(deviations)


def starting_state(
    solution: Solution, history: Mapping[tuple[str, int], float], in_logs: bool, rest_at_zero: bool = False
) -> tuple[np.ndarray, list[Notice]]:
    """Return the states' deviations, from levels at (name, period <= 0).

    The others are at the steady state or, as after Dynare's histval, at zero.
    """
    named = {
        name if period == 0 and name not in solution.shocks else f"{name}[{period}]": value
        for (name, period), value in history.items()
    }
    state, zeroed = np.zeros(len(solution.states)), []
    for place, index in enumerate(solution.states.tolist()):
        name, steady = solution.variables[index], solution.steady_state[index]
        if name not in named and not (rest_at_zero and history):
            continue
        level = named.get(name, 0.0)
        if in_logs and name.partition("[")[0] not in solution.shocks:
            if level <= 0:
                cause = f"under loglinear, '{name}' needs a positive starting value, not {level:g}"
                raise UserError(cause, remedy="Give its level.")
            level = np.log(level)
        state[place] = level - steady
        zeroed += [name] * int(name not in named and abs(steady) > solution.rounding[index])
    text = (
        "histval does not give {variables}, so they start at zero, as in Dynare, and not at the steady state."
    )
    return state, [notice("histval_incomplete", text, variables=listing(zeroed))] if zeroed else []

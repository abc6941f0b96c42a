"""Counterfactual history at first order: the same shocks under another solution, or without some of them."""

from collections.abc import Collection

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution


def replay(
    actual: Solution,
    shocks: np.ndarray,
    start: np.ndarray | None = None,
    under: Solution | None = None,
    without: Collection[str] = (),
) -> np.ndarray:
    """[period, variable of `under`], with the steady state added. `under` is `actual` by default.

    `shocks` is [period, k], and `start` [n] holds the deviations of the period before the first; both follow
    `actual`. Names match the two solutions. The other economy starts from the same levels, with any variable
    of its own at its steady state, and knows its rule from the first period.
    """
    under = under or actual
    for name in (each for each in without if each not in actual.shocks):
        raise UserError(f"the model has no shock '{name}'", remedy=did_you_mean(name, actual.shocks))
    kept = {name: path for name, path in zip(actual.shocks, shocks.T, strict=True) if name not in without}
    if lost := [name for name, path in kept.items() if name not in under.shocks and path.any()]:
        cause = f"the other model lacks the shocks {listing(lost)}, so it cannot replay them"
        raise UserError(cause, remedy="Declare them in it, or ask for history without them.")
    pushes = np.zeros((len(shocks), len(under.variables)))
    for name, impact in zip(under.shocks, under.impact.T, strict=True):
        if name in kept:
            pushes += np.outer(kept[name], impact)
    levels = actual.steady_state if start is None else actual.steady_state + start
    state = state_at(under, dict(zip(actual.variables, levels.tolist(), strict=True)))
    transition = under.transition[:, under.states]
    for push in pushes:
        push += transition @ state
        state = push[under.states]
    return pushes + under.steady_state


def state_at(solution: Solution, levels: dict[str, float]) -> np.ndarray:
    """The states' deviations, given levels by name. One that is not named is at its steady state.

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

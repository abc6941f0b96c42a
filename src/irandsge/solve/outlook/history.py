"""Counterfactual history at first order: the same shocks under another solution, or without some of them."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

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

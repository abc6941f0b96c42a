"""A solved model's forecast, with conditions given by name, in the solution's own units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from pydantic import Field
from scipy.special import chdtrc

from irandsge.base.notices import Notice, notice
from irandsge.base.schema import Strict
from irandsge.errors import UserError, did_you_mean
from irandsge.solve.messages import listing
from irandsge.solve.outlook.projection import Conditions, Projection, project
from irandsge.solve.solution import Solution

# In standard deviations.
IMPLAUSIBLE_SHOCK = 3.0


class ForecastSettings(Strict):
    """`conditions` give a variable's or a shock's values from period 1, with None where it is free.

    `controls` are the shocks that may move to meet them; by default all may. `coverage` is of the band.
    """

    periods: int = Field(default=12, ge=1, le=100_000)
    conditions: dict[str, list[float | None]] = {}
    controls: tuple[str, ...] = ()
    announced: bool = False
    coverage: float = Field(default=0.9, gt=0, lt=1)


@dataclass(frozen=True, eq=False)
class Outlook:
    """`mean`, `low` and `high` are [period, variable], with the steady state added.

    Where `mean` follows Dynare in leaving terms out, `complete` has them all.
    """

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray
    projection: Projection
    settings: ForecastSettings
    notices: list[Notice]
    complete: np.ndarray | None = None


def conditions_of(
    solution: Solution, settings: ForecastSettings, centre: np.ndarray | None = None
) -> Conditions:
    """`centre` [n] is what the named levels are measured from: by default the steady state."""
    declared, periods = solution.variables[: solution.n_declared], settings.periods
    names = [*solution.variables, *solution.shocks]
    wanted = np.full((periods, len(names)), np.nan)
    for name, path in settings.conditions.items():
        _require(name, [*declared, *solution.shocks], "variable or shock")
        if len(path) > periods:
            cause = f"the condition on '{name}' lasts {len(path)} periods, but the forecast only {periods}"
            raise UserError(cause, remedy="Raise periods.")
        wanted[: len(path), names.index(name)] = np.array(path, dtype=float)
    for name in settings.controls:
        _require(name, solution.shocks, "shock")
    variables, shocks = np.hsplit(wanted, [len(solution.variables)])
    controls = np.isin(solution.shocks, settings.controls) if settings.controls else None
    centre = solution.steady_state if centre is None else centre
    return Conditions(variables - centre, shocks, controls, settings.announced)


def forecast_solution(
    solution: Solution,
    settings: ForecastSettings,
    state: np.ndarray | None = None,
    *,
    offsets: Mapping[str, float] | None = None,
    paired: bool = False,
) -> Outlook:
    """From a known `state`, or the steady state. `offsets` are means that were taken out of the data.

    With `paired`, as in Dynare, the first control serves the first condition alone, and so on.
    """
    centre = solution.steady_state + np.array([(offsets or {}).get(x, 0.0) for x in solution.variables])
    conditions = conditions_of(solution, settings, centre)
    if paired:
        controls = np.zeros((settings.periods, len(solution.shocks)), dtype=bool)
        for shock, path in zip(settings.controls, settings.conditions.values(), strict=True):
            controls[: len(path), solution.shocks.index(shock)] = [each is not None for each in path]
        conditions = replace(conditions, controls=controls, quiet_controls=True)
    found = project(solution, settings.periods, state, None, conditions)
    declared = slice(solution.n_declared)
    mean = (found.mean + centre)[:, declared]
    reach = NormalDist().inv_cdf((1 + settings.coverage) / 2) * found.sd[:, declared]
    notices = implausible(solution.shocks, found.sizes, found.largest)
    names = solution.variables[declared]
    return Outlook(names, solution.shocks, mean, mean - reach, mean + reach, found, settings, notices)


def forecast_knowing(
    solution: Solution, settings: ForecastSettings, state: np.ndarray, paths: dict[str, list[float | None]]
) -> Outlook:
    """Everyone knows these paths of shocks from the start. They may go on beyond the forecast."""
    longest, shown = max([settings.periods, *map(len, paths.values())]), slice(settings.periods)
    announced = settings.model_copy(update={"periods": longest, "conditions": paths, "announced": True})
    whole = forecast_solution(solution, announced, state)
    found = whole.projection
    return replace(
        whole,
        mean=whole.mean[shown],
        low=whole.low[shown],
        high=whole.high[shown],
        projection=Projection(found.mean[shown], found.sd[shown], found.shocks[shown], found.sizes[shown], 0),
        settings=announced.model_copy(update={"periods": settings.periods}),
        notices=[],
    )


def implausible(shocks: Sequence[str], sizes: np.ndarray, largest: float) -> list[Notice]:
    """Warnings about the shocks that deliver a forecast; `sizes` is [period, shock]."""
    if silent := [name for name, own in zip(shocks, sizes.T, strict=True) if np.isinf(own).any()]:
        text = (
            "The conditions move {shocks}, which the model gives no variance, so their size cannot be judged."
        )
        finite = np.where(np.isinf(sizes), 0, sizes)
        others = implausible(shocks, finite, float(np.abs(finite).max()))
        return [notice("conditions_without_variance", text, shocks=listing(silent)), *others]
    if largest <= IMPLAUSIBLE_SHOCK:
        return []
    text = "The conditions need a shock of {size} standard deviations, which the model finds implausible."
    return [notice("conditions_implausible", text, size=f"{largest:.1f}")]


def implausible_over_draws(
    shocks: Sequence[str], found: Sequence[Projection], conditions: int
) -> list[Notice]:
    """At the median draw. A run of moderate shocks can be as unlikely as a large one (chi-square)."""
    sizes = np.median([np.abs(each.sizes) for each in found], axis=0)
    if notices := implausible(shocks, sizes, float(np.median([each.largest for each in found]))):
        return notices
    if not conditions or chdtrc(conditions, (sizes**2).sum()) > chdtrc(1, IMPLAUSIBLE_SHOCK**2):
        return []
    text = "No single shock is extreme, but the model finds the run that these conditions need implausible."
    return [notice("conditions_implausible_together", text)]


def starting_state(
    solution: Solution, history: Mapping[tuple[str, int], float], in_logs: bool, rest_at_zero: bool = False
) -> tuple[np.ndarray, list[Notice]]:
    """The states' deviations, from levels at (name, period <= 0).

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


def _require(name: str, known: Sequence[str], kind: str) -> None:
    if name not in known:
        raise UserError(f"the model has no {kind} '{name}'", remedy=did_you_mean(name, known))

"""The one forecast, from draws of a solution and of its state at the origin, perhaps under conditions.

A solved model is one draw with a known state, and a posterior is many with uncertain ones. Each draw's
forecast is normal, so their equal mixture holds the uncertainty of shocks, state and parameters without any
simulation. Under changing volatility a draw is normal only along a path of regimes, so it enters the mixture
once for each of several simulated paths. Conditions hold in every part, and do not change the parts' weights.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError, did_you_mean
from irandsge.solve.messages import listing
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.projection import Restrictions, project, project_along
from irandsge.solve.outlook.regimes import Regimes
from irandsge.solve.solution import Solution

FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
# In standard deviations.
IMPLAUSIBLE_SHOCK = 3.0
# The least number of paths of regimes behind a forecast, over all its draws.
REGIME_PATHS = 1200
_NEWTON_STEPS, _HALVINGS = 10, 32

# `annualised` is one period's growth at an annual rate. Conditions are set on it, and it is not reported.
Measure = Literal["level", "growth", "annualised", "cycle", "average"]
Key = tuple[str, Measure]


@dataclass(frozen=True, eq=False)
class Reading:
    """A quantity to forecast: `centre` [periods] plus the deviation of `variable`, in the reader's units.

    `centre_sd` is the standard deviation of a part that the solution does not hold, such as a trend or a
    measurement error. A growth rate is raised to `power` to make it annual, and `share` turns an amount at an
    annual rate into a period's. `past` is the sum of centre and deviation up to the origin, if it is known.
    """

    variable: str
    centre: np.ndarray
    past: np.ndarray = field(default_factory=lambda: np.empty(0))
    in_logs: bool = False
    percent: bool = False
    power: int = 1
    centre_sd: np.ndarray | float = 0.0
    share: float = 1.0

    def shown(self, values: np.ndarray) -> np.ndarray:
        """Return the model's `values` in the reader's units."""
        if self.in_logs:
            return 100 * np.expm1(self.power * values) if self.percent else self.share * np.exp(values)
        return 100 * values if self.percent else self.share * values

    def inverse(self, shown: np.ndarray) -> np.ndarray:
        """Undo `shown`. The result is NaN or infinite for a value that cannot be."""
        values = shown / 100 if self.percent else shown / self.share
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(values + self.percent) / self.power if self.in_logs else values


@dataclass(frozen=True, eq=False)
class Origin:
    """One draw in period 0, and what is to be read from its future.

    `state` and its `covariance` are of `solution.states`. `regimes` is None if the shocks' sizes are
    constant. Each of `sums` weighs the variables [periods, n], and its running total can be read like a
    variable.
    """

    solution: Solution
    state: np.ndarray
    covariance: np.ndarray
    regimes: Regimes | None
    readings: Mapping[Key, Reading]
    sums: Mapping[str, np.ndarray] = field(default_factory=dict)


def level_readings(names: Iterable[str], centres: np.ndarray, in_logs: bool = False) -> dict[Key, Reading]:
    """Return a reading of each variable's level. They deviate from `centres` [periods, variable]."""
    columns = zip(names, centres.T, strict=True)
    return {(name, "level"): Reading(name, centre, in_logs=in_logs) for name, centre in columns}


@dataclass(frozen=True, eq=False)
class Forecast:
    """The normal forecast of each draw, or of each draw and path of regimes, with their mixture's summaries.

    `centres`, `deviations` and `sds` are [draw, reading, period], in the model's units. `shocks`, and their
    `sizes` in standard deviations, are [draw, period, shock]; `largest` and `past_kinks` hold each draw's, as
    in a `Projection`. `solution` and `readings` are of one draw, and give names and units. `restricted` is
    the number of values that the conditions set.
    """

    solution: Solution
    readings: Mapping[Key, Reading]
    restricted: int
    centres: np.ndarray
    deviations: np.ndarray
    sds: np.ndarray
    shocks: np.ndarray
    sizes: np.ndarray
    largest: np.ndarray
    past_kinks: np.ndarray

    def fan(self, shares: Sequence[float] = FAN) -> np.ndarray:
        """Return [1 + shares, reading, period]: the mean, then each quantile, in the reader's units."""
        means = self.centres + self.deviations
        table = mixture_fan(means, self.sds, shares)
        for place, reading in enumerate(self.readings.values()):
            table[:, place] = reading.shown(table[:, place])
            if reading.in_logs:  # the mean of a lognormal
                table[0, place] = reading.shown(means[:, place] + self.sds[:, place] ** 2 / 2).mean(axis=0)
        return table

    def band(self, coverage: float) -> np.ndarray:
        """Return [3, reading, period]: the mean, and the ends of an equal-tailed band."""
        return self.fan(((1 - coverage) / 2, (1 + coverage) / 2))

    def mean_shocks(self) -> np.ndarray:
        """Return [2, shock, period]: the mean shocks, then their sizes, NaN where a shock has no variance."""
        sizes = self.sizes.mean(axis=0)
        return np.array([self.shocks.mean(axis=0).T, np.where(np.isinf(sizes), np.nan, sizes).T]) + 0.0

    def kink_refusal(self, coverage: float = 0.9) -> UserError | None:
        """Return the error to raise if a band of this coverage reaches past a kink, such as a `max`."""
        if not (kinks := self.solution.kinks):
            return None
        return kinks.refusal_at(self.past_kinks.mean(axis=0), (1 - coverage) / 2, "the forecast")

    def notices(self) -> list[Notice]:
        """Return warnings if, at the median draw, the conditions need implausible shocks."""
        notices, sizes, largest = [], np.median(np.abs(self.sizes), axis=0), np.median(self.largest)
        if np.isinf(sizes).any():
            silent = np.array(self.solution.shocks)[np.isinf(sizes).any(axis=0)].tolist()
            text = (
                "The conditions move {shocks}, which the model gives no variance, so their size cannot be "
                "judged."
            )
            notices.append(notice("conditions_without_variance", text, shocks=listing(silent)))
            largest = np.where(np.isinf(sizes), 0, sizes).max()
        if largest > IMPLAUSIBLE_SHOCK:
            text = (
                "The conditions need a shock of {size} standard deviations, which the model finds "
                "implausible."
            )
            notices.append(notice("conditions_implausible", text, size=f"{largest:.1f}"))
        # A run of moderate shocks can be as unlikely as a large one.
        chance = chdtrc(self.restricted, (sizes**2).sum()) if self.restricted else 1.0
        if not notices and chance <= chdtrc(1, IMPLAUSIBLE_SHOCK**2):
            text = (
                "No single shock is extreme, but the model finds the run that these conditions need "
                "implausible."
            )
            notices.append(notice("conditions_implausible_together", text))
        return notices


def forecast(
    origins: Iterable[Origin], periods: int, conditions: Conditions | None = None, *, paired: bool = False
) -> Forecast:
    """Forecast `periods` ahead from each of `origins`, which are read once and not kept.

    With `paired`, as in Dynare, the first control serves the first condition on a level alone, and so on.
    """
    conditions, draws = conditions or Conditions(), []
    for origin, paths in _with_paths(iter(origins), periods):
        solution, restrictions = origin.solution, _restrictions(origin, periods, conditions, paired)
        sums = np.array(list(origin.sums.values())) if origin.sums else None
        start = (solution, origin.state, origin.covariance, restrictions)
        readings = {key: reading for key, reading in origin.readings.items() if key[1] != "annualised"}
        places = {name: place for place, name in enumerate([*solution.variables, *origin.sums])}
        columns = [places[reading.variable] for reading in readings.values()]
        centres = [reading.centre for reading in readings.values()]
        for ahead in project_along(*start, sums, paths) if paths else [project(*start, None, sums)]:
            means, sds = ahead.mean.T[columns], ahead.sd.T[columns]
            for sd, ((name, _), reading) in zip(sds, readings.items(), strict=True):
                # A condition on a filtered series takes its trend as known.
                if name not in conditions.level and name not in conditions.growth:
                    np.hypot(sd, reading.centre_sd, out=sd)
            draws.append((centres, means, sds, ahead.shocks, ahead.sizes, ahead.largest, ahead.past_kinks))
    stacked = [np.array(part) for part in zip(*draws, strict=True)]
    return Forecast(solution, readings, int(restrictions.counts.sum()), *stacked)


def _with_paths(
    origins: Iterator[Origin], periods: int
) -> Iterator[tuple[Origin, list[tuple[np.ndarray, np.ndarray]]]]:
    """Yield each origin with the scales and means of its shocks [periods, k] on each path of any regimes.

    The uniforms are a Latin hypercube with a fixed seed, so that cases differ by their conditions alone, and
    a longer forecast begins with the same paths.
    """
    for first in origins:
        if first.regimes is None:
            yield first, []
            continue
        draws, rng = [first, *origins], np.random.default_rng(0)
        count = len(draws) * -(-REGIME_PATHS // len(draws))
        uniforms = (np.array([rng.permutation(count) for _ in range(periods)]).T + 0.5) / count
        for origin, own in zip(draws, np.split(uniforms, len(draws)), strict=True):
            regimes = origin.regimes
            assert regimes is not None
            yield origin, [(regimes.scales[path], regimes.means[path]) for path in map(regimes.path, own)]


def _restrictions(origin: Origin, periods: int, conditions: Conditions, paired: bool) -> Restrictions:
    """Return what `conditions` ask of this draw's variables and shocks, or say why they cannot be read."""
    solution = origin.solution
    wanted = Restrictions.none(solution, periods)

    def path(name: str, given: float | list[float | None]) -> np.ndarray:
        values = given if isinstance(given, list) else [given] * (conditions.periods or periods)
        if len(values) > periods:
            cause = f"the condition on '{name}' lasts {len(values)} periods, but the forecast only {periods}"
            raise UserError(cause, remedy="Raise the forecast's periods.")
        return np.array([*values, *[None] * (periods - len(values))], dtype=float)

    asked: list[tuple[Measure, Mapping[str, float | list[float | None]]]]
    asked = [("level", conditions.level), ("annualised", conditions.growth)]
    for measure, paths in asked:
        for name, given in paths.items():
            if (reading := origin.readings.get((name, measure))) is None:
                raise _unknown(origin, name, measure)
            shown = path(name, given)
            deviations = reading.inverse(shown) - reading.centre
            if not np.isfinite(deviations[~np.isnan(shown)]).all():
                least = "-100 percent" if reading.percent else "zero"
                raise UserError(f"the condition on '{name}' must stay above {least}")
            wanted.variables[:, solution.variables.index(reading.variable)] = deviations
    for name in (*conditions.shocks, *conditions.controls):
        if name not in solution.shocks:
            remedy = did_you_mean(name, solution.shocks) or f"The shocks are: {', '.join(solution.shocks)}."
            raise UserError(f"the model has no shock '{name}'", remedy=remedy)
    for name, given in conditions.shocks.items():
        wanted.shocks[:, solution.shocks.index(name)] = path(name, given)

    if not conditions.controls:
        return replace(wanted, announced=conditions.announced)
    controls = np.tile(np.isin(solution.shocks, conditions.controls), (periods, 1))
    if paired:
        for shock, (name, given) in zip(conditions.controls, conditions.level.items(), strict=True):
            controls[:, solution.shocks.index(shock)] = ~np.isnan(path(name, given))
    return replace(wanted, controls=controls, announced=conditions.announced, quiet_controls=paired)


def _unknown(origin: Origin, name: str, measure: Measure) -> UserError:
    """Return the error for a condition on a quantity that the forecast does not have."""
    readings, shocks = origin.readings, origin.solution.shocks
    if (name, "cycle") in readings and (name, "level") not in readings:
        cause = (
            f"a filter took the trend out of '{name}', so the model knows neither its level nor its growth"
        )
        return UserError(cause, remedy="Set the level of its variable, or observe it with 'detrend: growth'.")
    if name in shocks:
        return UserError(f"'{name}' is a shock", remedy="Give its path under 'shocks'.")
    known = [other for other, kind in readings if kind == measure]
    if measure == "level":
        has_growth = (name, "annualised") in readings
        remedy = "Give it under 'growth'." if has_growth else did_you_mean(name, [*known, *shocks])
        return UserError(f"there is no variable or observable '{name}' with a level", remedy=remedy)
    remedy = f"Those that have one are: {', '.join(known) or 'none'}. For a variable, use 'level'."
    return UserError(f"'{name}' is not an observable with a growth rate", remedy=remedy)


def mixture_fan(means: np.ndarray, sds: np.ndarray, shares: Sequence[float] = FAN) -> np.ndarray:
    """Return the mean, then each quantile, of the equal mixture of normals along the first axis."""
    return np.array([means.mean(axis=0), *(mixture_quantile(means, sds, share) for share in shares)])


def mixture_quantile(means: np.ndarray, sds: np.ndarray, share: float) -> np.ndarray:
    """Return a quantile of the equal mixture of normals along the first axis.

    Newton's method runs within a bracket, which starts at the least and the greatest of their own quantiles.
    """
    shape = means.shape[1:]
    means, sds = (np.broadcast_to(x, means.shape).reshape(len(means), -1) for x in (means, sds))
    own = means + ndtri(share) * sds
    low, high, quantile = own.min(axis=0), own.max(axis=0), own.mean(axis=0)
    sds, narrow = np.maximum(sds, 1e-150), 1e-9 * (high - low)
    left = np.flatnonzero(high > low)
    with np.errstate(all="ignore"):
        for turn in range(_NEWTON_STEPS + _HALVINGS):
            if not len(left):
                break
            point, scores = quantile[left], (quantile[left] - means[:, left]) / sds[:, left]
            gap = ndtr(scores).mean(axis=0) - share
            low[left], high[left] = np.where(gap < 0, point, low[left]), np.where(gap < 0, high[left], point)
            step = point - gap / (np.exp(-(scores**2) / 2) / sds[:, left]).mean(axis=0) * np.sqrt(2 * np.pi)
            inside = (step > low[left]) & (step < high[left]) & (turn < _NEWTON_STEPS)
            going = (np.abs(gap) > 1e-11) & (high[left] - low[left] > narrow[left])
            quantile[left] = np.where(going, np.where(inside, step, (low[left] + high[left]) / 2), point)
            left = left[going]
    return quantile.reshape(shape)

"""The published forecast of a pooled series: the model's density and that of `sv_var`, with equal weights."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Mixture, Panel
from irandsge.estimate.benchmarks.sv_var import fit_sv_var
from irandsge.estimate.problem import Problem
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.forecast import Forecast, Key, Origin, mixture_fan
from irandsge.study.observed_series import ObservedSeries


def pooled(model: Mixture, rival: Mixture) -> Mixture:
    """Return the mixture in which each has half the weight. The rival's draws are recycled to match."""
    times = -(-len(rival[0]) // len(model[0]))
    draws = np.arange(times * len(model[0]))
    means, sds = (
        np.concatenate([x[draws % len(x)], y[draws % len(y)]]) for x, y in zip(model, rival, strict=True)
    )
    return means, sds


def can_pool(panel: Panel, series: str) -> bool:
    """Whether the series' latest figure is of a single period, so that its level at the origin is known."""
    return series in panel.series and panel.columns[panel.latest(series)[1]].weights == (1.0,)


class Pool(NamedTuple):
    """The benchmark's forecast [draw, period] of each pooled reading, in the model's units."""

    rivals: Mapping[Key, Mixture]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.rivals))

    def fan(self, ahead: Forecast, baseline: Forecast, case: Conditions | None) -> np.ndarray:
        """Return `ahead.fan()` with the pooled readings in their places.

        Under a case, the benchmark moves as far from its forecast as the model does from its `baseline`.
        A series that the case sets is the model's alone. With Student's tails a level in logs has no mean,
        so a pooled mean is taken in logs.
        """
        table, means = ahead.fan(), ahead.centres + ahead.deviations
        moves = means.mean(axis=0) - (baseline.centres + baseline.deviations).mean(axis=0)
        for place, (key, reading) in enumerate(ahead.readings.items()):
            if key in self.rivals and not (case and key[0] in (*case.level, *case.growth)):
                centres, sds = self.rivals[key]
                both = pooled((means[:, place], ahead.sds[:, place]), (centres + moves[place], sds))
                table[:, place] = reading.shown(mixture_fan(*both))
        return table


def pool_of(
    problem: Problem, wanted: Sequence[ObservedSeries], origins: Sequence[Origin], length: int, horizon: int
) -> Pool:
    """Forecast from the first `length` periods those of the `wanted` series that can be pooled."""
    if not (wanted := [series for series in wanted if series.differenced and series.each_period]):
        return Pool({})
    panel = Panel(problem.data[:length], columns_of(problem), problem.options.presample)
    latent = {x.name: panel.columns[problem.observables.index(x.columns[0])].series for x in wanted}
    if not (wanted := [series for series in wanted if can_pool(panel, latent[series.name])]):
        return Pool({})
    fitted, rivals = fit_sv_var(panel, seed=1, precise=False), dict[Key, Mixture]()
    for series in wanted:
        last, column = panel.latest(latent[series.name])
        rows, year = np.arange(last + 1, length + horizon), series.per_year
        # The same stream gives each series the same draws.
        changes = fitted.forecast(panel, rows, np.full(len(rows), column), np.random.default_rng(1))
        # The level, from a year before the first period of the forecast, is `known` + `sums` @ the changes.
        periods = np.arange(length - year, length + horizon)
        sums = 1.0 * (rows <= periods[:, None])
        past = np.mean([origin.readings[series.name, "level"].past for origin in origins], axis=0)
        known = past[np.minimum(periods, last)] + series.mean * sums.sum(axis=1)
        rivals[series.name, "level"] = changes.sums(sums[year:], known[year:])
        rivals[series.name, "growth"] = changes.sums(sums[year:] - sums[:-year], known[year:] - known[:-year])
    return Pool(rivals)

"""Every forecaster's joint density at one origin, and its forecasts with and without the monthly signals."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from irandsge.analyses.backtest.scores import crps, log_score
from irandsge.analyses.backtest.signals import Signal, conditioned
from irandsge.analyses.backtest.vintages import Target, Vintage
from irandsge.analyses.forecast.pool import can_pool, pooled
from irandsge.estimate.benchmarks.panel import Fitted, Mixture, Panel, Predictive
from irandsge.estimate.benchmarks.random_walk import random_walk
from irandsge.solve.outlook.forecast import Forecast, mixture_fan

INTERVAL = (0.05, 0.95)
# The average of some cells, each (periods ahead, column).
Quantity = tuple[tuple[int, int], ...]


class Part(NamedTuple):
    """A forecaster's joint `density` of some `quantities`. Its other parts are independent of this one."""

    forecaster: str
    quantities: Sequence[Quantity]
    density: Predictive

    def given(self, signals: Sequence[Signal], rng: np.random.Generator) -> "Part":
        own = [(self.quantities.index(_next(x)), x) for x in signals if _next(x) in self.quantities]
        return self._replace(density=conditioned(self.density, own, rng)) if own else self

    def marginal(self, target: Target) -> Mixture | None:
        """Return the target's density; None if it is another part's."""
        terms = [target.cells] if target.cells in self.quantities else [(cell,) for cell in target.cells]
        return (
            self.density.average([*map(self.quantities.index, terms)])
            if terms[0] in self.quantities
            else None
        )


def _next(signal: Signal) -> Quantity:
    return ((1, signal.column),)


def _of_the_model(vintage: Vintage) -> tuple[list[Quantity], list[tuple[int, int]]]:
    """Return the quantities of the model's part, and the pairs of them whose covariance a signal needs."""
    signalled = [_next(signal) for signal in vintage.signals]
    quantities = list(dict.fromkeys([*signalled, *(target.cells for target in vintage.targets)]))
    return quantities, [pair for pair in combinations(range(len(quantities)), 2) if pair[0] < len(signalled)]


def asked_of_the_model(vintage: Vintage) -> Vintage:
    """Return the vintage with a target for each quantity, then for each pair's mean."""
    quantities, pairs = _of_the_model(vintage)
    quantities += [quantities[i] * len(quantities[j]) + quantities[j] * len(quantities[i]) for i, j in pairs]
    targets = (replace(vintage.targets[0], cells=cells, horizon=max(cells)[0]) for cells in quantities)
    return replace(vintage, targets=tuple(targets))


def model_part(vintage: Vintage, ahead: Forecast) -> Part:
    """Return the model's part from its forecast of `asked_of_the_model`. Other covariances are NaN."""
    (quantities, pairs), variances = _of_the_model(vintage), ahead.sds[..., -1] ** 2
    size = len(quantities)
    covariances = np.where(np.eye(size), variances[:, :size, None], np.nan)
    for (i, j), of_mean in zip(pairs, variances.T[size:], strict=True):
        covariances[:, i, j] = covariances[:, j, i] = 2 * of_mean - (variances[:, i] + variances[:, j]) / 2
    return Part(
        "model", quantities, Predictive((ahead.centres + ahead.deviations)[:, :size, -1], covariances)
    )


def benchmark_parts(
    benchmarks: Mapping[str, Sequence[Fitted]],
    panel: Panel,
    vintage: Vintage,
    year: int,
    rng: np.random.Generator,
) -> Iterator[Part]:
    """Yield each benchmark's parts, in which every quantity is one cell. A year is `year` rows."""
    cells = sorted({cell for quantity in _of_the_model(vintage)[0] for cell in quantity})
    ahead, columns = np.array(cells).T
    rows = len(panel.data) - 1 + ahead
    for name, parts in benchmarks.items():
        for part in parts:
            if own := [x for x, column in enumerate(columns) if panel.columns[column].series in part.series]:
                yield Part(
                    name, [(cells[x],) for x in own], part.forecast(panel, rows[own], columns[own], rng)
                )
    yield Part("random_walk", [(cell,) for cell in cells], random_walk(panel, rows, columns, year))


def forecast_rows(
    parts: Sequence[Part], panel: Panel, vintage: Vintage, pool: Collection[str]
) -> Iterator[dict[str, Any]]:
    """Yield each target's forecasts and their scores. `pool` names the observables that `outlook` pools."""
    for target in vintage.targets:
        mixtures = {part.forecaster: own for part in parts if (own := part.marginal(target))}
        series, weights = panel.columns[target.cells[0][1]]
        mixed = (
            series in pool and target.measure == "growth" and weights == (1.0,) and can_pool(panel, series)
        )
        scored = {name: _scored(target, *mixture) for name, mixture in mixtures.items()}
        scored["outlook"] = (
            _scored(target, *pooled(mixtures["model"], mixtures["sv_var"])) if mixed else scored["model"]
        )
        row = {
            key: getattr(target, key)
            for key in ("series", "measure", "horizon", "actual", "no_change", "overlap")
        }
        row |= {name + suffix: value for name, own in scored.items() for suffix, value in own.items()}
        yield row | {"origin": vintage.origin, "pooled": mixed}


def _scored(target: Target, means: np.ndarray, sds: np.ndarray) -> dict[str, float]:
    """Return a forecast, its interval and its scores, by suffix. A series in logs is scored in logs."""
    has_density = bool((sds > 0).all())
    band = (mixture_fan(means, sds, INTERVAL) if has_density else means.mean(keepdims=True)) + target.offset
    found = dict(
        zip(("", "_low", "_high"), (np.exp(band) if target.in_logs else band).tolist(), strict=False)
    )
    if has_density:
        outcome = (np.log(target.actual) if target.in_logs else target.actual) - target.offset
        found |= {"_crps": crps(means, sds, outcome), "_log_score": log_score(means, sds, outcome)}
    return found

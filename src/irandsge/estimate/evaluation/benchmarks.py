"""The two benchmarks: an autoregression for each series, and one Minnesota VAR of them all."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from irandsge.estimate.evaluation.gibbs import Estimate, Gibbs
from irandsge.estimate.evaluation.latent import LatentPaths, NoBenchmark
from irandsge.estimate.evaluation.minnesota import Minnesota
from irandsge.estimate.evaluation.panel import Panel

LAGS, LAGS_WITH_GAPS = (1, 2, 3, 4, 5, 8), (1, 2, 4, 5)
# A benchmark has at least this many periods for each lag.
_PERIODS_A_LAG = 5
WANTED_ERROR, ROUGH_ERROR = 0.3, 1.0
_TRIAL_STEPS, _FINAL_CHAINS = 150, 16
# The steps of each annealing in turn, and the error that is good enough after it.
_FINAL_STEPS = ((400, WANTED_ERROR), (1600, ROUGH_ERROR), (6400, ROUGH_ERROR), (25600, ROUGH_ERROR))
_WARMUP, _FORECAST_SWEEPS = 30, 150


@dataclass(frozen=True)
class Choice:
    """The best autoregression of `series`. With `yearly` its period is the year, as all their figures are."""

    series: tuple[str, ...]
    yearly: bool
    prior: Minnesota
    estimate: Estimate

    def facts(self) -> dict[str, Any]:
        about = {"series": list(self.series), "yearly": self.yearly, **asdict(self.prior)}
        return about | {"log_marginal": self.estimate.value, "simulation_error": self.estimate.error}


def fit_benchmarks(panel: Panel, seed: int = 1, precise: bool = True) -> dict[str, list[Choice]]:
    """Each benchmark's independent parts. Raises NoBenchmark if a series is too short or never changes.

    Without `precise`, a simulated marginal likelihood is only the rough one by which the lags were chosen.
    """
    names = panel.series
    with threadpool_limits(1):
        each_alone = [_best(panel.only([name]), seed, precise) for name in names]
        return {"ar": each_alone, "bvar": [_best(panel, seed, precise)] if len(names) > 1 else each_alone}


def total(parts: Sequence[Choice]) -> Estimate:
    return Estimate(sum(x.estimate.value for x in parts), math.hypot(*(x.estimate.error for x in parts)))


def _best(panel: Panel, seed: int, precise: bool) -> Choice:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 2)))
    trials = [(gibbs.log_marginal(_TRIAL_STEPS), yearly, gibbs) for yearly, gibbs in _candidates(panel, rng)]
    if not trials:
        raise NoBenchmark(", ".join(panel.series))
    # A short annealing falls short by about its error, which must not count against a candidate.
    estimate, yearly, gibbs = max(trials, key=lambda trial: sum(trial[0]))
    for steps, enough in _FINAL_STEPS if precise and estimate.error else ():
        estimate = gibbs.log_marginal(steps, _FINAL_CHAINS)
        if estimate.error <= enough:
            break
    return Choice(tuple(panel.series), yearly, gibbs.prior, estimate)


def _candidates(panel: Panel, rng: np.random.Generator) -> Iterator[tuple[bool, Gibbs]]:
    rows = panel.yearly_rows()
    for yearly, view in [(False, panel), *([(True, panel.on_rows(rows))] if rows else [])]:
        paths = LatentPaths(view)
        for lags in LAGS if paths.complete else LAGS_WITH_GAPS:
            if lags <= max(1, len(paths.span) // _PERIODS_A_LAG) and paths.opening(lags) < len(paths.span):
                nearest = np.round(2 * paths.persistence.clip(0)) / 2
                gibbs = Gibbs(paths, Minnesota(lags, tuple(nearest.tolist()), (1.0,) * paths.size), rng)
                gibbs.tune()
                gibbs.correlate_opening()
                yield yearly, gibbs


def forecast_cells(
    choice: Choice, panel: Panel, rows: np.ndarray, columns: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The predictive mean [cells] and draws [draws, cells] of cells that lie past the panel's last row."""
    panel = panel.only(choice.series)
    # A series may have gained quarterly figures since the choice was made.
    if choice.yearly and (yearly := panel.yearly_rows()) and not ((rows - yearly.start) % yearly.step).any():
        panel, rows = panel.on_rows(yearly), (rows - yearly.start) // yearly.step
    reach = max(len(panel.columns[each].weights) for each in columns) - 1
    span = range(min(panel.span.start, rows.min() - reach), rows.max() + 1)
    paths, loadings = LatentPaths(panel, span), panel.loadings(rows, columns, span)
    gibbs, means, draws = Gibbs(paths, choice.prior, rng), [], []
    gibbs.sweep(_WARMUP)
    for _ in range(_FORECAST_SWEEPS):
        gibbs.sweep()
        means.append(gibbs.var.mean(gibbs.forms).mean(axis=0))
        draws.append(gibbs.z)

    def cells(z: np.ndarray) -> np.ndarray:
        return (loadings @ (paths.means + paths.sds * (paths.known + (paths.basis @ z.T).T)).T).T

    return cells(np.mean(means, axis=0)), cells(np.vstack(draws))

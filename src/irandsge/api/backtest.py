"""Backtests: of a model on a user's own data, and of a study's scenario on its series."""

from collections.abc import Mapping, Sequence

import pandas as pd

from irandsge._core.notices import Notice, notice
from irandsge.api.labelled import Displayed
from irandsge.data.periods import PER_YEAR, Frequency
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.estimate.evaluation.aggregates import columns_of
from irandsge.estimate.evaluation.backtest import Store, run_backtest
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import vintages_of
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model
from irandsge.results.fit import BacktestResult
from irandsge.results.tabulate_backtest import tabulate_backtest
from irandsge.study.estimation_sample import sample_from_series
from irandsge.study.model_yaml import Observable, PriorEntry
from irandsge.study.observables import observed_columns, with_priors
from irandsge.study.vintages import leaks_in, series_vintages


class Backtest(Displayed, BacktestResult):
    """Forecasts from past origins beside what happened. `write_files(folder)` stores them."""

    @property
    def forecasts(self) -> pd.DataFrame:
        """The rows of `backtest.csv`."""
        return self.tables.backtest.frame().astype({"horizon": int})

    @property
    def summary(self) -> pd.DataFrame:
        """Errors and the coverage of 90% intervals, by series, horizon and forecaster."""
        table = self.tables.backtest_summary.frame().astype({"horizon": int, "count": int})
        return table.set_index(["series", "horizon", "forecaster"])

    def _display(self) -> tuple[str, Sequence[Notice], pd.DataFrame]:
        heading = f"Backtest from {self.facts['first_origin']} to {self.facts['last_origin']}"
        return heading, self.notices, self.summary


def backtest_problem(
    problem: Problem,
    settings: BacktestSettings | None = None,
    seed: int = 1,
    frequency: Frequency = "quarterly",
    store: Store | None = None,
    calibrated: Sequence[str] = (),
) -> Backtest:
    """On the problem's own data. `calibrated` are parameters that were set from the whole sample."""
    settings = settings or BacktestSettings()
    vintages, columns = vintages_of(problem, settings), columns_of(problem)
    years = all(len(each) == 4 and each.isdecimal() for each in problem.periods)
    records = run_backtest(
        problem, columns, vintages, 1 if years else PER_YEAR[frequency], settings, seed, store
    )
    text = (
        "The backtest takes the data file as it is. Any detrending, demeaning or seasonal adjustment that "
        "was done to it beforehand has used later figures."
    )
    result = tabulate_backtest(records, [notice("leak_prepared", text), *leaks_in([], calibrated)])
    return Backtest(result.facts, result.tables)


def backtest_series(
    model: Model,
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    settings: BacktestSettings | None = None,
    seed: int = 1,
    frequency: Frequency = "quarterly",
    store: Store | None = None,
    calibrated: Sequence[str] = (),
    filters: Filters | None = None,
    priors: Mapping[str, PriorEntry] | None = None,
) -> Backtest:
    """The observables are made anew at each origin, from `series` as far as they went then."""
    settings, filters = settings or BacktestSettings(), filters or Filters()
    sample = sample_from_series(model, observables, series, frequency, filters)
    problem = Problem(with_priors(sample.model, priors or {}), sample.values, sample.periods)
    columns = observed_columns(observables, series, frequency, filters)
    vintages = series_vintages(columns, series, frequency, filters, settings)
    records = run_backtest(problem, sample.columns, vintages, PER_YEAR[frequency], settings, seed, store)
    result = tabulate_backtest(records, leaks_in([series[each.link.series] for each in columns], calibrated))
    return Backtest(result.facts, result.tables)

"""Backtests: of a model on a user's own data, and of a study's scenario on its series."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from irandsge.api.labelled import Displayed
from irandsge.base.notices import Notice, notice
from irandsge.data.periods import PER_YEAR, Frequency
from irandsge.data.series import Series
from irandsge.data.settings import Filters
from irandsge.estimate.evaluation.aggregates import columns_of
from irandsge.estimate.evaluation.backtest import Record, Store, run_backtest
from irandsge.estimate.evaluation.panel import Column
from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import vintages_of
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model
from irandsge.results.fit import BacktestResult
from irandsge.results.tabulate_backtest import tabulate_backtest
from irandsge.study.model_yaml import Observable, PriorEntry
from irandsge.study.observables import observed_columns, observed_model, with_priors
from irandsge.study.vintages import Known, series_vintages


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
    model_at: Callable[[str], Model] | None = None,
) -> Backtest:
    """On the problem's own data. `model_at` gives the model, with its priors, as calibrated at an origin."""
    settings = settings or BacktestSettings()

    def problem_at(origin: str) -> Problem:
        return Problem(model_at(origin), problem.data) if model_at else problem

    vintages, columns = vintages_of(problem, settings), columns_of(problem)
    every = 1 if all(len(each) == 4 and each.isdecimal() for each in problem.periods) else PER_YEAR[frequency]
    text = (
        "The backtest takes out a mean or a linear trend anew, where the data file has none left. Any other "
        "filtering or seasonal adjustment that was done to it beforehand has used later figures."
    )
    records = run_backtest(problem_at, columns, vintages, every, settings, seed, store)
    return _tabulated(records, notice("leak_prepared", text))


def backtest_series(
    model_at: Callable[[str], Model],
    observables: Mapping[str, Observable],
    series: Mapping[str, Series],
    known: Known,
    settings: BacktestSettings | None = None,
    seed: int = 1,
    frequency: Frequency = "quarterly",
    store: Store | None = None,
    filters: Filters | None = None,
    priors: Mapping[str, PriorEntry] | None = None,
) -> Backtest:
    """Each origin has its own model, and observables from the series `known` then. `series` are today's."""
    settings, filters = settings or BacktestSettings(), filters or Filters()
    today = observed_columns(observables, series, frequency, filters)
    columns, vintages = series_vintages(today, series, known, frequency, filters, settings)

    def problem_at(origin: str) -> Problem:
        return Problem(
            with_priors(observed_model(model_at(origin), columns), priors or {}), vintages[-1].data
        )

    latent = tuple(Column(each.observable, each.weights) for each in columns)
    return _tabulated(run_backtest(problem_at, latent, vintages, PER_YEAR[frequency], settings, seed, store))


def _tabulated(records: Sequence[Record], *leaks: Notice) -> Backtest:
    text = (
        "The backtest uses today's revised figures, and takes each as known when its period ends. "
        "The model's form and priors are also today's."
    )
    result = tabulate_backtest(records, [*leaks, notice("leak_revisions", text)])
    return Backtest(result.facts, result.tables)

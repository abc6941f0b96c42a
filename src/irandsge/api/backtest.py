"""A backtest's tables, labelled."""

from collections.abc import Sequence

import pandas as pd

from irandsge.analyses.backtest.compute import backtest_data
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.api.labelled import Displayed
from irandsge.base.notices import Notice
from irandsge.estimate.problem import Problem
from irandsge.results.fit import BacktestResult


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


def backtest_problem(problem: Problem, settings: BacktestSettings, seed: int) -> Backtest:
    result = backtest_data(problem, settings, seed)
    return Backtest(result.facts, result.tables)

"""The files of a backtest."""

from dataclasses import dataclass

from irandsge.results.fit import BENCHMARKS
from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
FORECASTERS = ("model", *BENCHMARKS, "random_walk", "no_change")


@dataclass(frozen=True)
class BacktestTables:
    backtest: ResultTable
    backtest_summary: ResultTable
    backtest_scores: ResultTable
    backtest_comparison: ResultTable


class BacktestResult(Result[BacktestTables]):
    FACTS = "backtest.json"
    TABLES = BacktestTables

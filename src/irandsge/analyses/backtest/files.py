"""The files of a backtest."""

from dataclasses import dataclass

from irandsge.results.fit import BENCHMARKS
from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
# `outlook` is the forecast that the report publishes: the model's, perhaps pooled with a benchmark's.
SUBJECTS = ("model", "outlook")
RIVALS = (*BENCHMARKS, "random_walk", "no_change")
FORECASTERS = (*SUBJECTS, *RIVALS)


@dataclass(frozen=True)
class BacktestTables:
    backtest: ResultTable
    backtest_summary: ResultTable
    backtest_monthly: ResultTable
    backtest_scores: ResultTable
    backtest_comparison: ResultTable


class BacktestResult(Result[BacktestTables]):
    FACTS = "backtest.json"
    TABLES = BacktestTables

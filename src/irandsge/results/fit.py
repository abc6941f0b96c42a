"""The files that judge an estimate: its fit, and its forecasts from past origins."""

from dataclasses import dataclass

from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
BENCHMARKS = ("ar", "bvar")
FORECASTERS = ("model", *BENCHMARKS, "no_change")


@dataclass(frozen=True)
class FitTables:
    fit: ResultTable
    predictive_checks: ResultTable
    measurement_errors: ResultTable


class FitResult(Result[FitTables]):
    FACTS = "fit.json"
    TABLES = FitTables


@dataclass(frozen=True)
class BacktestTables:
    backtest: ResultTable
    backtest_summary: ResultTable


class BacktestResult(Result[BacktestTables]):
    FACTS = "backtest.json"
    TABLES = BacktestTables


FIT_FILES = (FitResult.FACTS, *FitResult.table_files().values())

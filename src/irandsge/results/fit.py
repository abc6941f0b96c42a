"""The files of an estimate's fit. They are kept with its posterior, and mark what is drawn from it."""

from dataclasses import dataclass

from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1
BENCHMARKS = ("ar", "bvar", "sv_var")


@dataclass(frozen=True)
class FitTables:
    fit: ResultTable
    predictive_checks: ResultTable
    measurement_errors: ResultTable


class FitResult(Result[FitTables]):
    FACTS = "fit.json"
    TABLES = FitTables


FIT_FILES = (FitResult.FACTS, *FitResult.table_files().values())

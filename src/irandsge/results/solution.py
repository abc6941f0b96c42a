"""The files of a solved model. Auxiliary variables are left out of them."""

from dataclasses import dataclass

from irandsge.results.result import Result
from irandsge.results.tables import ResultTable

FORMAT_VERSION = 1


@dataclass(frozen=True)
class SolutionTables:
    """Under perfect foresight only the steady state and the path have rows; otherwise there is no path."""

    steady_state: ResultTable
    irf: ResultTable
    moments: ResultTable
    variance_decomposition: ResultTable
    decision_rules: ResultTable
    path: ResultTable


class SolutionResult(Result[SolutionTables]):
    FACTS = "solution.json"
    TABLES = SolutionTables

    @property
    def steady_levels(self) -> dict[str, float]:
        """Of the variables that have one."""
        return {row["variable"]: float(row["value"]) for row in self.tables.steady_state.rows if row["value"]}

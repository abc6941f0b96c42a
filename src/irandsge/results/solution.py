"""The files of a solved model. Auxiliary variables are left out of them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from irandsge.results.output import refuse_changed
from irandsge.results.result import Result
from irandsge.results.tables import ResultTable, StoredTable

FORMAT_VERSION = 1
EXTRAS = ("variance_by_horizon", "osr", "planner_objective", "simulation", "simulated_moments", "regimes")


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

    @cached_property
    def extras(self) -> dict[str, ResultTable]:
        """Tables that only some commands give, such as `osr` and `variance_by_horizon`, by file name."""
        return {}

    @classmethod
    def stored(cls, folder: Path | None) -> Self:
        result = super().stored(folder)
        names = [name for name in EXTRAS if name in result.facts.get("extra_tables", ())]
        result.extras = {name: StoredTable(folder and folder / f"{name}.csv") for name in names}
        return result

    @classmethod
    def read(cls, folder: Path) -> Self:
        result = super().read(folder)
        refuse_changed(folder, [f"{name}.csv" for name in result.extras])
        for table in result.extras.values():
            assert isinstance(table, StoredTable)
            _ = table.content
        return result

    def write_files(self, folder: Path) -> None:
        for name, table in self.extras.items():
            table.write(folder / f"{name}.csv")
        super().write_files(folder)

    @property
    def steady_levels(self) -> dict[str, float]:
        """Of the variables that have one."""
        return {row["variable"]: float(row["value"]) for row in self.tables.steady_state.rows if row["value"]}

"""The files of a solved model. Auxiliary variables are left out of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from irandsge.results.result import Result
from irandsge.results.tables import ResultTable, StoredTable

if TYPE_CHECKING:
    from irandsge.solve.stoch_simul import Perturbation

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
    """`solved` is the solver's own result, which a path and a stored solution lack.

    `extras` has the tables that only some commands give, such as `osr`, by file name.
    """

    FACTS = "solution.json"
    TABLES = SolutionTables

    def __init__(
        self, facts: dict[str, Any], tables: SolutionTables, solved: "Perturbation | None" = None
    ) -> None:
        super().__init__(facts, tables)
        self.solved, self.extras = solved, dict[str, ResultTable]()

    @classmethod
    def stored(cls, folder: Path | None) -> Self:
        result = super().stored(folder)
        names = [name for name in EXTRAS if name in result.facts.get("extra_tables", ())]
        result.extras = {name: StoredTable(folder and folder / f"{name}.csv") for name in names}
        return result

    def _files(self) -> dict[str, ResultTable]:
        return {f"{name}.csv": table for name, table in self.extras.items()} | super()._files()

    @property
    def steady_levels(self) -> dict[str, float]:
        """The steady state, of the variables that have one."""
        return {row["variable"]: float(row["value"]) for row in self.tables.steady_state.rows if row["value"]}


def add_table(
    solution: SolutionResult, name: str, table: ResultTable, facts: dict[str, Any] | None = None
) -> None:
    """Give the solution one of the `EXTRAS`, and record its facts."""
    solution.extras[name] = table
    solution.facts.setdefault("extra_tables", {})[name] = facts or {}

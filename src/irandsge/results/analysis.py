"""The files of a policy analysis or a forecast: KIND.json, KIND.csv and perhaps further tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from irandsge.base.files import write_json
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.folder import read_facts
from irandsge.results.output import refuse_changed
from irandsge.results.tables import ResultTable, StoredTable

FORMAT_VERSION = 1
# The tables of each kind.
KINDS = {
    "forecast": ("forecast", "forecast_shocks"),
    "welfare_ranking": ("welfare_ranking",),
    "loss": ("loss", "loss_terms"),
    "osr": ("osr",),
    "frontier": ("frontier", "frontier_rules"),
    "determinacy": ("determinacy",),
    "multipliers": ("multipliers",),
    "variance_by_horizon": ("variance_by_horizon",),
    "planner_objective": ("planner_objective",),
    "counterfactual": ("counterfactual", "counterfactual_irf"),
    "outlook": ("outlook", "outlook_past", "outlook_shocks"),
    "history": ("history",),
}


class AnalysisResult:
    """Analyses of different kinds can share a folder."""

    def __init__(self, facts: dict[str, Any], tables: Mapping[str, ResultTable]) -> None:
        self.facts, self.tables = facts, dict(tables)

    @property
    def kind(self) -> str:
        """What was computed, such as `forecast` or `osr`. It names the files."""
        return str(self.facts["kind"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this result, each with a `code` and a `text`."""
        return list(self.facts.get("notices", []))

    @classmethod
    def read(cls, folder: Path, kind: str | None = None) -> Self:
        """Checks every file and reads it at once. `kind` is needed if the folder holds several."""
        found = [each for each in KINDS if kind in (None, each) and (folder / f"{each}.json").is_file()]
        if len(found) > 1:
            raise UserError(
                f"this folder holds {', '.join(found)}", file=folder, remedy="Name one as the kind."
            )
        if not found:
            cause = f"there is no {kind or 'analysis'} here" if folder.is_dir() else "there is no such folder"
            raise UserError(cause, file=folder, remedy="Name the folder that holds that result.")
        files = {name: f"{name}.csv" for name in KINDS[found[0]]}
        refuse_changed(folder, [f"{found[0]}.json", *files.values()])
        tables = {name: StoredTable(folder / file) for name, file in files.items()}
        for name in (name for name, table in tables.items() if not table.content):
            raise UserError(
                "this result file is missing", file=folder / files[name], remedy="Compute it again."
            )
        return cls(read_facts(folder / f"{found[0]}.json"), tables)

    def write_files(self, folder: Path) -> None:
        for name, table in self.tables.items():
            table.write(folder / f"{name}.csv")
        write_json(folder / f"{self.kind}.json", self.facts)

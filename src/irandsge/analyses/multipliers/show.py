"""Multipliers by horizon, as lines and as a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.analyses.shared.tables import by_horizon
from irandsge.document.content import Band, Chart, Line, Panel, Table
from irandsge.results.tables import column
from irandsge.views.scenario import ModelResults

if TYPE_CHECKING:
    import pandas as pd

_SUMS = ("cumulative", "present_value")


class Show(Presentation):
    heading = "Fiscal multipliers, by horizon"

    def frame(self) -> "pd.DataFrame":
        return self.table.frame().astype({"horizon": int}).set_index(["variable", "horizon"])

    def default_variables(self, model: ModelResults) -> list[str]:
        return self.variables()

    def chart(self, variables: Sequence[str]) -> Chart:
        say, panels = self.say, []
        for name in variables:
            rows = self.table.groups("variable")[name]
            x = column(rows, "horizon")
            lines: list[Line | Band] = [
                Line(x, column(rows, key), self.language.term("multiplier", key), style, "marked")
                for style, key in enumerate(_SUMS)
            ]
            if rows[0].get("cumulative_low"):
                lines.append(
                    Band(x, column(rows, "cumulative_low"), column(rows, "cumulative_high"), say("band"))
                )
            panels.append(
                Panel(self.label(name), lines, say("multiplier_axis"), say("analysis_horizon"), "periods")
            )
        title = say("multipliers_of", name=self.label(self.facts["settings"]["spending"]))
        return Chart("multipliers", title, panels)

    def blocks(self, variables: Sequence[str]) -> list[Chart | Table]:
        chart, rows, term = self.chart(variables), self.table.groups("variable"), self.language.term
        lines = [(name, term("multiplier", key), rows[name], key) for name in variables for key in _SUMS]
        columns, cells = by_horizon(self, "multiplier", lines, 3)
        return [chart, Table("multipliers", chart.title, columns, cells, self.say("multipliers_caption"))]

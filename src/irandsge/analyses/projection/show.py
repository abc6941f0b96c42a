"""A solved model's forecast in Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Band, Chart, Line, Panel
from irandsge.results.tables import column, counted, wide

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    def frame(self) -> "pd.DataFrame":
        return counted(wide(self.table, "period", ["variable"], ["mean", "low", "high"]))

    def printed(self) -> tuple[str, "pd.DataFrame"]:
        settings = self.facts["settings"]
        heading = f"Forecast{' of logarithms' if self.facts['loglinear'] else ''}: the means"
        if settings["conditions"]:
            how = "announced" if settings["announced"] else "as surprises"
            heading += f", given {', '.join(settings['conditions'])} ({how})"
        return heading, self.frame().xs("mean", axis=1, level=1).T

    def chart(self, variables: Sequence[str]) -> Chart:
        band, panels = f"{100 * self.facts['settings']['coverage']:g}% band", []
        for name in variables:
            rows = self.table.groups("variable")[name]
            x, mean, low, high = (column(rows, each) for each in ("period", "mean", "low", "high"))
            layers: list[Band | Line] = [Band(x, low, high, band), Line(x, mean, "Mean")]
            unit = "Logarithm" if self.facts["loglinear"] else "Level"
            panels.append(Panel(name, layers, unit, "Period", "periods", zero_line=False))
        return Chart(
            "forecast", "Conditional forecast" if self.facts["settings"]["conditions"] else "Forecast", panels
        )

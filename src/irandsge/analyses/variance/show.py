"""Shares of variance by horizon: a table in the report, and stacked bars in Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from irandsge.analyses.presentation import Presentation
from irandsge.analyses.shared.tables import by_horizon
from irandsge.document.content import Chart, Panel, Stack, Table
from irandsge.document.figures.style import OTHER_FILL
from irandsge.results.tables import column, value

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    heading = "Shares of the variance of forecast errors, in percent"

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        if (long := self.table.frame()).empty:
            return long
        by_shock = (
            long.astype({"horizon": int}).set_index(["variable", "horizon"]).groupby("shock", sort=False)
        )
        return pd.DataFrame({shock: rows["share"] for shock, rows in by_shock}).rename_axis(columns="shock")

    def chart(self, variables: Sequence[str]) -> Chart:
        """Return a stack a horizon. Fills are few, so the shocks that matter least share one."""
        say, rows, panels = self.say, self.table.groups("variable"), []
        shocks, x = (
            list(self.table.groups("shock")),
            np.array(list(self.table.groups("horizon")), dtype=float),
        )
        shares = np.nan_to_num([column(rows[name], "share").reshape(len(shocks), -1) for name in variables])
        ranked = np.argsort(-shares.sum(axis=(0, 2)), kind="stable") if variables else np.arange(0)
        for name, own in zip(variables, shares, strict=True):
            parts = [(self.label(shocks[i]), fill, own[i]) for fill, i in enumerate(ranked[:OTHER_FILL])]
            if len(ranked) > OTHER_FILL:
                parts.append((say("other_shocks"), OTHER_FILL, own[ranked[OTHER_FILL:]].sum(axis=0)))
            axes = say("unit_percent"), say("analysis_horizon")
            panels.append(Panel(self.label(name), [Stack(x, parts)], *axes, "periods"))
        return Chart("variance_by_horizon", self.title, panels)

    def blocks(self, variables: Sequence[str]) -> list[Table]:
        rows = self.table.groups("variable", "shock")
        lines = [
            (name, self.label(shock), rows[name, shock], "share")
            for name in variables
            for shock in self.table.groups("shock")
            if any(value(row, "share") for row in rows[name, shock])
        ]
        columns, cells = by_horizon(self, "shock", lines, 1)
        return [Table("variance", self.title, columns, cells, self.say("variance_by_horizon_caption"))]

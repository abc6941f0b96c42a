"""The map of determinacy."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Band, Chart, Line, Panel
from irandsge.results.tables import column

if TYPE_CHECKING:
    import pandas as pd

_STATUSES = ("determinate", "indeterminate", "explosive", "singular", "no_steady_state")


class Show(Presentation):
    def frame(self) -> "pd.DataFrame":
        long, (first, *second) = self.table.frame(), self.facts["parameters"]
        if not second:
            return long.set_index("x")[["status"]].rename_axis(first)
        return long.pivot(index="x", columns="y", values="status").rename_axis(index=first, columns=second[0])

    def printed(self) -> tuple[str, "pd.DataFrame"]:
        counts = self.table.frame()["status"].value_counts(sort=False).to_frame("points")
        return f"Determinacy over {' and '.join(self.facts['parameters'])}", counts

    def chart(self, variables: Sequence[str]) -> Chart:
        """Return a shaded cell a point. With one parameter the cells make a strip."""
        names, rows = [*self.facts["parameters"], ""][:2], self.table.rows
        xs, ys = column(rows, "x"), np.nan_to_num(column(rows, "y"))
        across, up = (np.diff(np.unique(axis)).max(initial=0) / 2 or 0.5 for axis in (xs, ys))
        layers: list[Band | Line] = []
        seen = set()
        for (x, status), run in groupby(zip(xs, ys, rows, strict=True), lambda at: (at[0], at[2]["status"])):
            heights = [y for _, y, _ in run]
            label = "" if status in seen else self.language.term("determinacy", status)
            low, high = np.full(2, heights[0] - up), np.full(2, heights[-1] + up)
            edges = np.array([x - across, x + across])
            layers.append(Band(edges, low, high, label, _STATUSES.index(status), True))
            seen.add(status)
        x, y = (np.array([self.facts["initial"].get(name, 0.0)]) for name in names)
        layers.append(Line(x, y, self.say("own_rule"), "ink", "rings"))
        first, second = map(self.label, names)
        return Chart("determinacy", self.title, [Panel("", layers, second, first, zero_line=False)])

"""The frontier as a curve, and the rule at each of its points."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Cell, Chart, Column, Line, Panel, Table
from irandsge.results.tables import column, value, wide

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    heading = "Volatility frontier: standard deviations and the best rule, by the second variance's weight"

    def frame(self) -> "pd.DataFrame":
        deviations = wide(self.table, "weight", ["variable"], ["std"]).add_prefix("std ")
        return deviations.join(wide(self.tables["frontier_rules"], "weight", ["parameter"], ["value"]))

    def chart(self, variables: Sequence[str]) -> Chart:
        (first, x), (second, y) = (
            (self.say("std_of", name=self.label(name)), column(rows, "std"))
            for name, rows in self.table.groups("variable").items()
        )
        lines = [Line(x, y, self.say("best_rules"), 0, "marked")]
        if None not in (own := self.facts["initial"]):
            lines.append(Line(np.array(own[:1]), np.array(own[1:]), self.say("own_rule"), "ink", "rings"))
        return Chart("frontier", self.title, [Panel("", lines, second, first, zero_line=False)])

    def blocks(self, variables: Sequence[str]) -> list[Chart | Table]:
        say, rules = self.say, self.tables["frontier_rules"]
        columns = [Column(say("frontier_weight"))]
        columns += [Column(self.label(name), group=say("statistic_std")) for name in self.variables()]
        columns += [Column(self.label(name), group=say("best_rule")) for name in rules.groups("parameter")]
        rows: list[list[Cell]] = [
            [
                float(weight),
                *(value(row, "std") for row in deviations),
                *(value(row, "value") for row in rules.groups("weight")[weight]),
            ]
            for weight, deviations in self.table.groups("weight").items()
        ]
        return [self.chart(variables), Table("frontier", self.title, columns, rows, say("frontier_caption"))]

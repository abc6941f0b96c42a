"""The table of losses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.analyses.shared.tables import loss_caption
from irandsge.document.cells import fixed
from irandsge.document.content import Cell, Column, Table
from irandsge.results.tables import value, wide

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    heading = "Quadratic loss, and the standard deviations behind it"

    def frame(self) -> "pd.DataFrame":
        deviations = wide(self.tables["loss_terms"], "rule", ["variable"], ["std"])
        return self.table.frame().set_index("rule").join(deviations.add_prefix("std "))

    def blocks(self, variables: Sequence[str]) -> list[Table]:
        say, terms = self.say, self.tables["loss_terms"]
        columns = [Column(say("scenario"), "label")]
        columns += [*self.with_interval(say("loss")), *self.with_interval(say("loss_relative"))]
        columns += [Column(self.label(name), group=say("statistic_std")) for name in terms.groups("variable")]
        rows: list[list[Cell]] = [
            [
                scenario.title,
                value(row, "loss"),
                self.interval(row, "loss"),
                fixed(value(row, "relative"), 3),
                "" if scenario is self.scenario else self.interval(row, "relative", 3),
                *(value(term, "std") for term in terms.groups("rule")[scenario.name]),
            ]
            for scenario, row in zip(self.scenarios, self.table.rows, strict=True)
        ]
        caption = loss_caption(self, self.facts["weights"])
        return [Table("loss", self.title, columns, rows, caption).without_empty_columns()]

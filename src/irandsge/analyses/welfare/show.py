"""The table of gains in welfare."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Cell, Column, Table
from irandsge.results.tables import value, wide

if TYPE_CHECKING:
    import pandas as pd


class Show(Presentation):
    def frame(self) -> "pd.DataFrame":
        return wide(self.table, "rule", ["measure"], ["gain", "welfare"]).swaplevel(axis=1)[
            ["gain", "welfare"]
        ]

    def printed(self) -> tuple[str, "pd.DataFrame"]:
        baseline = self.facts["baseline"]
        return f"Second-order welfare; gains over '{baseline}' in percent of consumption", self.frame()

    def blocks(self, variables: Sequence[str]) -> list[Table]:
        say, utility = self.say, self.facts["settings"]["utility"]
        columns = [Column(say("scenario"), "label")]
        for measure in self.table.groups("measure"):
            columns += self.with_interval(self.language.term("ranking", measure), say("gain"))
        rows: list[list[Cell]] = [[scenario.title] for scenario in self.scenarios]
        for cells, scenario in zip(rows, self.scenarios, strict=True):
            for row in self.table.groups("rule")[scenario.name]:
                cells += [value(row, "gain"), self.interval(row, "gain")]
        caption = say("welfare_ranking_caption", baseline=self.scenario.title, utility=utility)
        return [Table("welfare", self.title, columns, rows, caption).without_empty_columns()]

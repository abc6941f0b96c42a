"""The best rule beside the model's own."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.analyses.shared.tables import loss_caption
from irandsge.document.cells import given
from irandsge.document.content import Cell, Column, Table
from irandsge.results.tables import value

if TYPE_CHECKING:
    import pandas as pd

_REMARKS = {
    "on_bound": "on a bound",
    "at_edge": "at the edge of determinacy",
    "unbounded": "no finite optimum",
    "flat": "no effect",
}


class Show(Presentation):
    def frame(self) -> "pd.DataFrame":
        facts, table = self.facts, self.table.frame().set_index("parameter")
        table["initial"] = [facts["initial"][name] for name in table.index]
        for side, end in enumerate(("lower", "upper")):
            table[end] = [facts["settings"]["parameters"][name][side] for name in table.index]
        table["remark"] = [
            "; ".join(text for key, text in _REMARKS.items() if name in facts[key]) for name in table.index
        ]
        return table.astype({"lower": float, "upper": float})

    def printed(self) -> tuple[str, "pd.DataFrame"]:
        heading = f"Optimal simple rule: {self.facts['objective']} {self.facts['value']:.8g}"
        if (initial := self.facts["initial_value"]) is not None:
            heading += f", from {initial:.8g}"
        if (gain := self.facts["gain"]) is not None:
            heading += f"; a gain of {gain:.3g}% of consumption"
        return heading, self.frame()

    def blocks(self, variables: Sequence[str]) -> list[Table]:
        say, facts, settings = self.say, self.facts, self.facts["settings"]
        columns = [Column(say("parameter"), "label"), Column(say("own_rule")), Column(say("best_rule"))]
        columns += [Column(say(end), group=say("rule_bounds")) for end in ("low", "high")]
        bounds = settings["parameters"]
        rows: list[list[Cell]] = [
            [self.label(name), given(facts["initial"][name]), value(row, "value"), *map(given, bounds[name])]
            for name, (row,) in self.table.groups("parameter").items()
        ]
        if settings["loss"]:
            rows.append([say("loss"), facts["initial_value"], facts["value"], None, None])
            caption = loss_caption(self, settings["loss"])
        else:
            rows.append([say("gain"), 0, facts["gain"], None, None])
            utility = settings["welfare"]["utility"]
            caption = say("welfare_ranking_caption", baseline=say("own_rule"), utility=utility)
        return [Table("rule", self.title, columns, rows, caption)]

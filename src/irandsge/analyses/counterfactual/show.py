"""Volatilities under other policies. The bands of responses are drawn with each scenario's own."""

from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.document.cells import fixed
from irandsge.document.content import Block, Cell, Column, Table
from irandsge.results.tables import value
from irandsge.views.scenario import ModelResults, marks_of

if TYPE_CHECKING:
    pass


class Show(Presentation):
    heading = "Standard deviations over the posterior, and their change in percent"
    index = ("variable",)


def blocks(model: ModelResults) -> list[Block]:
    """Return a table of each scenario that takes a posterior, beside the estimated one at the same draws."""
    say, rows = model.language.say, list[list[Cell]]()
    scenarios = [scenario for scenario in model.scenarios.values() if scenario.bands]
    for scenario in scenarios:
        assert scenario.bands
        by_variable, symbols = scenario.bands.tables["counterfactual"].groups("variable"), scenario.symbols
        for name in (name for name in model.variables if name in by_variable):
            (row,), unit = by_variable[name], symbols.unit(name)
            sizes = [value(row, key) for key in ("baseline", "std", "low", "high")]
            rows.append(
                [
                    scenario.title,
                    symbols.label(name),
                    symbols.axis(unit),
                    *(None if size is None else size * unit.factor for size in sizes),
                    *(fixed(value(row, key), 1) for key in ("change", "change_low", "change_high")),
                ]
            )
    columns = [
        Column(say("scenario"), "heading"),
        Column(say("variable"), "label"),
        Column(say("unit"), "short"),
    ]
    columns.append(Column(say("volatility_estimated"), group=say("statistic_std")))
    for group, first in (("statistic_std", "scenario"), ("volatility_change", "statistic_mean")):
        columns += [Column(say(key), group=say(group)) for key in (first, "low", "high")]
    caption = say("volatilities_caption")
    return [Table("volatilities", say("volatilities"), columns, rows, caption, marks_of(scenarios))]

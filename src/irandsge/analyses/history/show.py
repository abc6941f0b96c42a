"""The actual past beside the counterfactual one."""

from collections.abc import Sequence

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Band, Chart, Line, Panel
from irandsge.results.tables import column, distinct
from irandsge.views.scenario import ModelResults
from irandsge.views.timeline import Timeline


class Show(Presentation):
    heading = "Counterfactual history, as deviations from the steady state"
    index = ("variable", "period")

    def chart(self, variables: Sequence[str]) -> Chart:
        say, symbols, panels = self.say, self.scenario.symbols, []
        timeline = Timeline(dates := distinct(self.table.rows, "period"))
        x, axis = timeline.place(dates), timeline.label(self.language)
        for name in variables:
            rows, unit = self.table.groups("variable")[name], symbols.unit(name)
            actual, mean, low, high = (
                column(rows, key) * unit.factor for key in ("actual", "mean", "low", "high")
            )
            layers: list[Band | Line] = [
                Band(x, low, high, say("band")),
                Line(x, actual, say("smoothed"), "ink", "thin"),
                Line(x, mean, say("history_other")),
            ]
            panels.append(Panel(self.label(name), layers, symbols.axis(unit), axis, "years"))
        caption = say("history_caption", start=self.language.period(self.facts["start"]))
        return Chart("history", self.title, panels, caption)

    def subject(self, model: ModelResults, name: str) -> str:
        without = self.language.join(map(self.label, self.facts["without"]))
        changes = [self.say("history_under", scenario=other.title) for other in self.scenarios[1:]]
        return self.language.join(changes + [self.say("history_without", shocks=without)] * bool(without))

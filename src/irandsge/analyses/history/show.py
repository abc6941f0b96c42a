"""The actual past beside the counterfactual one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Chart
from irandsge.report.sections.outlook import (
    history_chart,
)
from irandsge.views.scenario import ModelResults

if TYPE_CHECKING:
    pass


class Show(Presentation):
    heading = "Counterfactual history, as deviations from the steady state"
    index = ("variable", "period")

    def chart(self, variables: Sequence[str]) -> Chart:
        return history_chart(self.result, self.scenario, variables)

    def subject(self, model: ModelResults, name: str) -> str:
        without = self.language.join(map(self.label, self.facts["without"]))
        changes = [self.say("history_under", scenario=other.title) for other in self.scenarios[1:]]
        return self.language.join(changes + [self.say("history_without", shocks=without)] * bool(without))

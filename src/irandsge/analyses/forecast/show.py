"""The fan charts and the table of a forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from irandsge.analyses.presentation import Presentation
from irandsge.document.content import Chart, Section, Table
from irandsge.report.sections.outlook import (
    case_titles,
    outlook_chart,
    outlook_table,
    shocks_chart,
)
from irandsge.views.scenario import ModelResults

if TYPE_CHECKING:
    pass


class Show(Presentation):
    heading = "Forecast"
    index = ("case", "variable", "measure", "period")

    def chart(self, variables: Sequence[str]) -> Chart:
        return outlook_chart(self.result, self.scenario, variables)

    def blocks(self, variables: Sequence[str]) -> list[Chart | Table]:
        table = outlook_table(self.result, self.scenario, variables)
        return [self.chart(variables), table, shocks_chart(self.result, self.scenario)]

    def default_variables(self, model: ModelResults) -> list[str]:
        set_by_cases = [name for case in self.facts["settings"]["cases"].values() for name in case["level"]]
        return list(dict.fromkeys([*self.facts["shown"], *set_by_cases]))

    def notice(self, notice: Mapping[str, Any]) -> str:
        if not (case := notice["args"].get("case")):
            return super().notice(notice)
        message = super().notice({**notice, "text": notice["text"].removeprefix(f"{case}: ")})
        return self.say("about", subject=case_titles(self.result, self.scenario)[case], message=message)

    def section(self, model: ModelResults, name: str) -> Section:
        """Return the section. Every estimated scenario has a forecast, and only the leading one's is open."""
        folded = self.scenario not in model.estimated[:1] and not self.facts.get("left_out")
        return replace(super().section(model, name), folded=folded)

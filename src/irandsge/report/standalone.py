"""Figures for the command line, which has no page to put them on."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from irandsge.report.content import Chart
from irandsge.report.drawing import file_stem, save_chart
from irandsge.report.language import Language
from irandsge.report.posterior import density_charts
from irandsge.report.responses import active_shocks, path_chart, response_chart
from irandsge.report.scenario import Scenario


def _responses(scenario: Scenario) -> list[Chart]:
    variables = scenario.listed_variables()
    charts = [response_chart(f"irf_{each}", [scenario], each, variables) for each in active_shocks(scenario)]
    return _with_selection_note(charts, scenario)


def _with_selection_note(charts: Sequence[Chart], scenario: Scenario) -> list[Chart]:
    return [
        replace(chart, caption=f"{chart.caption} {scenario.selection_note()}".strip()) for chart in charts
    ]


def solution_charts(scenario: Scenario) -> list[Chart]:
    paths = path_chart("paths", [scenario], scenario.listed_variables())
    return [*_responses(scenario), *_with_selection_note([paths], scenario)]


def posterior_charts(scenario: Scenario) -> list[Chart]:
    return [*density_charts(scenario, "densities"), *_responses(scenario)]


def save_figures(charts: Sequence[Chart], language: Language, out: Path) -> None:
    taken: set[str] = set()
    for chart in charts:
        if chart.panels:
            save_chart(chart, language, out / file_stem(chart.name, taken), titled=True)

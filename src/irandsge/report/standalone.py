"""Figures for the command line, which has no page to put them on."""

from collections.abc import Sequence
from dataclasses import replace

from irandsge.document.content import Chart
from irandsge.report.sections.diagnostics import (
    brooks_gelman_chart,
    parameter_brooks_gelman_charts,
    trace_charts,
)
from irandsge.report.sections.history import History
from irandsge.report.sections.posterior import density_charts
from irandsge.report.sections.responses import path_chart, response_chart
from irandsge.views.scenario import ScenarioResults


def _responses(scenario: ScenarioResults) -> list[Chart]:
    variables = scenario.listed_variables()
    charts = [response_chart(f"irf_{each}", [scenario], each, variables) for each in scenario.listed_shocks()]
    return _with_selection_note(charts, scenario)


def _with_selection_note(charts: Sequence[Chart], scenario: ScenarioResults) -> list[Chart]:
    return [
        replace(chart, caption=f"{chart.caption} {scenario.selection_note()}".strip()) for chart in charts
    ]


def solution_charts(scenario: ScenarioResults) -> list[Chart]:
    paths = path_chart("paths", [scenario], scenario.listed_variables())
    return [*_responses(scenario), *_with_selection_note([paths], scenario)]


def posterior_charts(scenario: ScenarioResults) -> list[Chart]:
    return [
        *density_charts(scenario, "densities"),
        *trace_charts(scenario, "traces"),
        brooks_gelman_chart(scenario, "brooks_gelman"),
        *parameter_brooks_gelman_charts(scenario, "brooks_gelman_parameters"),
        *_responses(scenario),
        *History(scenario, scenario.symbols.shown).charts(),
    ]


def history_charts(scenario: ScenarioResults) -> list[Chart]:
    """Without captions, which speak of a posterior."""
    return [replace(each, caption="") for each in History(scenario, scenario.symbols.shown).charts()]

"""Figures for the command line, which has no page to put them on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from irandsge.document.content import Chart
from irandsge.document.figures.figure_files import save_album
from irandsge.document.wording.language import Language
from irandsge.report.sections.diagnostics import brooks_gelman_chart, chain_charts
from irandsge.report.sections.history import History
from irandsge.report.sections.posterior import density_charts
from irandsge.report.sections.regimes import regime_chart
from irandsge.report.sections.responses import path_chart, response_chart
from irandsge.results.posterior import PosteriorResult, PosteriorTables
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import ResultTable, StoredTable
from irandsge.views.scenario import ScenarioResults

_ENGLISH = Language("en")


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


def render_solution(solution: SolutionResult, out: Path) -> None:
    """Write figures/ for a command's solution."""
    save_album(solution_charts(ScenarioResults("", _ENGLISH, solved=solution)), _ENGLISH, out / "figures")


def render_posterior(posterior: PosteriorResult, out: Path) -> None:
    """Write figures/ for a command's posterior."""
    scenario = ScenarioResults("", _ENGLISH, posterior=posterior)
    charts = [
        *density_charts(scenario, "densities"),
        brooks_gelman_chart(scenario, "brooks_gelman"),
        *chain_charts(scenario),
        *_responses(scenario),
        regime_chart(scenario),
        *History(scenario, scenario.symbols.shown).charts(),
    ]
    save_album(charts, _ENGLISH, out / "figures")


def render_history(facts: dict[str, Any], tables: Mapping[str, ResultTable], out: Path) -> None:
    """Write figures/ for a command that smooths the data at one point, from tables like a posterior's."""
    own = {name: tables.get(name, StoredTable()) for name in PosteriorResult.table_files()}
    history = PosteriorResult(
        facts | {"converged": True}, PosteriorTables(**own | {"forecast": StoredTable()})
    )
    scenario = ScenarioResults("", _ENGLISH, posterior=history)
    # The captions speak of a posterior.
    charts = [replace(chart, caption="") for chart in History(scenario, scenario.symbols.shown).charts()]
    save_album(charts, _ENGLISH, out / "figures")

"""The report's figures on ordinary matplotlib Axes, to be changed like any other."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from matplotlib.figure import Figure

from irandsge.api.labelled import chosen
from irandsge.document.content import Chart
from irandsge.document.figures.axes import draw_on_axes
from irandsge.document.wording.language import Language
from irandsge.errors import UserError, did_you_mean
from irandsge.report.sections.diagnostics import trace_charts
from irandsge.report.sections.history import History
from irandsge.report.sections.posterior import density_charts
from irandsge.report.sections.regimes import regime_chart
from irandsge.report.sections.responses import path_chart, response_chart
from irandsge.results.posterior import PosteriorResult, ladders_of
from irandsge.results.solution import SolutionResult
from irandsge.views.scenario import ScenarioResults

Names = str | Sequence[str] | None
_OF_PARAMETERS = {"densities": density_charts, "traces": trace_charts}
_OF_VARIABLES = {
    "smoothed": History.variable_charts,
    "decomposition": lambda history: [history.decomposition_chart()],
    "forecast": History.forecast_charts,
}


def plot_irfs(
    results: Mapping[str, SolutionResult | PosteriorResult], shock: str, variables: Names = None
) -> Figure:
    """Draw several models' responses to one shock, with a line each and an ordinary Axes a variable.

    A response is in percent of a positive steady state, unless the variable declares another `unit`.

    Parameters
    ----------
    results
        Solutions or posteriors, each under its label in the legend.
    shock
        Its name in the model files.
    variables
        By default those that the first file lists, or its first nine.

    Examples
    --------
    >>> lasting = model.with_parameters(rho_oil=0.9).solve()
    >>> figure = irandsge.plot_irfs({"paper": solution, "lasting": lasting}, "eps_oil", ["y", "pi"])
    """
    scenarios = [_scenario(result, label) for label, result in results.items()]
    if not scenarios:
        raise UserError(
            "there is nothing to draw", remedy="Give solutions or posteriors, each under a label."
        )
    names = _variables(scenarios[0], variables)
    for each in scenarios:
        chosen(shock, list(each.symbols.shocks), "shock")
        chosen(names, list(each.symbols.variables), "variable")
    chart = response_chart("", scenarios, shock, names)
    if not chart.panels:
        raise UserError(
            "there are no responses to draw", remedy="Solve with a horizon, as in solve(periods=40)."
        )
    return draw_on_axes(chart)


def plot_path(result: SolutionResult, variables: Names) -> Figure:
    scenario = _scenario(result)
    return draw_on_axes(path_chart("", [scenario], _variables(scenario, variables)))


def plot_posterior(result: PosteriorResult, kind: str, names: Names) -> Figure:
    scenario = _scenario(result)
    if kind in _OF_PARAMETERS:
        known = list(result.tables.summary.groups("parameter"))
        chart = _joined(_OF_PARAMETERS[kind](scenario, kind), scenario.language.say(kind))
        return _panels_of(chart, known, names, "estimated parameter")
    if kind == "regimes":
        return _panels_of(regime_chart(scenario), ladders_of(result), names, "ladder")
    if kind not in _OF_VARIABLES:
        kinds = [*_OF_PARAMETERS, *_OF_VARIABLES, "regimes"]
        remedy = did_you_mean(kind, kinds) or f"The kinds are: {', '.join(kinds)}."
        raise UserError(f"there is no figure '{kind}'", remedy=remedy)
    history = History(scenario, [])
    if names is not None:
        history.variables = history.decomposed = _variables(scenario, names)
    title = scenario.language.say("smoothed_variables" if kind == "smoothed" else kind)
    return draw_on_axes(_joined(_OF_VARIABLES[kind](history), title))


def _panels_of(chart: Chart, known: list[str], names: Names, what: str) -> Figure:
    wanted = known if names is None else chosen(names, known, what)
    return draw_on_axes(replace(chart, panels=[chart.panels[known.index(name)] for name in wanted]))


def _scenario(result: SolutionResult | PosteriorResult, label: str = "") -> ScenarioResults:
    entry = {"title": {"en": str(label)}}
    if isinstance(result, PosteriorResult):
        return ScenarioResults("", Language("en"), posterior=result, entry=entry)
    return ScenarioResults("", Language("en"), solved=result, entry=entry)


def _variables(scenario: ScenarioResults, names: Names) -> list[str]:
    known = list(scenario.symbols.variables)
    return scenario.listed_variables() if names is None else chosen(names, known, "variable")


def _joined(pages: Sequence[Chart], title: str) -> Chart:
    return replace(pages[0], title=title, panels=[panel for page in pages for panel in page.panels])

"""Figures of impulse responses and of perfect-foresight paths."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from irandsge.report.content import Band, Chart, Line, Panel, Values
from irandsge.report.results import Row, column
from irandsge.report.rounding import NEGLIGIBLE
from irandsge.report.scenario import ModelResults, Scenario, marks_of
from irandsge.report.symbols import Unit


def response(scenario: Scenario, shock: str, variable: str) -> Values:
    """The deviation from the steady state in the variable's own units; empty if the scenario has none."""
    return column(scenario.files.groups("irf.csv", "shock", "variable").get((shock, variable), []), "value")


def posterior_response(rows: Sequence[Row], statistic: str, unit: Unit) -> Values:
    """Percentages are of each draw's own steady state, which the estimated parameters move."""
    if unit.name == "percent" and rows[0].get(f"percent_{statistic}"):
        return column(rows, f"percent_{statistic}")
    return column(rows, statistic) * unit.factor


def _panel(scenarios: Sequence[Scenario], shock: str, variable: str, styles: Sequence[int]) -> Panel:
    first, say = scenarios[0], scenarios[0].language.say
    having = [each for each in scenarios if variable in each.symbols.variables] or [first]
    units = {each: each.symbols.unit(variable) for each in having}
    if len({unit.name for unit in units.values()}) > 1:
        # A steady state of zero in one scenario leaves only levels to compare.
        units = dict.fromkeys(having, Unit("level", 1.0))
    layers: list[Line | Band] = []
    for scenario, style in zip(scenarios, styles, strict=True):
        if scenario not in units:
            continue
        label = scenario.title if len(scenarios) > 1 else ""
        path = response(scenario, shock, variable) * units[scenario].factor
        drawn = scenario.posterior.groups("irf.csv", "shock", "variable")
        if rows := drawn.get((shock, variable)):
            low, high = (posterior_response(rows, end, units[scenario]) for end in ("low", "high"))
            several = sum(each.estimated for each in scenarios) > 1
            band = say("about", subject=label, message=say("band")) if several else say("band")
            layers.append(Band(column(rows, "period"), low, high, band, style))
            path = posterior_response(rows, "median", units[scenario])
            label = say("median_of", scenario=label) if label else say("posterior_median")
        if len(path):
            layers.append(Line(np.arange(1.0, len(path) + 1), path, label, style))
    symbols = having[0].symbols
    return Panel(
        symbols.label(variable), layers, symbols.axis(units[having[0]]), first.period_label, "periods"
    )


def _caption(scenarios: Sequence[Scenario], shock: str) -> str:
    """Says how large the shock is, which estimation changes."""
    language = scenarios[0].language
    sizes = {each: each.symbols.shocks.get(shock, {}).get("stderr") for each in scenarios}
    written = {each: language.digits(f"{size:.3g}") for each, size in sizes.items() if size is not None}
    if not written:
        return language.say("responses_caption_unsized")
    if len(set(written.values())) == 1:
        return language.say("responses_caption", size=next(iter(written.values())))
    listed = (language.say("about", subject=each.title, message=size) for each, size in written.items())
    return language.say("responses_caption", size=language.join(listed))


def response_chart(
    name: str, scenarios: Sequence[Scenario], shock: str, variables: Sequence[str], title: str = ""
) -> Chart:
    """A panel a variable and a line a scenario; an estimated scenario has its posterior median and band."""
    language = scenarios[0].language
    panels = [_panel(scenarios, shock, variable, range(len(scenarios))) for variable in variables]
    owner = next((each for each in scenarios if shock in each.symbols.shocks), scenarios[0])
    title = title or language.say("responses_to", shock=owner.symbols.label(shock))
    panels = [panel for panel in panels if panel.layers]
    return Chart(name, title, panels, _caption(scenarios, shock), marks_of(scenarios))


def declared_chart(model: ModelResults, name: str, figure: Mapping[str, Any]) -> Chart:
    """A figure that the model's description asks for."""
    names = (
        model.description["sweeps"][figure["sweep"]]["scenarios"] if figure["sweep"] else figure["scenarios"]
    )
    scenarios = [model.scenarios[each] for each in names if each in model.scenarios]
    if list(names) == ["paper", "data"]:
        scenarios = model.main
    title = model.language.pick(figure["title"])
    return response_chart(f"irf_{name}", scenarios or model.main, figure["shock"], figure["variables"], title)


def active_shocks(scenario: Scenario) -> list[str]:
    """Those that move something."""
    if scenario.files.rows("irf.csv"):
        rows, size = scenario.files.groups("irf.csv", "shock"), "value"
    else:
        rows, size = scenario.posterior.groups("irf.csv", "shock"), "mean"
    return [shock for shock, own in rows.items() if any(abs(float(row[size])) > NEGLIGIBLE for row in own)]


def shock_chart(scenarios: Sequence[Scenario], shock: str, variables: Sequence[str]) -> Chart:
    return response_chart(f"shock_{shock}", scenarios, shock, variables)


def path_chart(name: str, scenarios: Sequence[Scenario], variables: Sequence[str]) -> Chart:
    """Perfect-foresight paths, in levels: there may be two steady states to deviate from."""
    first, panels = scenarios[0], []
    for variable in variables:
        lines = [
            Line(
                column(rows, "period"), column(rows, "value"), each.title if len(scenarios) > 1 else "", style
            )
            for style, each in enumerate(scenarios)
            if (rows := each.files.groups("path.csv", "variable").get(variable))
        ]
        if lines:
            values = np.concatenate([line.y for line in lines])
            crosses = bool(values.min() <= 0 <= values.max()) or math.isclose(values.min(), 0, abs_tol=1e-9)
            unit = first.language.say("level")
            panels.append(
                Panel(first.symbols.label(variable), lines, unit, first.period_label, "periods", crosses)
            )
    return Chart(
        name, first.language.say("paths"), panels, first.language.say("paths_caption"), marks_of(scenarios)
    )


def _undrawn(model: ModelResults) -> Iterator[tuple[str, str, list[Scenario]]]:
    """(name, title, scenarios) of each sweep, and each scenario with its parent, that no figure shows."""
    figures = model.description.get("figures", {}).values()
    for name, sweep in model.description.get("sweeps", {}).items():
        if not any(figure["sweep"] == name for figure in figures):
            varied = model.language.say("varying", name=model.paper.symbols.label(sweep["parameter"]))
            title = model.language.pick(sweep["title"]) or varied
            yield name, title, [model.scenarios[each] for each in sweep["scenarios"]]
    drawn = {
        "paper",
        "data",
        *(name for figure in figures if not figure["sweep"] for name in figure["scenarios"]),
    }
    for name, scenario in model.scenarios.items():
        if name not in drawn and not scenario.entry.get("sweep"):
            title = model.language.say(
                "about", subject=model.language.say("scenario"), message=scenario.title
            )
            yield name, title, [model.scenarios[scenario.entry.get("extends") or "paper"], scenario]


def overlay_charts(model: ModelResults) -> Iterator[tuple[str, list[Chart]]]:
    """So that a scenario or a sweep is drawn without anyone declaring a figure for it.

    The shocks are those of the model's figures, or all of them if it has none.
    """
    figures = model.description.get("figures", {}).values()
    for name, title, scenarios in _undrawn(model):
        active = active_shocks(scenarios[-1])
        cases: dict[str, Sequence[str]] = {}
        for figure in (each for each in figures if each["shock"] in active):
            cases.setdefault(figure["shock"], figure["variables"])
        cases = cases or dict.fromkeys(active, model.variables)
        charts = [
            response_chart(f"overlay_{name}_{x}", scenarios, x, variables) for x, variables in cases.items()
        ]
        yield title, [*charts, path_chart(f"overlay_{name}_paths", scenarios, model.variables)]

"""Dated forecasts in the units of the data, their cases, and counterfactual history."""

from collections.abc import Sequence

import numpy as np

from irandsge.document.cells import fixed
from irandsge.document.content import Band, Cell, Chart, Column, Line, Panel, Table
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import column, distinct, value
from irandsge.views.catalogue import series_label
from irandsge.views.scenario import ScenarioResults
from irandsge.views.timeline import Timeline

_MOST_DATES = 6


def _readings(result: AnalysisResult, variables: Sequence[str]) -> list[tuple[str, str]]:
    """(variable, measure): growth where there is any, but the level if a case sets it."""
    found = result.tables["outlook"].groups("variable", "measure")
    levels = {name for case in result.facts["settings"]["cases"].values() for name in case["level"]}
    return [
        next(
            (name, each)
            for each in ("level" * (name in levels), "growth", "level", "cycle")
            if (name, each) in found
        )
        for name in variables
    ]


def forecast_label(result: AnalysisResult, scenario: ScenarioResults, name: str) -> str:
    if series := result.facts["series"].get(name):
        return series_label(series, scenario.series_facts(series), scenario.language)
    return scenario.symbols.label(name)


def _unit(result: AnalysisResult, scenario: ScenarioResults, name: str, measure: str) -> str:
    series = result.facts["series"].get(name) if measure == "level" else None
    units = scenario.language.pick(scenario.series_facts(series).get("units")) if series else ""
    return units or scenario.language.term("outlook", measure)


def case_titles(result: AnalysisResult, scenario: ScenarioResults) -> dict[str, str]:
    language, cases = scenario.language, result.facts["settings"]["cases"]
    return {name: language.pick(case["title"], name) for name, case in cases.items()}


def outlook_chart(result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str]) -> Chart:
    language, say, tables = scenario.language, scenario.language.say, result.tables
    future = tables["outlook"].groups("case", "variable", "measure")
    timeline = Timeline(distinct([*tables["outlook_past"].rows, *tables["outlook"].rows], "period"))
    panels = []
    for name, measure in _readings(result, variables):
        past, rows = (
            tables["outlook_past"].groups("variable", "measure")[name, measure],
            future["baseline", name, measure],
        )
        before, x = (
            timeline.place(distinct(past, "period")),
            timeline.place([result.facts["origin"], *distinct(rows, "period")]),
        )
        now = column(past, "smoothed")[before == x[0]]
        fan = {share: np.append(now, column(rows, share)) for share in ("q05", "q25", "q50", "q75", "q95")}
        layers: list[Band | Line] = [
            Band(x, fan["q05"], fan["q95"], say("interval", percent=90)),
            Band(x, fan["q25"], fan["q75"], say("interval", percent=50), inner=True),
            Line(before, column(past, "smoothed"), say("smoothed"), "ink", "thin"),
            Line(x, fan["q50"], say("median_forecast")),
        ]
        if np.isfinite(data := column(past, "data")).any():
            layers.append(Line(before, data, say("data"), "ink", "points"))
        for style, (case, title) in enumerate(case_titles(result, scenario).items(), 1):
            layers.append(Line(x, np.append(now, column(future[case, name, measure], "q50")), title, style))
        unit, title = _unit(result, scenario, name, measure), forecast_label(result, scenario, name)
        panels.append(Panel(title, layers, unit, timeline.label(language), "years", measure != "level"))
    return Chart(
        "outlook",
        say("outlook_from", origin=language.period(result.facts["origin"])),
        panels,
        _caption(result, scenario),
    )


def _is_rate(result: AnalysisResult, scenario: ScenarioResults, name: str) -> bool:
    """For a series such as inflation, the measure `growth` is the series itself, and not its growth."""
    return any(
        used["series"] == result.facts["series"].get(name)
        and used["detrend"] in ("demean", "none")
        and not used.get("growth")
        for used in scenario.measurements.values()
    )


def forecast_sentence(
    result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str], place: int
) -> str:
    """The baseline's median and 90% interval for each variable, in the period with this index."""
    language, table, parts = scenario.language, result.tables["outlook"], []
    dates = distinct(table.rows, "period")
    for name, measure in _readings(result, variables):
        row = table.groups("case", "variable", "measure")["baseline", name, measure][place]
        words = {
            key: language.number(float(row[share] or "nan"), None if measure == "level" else 1)
            for key, share in (("median", "q50"), ("low", "q05"), ("high", "q95"))
        }
        label, unit = forecast_label(result, scenario, name), _unit(result, scenario, name, measure)
        if measure != "growth" and unit != language.say("outlook_level"):
            label = language.say("qualified", name=label, detail=unit)
        kind = "level" if measure != "growth" else "rate" if _is_rate(result, scenario, name) else "growth"
        parts.append(language.say(f"forecast_{kind}_of", name=label, **words))
    return language.say("forecast_for", period=language.period(dates[place]), forecasts=" ".join(parts))


def _caption(result: AnalysisResult, scenario: ScenarioResults) -> str:
    language, say = scenario.language, scenario.language.say
    ends = [
        say(
            "qualified",
            name=forecast_label(result, scenario, name),
            detail=language.period(last) if last else say("left_out"),
        )
        for name, last in result.facts["last_figures"].items()
    ]
    ragged = " " + say("outlook_ragged", series=language.join(ends)) if ends else ""
    return say("outlook_caption") + _cases_note(result, scenario) + ragged


def _cases_note(result: AnalysisResult, scenario: ScenarioResults) -> str:
    return " " + scenario.language.say("outlook_cases") if result.facts["settings"]["cases"] else ""


def outlook_table(result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str]) -> Table:
    language, say = scenario.language, scenario.language.say
    future, dates = (
        result.tables["outlook"].groups("case", "variable", "measure"),
        distinct(result.tables["outlook"].rows, "period"),
    )
    shown = [
        place for place, date in enumerate(dates) if place == 0 or date.endswith("Q4") or "Q" not in date
    ][:_MOST_DATES]
    lines = [
        ("baseline", "q50", say("median_forecast")),
        ("baseline", "q05", say("outlook_low")),
        ("baseline", "q95", say("outlook_high")),
    ]
    lines += [(case, "q50", title) for case, title in case_titles(result, scenario).items()]
    rows: list[list[Cell]] = []
    for name, measure in _readings(result, variables):
        heading = say(
            "qualified",
            name=forecast_label(result, scenario, name),
            detail=_unit(result, scenario, name, measure),
        )
        for case, share, title in lines:
            numbers = [value(future[case, name, measure][place], share) for place in shown]
            rows.append([heading, title, *(x if measure == "level" else fixed(x, 1) for x in numbers)])
    columns = [Column(say("variable"), "heading"), Column(say("outlook_case"), "label")]
    columns += [Column(language.period(dates[place])) for place in shown]
    return Table(
        "outlook",
        say("outlook_from", origin=language.period(result.facts["origin"])),
        columns,
        rows,
        say("outlook_table_caption") + _cases_note(result, scenario),
    )


def shocks_chart(result: AnalysisResult, scenario: ScenarioResults) -> Chart:
    """Those that some case moves by a tenth of a standard deviation or more."""
    language, table, panels = scenario.language, result.tables["outlook_shocks"], []
    timeline = Timeline(dates := distinct(table.rows, "period"))
    for shock, rows in table.groups("shock").items():
        if (np.abs(column(rows, "size")) >= 0.1).any():
            lines = [
                Line(
                    timeline.place(dates),
                    column(table.groups("case", "shock")[case, shock], "size"),
                    title,
                    style,
                    "marked",
                )
                for style, (case, title) in enumerate(case_titles(result, scenario).items(), 1)
            ]
            unit = language.say("outlook_sizes")
            panels.append(
                Panel(scenario.symbols.shock_label(shock), lines, unit, timeline.label(language), "years")
            )
    return Chart("shocks", language.say("outlook_shocks"), panels, language.say("outlook_shocks_caption"))


def history_chart(result: AnalysisResult, scenario: ScenarioResults, variables: Sequence[str]) -> Chart:
    language, say, symbols, panels = scenario.language, scenario.language.say, scenario.symbols, []
    timeline = Timeline(dates := distinct(result.tables["history"].rows, "period"))
    for name in variables:
        rows, unit, x = (
            result.tables["history"].groups("variable")[name],
            symbols.unit(name),
            timeline.place(dates),
        )
        actual, mean, low, high = (
            column(rows, each) * unit.factor for each in ("actual", "mean", "low", "high")
        )
        layers: list[Band | Line] = [
            Band(x, low, high, say("band")),
            Line(x, actual, say("smoothed"), "ink", "thin"),
            Line(x, mean, say("history_other")),
        ]
        panels.append(
            Panel(symbols.label(name), layers, symbols.axis(unit), timeline.label(language), "years")
        )
    caption = say("history_caption", start=language.period(result.facts["start"]))
    return Chart("history", say("analysis_history"), panels, caption)

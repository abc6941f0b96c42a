"""Forecasts from past origins: their errors, and their paths beside what happened."""

import numpy as np

from irandsge.analyses.backtest.files import FORECASTERS, BacktestResult
from irandsge.document.cells import fixed
from irandsge.document.content import Band, Block, Cell, Chart, Column, Line, Messages, Panel, Section, Table
from irandsge.results.tables import column, value
from irandsge.views.catalogue import series_label
from irandsge.views.scenario import ModelResults, ScenarioResults, is_current
from irandsge.views.timeline import Timeline


def blocks(model: ModelResults) -> list[Block]:
    """Return a section for each scenario that has a backtest. All but the first are folded."""
    sections: list[Block] = []
    for scenario in model.estimated:
        folder = scenario.files.path
        if folder and is_current(folder / BacktestResult.FACTS, model.current):
            result = BacktestResult.stored(folder)
            errors, leaks = _errors(model, scenario, result), list(map(model.language.notice, result.notices))
            own: list[Block] = [errors, _paths(model, scenario, result), Messages(leaks, "note")]
            sections.append(Section(errors.title, own, folded=bool(sections)))
    return sections


def _label(model: ModelResults, scenario: ScenarioResults, series: str, measure: str) -> str:
    language, name = model.language, series
    if series.endswith("_annual") and not model.series.json(f"{series}.json"):
        name = series.removesuffix("_annual")
    facts = model.series.json(f"{name}.json") if scenario.measurements else {}
    label = series_label(name, facts, language) if facts else scenario.symbols.label(series)
    details = [language.say("measure_growth")] * (measure == "growth")
    details += [language.term("frequency", "annual").lower()] * (name != series)
    return language.say("qualified", name=label, detail=language.join(details)) if details else label


def _errors(model: ModelResults, scenario: ScenarioResults, result: BacktestResult) -> Table:
    """Return each forecaster's error over the autoregression's, and the coverage of its intervals."""
    language, say, facts = scenario.language, scenario.language.say, result.facts
    rows: list[list[Cell]] = []
    cases = result.tables.backtest_summary.groups("series", "measure", "horizon")
    for (series, measure, horizon), group in cases.items():
        by_name = {row["forecaster"]: row for row in group}
        rows.append(
            [
                _label(model, scenario, series, measure),
                fixed(float(horizon), 0),
                fixed(value(by_name["ar"], "count"), 0),
                value(by_name["ar"], "rmse"),
                *(fixed(value(by_name[name], "relative_rmse"), 2) for name in FORECASTERS if name != "ar"),
                *(fixed(value(by_name[name], "coverage"), 0) for name in FORECASTERS[:-1]),
            ]
        )
    columns = [Column(say("series"), "heading")]
    columns += [Column(say(each)) for each in ("backtest_horizon", "backtest_count", "backtest_rmse")]
    columns += [Column(say(f"forecaster_{x}"), group=say("relative_rmse")) for x in FORECASTERS if x != "ar"]
    columns += [Column(say(f"forecaster_{x}"), group=say("interval_coverage")) for x in FORECASTERS[:-1]]
    span = language.span(facts["first_origin"], facts["last_origin"])
    caption = say("backtest_caption", origins=span, count=len(facts["estimations"]))
    title = say("backtest_of", scenario=scenario.title)
    return Table(f"backtest_{scenario.name}", title, columns, rows, caption)


def _paths(model: ModelResults, scenario: ScenarioResults, result: BacktestResult) -> Chart:
    """Return the forecasts at the longest horizon beside their outcomes, in a panel for each series."""
    say, table, panels = scenario.language.say, result.tables.backtest, []
    timeline = Timeline(sorted(table.groups("origin"), key=lambda origin: (len(origin), origin)))
    longest = max(table.groups("horizon"), key=int)
    for (series, measure, horizon), rows in table.groups("series", "measure", "horizon").items():
        if horizon != longest or len(rows) < 2:
            continue
        x = timeline.place([row["origin"] for row in rows])
        factor, unit = (100, say("hundredths")) if measure != "level" and scenario.measurements else (1, "")
        names = ("model_low", "model_high", "model", "ar", "actual")
        paths = [factor * column(rows, name) for name in names]
        if np.diff(x).min() < 1.5 * timeline.step:
            x, paths = timeline.with_gaps(x, x)[0], [timeline.with_gaps(x, each)[1] for each in paths]
        low, high, own, rival, actual = paths
        layers: list[Line | Band] = [
            Band(x, low, high, say("backtest_band")),
            Line(x, own, say("forecaster_model")),
            Line(x, rival, say("forecaster_ar"), 1),
            Line(x, actual, say("backtest_actual"), "ink", "points"),
        ]
        label = _label(model, scenario, series, measure)
        panels.append(Panel(label, layers, unit, say("backtest_origin"), "years", measure != "level"))
    title = say("backtest_paths_of", scenario=scenario.title)
    caption = say("backtest_paths_caption", horizon=int(longest))
    return Chart(f"backtest_paths_{scenario.name}", title, panels, caption)

"""Forecasts from past origins: their errors, and their paths beside what happened."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from irandsge.analyses.backtest.files import FORECASTERS, BacktestResult
from irandsge.document.cells import fixed
from irandsge.document.content import (
    Badge,
    Band,
    Block,
    Cell,
    Chart,
    Column,
    Line,
    Messages,
    Panel,
    Section,
    Table,
)
from irandsge.document.wording.language import Language
from irandsge.results.tables import Row, column, flag, value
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
            own: list[Block] = [errors, _paths(model, scenario, result)]
            if compared := result.tables.backtest_comparison.groups("information", "subject"):
                views = {key: list(_against_the_best(model, scenario, result, *key)) for key in compared}
                folded = [
                    Section(tables[0].title, tables, folded=True) for tables in list(views.values())[1:]
                ]
                every = Section(model.language.say("every_benchmark"), [errors], folded=True)
                own = [*views["quarterly", "model"], own[1], *folded, every]
            sections.append(Section(errors.title, [*own, Messages(leaks, "note")], folded=bool(sections)))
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


def _against_the_best(
    model: ModelResults, scenario: ScenarioResults, result: BacktestResult, information: str, subject: str
) -> Iterator[Table]:
    """Yield the subject's errors, then its densities, beside the best benchmark's on each window."""
    language, say = scenario.language, scenario.language.say
    points: list[list[Cell]] = []
    densities: list[list[Cell]] = []
    keys = ("information", "subject", "first_origin", "series", "measure", "horizon")
    for (*view, start, series, measure, horizon), rows in result.tables.backtest_comparison.groups(
        *keys
    ).items():
        if view != [information, subject]:
            continue
        own = {row["score"]: row for row in rows if row["forecaster"] == subject}
        best = {row["score"]: row for row in rows if flag(row, "best")}
        names = {score: say(f"forecaster_{row['forecaster']}") for score, row in best.items()}
        case = [language.period(start), _label(model, scenario, series, measure), fixed(float(horizon), 0)]
        errors = (fixed(value(each["rmse"], "against_ar"), 2) for each in (own, best))
        count, verdict = fixed(value(own["rmse"], "count"), 0), _verdict(best["rmse"], language)
        points.append([*case, count, *errors, names["rmse"], *_contrast(best["rmse"], language), verdict])
        if "crps" in best:
            scores = (
                x for key in ("crps", "log_score") for x in (names[key], *_contrast(best[key], language))
            )
            coverage = (fixed(value(each["coverage"], "value"), 0) for each in (own, best))
            densities.append([*case, *scores, *coverage])

    def group(title: str, *keys: str) -> list[Column]:
        return [Column(say(key), "short" if key == "best_name" else "number", say(title)) for key in keys]

    first = [Column(say(x), "heading") for x in ("backtest_from", "series")] + [
        Column(say("backtest_horizon"))
    ]
    own_name, details = (
        f"forecaster_{subject}",
        [x for x in (subject, information) if x in ("outlook", "monthly")],
    )
    of_points = [Column(say("backtest_count")), *group("relative_rmse", own_name, "best_benchmark")]
    of_points += group("against_the_best", "best_name", "backtest_ratio", "backtest_interval")
    of_points += [Column(say("fit_verdict"), "short")]
    of_densities = group("score_crps", "best_name", "backtest_ratio", "backtest_interval")
    of_densities += group("score_log", "best_name", "backtest_difference", "backtest_interval")
    of_densities += group("interval_coverage", own_name, "best_benchmark")
    whose = language.join([scenario.title, *(say(f"backtest_{x}") for x in details)])
    for kind, columns, cells in (("points", of_points, points), ("densities", of_densities, densities)):
        name, title = (
            "_".join(["backtest", kind, *details, scenario.name]),
            say(f"backtest_{kind}_of", scenario=whose),
        )
        caption = " ".join(say(f"backtest_{x}_caption") for x in (kind, *details))
        yield Table(name, title, [*first, *columns], cells, caption).without_empty_columns()


def _contrast(row: Row, language: Language) -> list[Cell]:
    """Return the subject's score against this row's, and its interval if there is one."""
    ends = {end: language.number(x, 2) for end in ("low", "high") if (x := value(row, end)) is not None}
    return [fixed(value(row, "subject_against"), 2), language.say("from_to", **ends) if ends else ""]


def _verdict(row: Row, language: Language) -> Cell:
    """Say whether the interval of a ratio of errors is wholly on one side of one."""
    if (low := value(row, "low")) is None:
        return ""
    if low > 1:
        return Badge(language.say("fit_loses"), "bad")
    return (
        Badge(language.say("fit_wins"), "good")
        if float(row["high"]) < 1
        else language.say("backtest_unclear")
    )


def _errors(model: ModelResults, scenario: ScenarioResults, result: BacktestResult) -> Table:
    """Return each forecaster's error over the autoregression's, and the coverage of its intervals."""
    language, say, facts = scenario.language, scenario.language.say, result.facts
    pooled = "outlook" in result.tables.backtest_comparison.groups("subject")
    shown = [name for name in FORECASTERS if pooled or name != "outlook"]
    rows: list[list[Cell]] = []
    cases = result.tables.backtest_summary.groups("series", "measure", "horizon")
    for (series, measure, horizon), group in cases.items():
        by_name = defaultdict[str, Row](dict, {row["forecaster"]: row for row in group})
        rows.append(
            [
                _label(model, scenario, series, measure),
                fixed(float(horizon), 0),
                fixed(value(by_name["ar"], "count"), 0),
                value(by_name["ar"], "rmse"),
                *(fixed(value(by_name[name], "relative_rmse"), 2) for name in shown if name != "ar"),
                *(fixed(value(by_name[name], "coverage"), 0) for name in shown[:-1]),
            ]
        )
    columns = [Column(say("series"), "heading")]
    columns += [Column(say(each)) for each in ("backtest_horizon", "backtest_count", "backtest_rmse")]
    columns += [Column(say(f"forecaster_{x}"), group=say("relative_rmse")) for x in shown if x != "ar"]
    columns += [Column(say(f"forecaster_{x}"), group=say("interval_coverage")) for x in shown[:-1]]
    span = language.span(facts["first_origin"], facts["last_origin"])
    caption = say("backtest_caption", origins=span, count=len(facts["estimations"]))
    title = say("backtest_of", scenario=scenario.title)
    return Table(f"backtest_{scenario.name}", title, columns, rows, caption).without_empty_columns()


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

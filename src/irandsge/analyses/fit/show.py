"""How well an estimated model fits: against the benchmarks, against other scenarios, and by simulation."""

from collections.abc import Sequence

from irandsge.document.cells import fixed
from irandsge.document.content import Badge, Block, Cell, Column, Section, Table
from irandsge.document.wording.language import Language
from irandsge.results.fit import BENCHMARKS
from irandsge.results.tables import Row, value
from irandsge.views.cautions import warnings_of
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of
from irandsge.views.standing import lead_over_benchmarks


def blocks(model: ModelResults) -> list[Block]:
    """Return the fit's part of a model's page, with all estimated scenarios but the first folded."""
    if not model.estimated:
        return []
    parts: list[Block] = [fit_table(model.estimated), bayes_factor_table(model)]
    for index, scenario in enumerate(model.estimated):
        tables = predictive_table(scenario), choices_table(scenario)
        details = [Section(table.title, [table], folded=True) for table in tables]
        own: list[Block] = [warnings_of([scenario], "fit"), error_table(scenario), *details]
        parts.append(Section(scenario.title, own, folded=index > 0))
    return parts


def _error(size: float) -> Cell:
    """Return a simulation error's cell, blank where it would print as zero."""
    return fixed(size, 2) if size >= 0.005 else None


def fit_table(scenarios: Sequence[ScenarioResults]) -> Table:
    """Return each scenario's log marginal likelihood beside its benchmarks'."""
    say, rows = scenarios[0].language.say, list[list[Cell]]()
    for scenario in scenarios:
        if not (standing := lead_over_benchmarks(scenario)):
            continue
        facts, lead = scenario.fit.facts, standing[1]
        rivals = [facts["benchmarks"].get(name, {}) for name in BENCHMARKS]
        marginals = [fixed(entry.get("value"), 1) for entry in (facts["model"], *rivals)]
        error = _error(max(rival.get("error", 0.0) for rival in rivals))
        badge = Badge(say("fit_loses"), "bad") if lead < 0 else Badge(say("fit_wins"), "good")
        count = fixed(facts["observations"], 0)
        rows.append([scenario.title, count, *marginals, fixed(lead, 1), error, badge])
    columns = [Column(say("scenario"), "label"), Column(say("observations"))]
    columns += [Column(say(f"forecaster_{x}"), group=say("log_marginal")) for x in ("model", *BENCHMARKS)]
    columns += [Column(say("fit_lead")), Column(say("simulation_error")), Column(say("fit_verdict"), "short")]
    title, caption = say("fit_title"), say("benchmarks_caption")
    return Table("benchmarks", title, columns, rows, caption, marks_of(scenarios)).without_empty_columns()


def choices_table(scenario: ScenarioResults) -> Table:
    """Return the lags and the prior that were chosen for each benchmark."""
    language, say = scenario.language, scenario.language.say
    used = reversed(scenario.observables.get("used", []))
    labels = {each.get("latent"): scenario.symbols.label(each["variable"]) for each in used}
    rows: list[list[Cell]] = [
        [
            say(f"forecaster_{name}"),
            labels.get(part["series"][0], part["series"][0]) if name == "ar" else say("all_series"),
            language.term("frequency", "annual") if part["yearly"] else "",
            fixed(part["lags"], 0),
            *(fixed(part[key], 2) for key in ("tightness", "decay")),
            fixed(part["log_marginal"], 1),
        ]
        for name, benchmark in scenario.fit.facts.get("benchmarks", {}).items()
        for part in benchmark["parts"]
    ]
    columns = [Column(say("benchmark"), "heading"), Column(say("series"), "label")]
    columns += [Column(say("frequency"), "short")]
    columns += [Column(say(each)) for each in ("benchmark_lags", "tightness", "lag_decay", "log_marginal")]
    title, caption = say("choices_of", scenario=scenario.title), say("choices_caption")
    return Table(f"benchmarks_{scenario.name}", title, columns, rows, caption).without_empty_columns()


def bayes_factor_table(model: ModelResults) -> Table:
    say, titles = model.language.say, {scenario.name: scenario.title for scenario in model.estimated}
    rows: list[list[Cell]] = [
        [titles[row["first"]], titles[row["second"]], fixed(value(row, "log_bayes_factor"), 1)]
        for row in model.files.table("bayes_factors.csv").rows
        if row["first"] in titles and row["second"] in titles
    ]
    columns = [Column(say("scenario"), "label"), Column(say("against"), "label")]
    columns += [Column(say("log_bayes_factor"))]
    marks = marks_of(model.estimated)
    return Table("bayes_factors", say("bayes_factors"), columns, rows, say("bayes_caption"), marks)


def predictive_table(scenario: ScenarioResults) -> Table:
    language, say = scenario.language, scenario.language.say

    def cells(row: Row) -> list[Cell]:
        numbers = [value(row, each) for each in ("data", "low", "median", "high")]
        outside = not 0.05 <= float(row["p_value"]) <= 0.95
        return [
            language.term("check", row["statistic"]),
            language.join(scenario.column_label(row[each]) for each in ("first", "second") if row[each]),
            *(each if row["statistic"] == "std" else fixed(each, 2) for each in numbers),
            fixed(value(row, "p_value"), 2),
            Badge(say("check_outside"), "bad") if outside else "",
        ]

    by_statistic = scenario.fit.tables.predictive_checks.groups("statistic")
    rows = [cells(row) for group in by_statistic.values() for row in group]
    columns = [Column(say("check_statistic"), "heading"), Column(say("variable"), "label")]
    columns += [Column(say("data"))]
    columns += [Column(say(each), group=say("simulated")) for each in ("lower_end", "middle", "upper_end")]
    columns += [Column(say("share_above")), Column(say("flags"), "short")]
    title, caption = say("checks_of", scenario=scenario.title), say("predictive_caption")
    table = Table(f"predictive_{scenario.name}", title, columns, rows, caption, scenario.marks)
    return table.without_empty_columns()


def error_table(scenario: ScenarioResults) -> Table:
    say = scenario.language.say
    rows: list[list[Cell]] = [
        [
            scenario.column_label(row["observable"]),
            fixed(value(row, "observations"), 0),
            value(row, "sd"),
            *(fixed(value(row, each), 1) for each in ("share", "low", "high", "model_share")),
        ]
        for row in scenario.fit.tables.measurement_errors.rows
    ]
    columns = [Column(say("variable"), "label"), Column(say("observations")), Column(say("sd"))]
    shares = "statistic_mean", "lower_end", "upper_end"
    columns += [Column(say(name), group=say("error_share")) for name in shares]
    columns += [Column(say("error_model_share"))]
    title, caption = say("errors_of", scenario=scenario.title), say("errors_caption")
    return Table(f"measurement_errors_{scenario.name}", title, columns, rows, caption, scenario.marks)


def ranking_table(ranked: Sequence[Row], models: Sequence[ModelResults], language: Language) -> Table:
    """Return the front page's ranking, from the rows of compare.csv."""
    say, by_name = language.say, {each.name: each for each in models}
    rows: list[list[Cell]] = []
    for row in ranked:
        model = by_name[row["name"]] if row["scenario"] else None
        rows.append(
            [
                fixed(value(row, "rank"), 0),
                model.title if model else say(f"forecaster_{row['name']}"),
                model.scenarios[row["scenario"]].title if model else say("benchmark"),
                *(fixed(value(row, each), 1) for each in ("log_marginal", "log_bayes_factor")),
                _error(value(row, "simulation_error") or 0.0),
                Badge(language.term("flag", "unconverged"), "bad") if row["converged"] == "false" else "",
            ]
        )
    columns = [Column(say("rank")), Column(say("model"), "label"), Column(say("scenario"), "label")]
    columns += [Column(say(each)) for each in ("log_marginal", "behind_best", "simulation_error")]
    columns += [Column(say("flags"), "short")]
    return Table("ranking", say("ranking"), columns, rows, say("ranking_caption")).without_empty_columns()

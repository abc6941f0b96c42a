"""A section for each of a model's `analyses`, and the volatilities of scenarios at a posterior."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from irandsge.report.model.cells import fixed, given
from irandsge.report.model.content import Block, Cell, Chart, Column, Paragraph, Section, Table
from irandsge.report.model.scenario import ModelResults, ScenarioResults, marks_of
from irandsge.report.sections.analysis_charts import CHARTS
from irandsge.report.sections.outlook import case_titles, outlook_table, shocks_chart
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import distinct, value

_FROM_DATA = ("outlook", "history")


def analysis_sections(model: ModelResults, from_data: bool) -> list[Block]:
    """Forecasts and history, or else the policy questions."""
    return [
        _section(model, name, model.description["analyses"][name], result)
        for name, result in model.analyses.items()
        if (result.kind in _FROM_DATA) == from_data
    ]


def _section(model: ModelResults, name: str, entry: Mapping[str, Any], result: AnalysisResult) -> Section:
    language, scenario, kind = model.language, model.scenarios[entry["scenario"]], result.kind
    under = (entry["history"] or {}).get("under")
    scenarios = [scenario, *(model.scenarios[each] for each in ([under] if under else entry["against"]))]
    variables = entry["variables"] or _variables(model, result)
    blocks: list[Chart | Table] = []
    if kind in CHARTS and kind != "variance_by_horizon":
        blocks.append(CHARTS[kind](result, scenario, variables))
    if kind in _TABLES:
        blocks.append(_TABLES[kind](result, scenarios, variables))
    if kind == "outlook":
        blocks += [outlook_table(result, scenario, variables), shocks_chart(result, scenario)]
    warnings = [*marks_of(scenarios), *_notices(result, scenario)]
    named: list[Block] = [
        replace(each, name=f"analysis_{name}_{each.name}", warnings=warnings) for each in blocks
    ]
    question = next(
        key for key, asked in entry.items() if isinstance(asked, dict) and key not in ("title", "note")
    )
    basis = language.say("analysis_of", scenario=scenario.title)
    if under:
        basis += " " + language.say("history_under", scenario=scenarios[1].title)
    elif scenario.estimates and kind not in _FROM_DATA:
        basis += " " + language.say("analysis_at_mean")
    title = language.pick(entry["title"]) or language.term("analysis", question)
    return Section(title, [Paragraph(f"{basis} {language.pick(entry['note'])}".strip()), *named])


def _variables(model: ModelResults, result: AnalysisResult) -> list[str]:
    rows = result.tables[result.kind].rows
    known = distinct(rows, "variable") if rows and "variable" in rows[0] else []
    if result.kind == "outlook":
        set_by_cases = [name for case in result.facts["settings"]["cases"].values() for name in case["level"]]
        return list(dict.fromkeys([*result.facts["shown"], *set_by_cases]))
    return known if result.kind == "multipliers" else [each for each in model.variables if each in known]


def _notices(result: AnalysisResult, scenario: ScenarioResults) -> Iterator[str]:
    language = scenario.language
    for each in result.notices:
        if case := each["args"].get("case"):
            message = language.notice({**each, "text": each["text"].removeprefix(f"{case}: ")})
            yield language.say("about", subject=case_titles(result, scenario)[case], message=message)
        else:
            yield language.notice(each)


def _loss(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    language, say, terms = scenarios[0].language, scenarios[0].language.say, result.tables["loss_terms"]
    columns = [Column(say("scenario"), "label"), Column(say("loss")), Column(say("loss_relative"))]
    columns += [
        Column(scenarios[0].symbols.label(x), group=say("statistic_std"))
        for x in distinct(terms.rows, "variable")
    ]
    rows: list[list[Cell]] = [
        [
            each.title,
            value(row, "loss"),
            fixed(value(row, "relative"), 3),
            *(value(x, "std") for x in terms.groups("rule")[each.name]),
        ]
        for each, row in zip(scenarios, result.tables["loss"].rows, strict=True)
    ]
    caption = say("loss_caption", formula=language.name(_loss_formula(result.facts["weights"])))
    return Table("loss", say("analysis_loss"), columns, rows, caption)


def _loss_formula(weights: Mapping[str, float]) -> str:
    return " + ".join(
        f"{weight:g} {'cov' if ',' in term else 'var'}({term})" for term, weight in weights.items()
    )


def _ranking(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    language, say, table = scenarios[0].language, scenarios[0].language.say, result.tables[result.kind]
    columns = [Column(say("scenario"), "label")]
    columns += [
        Column(language.term("ranking", x), group=say("gain")) for x in distinct(table.rows, "measure")
    ]
    rows: list[list[Cell]] = [
        [each.title, *(value(row, "gain") for row in table.groups("rule")[each.name])] for each in scenarios
    ]
    caption = say("ranking_caption", baseline=scenarios[0].title, utility=result.facts["settings"]["utility"])
    return Table("welfare", say("analysis_welfare"), columns, rows, caption)


def _rule(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    say, facts, settings = scenarios[0].language.say, result.facts, result.facts["settings"]
    columns = [Column(say("parameter"), "label"), Column(say("own_rule")), Column(say("best_rule"))]
    columns += [Column(say(end), group=say("rule_bounds")) for end in ("low", "high")]
    rows: list[list[Cell]] = [
        [
            scenarios[0].symbols.label(name),
            given(facts["initial"][name]),
            value(row, "value"),
            *map(given, settings["parameters"][name]),
        ]
        for name, (row,) in result.tables["osr"].groups("parameter").items()
    ]
    if settings["loss"]:
        rows.append([say("loss"), facts["initial_value"], facts["value"], None, None])
        caption = say("loss_caption", formula=_loss_formula(settings["loss"]))
    else:
        rows.append([say("gain"), 0, facts["gain"], None, None])
        caption = say("ranking_caption", baseline=say("own_rule"), utility=settings["welfare"]["utility"])
    return Table("rule", say("analysis_best_rule"), columns, rows, caption)


def _frontier(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    say, label = scenarios[0].language.say, scenarios[0].symbols.label
    deviations, rules = result.tables["frontier"], result.tables["frontier_rules"]
    columns = [Column(say("frontier_weight"))]
    columns += [Column(label(x), group=say("statistic_std")) for x in distinct(deviations.rows, "variable")]
    columns += [Column(label(x), group=say("best_rule")) for x in distinct(rules.rows, "parameter")]
    rows: list[list[Cell]] = [
        [
            float(weight),
            *(value(x, "std") for x in own),
            *(value(x, "value") for x in rules.groups("weight")[weight]),
        ]
        for weight, own in deviations.groups("weight").items()
    ]
    return Table("frontier", say("analysis_frontier"), columns, rows, say("frontier_caption"))


def _multipliers(
    result: AnalysisResult, scenarios: Sequence[ScenarioResults], variables: Sequence[str]
) -> Table:
    language, say, table = scenarios[0].language, scenarios[0].language.say, result.tables[result.kind]
    label, groups = scenarios[0].symbols.label, table.groups("variable")
    columns = [Column(say("variable"), "heading"), Column(say("multiplier"), "label")]
    columns += [
        Column(language.digits(x), group=say("analysis_horizon")) for x in distinct(table.rows, "horizon")
    ]
    rows: list[list[Cell]] = [
        [label(name), language.term("multiplier", key), *(fixed(value(row, key), 3) for row in groups[name])]
        for name in variables
        for key in ("cumulative", "present_value")
    ]
    title = say("multipliers_of", name=label(result.facts["settings"]["spending"]))
    return Table("multipliers", title, columns, rows, say("multipliers_caption"))


def _variance(
    result: AnalysisResult, scenarios: Sequence[ScenarioResults], variables: Sequence[str]
) -> Table:
    language, say, table = scenarios[0].language, scenarios[0].language.say, result.tables[result.kind]
    label = scenarios[0].symbols.label
    columns = [Column(say("variable"), "heading"), Column(say("shock"), "label")]
    columns += [
        Column(language.digits(x), group=say("analysis_horizon")) for x in distinct(table.rows, "horizon")
    ]
    rows: list[list[Cell]] = [
        [label(name), label(shock), *(fixed(share, 1) for share in shares)]
        for name in variables
        for shock in distinct(table.rows, "shock")
        if any(shares := [value(row, "share") for row in table.groups("variable", "shock")[name, shock]])
    ]
    return Table("variance", say("analysis_variance"), columns, rows, say("variance_by_horizon_caption"))


_TABLES = {
    "loss": _loss,
    "welfare_ranking": _ranking,
    "osr": _rule,
    "frontier": _frontier,
    "multipliers": _multipliers,
    "variance_by_horizon": _variance,
}


def volatility_table(model: ModelResults) -> Table:
    """Each scenario that takes a posterior, beside the estimated scenario at the same draws."""
    say, rows = model.language.say, list[list[Cell]]()
    scenarios = [each for each in model.scenarios.values() if each.bands]
    for scenario in scenarios:
        assert scenario.bands
        found, symbols = scenario.bands.tables["counterfactual"].groups("variable"), scenario.symbols
        for name in (each for each in model.variables if each in found):
            (row,), unit = found[name], symbols.unit(name)
            sizes = [value(row, each) for each in ("baseline", "std", "low", "high")]
            rows.append(
                [
                    scenario.title,
                    symbols.label(name),
                    symbols.axis(unit),
                    *(None if size is None else size * unit.factor for size in sizes),
                    *(fixed(value(row, each), 1) for each in ("change", "change_low", "change_high")),
                ]
            )
    columns = [
        Column(say("scenario"), "heading"),
        Column(say("variable"), "label"),
        Column(say("unit"), "short"),
    ]
    columns.append(Column(say("volatility_estimated"), group=say("statistic_std")))
    for group, first in (("statistic_std", "scenario"), ("volatility_change", "statistic_mean")):
        columns += [Column(say(each), group=say(group)) for each in (first, "low", "high")]
    return Table(
        "volatilities", say("volatilities"), columns, rows, say("volatilities_caption"), marks_of(scenarios)
    )

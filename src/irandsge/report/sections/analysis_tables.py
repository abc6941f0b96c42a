"""The table of each kind of policy analysis. The first scenario gives the language and the labels."""

from collections.abc import Iterator, Mapping, Sequence

from irandsge.document.cells import fixed, given
from irandsge.document.content import Cell, Column, Table
from irandsge.document.wording.language import Language
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import Row, distinct, value
from irandsge.views.scenario import ScenarioResults


def _interval(row: Row, key: str, language: Language, decimals: int | None = None) -> str:
    """Empty unless the question was asked at a posterior's draws."""
    low, high = value(row, f"{key}_low"), value(row, f"{key}_high")
    if low is None or high is None:
        return ""
    return language.say("from_to", low=language.number(low, decimals), high=language.number(high, decimals))


def _banded(title: str, language: Language, group: str = "") -> list[Column]:
    return [Column(title, group=group), Column(language.say("interval", percent=90), group=group)]


def _with_intervals(
    head: Sequence[str], rows: Sequence[Row], key: str, language: Language, decimals: int
) -> Iterator[list[Cell]]:
    """A row of numbers, and under it their intervals if they have any."""
    yield [*head, *(fixed(value(row, key), decimals) for row in rows)]
    if any(intervals := [_interval(row, key, language, decimals) for row in rows]):
        yield [head[0], language.say("interval", percent=90), *intervals]


def _loss(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    language, say, terms = scenarios[0].language, scenarios[0].language.say, result.tables["loss_terms"]
    columns = [
        Column(say("scenario"), "label"),
        *_banded(say("loss"), language),
        *_banded(say("loss_relative"), language),
    ]
    columns += [
        Column(scenarios[0].symbols.label(x), group=say("statistic_std"))
        for x in distinct(terms.rows, "variable")
    ]
    rows: list[list[Cell]] = [
        [
            each.title,
            value(row, "loss"),
            _interval(row, "loss", language),
            fixed(value(row, "relative"), 3),
            "" if each is scenarios[0] else _interval(row, "relative", language, 3),
            *(value(x, "std") for x in terms.groups("rule")[each.name]),
        ]
        for each, row in zip(scenarios, result.tables["loss"].rows, strict=True)
    ]
    caption = say("loss_caption", formula=_loss_formula(result.facts["weights"], scenarios[0]))
    return Table("loss", say("analysis_loss"), columns, rows, caption).without_empty_columns()


def _loss_formula(weights: Mapping[str, float], scenario: ScenarioResults) -> str:
    language, parts = scenario.language, []
    for term, weight in weights.items():
        names = language.join(scenario.symbols.label(each.strip()) for each in term.split(","))
        moment = language.say("loss_covariance" if "," in term else "loss_variance", name=names)
        weighted = language.say("loss_weighted", weight=language.digits(f"{weight:g}"), term=moment)
        parts.append(moment if weight == 1 else weighted)
    return " + ".join(parts)


def _ranking(result: AnalysisResult, scenarios: Sequence[ScenarioResults], _: Sequence[str]) -> Table:
    language, say, table = scenarios[0].language, scenarios[0].language.say, result.tables[result.kind]
    columns = [Column(say("scenario"), "label")]
    for measure in distinct(table.rows, "measure"):
        columns += _banded(language.term("ranking", measure), language, say("gain"))
    rows: list[list[Cell]] = [[each.title] for each in scenarios]
    for cells, each in zip(rows, scenarios, strict=True):
        for row in table.groups("rule")[each.name]:
            cells += [value(row, "gain"), _interval(row, "gain", language)]
    caption = say(
        "welfare_ranking_caption", baseline=scenarios[0].title, utility=result.facts["settings"]["utility"]
    )
    return Table("welfare", say("analysis_welfare"), columns, rows, caption).without_empty_columns()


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
        caption = say("loss_caption", formula=_loss_formula(settings["loss"], scenarios[0]))
    else:
        rows.append([say("gain"), 0, facts["gain"], None, None])
        caption = say(
            "welfare_ranking_caption", baseline=say("own_rule"), utility=settings["welfare"]["utility"]
        )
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
        row
        for name in variables
        for key in ("cumulative", "present_value")
        for row in _with_intervals(
            [label(name), language.term("multiplier", key)], groups[name], key, language, 3
        )
    ]
    title = say("multipliers_of", name=label(result.facts["settings"]["spending"]))
    return Table("multipliers", title, columns, rows, say("multipliers_caption"))


def _variance(
    result: AnalysisResult, scenarios: Sequence[ScenarioResults], variables: Sequence[str]
) -> Table:
    language, say, table = scenarios[0].language, scenarios[0].language.say, result.tables[result.kind]
    label, groups = scenarios[0].symbols.label, table.groups("variable", "shock")
    columns = [Column(say("variable"), "heading"), Column(say("shock"), "label")]
    columns += [
        Column(language.digits(x), group=say("analysis_horizon")) for x in distinct(table.rows, "horizon")
    ]
    rows: list[list[Cell]] = [
        row
        for name in variables
        for shock in distinct(table.rows, "shock")
        if any(value(each, "share") for each in groups[name, shock])
        for row in _with_intervals([label(name), label(shock)], groups[name, shock], "share", language, 1)
    ]
    return Table("variance", say("analysis_variance"), columns, rows, say("variance_by_horizon_caption"))


TABLES = {
    "loss": _loss,
    "welfare_ranking": _ranking,
    "osr": _rule,
    "frontier": _frontier,
    "multipliers": _multipliers,
    "variance_by_horizon": _variance,
}

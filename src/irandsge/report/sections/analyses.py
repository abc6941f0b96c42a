"""A section for each of a model's `analyses`, and the volatilities of scenarios at a posterior."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from irandsge.document.cells import fixed
from irandsge.document.content import Block, Cell, Chart, Column, Paragraph, Section, Table
from irandsge.report.sections.analysis_charts import CHARTS
from irandsge.report.sections.analysis_tables import TABLES
from irandsge.report.sections.outlook import case_titles, outlook_table, shocks_chart
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import distinct, value
from irandsge.views.cautions import in_words
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of
from irandsge.views.titles import titled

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
    if result.facts.get("left_out"):
        subject = _subject(model, name, [scenario])
        title = language.term("analysis", "forecast")
        title = language.say("about", subject=title, message=subject) if subject else title
        return Section(title, [Paragraph(each) for each in _notices(result, scenario)])
    under = (entry["history"] or {}).get("under")
    scenarios = [scenario, *(model.scenarios[each] for each in ([under] if under else entry["against"]))]
    variables = entry["variables"] or _variables(model, result)
    blocks: list[Chart | Table] = []
    if kind in CHARTS and kind != "variance_by_horizon":
        blocks.append(CHARTS[kind](result, scenario, variables))
    if kind in TABLES:
        blocks.append(TABLES[kind](result, scenarios, variables))
    if kind == "outlook":
        blocks += [outlook_table(result, scenario, variables), shocks_chart(result, scenario)]
    warnings = [*marks_of(scenarios), *_notices(result, scenario)]
    subject = _subject(model, name, scenarios)
    named: list[Block] = [
        replace(titled(each, subject, language), name=f"analysis_{name}_{each.name}", warnings=warnings)
        for each in blocks
    ]
    question = next(
        key for key, asked in entry.items() if isinstance(asked, dict) and key not in ("title", "note")
    )
    basis = language.say("analysis_of", scenario=scenario.title)
    if kind not in _FROM_DATA and result.facts.get("draws"):
        basis += " " + language.say("analysis_bands", count=result.facts["draws"])
    elif (
        scenario.estimates
        and kind not in _FROM_DATA
        and not any(x["code"] == "no_bands" for x in result.notices)
    ):
        basis += " " + language.say("analysis_at_mean")
    title = language.pick(entry["title"]) or language.term("analysis", question)
    if subject and not entry["title"]:
        title = language.say("about", subject=title, message=subject)
    # Every estimated scenario has a forecast, and only the leading one's is open.
    folded = kind == "outlook" and scenario not in model.estimated[:1]
    return Section(
        title, [Paragraph(f"{basis} {language.pick(entry['note'])}".strip()), *named], folded=folded
    )


def _subject(model: ModelResults, name: str, scenarios: Sequence[ScenarioResults]) -> str:
    """What tells an analysis from the others of its kind; empty if it needs nothing."""
    language, entries, result = model.language, model.description["analyses"], model.analyses[name]
    if entries[name]["title"]:
        return language.pick(entries[name]["title"])
    if result.kind == "history":
        without = language.join(map(scenarios[0].symbols.label, result.facts["without"]))
        changes = [language.say("history_under", scenario=each.title) for each in scenarios[1:]]
        return language.join(changes + [language.say("history_without", shocks=without)] * bool(without))
    alike = [entries[key]["scenario"] for key, each in model.analyses.items() if each.kind == result.kind]
    if len(alike) == 1:
        return ""
    return scenarios[0].title if alike.count(scenarios[0].name) == 1 else language.name(name)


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
            message = in_words({**each, "text": each["text"].removeprefix(f"{case}: ")}, scenario)
            yield language.say("about", subject=case_titles(result, scenario)[case], message=message)
        else:
            yield in_words(each, scenario)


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

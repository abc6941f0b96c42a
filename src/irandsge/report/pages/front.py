"""The front page: each model's question, summary and key figure, and the data behind them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from irandsge.analyses.changes.show import changes_table
from irandsge.analyses.claims.show import all_findings_table, tally_table
from irandsge.analyses.fit.show import ranking_table
from irandsge.analyses.forecast.brief import Outlook, outlook_in_brief
from irandsge.document.content import (
    Block,
    Cell,
    Chart,
    Column,
    Page,
    Paragraph,
    Section,
    Table,
)
from irandsge.document.wording.language import Language
from irandsge.report.sections.responses import declared_chart, path_chart, shock_chart
from irandsge.report.sections.summary import summary
from irandsge.results.tables import Row
from irandsge.views.catalogue import Facts, read_catalogue, series_label, sources_of
from irandsge.views.cautions import model_warnings
from irandsge.views.scenario import ModelResults

KEY_PANELS = 6


def front_page(
    results: Path,
    models: Sequence[ModelResults],
    language: Language,
    ranked: Sequence[Row] = (),
    has_data: bool = True,
) -> Page:
    say = language.say
    every, changes = all_findings_table(models, language), changes_table(results, models, language)
    findings: list[Block] = [tally_table(models, language), Section(every.title, [every], folded=True)]
    catalogue = read_catalogue(results)
    outlooks = {model: outlook_in_brief(model, catalogue.values()) for model in models}
    blocks: list[Block] = [
        Section(say("what_reproduces"), findings, "findings"),
        Section(say("ranking"), [ranking_table(ranked, models, language)], "ranking"),
        *(_model(model, outlooks) for model in models),
        Section(say("data_used"), _data(catalogue, language) if has_data else [], "data"),
        Section(changes.title, [changes], "changes"),
    ]
    return Page(say("front_title"), blocks, [say("front_lead")])


def _key_chart(model: ModelResults) -> Chart:
    """The start of the figure marked `key`, or else of the first that the model has."""
    figures = sorted(model.description.get("figures", {}).items(), key=lambda item: not item[1]["key"])
    if figures:
        chart = declared_chart(model, *figures[0])
    elif shocks := model.main[-1].shocks:
        chart = shock_chart(model.main, shocks[0], model.variables)
    else:
        chart = path_chart("paths", model.main, model.variables)
    return replace(chart, name=f"key_{model.name}", panels=chart.panels[:KEY_PANELS])


def _observed(model: ModelResults) -> str:
    language = model.language
    names = (each["series"] for scenario in model.estimated for each in scenario.observables.get("used", []))
    labels = [
        series_label(name, model.series.json(f"{name}.json"), language) for name in dict.fromkeys(names)
    ]
    return language.say("estimated_on", series=language.join(labels, clauses=True)) if labels else ""


def _model(model: ModelResults, outlooks: Mapping[ModelResults, Outlook]) -> Section:
    language = model.language
    found, trust, outlook = summary(model, outlooks[model])
    if outlooks[model].withheld:
        others = [
            (language.say("outlook_of", model=other.title), f"#model-{quote(other.name)}")
            for other, own in outlooks.items()
            if not own.withheld
        ]
        outlook = replace(outlook, links=others)
    link = (language.say("full_results"), f"{quote(model.name)}/index.html")
    blocks: list[Block] = [
        Paragraph(language.pick(model.description.get("question"))),
        found,
        trust,
        outlook,
        model_warnings(model, "other"),
        _key_chart(model),
        Paragraph(_observed(model), [link]),
    ]
    return Section(model.title, blocks, f"model-{model.name}")


def _data(catalogue: Mapping[str, Facts], language: Language) -> list[Block]:
    say = language.say
    users: dict[str, list[Facts]] = {}
    for facts in catalogue.values():
        for source in sources_of(facts):
            users.setdefault(source, []).append(facts)
    rows: list[list[Cell]] = []
    for source, series in sorted(users.items()):
        spans = [span for facts in series for span in facts["spans"] if source in span["source"].split(" + ")]
        years = language.span(min(x["start"][:4] for x in spans), max(x["end"][:4] for x in spans))
        frequencies = (language.term("frequency", each) for each in sorted({x["frequency"] for x in spans}))
        rows.append([language.translate(source), len(series), language.join(frequencies), years])
    columns = [Column(say("source"), "label"), Column(say("series_count"))]
    columns += [Column(say("frequency"), "short"), Column(say("years"), "short")]
    available = sum(facts["available"] for facts in catalogue.values())
    return [
        Paragraph(
            say("series_available", count=available, total=len(catalogue)),
            [(say("data_page"), "data/index.html")],
        ),
        Table("sources", say("sources"), columns, rows),
    ]

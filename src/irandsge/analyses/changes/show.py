"""What moved since the run before."""

from collections.abc import Sequence
from pathlib import Path

from irandsge.document.cells import given
from irandsge.document.content import Cell, Column, Table
from irandsge.document.wording.language import Language
from irandsge.results.folder import Folder
from irandsge.views.catalogue import read_catalogue, series_label
from irandsge.views.scenario import ModelResults


def _state(text: str, language: Language) -> Cell:
    """Return a number, a verdict or a few words, whichever the cell holds."""
    try:
        return given(float(text))
    except ValueError:
        return language.term("verdict", text) if text.isalpha() else language.source(text)


def changes_table(results: Path, models: Sequence[ModelResults], language: Language) -> Table:
    say, by_name, catalogue = language.say, {each.name: each for each in models}, read_catalogue(results)
    rows: list[list[Cell]] = []
    marks: dict[str, None] = {}
    for row in Folder(results).table("changes.csv").rows:
        model, name = by_name.get(row["model"]), row["name"]
        scenario = model.scenarios.get(row["scenario"]) if model else None
        if row["kind"] == "series":
            series, _, period = name.partition(" ")
            label = series_label(series, catalogue.get(series, {}), language)
            label = f"{label} {language.localise(period)}".strip()
        elif model and row["kind"] == "claim":
            statements = {each["id"]: each["statement"] for each in model.description["claims"]}
            label = language.pick(statements.get(name), name)
        else:
            label = model.paper.symbols.label(name) if model else language.name(name)
        if model and scenario:
            subject = say("qualified", name=model.title, detail=scenario.title)
            marks |= {say("about", subject=subject, message=mark): None for mark in scenario.marks}
        rows.append(
            [
                language.term("change", row["kind"]),
                model.title if model else language.name(row["model"]),
                scenario.title if scenario else language.name(row["scenario"]),
                label,
                *(_state(row[when], language) for when in ("before", "after")),
            ]
        )
    columns = [Column(say("kind"), "short")]
    columns += [Column(say(name), "label") for name in ("model", "scenario", "meaning")]
    columns += [Column(say("before"), "short"), Column(say("after"), "short")]
    return Table("changes", say("changes"), columns, rows, warnings=list(marks)).without_empty_columns()

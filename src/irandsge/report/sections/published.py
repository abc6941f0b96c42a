"""The tables that a paper prints, beside the same figures recomputed."""

from irandsge.document.cells import given
from irandsge.document.content import Cell, Column, Table
from irandsge.results.tables import value
from irandsge.views.scenario import ModelResults, marks_of


def published_table(model: ModelResults, name: str) -> Table:
    language, say, declared = model.language, model.language.say, model.description["tables"][name]
    found = [each.files.table("published.csv").groups("table", "row") for each in model.main]
    rows: list[list[Cell]] = [
        [
            language.pick(row["label"]),
            *(value(each.get((name, str(index)), [{}])[0], "value") for each in found),
            given(row["published_model"]),
            given(row["published_data"]),
        ]
        for index, row in enumerate(declared["rows"])
    ]
    columns = [Column("", "label"), *(Column(each.title, group=say("recomputed")) for each in model.main)]
    columns += [Column(say(each), group=say("published")) for each in ("model", "data")]
    title, note = language.pick(declared["title"]), language.pick(declared["note"])
    return Table(
        f"published_{name}", title, columns, rows, note, marks_of(model.main)
    ).without_empty_columns()

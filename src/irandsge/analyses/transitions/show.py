"""The comparison of policies by welfare, as a table and a figure."""

import numpy as np

from irandsge.document.cells import fixed, given
from irandsge.document.content import Block, Cell, Chart, Column, Line, Messages, Panel, Table
from irandsge.results.tables import column, distinct, value
from irandsge.views.scenario import ModelResults


def blocks(model: ModelResults) -> list[Block]:
    limits = [model.language.notice(notice) for notice in model.files.notices("welfare.json")]
    return [
        Messages(limits, title=model.language.say("cause_welfare")),
        welfare_chart(model),
        welfare_table(model),
    ]


def _label(model: ModelResults, kind: str, name: str) -> str:
    """Return the name of a measure or a flag: the model's own, or ours for a flag that the solver raises."""
    entry = (model.description.get("welfare") or {}).get(kind, {}).get(name)
    if entry is None:
        return model.language.term("welfare", name)
    return model.language.pick(entry.get("label"), name)


def welfare_table(model: ModelResults) -> Table:
    language, say = model.language, model.language.say
    measures = distinct(model.files.table("welfare.csv").rows, "measure")
    baseline = model.files.json("welfare.json").get("baseline", {})
    rows: list[list[Cell]] = []
    for (parameter, setting), own in model.files.table("welfare.csv").groups("parameter", "value").items():
        by_measure = {row["measure"]: row for row in own}
        flags = (_label(model, "flags", each) for each in own[0]["flag"].split(";") if each)
        rows.append(
            [
                model.paper.symbols.label(parameter),
                given(baseline.get(parameter)),
                given(float(setting)),
                *(
                    fixed(value(by_measure[x], gain), 2)
                    for gain in ("gain", "steady_state_gain")
                    for x in measures
                ),
                language.join(flags),
            ]
        )
    columns = [Column(say("policy"), "heading"), Column(say("baseline")), Column(say("new_value"))]
    for group in ("gain", "steady_state_gain"):
        columns += [Column(_label(model, "measures", each), group=say(group)) for each in measures]
    columns += [Column(say("flags"), "label")]
    caption = f"{say('welfare_caption')} {say('welfare_table_caption')}"
    return Table("welfare", say("welfare_title"), columns, rows, caption).without_empty_columns()


def welfare_chart(model: ModelResults) -> Chart:
    """Return a panel a policy. Each line passes through the baseline, where the gain is zero."""
    say, panels = model.language.say, []
    baseline = model.files.json("welfare.json").get("baseline", {})
    for parameter, rows in model.files.table("welfare.csv").groups("parameter").items():
        lines = []
        for style, measure in enumerate(distinct(rows, "measure")):
            own = [row for row in rows if row["measure"] == measure]
            points = {baseline[parameter]: 0.0} if parameter in baseline else {}
            points |= dict(zip(column(own, "value"), column(own, "gain"), strict=True))
            x, y = np.array(sorted(points.items())).T
            lines.append(Line(x, y, _label(model, "measures", measure), style, "marked"))
        if flagged := [row for row in rows if row["flag"] and row["gain"]]:
            lines.append(
                Line(column(flagged, "value"), column(flagged, "gain"), say("flagged"), "ink", "rings")
            )
        panels.append(Panel(model.paper.symbols.label(parameter), lines, say("gain_axis"), say("new_value")))
    return Chart("welfare", say("welfare_title"), panels, say("welfare_caption"))

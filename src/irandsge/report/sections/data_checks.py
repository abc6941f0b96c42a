"""The check of each series: its plot, its unit-root test and its warnings."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from irandsge.document.cells import fixed
from irandsge.document.content import (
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
from irandsge.results.folder import Folder
from irandsge.results.tables import Row, column
from irandsge.views.catalogue import Facts, series_label
from irandsge.views.timeline import Timeline


def _panels(rows: list[Row], frequency: str, check: Facts, language: Language) -> list[Panel]:
    say, periods = language.say, [row["period"] for row in rows]
    timeline = Timeline(periods)
    x, raw, adjusted = timeline.place(periods), column(rows, "raw"), column(rows, "adjusted")
    if np.array_equal(raw, adjusted, equal_nan=True):
        lines = [Line(*timeline.with_gaps(x, raw), say("series"))]
    else:
        lines = [
            Line(*timeline.with_gaps(x, raw), say("raw"), "reference", "thin"),
            Line(*timeline.with_gaps(x, adjusted), say("adjusted")),
        ]
    if np.isfinite(trend := column(rows, "trend")).any():
        lines.append(Line(*timeline.with_gaps(x, trend), say("trend"), 1))
    detail, years = language.term("frequency", frequency).lower(), timeline.label(language)
    crosses = bool(np.nanmin(adjusted, initial=np.inf) <= 0)
    title, unit = say("qualified", name=say("level"), detail=detail), language.pick(check.get("units"))
    panels = [Panel(title, lines, unit, years, "years", crosses)]
    if np.isfinite(cycle := column(rows, "cycle")).any():
        factor, unit = (100, say("unit_percent")) if check["logged"] else (1, say("unit_level"))
        line = Line(*timeline.with_gaps(x, factor * cycle))
        panels.append(Panel(say("qualified", name=say("cycle"), detail=detail), [line], unit, years, "years"))
    return panels


def check_chart(checks: Folder, name: str, facts: Facts, language: Language) -> Chart:
    """Years and quarters have a row each, since a year's flow is four times a quarter's."""
    check, panels = checks.json(f"{name}.json"), []
    for frequency in ("annual", "quarterly"):
        rows = [
            row
            for row in checks.table(f"{name}.csv").rows
            if ("Q" in row["period"]) == (frequency == "quarterly")
        ]
        panels += _panels(rows, frequency, check, language) if rows else []
    caption = language.say("check_caption", filter=language.term("filter", check.get("filter", "")))
    for span in facts["spans"]:
        periods = language.span(span["start"], span["end"])
        caption += (
            " " + language.say("about", subject=periods, message=language.translate(span["source"])) + "."
        )
    title = language.say("check_of", series=series_label(name, facts, language))
    warnings = [language.notice(each) for each in check.get("notices", []) if each["code"] == "interpolated"]
    return Chart(f"check_{name}", title, panels, caption, warnings, columns=2)


def check_sections(results: Path, catalogue: Mapping[str, Facts], language: Language) -> list[Block]:
    checks, sections = Folder(results / "data" / "checks"), []
    for name, facts in catalogue.items():
        label = series_label(name, facts, language)
        notices = [*facts["notices"], *checks.notices(f"{name}.json")]
        blocks: list[Block] = [
            Messages(list(dict.fromkeys(map(language.notice, notices)))),
            check_chart(checks, name, facts, language),
        ]
        sections.append(Section(label, blocks))
    return [*sections]


def unit_root_table(results: Path, catalogue: Mapping[str, Facts], language: Language) -> Table:
    checks, say = Folder(results / "data" / "checks"), language.say
    rows: list[list[Cell]] = []
    for name, facts in catalogue.items():
        check = checks.json(f"{name}.json")
        tests = {(each["frequency"], each["of"]): each for each in check.get("unit_root", [])}
        for covered in check.get("coverage", []):
            row: list[Cell] = [
                series_label(name, facts, language),
                language.span(covered["start"], covered["end"]),
                covered["observations"],
                covered["missing"],
            ]
            for form in ("level", "difference"):
                test = tests.get((covered["frequency"], form), {})
                row += [fixed(test.get("statistic"), 2), fixed(test.get("p_value"), 3)]
            rows.append(row)
    columns = [Column(say("series"), "label"), Column(say("sample"), "short")]
    columns += [Column(say("observations")), Column(say("missing"))]
    for group in ("level", "difference"):
        columns += [Column(say(each), group=say(group)) for each in ("statistic", "p_value")]
    return Table("unit_roots", say("unit_roots"), columns, rows, say("unit_roots_caption"))

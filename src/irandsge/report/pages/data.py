"""The page of data: what each series covers, where it comes from, how it looks, and its warnings."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from irandsge.data.month_files import read_with_months
from irandsge.data.periods import PER_YEAR, period_label, runs
from irandsge.data.series import Series
from irandsge.data.statistics.endings import uneven_ends
from irandsge.document.cells import fixed
from irandsge.document.content import (
    Block,
    Cell,
    Chart,
    Code,
    Column,
    Line,
    Messages,
    Page,
    Panel,
    Paragraph,
    Section,
    Table,
)
from irandsge.document.wording.language import Language
from irandsge.report.pages.latest import latest_table
from irandsge.results.folder import Folder
from irandsge.results.tables import Row, column
from irandsge.views.catalogue import Facts, read_catalogue, series_label, sources_of
from irandsge.views.timeline import Timeline


def _periods(spans: Iterable[Facts], language: Language) -> str:
    """The spans in words, without the years that only repeat a stretch of quarters."""
    spans = list(spans)
    quarters = [(x["start"][:4], x["end"][:4]) for x in spans if x["frequency"] == "quarterly"]
    shown = [
        x
        for x in sorted(spans, key=lambda each: each["start"])
        if x["frequency"] == "quarterly" or not any(a <= x["start"] and x["end"] <= b for a, b in quarters)
    ]
    return language.join(dict.fromkeys(language.span(x["start"], x["end"]) for x in shown))


def _provisional(series: Series, source: str, language: Language) -> str:
    """The provisional periods that are taken from a source, each at the finest frequency that is marked."""
    marked = {period for name, period in series.provisional if name == source}
    marked -= {x.within(each) for x in marked for each in PER_YEAR if PER_YEAR[each] < PER_YEAR[x.frequency]}
    return language.join(
        language.span(period_label(run[0], each), period_label(run[-1], each))
        for each in PER_YEAR
        for run in runs(sorted(period.ordinal for period in marked if period.frequency == each))
    )


def spans_table(catalogue: Mapping[str, Facts], saved: Mapping[str, Series], language: Language) -> Table:
    """The table of each source's span. A series that is only derived from others has no row."""
    say = language.say
    rows: list[list[Cell]] = []
    for name, facts in catalogue.items():
        series = saved.get(name, Series(name))
        recent = {
            each for x in (series.months, series.days) for point in x.values() for each in point.sources
        }
        for origin in (each for each in facts.get("sources", []) if each["covers"]):
            used = [span for span in facts["spans"] if origin["source"] in span["source"].split(" + ")]
            annual = any(span["frequency"] == "annual" for span in origin["covers"])
            rows.append(
                [
                    series_label(name, facts, language),
                    language.translate(origin["source"]),
                    _periods(origin["covers"], language),
                    _periods(used, language)
                    or say("source_recent" if origin["source"] in recent else "source_unused"),
                    _provisional(series, origin["source"], language),
                    language.pick(origin.get("unit")),
                    language.term("year_basis", origin["year"] or "unknown") if annual else "",
                ]
            )
    keys = ("series", "source", "source_covers", "source_used", "source_provisional", "source_unit")
    columns = [Column(say(key), "label") for key in keys]
    columns.append(Column(say("source_year"), "short"))
    return Table(
        "source_spans", say("source_spans"), columns, rows, say("source_spans_caption")
    ).without_empty_columns()


def overlaps_table(catalogue: Mapping[str, Facts], language: Language) -> Table:
    say = language.say
    rows: list[list[Cell]] = [
        [
            series_label(name, facts, language),
            language.translate(each["better"]),
            language.translate(each["worse"]),
            language.span(each["start"], each["end"]),
            fixed(each["mean_gap"], 1),
            fixed(each["largest_gap"], 1),
            language.period(each["largest_in"]),
        ]
        for name, facts in catalogue.items()
        for each in facts.get("overlaps", [])
    ]
    columns = [Column(say(key), "label") for key in ("series", "overlap_better", "overlap_worse")]
    columns += [Column(say("sample"), "short"), Column(say("overlap_mean")), Column(say("overlap_largest"))]
    columns.append(Column(say("overlap_when"), "short"))
    return Table("overlaps", say("overlaps"), columns, rows, say("overlaps_caption"))


def terms_table(catalogue: Mapping[str, Facts], language: Language) -> Table:
    say = language.say
    credits = {
        (each["source"], each["compiler"] or "", each["terms"] or "")
        for facts in catalogue.values()
        for each in facts.get("sources", [])
    }
    rows: list[list[Cell]] = [
        [language.translate(text) or say("source_unstated") for text in row] for row in sorted(credits)
    ]
    columns = [Column(say(key), "label") for key in ("source", "source_compiler", "source_terms")]
    return Table("source_terms", say("source_credits"), columns, rows, say("source_credits_caption"))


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


def _coverage(spans: Sequence[Facts], frequency: str, language: Language) -> str:
    own = [each for each in spans if each["frequency"] == frequency]
    return language.span(min(x["start"] for x in own), max(x["end"] for x in own)) if own else ""


def coverage_table(catalogue: Mapping[str, Facts], language: Language) -> Table:
    say = language.say
    rows: list[list[Cell]] = [
        [
            series_label(name, facts, language),
            Code(name),
            *(_coverage(facts["spans"], each, language) for each in ("annual", "quarterly")),
            language.join(map(language.translate, sources_of(facts))),
        ]
        for name, facts in catalogue.items()
        if facts["available"]
    ]
    columns = [Column(say("series"), "label"), Column(say("name"), "short")]
    columns += [Column(say(f"frequency_{each}"), "short") for each in ("annual", "quarterly")]
    columns += [Column(say("source"), "label")]
    return Table("coverage", say("coverage"), columns, rows, say("coverage_caption")).without_empty_columns()


def absent_series(catalogue: Mapping[str, Facts], language: Language) -> list[str]:
    absent = [
        series_label(name, facts, language) for name, facts in catalogue.items() if not facts["available"]
    ]
    if not absent:
        return []
    return [language.say("absent_series", names=language.join(absent), command="snakemake fetch")]


def data_page(results: Path, language: Language) -> Page:
    catalogue, say = read_catalogue(results), language.say
    folder = results / "data" / "series"
    # Results of an earlier release have no months.
    saved = {x: read_with_months(folder, x) for x in catalogue if (folder / "months" / f"{x}.csv").is_file()}
    # A derived series ends with one of its parts, so only those with sources of their own are named.
    ends = {
        name: [span["end"] for span in facts["spans"]]
        for name, facts in catalogue.items()
        if any(each["covers"] for each in facts.get("sources", []))
    }
    blocks: list[Block] = [
        Paragraph("" if catalogue else say("no_series")),
        Messages([*absent_series(catalogue, language), *map(language.notice, uneven_ends(ends))]),
        Section(say("latest_title"), [latest_table(catalogue, saved, language)], "latest"),
        Section(say("coverage"), [coverage_table(catalogue, language)], "coverage"),
        Section(say("source_spans"), [spans_table(catalogue, saved, language)], "sources"),
        Section(say("overlaps"), [overlaps_table(catalogue, language)], "overlaps"),
        Section(say("source_credits"), [terms_table(catalogue, language)], "terms"),
        Section(say("unit_roots"), [unit_root_table(results, catalogue, language)], "unit-roots"),
        Section(say("checks"), check_sections(results, catalogue, language), "checks"),
    ]
    return Page(say("data"), blocks, [say("data_lead")])

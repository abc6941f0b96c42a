"""Where the series come from: each source's span, its compiler and terms, and how far sources agree."""

from collections.abc import Iterable, Mapping

from irandsge.document.cells import fixed
from irandsge.document.content import Cell, Column, Table
from irandsge.document.wording.language import Language
from irandsge.views.catalogue import Facts, series_label


def _periods(spans: Iterable[Facts], language: Language) -> str:
    """Without the years that only repeat a stretch of quarters."""
    spans = list(spans)
    quarters = [(x["start"][:4], x["end"][:4]) for x in spans if x["frequency"] == "quarterly"]
    shown = [
        x
        for x in sorted(spans, key=lambda each: each["start"])
        if x["frequency"] == "quarterly" or not any(a <= x["start"] and x["end"] <= b for a, b in quarters)
    ]
    return language.join(dict.fromkeys(language.span(x["start"], x["end"]) for x in shown))


def spans_table(catalogue: Mapping[str, Facts], language: Language) -> Table:
    """A series that is only derived from others has no row."""
    say = language.say
    rows: list[list[Cell]] = []
    for name, facts in catalogue.items():
        for origin in (each for each in facts.get("sources", []) if each["covers"]):
            used = [span for span in facts["spans"] if origin["source"] in span["source"].split(" + ")]
            annual = any(span["frequency"] == "annual" for span in origin["covers"])
            rows.append(
                [
                    series_label(name, facts, language),
                    language.translate(origin["source"]),
                    _periods(origin["covers"], language),
                    _periods(used, language) or say("source_unused"),
                    language.term("year_basis", origin["year"] or "unknown") if annual else "",
                ]
            )
    columns = [Column(say(key), "label") for key in ("series", "source", "source_covers", "source_used")]
    columns.append(Column(say("source_year"), "short"))
    return Table("source_spans", say("source_spans"), columns, rows, say("source_spans_caption"))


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

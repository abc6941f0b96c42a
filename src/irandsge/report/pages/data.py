"""The page of data: what each series covers, where it comes from, and how it looks."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from irandsge.data.statistics.endings import uneven_ends
from irandsge.document.content import Block, Cell, Code, Column, Messages, Page, Paragraph, Section, Table
from irandsge.document.wording.language import Language
from irandsge.report.sections.data_checks import check_sections, unit_root_table
from irandsge.report.sections.data_sources import overlaps_table, spans_table, terms_table
from irandsge.views.catalogue import Facts, read_catalogue, series_label, sources_of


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
    # A derived series ends with one of its parts, so only those with sources of their own are named.
    ends = {
        name: [span["end"] for span in facts["spans"]]
        for name, facts in catalogue.items()
        if any(each["covers"] for each in facts.get("sources", []))
    }
    blocks: list[Block] = [
        Paragraph("" if catalogue else say("no_series")),
        Messages([*absent_series(catalogue, language), *map(language.notice, uneven_ends(ends))]),
        Section(say("coverage"), [coverage_table(catalogue, language)], "coverage"),
        Section(say("source_spans"), [spans_table(catalogue, language)], "sources"),
        Section(say("overlaps"), [overlaps_table(catalogue, language)], "overlaps"),
        Section(say("source_credits"), [terms_table(catalogue, language)], "terms"),
        Section(say("unit_roots"), [unit_root_table(results, catalogue, language)], "unit-roots"),
        Section(say("checks"), check_sections(results, catalogue, language), "checks"),
    ]
    return Page(say("data"), blocks, [say("data_lead")])

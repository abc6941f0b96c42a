"""The page of data: what each series covers and where it comes from."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from irandsge.report.content import Block, Cell, Code, Column, Messages, Page, Paragraph, Section, Table
from irandsge.report.language import Language
from irandsge.report.results import Folder

Facts = Mapping[str, Any]


def read_catalogue(results: Path) -> dict[str, Facts]:
    folder = Folder(results / "data" / "series")
    return {path.stem: folder.json(path.name) for path in sorted(folder.path.glob("*.json"))}


def series_label(name: str, facts: Facts, language: Language) -> str:
    """An interpolated series says so wherever it is named."""
    label = language.pick(facts.get("label"), name)
    if any(each["code"] == "interpolated" for each in facts.get("notices", [])):
        return language.say("interpolated_series", name=label)
    return label


def _coverage(spans: Sequence[Facts], frequency: str, language: Language) -> str:
    own = [each for each in spans if each["frequency"] == frequency]
    return language.span(min(x["start"] for x in own), max(x["end"] for x in own)) if own else ""


def sources_of(facts: Facts) -> list[str]:
    return list(dict.fromkeys(name for span in facts["spans"] for name in span["source"].split(" + ")))


def coverage_table(catalogue: Mapping[str, Facts], language: Language) -> Table:
    say = language.say
    rows: list[list[Cell]] = [
        [
            series_label(name, facts, language),
            Code(name),
            *(_coverage(facts["spans"], each, language) for each in ("annual", "quarterly")),
            language.join(map(language.name, sources_of(facts))),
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
    blocks: list[Block] = [
        Paragraph("" if catalogue else say("no_series")),
        Messages(absent_series(catalogue, language)),
        Section(say("coverage"), [coverage_table(catalogue, language)], "coverage"),
    ]
    return Page(say("data"), blocks, [say("data_lead")])

"""Writes pages, with the figures and tables that they hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from irandsge._core.files import write_bytes, write_text
from irandsge.report.figures.figure_files import file_stem, save_chart
from irandsge.report.figures.style import ASSETS
from irandsge.report.formats.latex import table_latex
from irandsge.report.formats.mathml import to_mathml
from irandsge.report.formats.spreadsheets import table_csv, write_workbook
from irandsge.report.model import cells
from irandsge.report.model.content import Block, Chart, Page, Section, Table, is_empty, walk
from irandsge.report.wording.language import Language, plain


@dataclass(frozen=True)
class PageLocation:
    """Where pages will stand: `folder` is empty at the top of a language's report."""

    folder: str
    language: Language
    languages: Sequence[str]

    @property
    def top(self) -> str:
        return "../" if self.folder else ""

    def translation(self, file: str) -> str | None:
        """The same page in the other language, if that is built."""
        if ("en" if self.language.persian else "fa") not in self.languages:
            return None
        folder = f"{quote(self.folder)}/" if self.folder else ""
        return f"{self.top}{'../' if self.language.persian else 'fa/'}{folder}{file}"


@dataclass(frozen=True)
class Saved:
    """A figure's or table's number on its page, its files without their suffix, and a figure's sizes."""

    number: int
    stem: str
    sizes: Sequence[tuple[int, int]] = ()


def _pruned(blocks: Sequence[Block]) -> list[Block]:
    return [
        Section(each.title, _pruned(each.blocks), each.anchor, each.folded)
        if isinstance(each, Section)
        else each
        for each in blocks
        if not is_empty(each)
    ]


def publish(pages: Sequence[Page], place: PageLocation, out: Path) -> None:
    """Write the pages, figures/, tables/ and tables.xlsx into `out`."""
    language = place.language
    for folder in ("figures", "tables"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("formats") / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": to_mathml, "plain": plain, "kind": lambda x: type(x).__name__, "id": id}
    environment.globals |= {"language": language, "say": language.say, "place": place, "cells": cells}
    figure_names: set[str] = set()
    table_names: set[str] = set()
    labels: set[str] = set()
    every_table: list[Table] = []
    for page in pages:
        blocks, saved = _pruned(page.blocks), {}
        for number, chart in enumerate((each for each in walk(blocks) if isinstance(each, Chart)), 1):
            stem = f"figures/{file_stem(chart.name, figure_names)}"
            saved[id(chart)] = Saved(number, quote(stem), save_chart(chart, language, out / stem))
        for number, table in enumerate((each for each in walk(blocks) if isinstance(each, Table)), 1):
            stem = f"tables/{file_stem(table.name, table_names)}"
            write_text(out / f"{stem}.csv", table_csv(table, language))
            write_text(out / f"{stem}.tex", table_latex(table, language, labels))
            saved[id(table)] = Saved(number, quote(stem))
            every_table.append(table)
        text = environment.get_template("page.html").render(page=page, blocks=blocks, saved=saved)
        write_text(out / page.file, text)
    write_workbook(out / "tables.xlsx", every_table, language)


def copy_assets(out: Path) -> None:
    for path in sorted(ASSETS.iterdir()):
        write_bytes(out / "assets" / path.name, path.read_bytes())

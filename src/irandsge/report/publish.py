"""Writes pages, with the figures and tables that they hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from irandsge.base.files import write_bytes, write_text
from irandsge.document.content import Block, Chart, Page, Section, Table, is_empty, walk
from irandsge.document.figures.figure_files import file_stem, save_chart
from irandsge.document.figures.style import ASSETS
from irandsge.document.formats.latex import table_latex
from irandsge.document.formats.spreadsheets import table_csv, write_workbook
from irandsge.document.formats.templating import template
from irandsge.document.formats.word import Image, to_word
from irandsge.document.wording.language import Language


@dataclass(frozen=True)
class PageLocation:
    """Where pages will stand: `folder` is empty at the top of a language's report.

    `pages` are those of `oil` and `data` that are built, and so can be linked to.
    """

    folder: str
    language: Language
    languages: Sequence[str]
    pages: Sequence[str] = ()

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


def publish(pages: Sequence[Page], place: PageLocation, out: Path, word: bool = False) -> None:
    """Write the pages, figures/, tables/ and tables.xlsx into `out`; with `word`, also report.docx."""
    language = place.language
    for folder in ("figures", "tables"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    figure_names: set[str] = set()
    table_names: set[str] = set()
    labels: set[str] = set()
    every_table: list[Table] = []
    for page in (replace(each, blocks=_pruned(each.blocks)) for each in pages):
        saved, images = {}, {}
        for number, chart in enumerate((each for each in walk(page.blocks) if isinstance(each, Chart)), 1):
            stem = f"figures/{file_stem(chart.name, figure_names)}"
            sizes = save_chart(chart, language, out / stem)
            saved[id(chart)] = Saved(number, quote(stem), sizes)
            images[id(chart)] = Image(out / f"{stem}.png", *sizes[0])
        for number, table in enumerate((each for each in walk(page.blocks) if isinstance(each, Table)), 1):
            stem = f"tables/{file_stem(table.name, table_names)}"
            write_text(out / f"{stem}.csv", table_csv(table, language))
            write_text(out / f"{stem}.tex", table_latex(table, language, labels))
            saved[id(table)] = Saved(number, quote(stem))
            every_table.append(table)
        text = template("page.html").render(
            page=page, saved=saved, place=place, language=language, say=language.say, word=word
        )
        write_text(out / page.file, text)
        if word:
            write_bytes(out / "report.docx", to_word(page, language, images))
    write_workbook(out / "tables.xlsx", every_table, language)


def copy_assets(out: Path) -> None:
    for path in sorted(ASSETS.iterdir()):
        write_bytes(out / "assets" / path.name, path.read_bytes())

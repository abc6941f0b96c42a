"""Writes pages, with the figures and tables that they hold."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote

from irandsge.base.files import write_bytes, write_text
from irandsge.document.content import Block, Chart, OnRequest, Page, Paragraph, Section, Table, is_empty, walk
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.figure_files import figure_bytes, file_stem, house_style
from irandsge.document.figures.style import ASSETS
from irandsge.document.formats.latex import table_latex
from irandsge.document.formats.spreadsheets import table_csv, write_workbook
from irandsge.document.formats.templating import template
from irandsge.document.formats.word import Image, to_word
from irandsge.document.wording.language import Language

# A figure's files by format. The narrow one is for phones.
FIGURE_FILES = {
    "pdf": "figures/{}.pdf",
    "svg": "figures/{}.svg",
    "png": "figures/{}.png",
    "narrow": "figures/narrow/{}.svg",
}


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

    @property
    def path(self) -> str:
        """The folder, from the study's."""
        return Path("results/report", "fa" * self.language.persian, self.folder).as_posix()

    def translation(self, file: str) -> str | None:
        """The same page in the other language, if that is built."""
        if ("en" if self.language.persian else "fa") not in self.languages:
            return None
        folder = f"{quote(self.folder)}/" if self.folder else ""
        return f"{self.top}{'../' if self.language.persian else 'fa/'}{folder}{file}"


@dataclass(frozen=True)
class Wanted:
    """What to draw beyond the usual. The first three are the config's keys under `report`.

    `files` are single ones, by their paths from the page, such as `figures/traces_data.pdf`.
    """

    chain_plots: bool = False
    all_formats: bool = False
    dpi: int = 220
    files: Collection[str] = ()


USUAL = Wanted()


@dataclass(frozen=True)
class Saved:
    """A figure's or table's number on its page, and the address of each of its files by format.

    A figure has its `sizes` in points too.
    """

    number: int
    files: Mapping[str, str]
    sizes: Mapping[str, tuple[int, int]] = field(default_factory=dict)


def _figure_files(stem: str) -> dict[str, str]:
    return {kind: pattern.format(stem) for kind, pattern in FIGURE_FILES.items()}


def _settled(blocks: Sequence[Block], wanted: Wanted, language: Language) -> Iterator[Block]:
    """Yield the blocks that are not empty, with the charts on request or else a line on how to get them."""
    for block in blocks:
        if isinstance(block, OnRequest):
            charts = block.charts() if wanted.chain_plots or wanted.files else ()
            for chart in (chart for chart in charts if isinstance(chart, Chart) and chart.panels):
                files = _figure_files(file_stem(chart.name, set())).values()
                if wanted.chain_plots or any(file in wanted.files for file in files):
                    yield chart
            if not wanted.chain_plots:
                yield Paragraph(language.say("chain_plots_on_request", key="chain_plots: true"))
        elif isinstance(block, Section) and not is_empty(block):
            yield replace(block, blocks=list(_settled(block.blocks, wanted, language)))
        elif not is_empty(block):
            yield block


def _charts(blocks: Sequence[Block], folded: bool = False) -> Iterator[tuple[Chart, bool]]:
    """Yield each chart, and whether it is in a folded section."""
    for block in blocks:
        if isinstance(block, Section):
            yield from _charts(block.blocks, folded or block.folded)
        elif isinstance(block, Chart):
            yield block, folded


@house_style()
def _save_chart(
    chart: Chart, language: Language, files: Mapping[str, Path], dpi: int
) -> dict[str, tuple[int, int]]:
    """Write a chart's files, which are given by format, and return the size of each in points."""
    wide, sizes = draw_chart(chart, language), {}
    for kind, path in files.items():
        figure = draw_chart(chart, language, narrow=True) if kind == "narrow" else wide
        write_bytes(path, figure_bytes(figure, path.suffix[1:], dpi))
        sizes[kind] = round(72 * figure.get_figwidth()), round(72 * figure.get_figheight())
    return sizes


def publish(
    pages: Sequence[Page],
    place: PageLocation,
    out: Path,
    wanted: Wanted = USUAL,
    word: bool = False,
    formats: Collection[str] = FIGURE_FILES,
) -> None:
    """Write the pages, figures/, tables/ and tables.xlsx into `out`; with `word`, also report.docx.

    Every figure gets a PNG. Those that are not folded away get these `formats` too.
    """
    language = place.language
    for folder in ("figures", "tables"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    figure_names: set[str] = set()
    table_names: set[str] = set()
    labels: set[str] = set()
    every_table: list[Table] = []
    for page in (replace(page, blocks=list(_settled(page.blocks, wanted, language))) for page in pages):
        saved, images, unwritten = {}, {}, []
        for number, (chart, folded) in enumerate(_charts(page.blocks), 1):
            kinds = FIGURE_FILES if wanted.all_formats else ["png"] if folded else ["png", *formats]
            possible = _figure_files(file_stem(chart.name, figure_names)).items()
            files = {kind: file for kind, file in possible if kind in kinds or file in wanted.files}
            sizes = _save_chart(
                chart, language, {kind: out / file for kind, file in files.items()}, wanted.dpi
            )
            unwritten += [file for kind, file in possible if kind not in files]
            saved[id(chart)] = Saved(number, files, sizes)
            images[id(chart)] = Image(out / files["png"], *sizes["png"])
        for number, table in enumerate((block for block in walk(page.blocks) if isinstance(block, Table)), 1):
            stem = f"tables/{file_stem(table.name, table_names)}"
            write_text(out / f"{stem}.csv", table_csv(table, language))
            write_text(out / f"{stem}.tex", table_latex(table, language, labels))
            saved[id(table)] = Saved(number, {"csv": f"{stem}.csv", "tex": f"{stem}.tex"})
            every_table.append(table)
        text = template("page.html").render(
            page=page,
            saved=saved,
            unwritten=unwritten,
            place=place,
            language=language,
            say=language.say,
            word=word,
        )
        write_text(out / page.file, text)
        if word:
            write_bytes(out / "report.docx", to_word(page, language, images))
    write_workbook(out / "tables.xlsx", every_table, language)


def copy_assets(out: Path) -> None:
    for path in sorted(ASSETS.iterdir()):
        write_bytes(out / "assets" / path.name, path.read_bytes())

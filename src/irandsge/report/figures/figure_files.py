"""Saves charts as SVG and PDF."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from irandsge._core.files import buffered
from irandsge.report.figures import style
from irandsge.report.figures.drawing import draw_chart
from irandsge.report.model.content import Chart
from irandsge.report.wording.language import Language

# No dates and no version, so that the same results give the same bytes.
METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


@contextmanager
def figure_style() -> Iterator[None]:
    """Our style alone, whatever the user's matplotlibrc says."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | style.settings()), warnings.catch_warnings():
        # A character that neither font has is drawn as a box, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def file_stem(name: str, taken: set[str]) -> str:
    """A name that is safe as a file and new to `taken`, also where file names ignore case."""
    # File systems allow 255 bytes, and a letter outside ASCII takes up to four.
    stem = base = re.sub(r"[^\w.\-]", "_", name)[:100].encode()[:200].decode(errors="ignore")
    count = 1
    while stem.lower() in taken:
        count += 1
        stem = f"{base}_{count}"
    taken.add(stem.lower())
    return stem


def _save(figure: Figure, stem: Path, kind: str) -> None:
    with buffered(stem.with_name(f"{stem.name}.{kind}")) as stream:
        figure.savefig(stream, format=kind, metadata=METADATA[kind])


def save_chart(chart: Chart, language: Language, stem: Path) -> list[tuple[int, int]]:
    """Write STEM.svg, STEM.pdf and an SVG in narrow/, and return the wide and narrow sizes in points.

    Title and caption are left to the page.
    """
    with figure_style():
        wide, narrow = draw_chart(chart, language), draw_chart(chart, language, narrow=True)
        for kind in METADATA:
            _save(wide, stem, kind)
        _save(narrow, stem.parent / "narrow" / stem.name, "svg")
    return [(round(each.get_figwidth() * 72), round(each.get_figheight() * 72)) for each in (wide, narrow)]


def save_album(charts: Sequence[Chart], language: Language, out: Path) -> None:
    """An SVG a chart, with its title and caption, and all of them as the pages of figures.pdf."""
    out.mkdir(parents=True, exist_ok=True)
    drawn = [each for each in charts if each.panels]
    if not drawn:
        return
    taken: set[str] = set()
    with (
        figure_style(),
        buffered(out / "figures.pdf") as stream,
        PdfPages(stream, metadata=METADATA["pdf"]) as album,
    ):
        for chart in drawn:
            figure = draw_chart(chart, language, titled=True)
            _save(figure, out / file_stem(chart.name, taken), "svg")
            album.savefig(figure)

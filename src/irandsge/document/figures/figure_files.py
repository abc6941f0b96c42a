"""Saves charts as SVG, PDF and PNG."""

import re
from collections.abc import Sequence
from pathlib import Path

from irandsge.base.files import write_bytes
from irandsge.document.content import Chart
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.pdf import to_pdf
from irandsge.document.figures.png import to_png
from irandsge.document.figures.svg import to_svg
from irandsge.document.wording.language import Language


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


def save_chart(chart: Chart, language: Language, stem: Path) -> list[tuple[int, int]]:
    """Write STEM.svg, STEM.pdf, STEM.png and an SVG in narrow/; return the wide and narrow sizes in points.

    Title and caption are left to the page.
    """
    wide, narrow = draw_chart(chart, language), draw_chart(chart, language, narrow=True)
    for kind, content in (("svg", to_svg(wide)), ("pdf", to_pdf([wide])), ("png", to_png(wide))):
        write_bytes(stem.with_name(f"{stem.name}.{kind}"), content)
    write_bytes(stem.parent / "narrow" / f"{stem.name}.svg", to_svg(narrow))
    return [(each.width, each.height) for each in (wide, narrow)]


def save_album(charts: Sequence[Chart], language: Language, out: Path) -> None:
    """An SVG and a PNG a chart, with its title and caption, and all of them as the pages of figures.pdf."""
    out.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    pictures = {
        file_stem(each.name, taken): draw_chart(each, language, titled=True) for each in charts if each.panels
    }
    for stem, picture in pictures.items():
        write_bytes(out / f"{stem}.svg", to_svg(picture))
        write_bytes(out / f"{stem}.png", to_png(picture))
    if pictures:
        write_bytes(out / "figures.pdf", to_pdf(list(pictures.values())))

"""Charts as SVG, PDF and PNG, which matplotlib writes. The same chart gives the same bytes."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from irandsge.base.files import buffered, write_bytes
from irandsge.document.content import Chart
from irandsge.document.figures.drawing import draw_chart
from irandsge.document.figures.lettering import Lettering
from irandsge.document.wording.language import Language

# What journals ask of a colour figure.
PRINT_DPI = 300
_SETTINGS: dict[Any, Any] = {
    "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
    "svg.hashsalt": "irandsge",  # the default is random
    "path.snap": False,
    "lines.solid_capstyle": "butt",
}
_UNDATED = {"CreationDate": None}


def file_stem(name: str, taken: set[str]) -> str:
    """Return a name that is safe as a file and new to `taken`, also where file names ignore case."""
    # File systems allow 255 bytes, and a letter outside ASCII takes up to four.
    stem = base = re.sub(r"[^\w.\-]", "_", name)[:100].encode()[:200].decode(errors="ignore")
    count = 1
    while stem.lower() in taken:
        count += 1
        stem = f"{base}_{count}"
    taken.add(stem.lower())
    return stem


@contextmanager
def house_style() -> Iterator[None]:
    """Set the user's matplotlibrc aside. Figures are drawn and saved within this."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        # The box that stands for such a character is warning enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        yield


def figure_bytes(figure: Figure, kind: str, dpi: int = PRINT_DPI) -> bytes:
    """Return a figure as a file of the kind `svg`, `pdf` or `png`."""
    stream = io.BytesIO()
    if kind == "png":
        figure.set_dpi(dpi)
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
        image = _with_palette(Image.frombytes("RGB", size, pixels, "raw", "RGBX"))
        image.save(stream, kind, dpi=(dpi, dpi), compress_level=4)
    elif kind == "svg":
        # Its letters are outlines, so the words are given too, for searches and screen readers.
        labels = (label for artist in figure.findobj(Lettering) for label in artist.labels)
        words = dict.fromkeys(label.words for label in labels if any(map(str.isalpha, label.words)))
        figure.savefig(stream, format=kind, metadata={"Date": None, "Description": "\n".join(words)})
    else:
        figure.savefig(stream, format=kind, metadata=_UNDATED)
    return stream.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """Return the image in 128 colours, which makes its file a third of the size, and quicker to write."""
    sample = image.resize((image.width // 3, image.height // 3), Image.Resampling.NEAREST)
    colours = sample.quantize(128, Image.Quantize.FASTOCTREE)
    reduced = image.quantize(palette=colours, dither=Image.Dither.NONE)
    # An entry is the mean of like colours. It takes the commonest of them, so that white stays white.
    palette = np.reshape(reduced.getpalette() or [], (-1, 3))
    met = np.array(
        [[colour for _, colour in sorted(sample.getcolors(sample.width * sample.height) or [])]], np.uint8
    )
    palette[np.asarray(Image.fromarray(met).quantize(palette=colours, dither=Image.Dither.NONE))] = met
    reduced.putpalette(palette.ravel().tolist())
    return reduced


@house_style()
def save_album(charts: Sequence[Chart], language: Language, out: Path) -> None:
    """Write an SVG and a PNG a chart, with its title and caption, and all as the pages of figures.pdf."""
    from matplotlib.backends.backend_pdf import PdfPages

    out.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    figures = {
        file_stem(chart.name, taken): draw_chart(chart, language, titled=True)
        for chart in charts
        if chart.panels
    }
    for stem, figure in figures.items():
        for kind in ("svg", "png"):
            write_bytes(out / f"{stem}.{kind}", figure_bytes(figure, kind))
    if figures:
        with buffered(out / "figures.pdf") as stream, PdfPages(stream, metadata=_UNDATED) as album:
            for figure in figures.values():
                album.savefig(figure)

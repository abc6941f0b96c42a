"""A picture as PNG, painted by matplotlib's Agg."""

import io
from functools import cache, lru_cache
from itertools import accumulate, chain

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from irandsge.document.figures.canvas import FINE, Paint, Picture, Shape
from irandsge.document.figures.fonts import EM, Shaped
from irandsge.document.figures.style import HATCH_COLOUR, HATCH_WIDTH

# What journals ask of a colour figure.
DPI = 300
# In pixels. Fresh memory costs as much as the painting, so figures share a sheet of this height.
_SHEET = 3000


@lru_cache(1)
def _renderer(width: int, height: int) -> RendererAgg:
    return RendererAgg(width, height, DPI)


@cache
def _pen(paint: Paint) -> tuple[GraphicsContextBase, tuple[float, ...] | None]:
    """How to stroke, and the colour to fill with."""
    pen, colour = GraphicsContextBase(), to_rgba(paint.colour, paint.alpha)
    pen.set_foreground(colour, isRGBA=True)
    pen.set_linewidth(paint.width)
    pen.set_snap(False)
    if paint.dashes:
        pen.set_dashes(0, paint.dashes)
    if paint.hatch:
        pen.set_hatch(paint.hatch)
        pen.set_hatch_color(to_rgba(HATCH_COLOUR))
        pen.set_hatch_linewidth(HATCH_WIDTH)
    return pen, None if paint.width else colour


def _path(shape: Shape) -> Path:
    points = np.fromiter(chain.from_iterable(shape.runs), float).reshape(-1, 2)
    codes = np.full(len(points), Path.LINETO)
    codes[[0, *accumulate(len(run) // 2 for run in shape.runs[:-1])]] = Path.MOVETO
    path = Path(points, codes)
    path.should_simplify = False
    return path


@cache
def _outline(text: Shaped) -> Path:
    points = np.concatenate([glyph.points + (x, y) for glyph, x, y in text.glyphs])
    return Path(points, np.concatenate([glyph.codes for glyph, _, _ in text.glyphs]))


def to_png(picture: Picture) -> bytes:
    scale = DPI / 72
    width, height = round(picture.width * scale), round(picture.height * scale)
    top = -(-height // _SHEET) * _SHEET
    renderer = _renderer(width, top)
    pixels = np.asarray(renderer.buffer_rgba())[:height]
    pixels.fill(255)
    place = Affine2D.from_values(scale / FINE, 0, 0, -scale / FINE, 0, top)
    for shape in picture.shapes:
        pen, fill = _pen(shape.paint)
        renderer.draw_path(pen, _path(shape), place, fill)
    for line in (each for each in picture.texts if each.text.width):
        size, (pen, fill) = line.size * scale / EM, _pen(Paint(line.colour))
        cos, sin = (0.0, size) if line.upright else (size, 0.0)
        place = Affine2D.from_values(cos, sin, -sin, cos, line.x * scale, top - line.y * scale)
        renderer.draw_path(pen, _outline(line.text), place, fill)
    return _encoded(pixels)


def _encoded(pixels: np.ndarray) -> bytes:
    """In 256 colours, which is three times as quick as full colour, and a third of the size.

    Most of a figure is flat, so the palette is chosen for runs of equal pixels, not for each pixel.
    """
    flat = pixels.view(np.uint32).ravel()
    starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
    lengths, colours = np.diff(starts, append=len(flat)), flat[starts].view(np.uint8).reshape(-1, 4)
    reduced = Image.fromarray(colours[None]).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    entries, palette = np.asarray(reduced)[0], np.array(reduced.getpalette(), np.uint8).reshape(-1, 3)
    # An entry is the mean of like colours, but white must stay white: it takes the commonest of them.
    chosen = _commonest(entries, flat[starts], lengths)
    palette[entries[chosen]] = colours[chosen, :3]
    image = Image.fromarray(np.repeat(entries, lengths).reshape(pixels.shape[:2]))
    image.putpalette(palette.tobytes())
    stream = io.BytesIO()
    image.save(stream, "png", dpi=(DPI, DPI), compress_level=1)
    return stream.getvalue()


def _commonest(entries: np.ndarray, colours: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """A run of each entry's commonest colour, if it has more than the edges of lines and letters."""
    runs = np.flatnonzero(lengths > 3)
    _, firsts, kinds = np.unique(colours[runs], return_index=True, return_inverse=True)
    runs = runs[firsts[np.argsort(-np.bincount(kinds, lengths[runs]), kind="stable")]]
    return runs[np.unique(entries[runs], return_index=True)[1]]

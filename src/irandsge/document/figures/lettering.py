"""The text of figures: measuring, wrapping, ordering and painting it.

Matplotlib joins and orders the letters, which for Persian it does from version 3.11.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from irandsge.document.figures.style import ASSETS, FONTS
from irandsge.document.wording.language import PERSIAN_LETTER, plain

# Glyphs are measured in these parts of the type's size.
EM = 1000
_RIGHT_TO_LEFT_MARK, _LEFT_TO_RIGHT_MARK = "\u200f", "\u200e"
_SPACE = 0.28
_UNJOINED = re.compile("[!-~۰-۹٫٬−–]+")
_VOWEL_SIGN = re.compile("[\u064b-\u0652]")
_SHORT_ISOLATE = re.compile("(?<=.)\u2066[^\u2066\u2069]{1,16}\u2069")
# For what our font lacks. For what these lack too, matplotlib draws a box that names the script.
_FALLBACKS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
# The points and codes of every glyph met so far, by matplotlib's name for it.
_OUTLINES: dict[str, tuple[np.ndarray, np.ndarray]] = {}


class Shaped(NamedTuple):
    """A line of text as glyphs, each with its name and place."""

    glyphs: Sequence[tuple[str, float, float]]
    width: float


@cache
def _families(bold: bool) -> list[str]:
    """Register our font and its fallback, under names that no installed font can take from them."""
    files = [ASSETS / FONTS[bold], f"{matplotlib.get_data_path()}/fonts/ttf/{_FALLBACKS[bold]}"]
    entries = [
        FontEntry(str(file), name=f"irandsge {bold:d}{n}", size="scalable") for n, file in enumerate(files)
    ]
    fontManager.ttflist += entries
    return [entry.name for entry in entries]


@cache
def _font(bold: bool) -> FT2Font:
    with matplotlib.rc_context({"font.enable_last_resort": True}):
        return get_font([findfont(FontProperties(family=[family])) for family in _families(bold)])


@cache
def shaped(words: str, bold: bool = False) -> Shaped:
    """Return the glyphs of a line that leave ink: spaces, half-spaces and marks of direction do not."""
    font = _font(bold)
    font.set_size(EM, 72)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a missing glyph: its box shows
        # One of the spaces of no width stands at the right end, whichever way the line runs.
        placed = text_to_path.get_glyphs_with_font(font, f"\u200b{words}\u200b", _OUTLINES)[0]
    glyphs = [(name, x, y) for name, x, y, _ in placed if len(_OUTLINES[name][1])]
    return Shaped(glyphs, max(x for _, x, _, _ in placed))


@cache
def _ems(text: str, bold: bool) -> float:
    """Return the width of a text in ems. Words recur, so they are measured one by one."""
    words = plain(text).split()
    return sum(_word_width(word, bold) for word in words) / EM + _SPACE * max(len(words) - 1, 0)


def _word_width(word: str, bold: bool) -> float:
    """Return the width of a word. Shaping is slow, and only letters that join need it."""
    return sum(shaped(each, bold).width for each in (word if _UNJOINED.fullmatch(word) else [word]))


def width(text: str, size: float, bold: bool = False) -> float:
    """Return the width of a text in points."""
    return size * _ems(text, bold)


@cache
def wrap(text: str, room: float, size: float, bold: bool = False, most: int = 12) -> tuple[str, ...]:
    """Return lines no wider than `room`. A long word is split, and text beyond `most` lines is cut."""
    lines: list[str] = []
    # A short Latin phrase that broke across Persian lines would be read in the wrong order.
    text = _SHORT_ISOLATE.sub(lambda found: found[0].replace(" ", "\u00a0"), " ".join(text.split()))
    for word in filter(None, plain(text).split(" ")):
        if lines and width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
            continue
        while len(word) > 1 and len(lines) <= most and width(word, size, bold) > room:
            fits = max(1, int(len(word) * room / width(word, size, bold)))
            while fits > 1 and width(word[:fits], size, bold) > room:
                fits -= 1
            lines.append(word[:fits])
            word = word[fits:]
        lines.append(word)
    if len(lines) > most:
        lines[most - 1 :] = [lines[most - 1][:-2] + "…"]
    return tuple(lines)


@cache
def directed(line: str, right_to_left: bool) -> str:
    """Return a line with the marks that settle its order. Wrapping may have cut its isolates in two."""
    line = plain(line)
    if not (right_to_left and PERSIAN_LETTER.search(line)):
        return line
    return _RIGHT_TO_LEFT_MARK + re.sub("−(?=[۰-۹])", f"{_LEFT_TO_RIGHT_MARK}−", line)


class Label(NamedTuple):
    """A line of text whose baseline starts at `x` and `y`. An `upright` one reads upwards."""

    words: str
    x: float
    y: float
    size: float
    colour: str
    bold: bool
    upright: bool


@cache
def outline(words: str, bold: bool) -> Path:
    """Return the ink of a line of text, with y upwards."""
    glyphs = shaped(words, bold).glyphs
    points = np.concatenate([_OUTLINES[name][0] + (x, y) for name, x, y in glyphs])
    return Path(points, np.concatenate([_OUTLINES[name][1] for name, _, _ in glyphs]))


@cache
def _glyph(name: str, size: float, upright: bool) -> Path:
    """Return a glyph's outline in whole hundredths of a point, which keeps an SVG short."""
    points, codes = _OUTLINES[name]
    return Path(Affine2D().scale(100 * size / EM).rotate_deg(90 * upright).transform(points).round(), codes)


class Lettering(Artist):
    """All the text of a figure: text in a PDF, to be searched and copied, and outlines elsewhere.

    A report has tens of thousands of labels, most of them repeats. A `Text` for each would measure and shape
    its letters anew, which takes longer than all the rest of the figure.
    """

    zorder = 10

    def __init__(self, labels: Sequence[Label]) -> None:
        super().__init__()
        self.labels = labels

    def draw(self, renderer: RendererBase) -> None:
        kind = self.figure.canvas.get_default_filetype()
        places = self.get_transform().transform(np.reshape([(x.x, x.y) for x in self.labels], (-1, 2)))
        pen, point = renderer.new_gc(), self.figure.dpi / 72
        pen.set_linewidth(0)
        # An SVG stores each glyph once, as a marker with all its places.
        markers = defaultdict(list)
        for label, (x, y) in zip(self.labels, places.tolist(), strict=True):
            scale, angle = point * label.size / EM, 90 * label.upright
            # Matplotlib's PDF misplaces the letters after a vowel sign, so such text hides behind outlines.
            as_text = kind == "pdf" and not _VOWEL_SIGN.search(label.words)
            if kind == "pdf":
                pen.set_foreground(to_rgba(label.colour, float(as_text)), isRGBA=True)
                font = FontProperties(family=_families(label.bold), size=label.size)
                renderer.draw_text(pen, x, y, label.words, font, angle)
            if kind == "svg":
                for name, along, above in shaped(label.words, label.bold).glyphs:
                    right, up = (-above, along) if label.upright else (along, above)
                    spot = round(x + scale * right, 2), round(y + scale * up, 2)
                    markers[name, label.size, label.upright, label.colour].append(spot)
            elif not as_text:
                place = Affine2D().scale(scale).rotate_deg(angle).translate(x, y)
                renderer.draw_path(pen, outline(label.words, label.bold), place, to_rgba(label.colour))
        hundredths, same = Affine2D().scale(point / 100), Affine2D()
        for (*glyph, colour), spots in markers.items():
            renderer.draw_markers(pen, _glyph(*glyph), hundredths, Path(spots), same, to_rgba(colour))
        pen.restore()

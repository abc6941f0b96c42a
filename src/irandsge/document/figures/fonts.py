"""Text as glyphs. Matplotlib joins and orders the letters, which for Persian it does from version 3.11."""

import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import matplotlib
import numpy as np
from matplotlib.font_manager import get_font
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.textpath import text_to_path

from irandsge.document.figures.style import ASSETS, FONTS

if TYPE_CHECKING:
    from matplotlib.ft2font import GlyphIndexType

# Glyphs are measured in these parts of the type's size, as in PDF.
EM = 1000
# For what our font lacks. The last draws a box that names the character's script.
_FALLBACKS = [
    Path(matplotlib.get_data_path(), "fonts", "ttf", name)
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "LastResortHE-Regular.ttf")
]


@dataclass(frozen=True, eq=False)
class Glyph:
    """`points` and `codes` are its outline as a matplotlib Path, with y upwards."""

    font: Path
    index: int
    advance: int
    points: np.ndarray
    codes: np.ndarray


@dataclass(frozen=True, eq=False)
class Shaped:
    """A line of text, with each glyph's place from left to right."""

    words: str
    glyphs: tuple[tuple[Glyph, int, int], ...]
    width: int


@cache
def _face(path: Path) -> FT2Font:
    face = FT2Font(str(path))
    face.set_size(EM, 72)
    return face


@cache
def _family(bold: bool) -> tuple[FT2Font, dict[str, Path]]:
    """The font with its fallbacks, whatever the user's matplotlibrc says, and their files by name."""
    paths = [ASSETS / FONTS[bold], _FALLBACKS[bold], _FALLBACKS[-1]]
    with matplotlib.rc_context({"font.enable_last_resort": True}):
        return get_font(list(map(str, paths))), {_face(path).postscript_name: path for path in paths}


@cache
def _glyph(font: Path, index: int) -> Glyph:
    face = _face(font)
    advance = face.load_glyph(cast("GlyphIndexType", index), LoadFlags.NO_HINTING).linearHoriAdvance / 65536
    points, codes = face.get_path()
    return Glyph(font, index, round(advance), points.reshape(-1, 2).round(), codes)


class _Everything(dict[str, Any]):
    """Tells matplotlib that no outline is wanted: `_glyph` reads each one once."""

    def __contains__(self, key: object) -> bool:
        return True


@cache
def shaped(words: str, bold: bool = False) -> Shaped:
    family, files = _family(bold)
    family.set_size(EM, 72)
    with warnings.catch_warnings():
        # The box that stands for such a character is warning enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        placed = text_to_path.get_glyphs_with_font(family, words, _Everything())[0]
    glyphs = []
    for key, x, y, _ in placed:
        name, _, index = key.rpartition("-")
        glyphs.append((_glyph(files[name], int(index, 16)), round(x), round(y)))
    # Marks of direction and half-spaces come as spaces that take no room.
    inked = [each for each in glyphs if len(each[0].codes)]
    return Shaped(words, tuple(glyphs), max((x + glyph.advance for glyph, x, _ in inked), default=0))

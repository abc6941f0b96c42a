"""A TrueType font with the outlines of a few glyphs only, to embed in a PDF file.

Glyphs keep their numbers, so nothing is renumbered or compiled. That takes a millisecond, where
fontTools' own subsetter takes longer than all the rest of a figure.
"""

import io
import struct
import unicodedata
from collections.abc import Collection
from functools import cache
from pathlib import Path

import numpy as np
from fontTools.agl import toUnicode
from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import SFNTWriter

_COPIED = ("cvt ", "fpgm", "prep", "maxp", "hhea")


@cache
def open_font(path: Path) -> TTFont:
    return TTFont(io.BytesIO(path.read_bytes()))


@cache
def characters(path: Path, index: int) -> str:
    """What a glyph stands for, by its name. A joined Persian form gives its plain letter."""
    found = toUnicode(open_font(path).getGlyphName(index))
    return unicodedata.normalize("NFKC", found) if found >= "\ufb00" else found


@cache
def _with_parts(path: Path, index: int) -> frozenset[int]:
    """A glyph may be put together from others, such as a letter's body and its dots."""
    font = open_font(path)
    parts = font["glyf"].glyphs[font.getGlyphName(index)].getComponentNames(font["glyf"])
    return frozenset([index]).union(*(_with_parts(path, font.getGlyphID(name)) for name in parts))


def subset(path: Path, indices: Collection[int]) -> bytes:
    font = open_font(path)
    outlines, starts, widths = font.reader["glyf"], font["loca"], font.reader["hmtx"]
    kept = {
        index: outlines[starts[index] : starts[index + 1]]
        for index in sorted(_with_parts(path, 0).union(*(_with_parts(path, each) for each in indices)))
    }
    lengths = np.zeros(len(starts), dtype=int)
    lengths[np.array(list(kept)) + 1] = list(map(len, kept.values()))
    head = font.reader["head"]
    tables = {name: font.reader[name] for name in _COPIED if name in font.reader}
    tables |= {"glyf": b"".join(kept.values()), "loca": lengths.cumsum().astype(">u4").tobytes()}
    # The field at byte 50 says that `loca` is in four-byte numbers.
    tables |= {"hmtx": widths, "head": head[:50] + struct.pack(">h", 1) + head[52:]}
    stream = io.BytesIO()
    writer = SFNTWriter(stream, len(tables), font.sfntVersion)
    for name in sorted(tables):
        writer[name] = tables[name]
    writer.close()
    return stream.getvalue()

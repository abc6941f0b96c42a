"""Pictures as the pages of a PDF file. Text stays text, in TrueType, since many journals refuse Type 3."""

import zlib
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path

from irandsge.document.figures.canvas import FINE, Lettering, Paint, Picture, Shape
from irandsge.document.figures.font_subset import characters, open_font, subset
from irandsge.document.figures.fonts import EM, Glyph, Shaped
from irandsge.document.figures.style import HATCH_COLOUR, HATCH_TILE, HATCH_WIDTH, HATCHES

_UNICODE_MAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


class _File:
    """Numbered objects, and the table that says where each one starts."""

    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def add(self, entries: str, stream: bytes | None = None) -> str:
        """Returns the reference to it."""
        if stream is None:
            self._objects.append(f"<< {entries} >>".encode())
        else:
            packed = zlib.compress(stream, 1)
            head = f"<< {entries} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n"
            self._objects.append(head.encode() + packed + b"\nendstream")
        return self.ahead(0)

    def ahead(self, count: int) -> str:
        return f"{len(self._objects) + count} 0 R"

    def finish(self, root: str) -> bytes:
        content, count = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), len(self._objects) + 1
        table = f"xref\n0 {count}\n0000000000 65535 f \n"
        for number, body in enumerate(self._objects, 1):
            table += f"{len(content):010} 00000 n \n"
            content += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        end = f"trailer\n<< /Size {count} /Root {root} >>\nstartxref\n{len(content)}\n%%EOF\n"
        return bytes(content) + (table + end).encode()


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{each / 255:.4f}" for each in bytes.fromhex(colour[1:]))


def _pattern_name(hatch: str) -> str:
    return f"/H{list(HATCHES).index(hatch)}"


def _pattern(file: _File, hatch: str) -> str:
    """Strokes only: a tile with its own background would show seams."""
    side = HATCH_TILE
    strokes = " ".join(f"{x0} {side - y0} m {x1} {side - y1} l" for x0, y0, x1, y1 in HATCHES[hatch])
    entries = f"/Type /Pattern /PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 {side} {side}]"
    tile = f"{_rgb(HATCH_COLOUR)} RG {HATCH_WIDTH} w 1 J {strokes} S"
    return file.add(f"{entries} /XStep {side} /YStep {side} /Resources << >>", tile.encode())


@cache
def _look(paint: Paint) -> str:
    dashes = " ".join(f"{each * FINE:g}" for each in paint.dashes)
    use = f"RG {paint.width * FINE:g} w [{dashes}] 0 d" if paint.width else "rg"
    return f"/A{paint.alpha:g} gs {_rgb(paint.colour)} {use}"


def _shape(shape: Shape) -> str:
    paint = shape.paint
    path = "".join(("%d %d m " + "%d %d l " * (len(run) // 2 - 1)) % tuple(run) for run in shape.runs)
    hatching = f" /Pattern cs {_pattern_name(paint.hatch)} scn {path}f" if paint.hatch else ""
    return f"{_look(paint)} {path}{'S' if paint.width else 'f'}{hatching}"


@cache
def _shown(text: Shaped) -> str:
    """Each glyph follows the one before, shifted by whatever kerning or an accent asks for."""
    parts, pen, state = [], 0, None
    for place, (glyph, x, y) in enumerate(text.glyphs):
        # A mark of direction or a half-space is a blank that takes no room.
        if not len(glyph.codes) and all(after == x for _, after, _ in text.glyphs[place + 1 : place + 2]):
            continue
        if state != (glyph.font, y):
            parts.append(f"{'] TJ ' if state else ''}/{glyph.font.stem} 1 Tf {y / EM:g} Ts [")
            state = (glyph.font, y)
        parts.append(f"{pen - x or ''}<{glyph.index:04x}>")
        pen = x + glyph.advance
    return "".join(parts) + "] TJ" if parts else ""


def _text(line: Lettering, height: int) -> str:
    turn = f"0 {line.size:g} {-line.size:g} 0" if line.upright else f"{line.size:g} 0 0 {line.size:g}"
    return f"{_rgb(line.colour)} rg {turn} {line.x:.2f} {height - line.y:.2f} Tm {_shown(line.text)}"


def _content(picture: Picture) -> bytes:
    lines = [
        f"1 g 0 0 {picture.width} {picture.height} re f",
        f"q {1 / FINE} 0 0 {-1 / FINE} 0 {picture.height} cm 1 j",
        *map(_shape, picture.shapes),
        "Q BT",
        *(_text(line, picture.height) for line in picture.texts),
        "ET",
    ]
    return "\n".join(lines).encode()


def _font(file: _File, path: Path, glyphs: Collection[Glyph]) -> str:
    font, advances = open_font(path), dict(sorted((each.index, each.advance) for each in glyphs))
    program = subset(path, advances)
    # Six capitals tell one subset of a font from another.
    tag = "".join(chr(65 + zlib.crc32(program) // 26**place % 26) for place in range(6))
    name, head, scale = f"/{tag}+{path.stem}", font["head"], EM / font["head"].unitsPerEm
    box = " ".join(f"{scale * each:.0f}" for each in (head.xMin, head.yMin, head.xMax, head.yMax))
    ascent, descent = round(scale * font["hhea"].ascent), round(scale * font["hhea"].descent)
    descriptor = file.add(
        f"/Type /FontDescriptor /FontName {name} /Flags 4 /FontBBox [{box}] /ItalicAngle 0 /StemV 80 "
        f"/Ascent {ascent} /Descent {descent} /CapHeight {ascent} "
        f"/FontFile2 {file.add(f'/Length1 {len(program)}', program)}"
    )
    widths = " ".join(f"{index} [{advance}]" for index, advance in advances.items())
    descendant = file.add(
        f"/Type /Font /Subtype /CIDFontType2 /BaseFont {name} /FontDescriptor {descriptor} /W [{widths}] "
        "/CIDToGIDMap /Identity /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >>"
    )
    meanings = "\n".join(
        f"1 beginbfchar <{index:04x}> <{found.encode('utf-16-be').hex()}> endbfchar"
        for index in advances
        if (found := characters(path, index))
    )
    return file.add(
        f"/Type /Font /Subtype /Type0 /BaseFont {name} /Encoding /Identity-H /DescendantFonts [{descendant}] "
        f"/ToUnicode {file.add('', _UNICODE_MAP.format(meanings).encode())}"
    )


def _resources(file: _File, pictures: Sequence[Picture]) -> str:
    used: dict[Path, list[Glyph]] = {}
    texts = dict.fromkeys(line.text for picture in pictures for line in picture.texts)
    for glyph in dict.fromkeys(glyph for text in texts for glyph, _, _ in text.glyphs):
        used.setdefault(glyph.font, []).append(glyph)
    paints = dict.fromkeys(shape.paint for picture in pictures for shape in picture.shapes)
    fonts = " ".join(f"/{path.stem} {_font(file, path, glyphs)}" for path, glyphs in used.items())
    hatches = " ".join(f"{_pattern_name(x.hatch)} {_pattern(file, x.hatch)}" for x in paints if x.hatch)
    alphas = " ".join(f"/A{x:g} << /CA {x:g} /ca {x:g} >>" for x in sorted({each.alpha for each in paints}))
    return file.add(f"/Font << {fonts} >> /Pattern << {hatches} >> /ExtGState << {alphas} >>")


def to_pdf(pictures: Sequence[Picture]) -> bytes:
    """With no date and no version, so that the same results give the same bytes."""
    file = _File()
    resources = _resources(file, pictures)
    contents = [file.add("", _content(each)) for each in pictures]
    parent = file.ahead(len(pictures) + 1)
    pages = [
        file.add(
            f"/Type /Page /Parent {parent} /MediaBox [0 0 {each.width} {each.height}] "
            f"/Resources {resources} /Contents {content}"
        )
        for each, content in zip(pictures, contents, strict=True)
    ]
    tree = file.add(f"/Type /Pages /Kids [{' '.join(pages)}] /Count {len(pages)}")
    return file.finish(file.add(f"/Type /Catalog /Pages {tree}"))

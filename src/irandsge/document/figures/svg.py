"""A picture as SVG. Text is drawn as outlines, so that it needs no font."""

import html
from functools import cache

from matplotlib.path import Path

from irandsge.document.figures.canvas import FINE, Lettering, Paint, Picture, Shape
from irandsge.document.figures.fonts import EM, Glyph, Shaped
from irandsge.document.figures.style import HATCH_COLOUR, HATCH_TILE, HATCH_WIDTH, HATCHES

# A code's letter, and how many points it takes.
_COMMANDS = {Path.MOVETO: ("M", 1), Path.LINETO: ("L", 1), Path.CURVE3: ("Q", 2), Path.CURVE4: ("C", 3)}


def _name(glyph: Glyph) -> str:
    return f"{glyph.font.stem}-{glyph.index}"


@cache
def _outline(glyph: Glyph) -> str:
    points, parts, done = [f"{x:z.0f} {y:z.0f}" for x, y in glyph.points.tolist()], [], 0
    while done < len(points):
        letter, count = _COMMANDS.get(glyph.codes[done], ("Z", 0))
        parts.append(letter + " ".join(points[done : done + count]))
        done += count or 1
    return f'<path id="{_name(glyph)}" d="{"".join(parts)}"/>'


@cache
def _uses(text: Shaped) -> str:
    """The words themselves are kept too, for searches and screen readers."""
    uses = (
        f'<use xlink:href="#{_name(glyph)}" x="{x}"' + (f' y="{y}"/>' if y else "/>")
        for glyph, x, y in text.glyphs
        if len(glyph.codes)
    )
    return f"<desc>{html.escape(text.words, quote=False)}</desc>{''.join(uses)}"


def _text(line: Lettering) -> str:
    scale = line.size * FINE / EM
    turn = f"0 {-scale:g} {-scale:g} 0" if line.upright else f"{scale:g} 0 0 {-scale:g}"
    place = f"matrix({turn} {line.x * FINE:.0f} {line.y * FINE:.0f})"
    return f'<g fill="{line.colour}" transform="{place}">{_uses(line.text)}</g>'


def _pattern_name(paint: Paint) -> str:
    return f"hatch-{paint.colour[1:]}-{list(HATCHES).index(paint.hatch)}"


def _pattern(paint: Paint) -> str:
    side = f'width="{HATCH_TILE * FINE}" height="{HATCH_TILE * FINE}"'
    strokes = "".join("M" + " ".join(f"{FINE * x:g}" for x in each) for each in HATCHES[paint.hatch])
    return (
        f'<pattern id="{_pattern_name(paint)}" patternUnits="userSpaceOnUse" {side}>'
        f'<rect {side} fill="{paint.colour}"/><path d="{strokes}" stroke="{HATCH_COLOUR}" '
        f'stroke-width="{HATCH_WIDTH * FINE:g}" stroke-linecap="round"/></pattern>'
    )


@cache
def _look(paint: Paint) -> str:
    if paint.width:
        look = f'fill="none" stroke="{paint.colour}" stroke-width="{paint.width * FINE:g}"'
        if paint.dashes:
            look += f' stroke-dasharray="{" ".join(f"{each * FINE:g}" for each in paint.dashes)}"'
    else:
        look = f'fill="url(#{_pattern_name(paint)})"' if paint.hatch else f'fill="{paint.colour}"'
    return look if paint.alpha == 1 else f'{look} opacity="{paint.alpha:g}"'


def _shape(shape: Shape) -> str:
    path = "".join(("M%d" + " %d" * (len(run) - 1)) % tuple(run) for run in shape.runs)
    return f'<path {_look(shape.paint)} d="{path}"/>'


def to_svg(picture: Picture) -> bytes:
    width, height = picture.width, picture.height
    texts = dict.fromkeys(line.text for line in picture.texts)
    glyphs = dict.fromkeys(glyph for text in texts for glyph, _, _ in text.glyphs)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}pt" height="{height}pt" viewBox="0 0 {width * FINE} {height * FINE}" '
        'stroke-linejoin="round">',
        "<defs>",
        *(_outline(glyph) for glyph in glyphs if len(glyph.codes)),
        *dict.fromkeys(_pattern(each.paint) for each in picture.shapes if each.paint.hatch),
        "</defs>",
        f'<rect width="{width * FINE}" height="{height * FINE}" fill="#fff"/>',
        *map(_shape, picture.shapes),
        *map(_text, picture.texts),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()

"""Lays a chart out: rows of panels, then the legend, then any warnings."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from irandsge.document.content import Band, Chart, Line, Panel, Stack, Values
from irandsge.document.figures import style
from irandsge.document.figures.canvas import FRAME, GRID, Canvas, Picture
from irandsge.document.figures.lettering import width, wrap
from irandsge.document.figures.scales import Scale, bar_width, horizontal_scale, vertical_scale
from irandsge.document.figures.style import LEADING, TEXT_SIZE, TICK_SIZE, TITLE_SIZE
from irandsge.document.wording.language import Language

MARGIN, GUTTER, KEY_WIDTH = 4.0, 12.0, 22.0
TALLEST_PLOT = 130.0


def draw_chart(chart: Chart, language: Language, titled: bool = False, narrow: bool = False) -> Picture:
    canvas = Canvas(style.NARROW_WIDTH if narrow else style.WIDTH, language.persian)
    top = MARGIN
    if titled:
        top = _paragraph(canvas, chart.title, top, 10.0, style.INK, bold=True) + 4
    count = len(chart.panels)
    columns = chart.columns or (count if count <= 3 else 2 if count == 4 else 3 if count <= 15 else 4)
    if narrow:
        columns = 2 if columns > 2 else 1
    verticals = [vertical_scale(panel, language) for panel in chart.panels]
    for first in range(0, count, columns):
        top = _row(canvas, chart.panels, verticals, first, columns, top, language)
    top = _legend(canvas, chart.panels, top)
    if titled:
        top = _paragraph(canvas, chart.caption, top, TICK_SIZE, style.MUTED)
    for warning in chart.warnings:
        top = _paragraph(canvas, warning, top, TICK_SIZE + 0.5, style.WARNING)
    return canvas.finish(top + MARGIN)


def _paragraph(canvas: Canvas, text: str, top: float, size: float, colour: str, bold: bool = False) -> float:
    x, align = (canvas.width - MARGIN, "right") if canvas.right_to_left else (MARGIN, "left")
    for line in wrap(text, canvas.width - 3 * MARGIN, size, bold):
        canvas.text(x, top + size, line, size, align, colour, bold)
        top += size * (LEADING + 0.1)
    return top


def _row(
    canvas: Canvas,
    panels: Sequence[Panel],
    verticals: Sequence[Scale],
    first: int,
    columns: int,
    top: float,
    language: Language,
) -> float:
    """Draw the panels from `first` on, in reading order, and return where the next row starts."""
    cell = (canvas.width - 2 * MARGIN) / columns
    height = min(TALLEST_PLOT, 14 + 0.39 * cell)
    units = [scale.heading(height + 10) for scale in verticals]
    row = range(first, min(first + columns, len(panels)))
    # The plots of one column line up, so the widest labels among them set the inset.
    insets = [
        max(
            len(units[i]) * TICK_SIZE * LEADING
            + 6
            + max((width(x, TICK_SIZE) for x in verticals[i].labels), default=0)
            for i in range(index % columns, len(panels), columns)
        )
        for index in row
    ]
    rooms = [cell - inset - GUTTER for inset in insets]
    titles = [
        wrap(panels[i].title, room + 2 * GUTTER - 6, TITLE_SIZE, most=4)
        for i, room in zip(row, rooms, strict=True)
    ]
    top += max(map(len, titles)) * TITLE_SIZE * LEADING + 5
    below = 0
    for place, index in enumerate(row):
        start = MARGIN + cell * (columns - 1 - place if canvas.right_to_left else place)
        left, room = start + insets[place], rooms[place]
        for up, line in enumerate(reversed(titles[place])):
            canvas.text(left + room / 2, top - 7.5 - up * TITLE_SIZE * LEADING, line, TITLE_SIZE)
        for across, line in enumerate(units[index]):
            x = start + TICK_SIZE * (1 + across * LEADING) - 1
            canvas.text(x, top + height / 2, line, TICK_SIZE, colour=style.MUTED, upright=True)
        horizontal = horizontal_scale(panels[index], room, language)
        _plot(canvas, panels[index], horizontal, verticals[index], (left, top, room, height))
        # An axis title is written once, under the last of the panels that share it.
        shared = index + columns < len(panels) and panels[index + columns].x_label == horizontal.title
        lines = [] if shared and not horizontal.factor else horizontal.heading(room + GUTTER)
        for down, line in enumerate(lines):
            y = top + height + 21 + down * TICK_SIZE * LEADING
            canvas.text(left + room / 2, y, line, TICK_SIZE, colour=style.MUTED)
        below = max(below, len(lines))
    return top + height + 19 + below * TICK_SIZE * LEADING


def _plot(canvas: Canvas, panel: Panel, x: Scale, y: Scale, box: tuple[float, float, float, float]) -> None:
    left, top, room, height = box
    right, bottom = left + room, top + height

    def across(values: Values | float) -> Values:
        return x.place(values, left, room)

    def up(values: Values | float) -> Values:
        return y.place(values, bottom, -height)

    x_ticks, y_ticks = [float(across(t)) for t in x.ticks], [float(up(t)) for t in y.ticks]
    canvas.segments([(left, at, right, at) for at in y_ticks], style.GRID, 0.4, GRID)
    frame = [(left, top, left, bottom), (left, bottom, right, bottom)]
    frame += [(at, bottom, at, bottom + 2.5) for at in x_ticks] + [
        (left - 2.5, at, left, at) for at in y_ticks
    ]
    if panel.zero_line:
        frame.append((left, float(up(0.0)), right, float(up(0.0))))
    canvas.segments(frame, style.MUTED, 0.55, FRAME)
    for at, label in zip(x_ticks, x.labels, strict=True):
        if at + width(label, TICK_SIZE) / 2 < right + GUTTER:
            canvas.text(at, bottom + 10.5, label, TICK_SIZE)
    for at, label in zip(y_ticks, y.labels, strict=True):
        canvas.text(left - 4, at + 2.3, label, TICK_SIZE, "right")

    for layer in panel.layers:
        if isinstance(layer, Line):
            look = style.line_style(layer.style, layer.kind, layer.shade)
            alone = _isolated(layer.y)
            if alone.any() and "marker" not in look:
                look |= {"marker": "o", "markersize": 3, "markevery": alone}
            canvas.line(across(layer.x), up(layer.y), **look)
        elif isinstance(layer, Band):
            look = style.band_style(layer.style, layer.inner)
            canvas.area(across(layer.x), up(layer.low), up(layer.high), **look)
        else:
            edges = across(np.add.outer(layer.x, np.array([-0.5, 0.5]) * bar_width(layer)).ravel())
            for sign in (1, -1):
                base = np.zeros(len(edges))
                for _, fill, values in layer.parts:
                    tip = base + sign * np.repeat((sign * values).clip(min=0), 2)
                    canvas.area(edges, up(base), up(tip), **style.fill_style(fill))
                    base = tip


def _isolated(values: Values) -> np.ndarray:
    """Points with a gap on both sides, which a line would not show."""
    present = np.pad(np.isfinite(values), 1)
    return present[1:-1] & ~present[:-2] & ~present[2:]


def _legend_entries(panels: Sequence[Panel]) -> dict[str, tuple[bool, dict[str, Any]]]:
    """Label -> (whether it is a line, its look), lines first."""
    entries: dict[str, tuple[bool, dict[str, Any]]] = {}
    for layer in (layer for panel in panels for layer in panel.layers):
        if isinstance(layer, Stack):
            entries |= {label: (False, style.fill_style(fill)) for label, fill, _ in layer.parts}
        elif isinstance(layer, Line):
            entries[layer.label] = (True, style.line_style(layer.style, layer.kind, layer.shade))
        else:
            entries[layer.label] = (False, style.band_style(layer.style, layer.inner))
    return dict(sorted((item for item in entries.items() if item[0]), key=lambda item: not item[1][0]))


def _legend(canvas: Canvas, panels: Sequence[Panel], top: float) -> float:
    """One centred row if it fits, otherwise a grid."""
    entries = _legend_entries(panels)
    if not entries:
        return top
    room = canvas.width - 2 * MARGIN
    widths = [KEY_WIDTH + width(label, TEXT_SIZE) + 16 for label in entries]
    if sum(widths) > room:
        columns = max(1, int(room // max(widths)))
        columns = math.ceil(len(widths) / math.ceil(len(widths) / columns))
        widths = [min(max(widths), room)] * columns
    starts = (canvas.width - sum(widths)) / 2 + np.cumsum([0.0, *widths[:-1]])

    def mirrored(x: Values) -> Values:
        return canvas.width - x if canvas.right_to_left else x

    step = TEXT_SIZE * (LEADING + 0.15)
    lines: Sequence[str] = ()
    for index, (label, (is_line, look)) in enumerate(entries.items()):
        if index and index % len(widths) == 0:
            top += step * len(lines)
        key = mirrored(starts[index % len(widths)] + np.array([0, 9, 18.0]))
        middle = np.full(3, top + 5.5)
        if is_line:
            canvas.line(key, middle, **look, markevery=[1])
        else:
            canvas.area(key, middle - 3.5, middle + 3.5, **look)
        lines = wrap(label, room - KEY_WIDTH - 4, TEXT_SIZE, most=3)
        x = float(mirrored(starts[index % len(widths)] + KEY_WIDTH))
        for down, line in enumerate(lines):
            canvas.text(
                x, top + 8 + down * step, line, TEXT_SIZE, "right" if canvas.right_to_left else "left"
            )
    return top + step * len(lines) + 3

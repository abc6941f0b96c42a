"""A chart as a printed figure: rows of panels, then the legend, then any warnings.

The artists stand on a bare Figure, placed in points from its top left corner. An Axes a panel, as in `axes`,
takes far longer, and knows neither Persian digits nor panels that run from right to left.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from irandsge.document.content import Band, Chart, Layer, Line, Panel, Stack, Values
from irandsge.document.figures import style
from irandsge.document.figures.layers import artists
from irandsge.document.figures.lettering import EM, Label, Lettering, directed, shaped, width, wrap
from irandsge.document.figures.scales import Scale, horizontal_scale, vertical_scale
from irandsge.document.figures.style import LEADING, TEXT_SIZE, TICK_SIZE
from irandsge.document.wording.language import Language

MARGIN, GUTTER, KEY_WIDTH = 4.0, 12.0, 22.0
TALLEST_PLOT = 130.0


class _Canvas:
    """What has been placed so far. `grid` and `frame` hold straight rules, as (x0, y0, x1, y1)."""

    def __init__(self, width: float, right_to_left: bool) -> None:
        self.width, self.right_to_left = width, right_to_left
        self.artists: list[Artist] = []
        self.labels: list[Label] = []
        self.grid: list[tuple[float, ...]] = []
        self.frame: list[tuple[float, ...]] = []

    def text(
        self,
        x: float,
        baseline: float,
        words: str,
        size: float,
        align: str = "center",
        colour: str = style.INK,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        words = directed(words, self.right_to_left)
        line = shaped(words, bold)
        back = {"left": 0, "center": 0.5, "right": 1}[align] * line.width * size / EM
        x, y = (x, baseline + back) if upright else (x - back, baseline)
        if line.glyphs:
            self.labels.append(Label(words, x, y, size, colour, bold, upright))

    def figure(self, height: int) -> Figure:
        figure = Figure((self.width / 72, height / 72))
        # The grid goes under the areas, whose order is 1, and the frame between them and the lines.
        rules = [_rules(self.grid, style.GRID, 0.4, 0.5), _rules(self.frame, style.MUTED, 0.55, 1.5)]
        points = Affine2D().translate(0, -height).scale(1 / 72, -1 / 72) + figure.dpi_scale_trans
        for artist in (*rules, *self.artists, Lettering(self.labels)):
            artist.set_transform(points)
            figure.add_artist(artist)
        return figure


def _rules(ends: Sequence[Sequence[float]], colour: str, thickness: float, order: float) -> Line2D:
    """Return straight rules as one line with gaps."""
    x, y = np.reshape([(*rule, np.nan, np.nan) for rule in ends], (-1, 2)).round(2).T
    return Line2D(x, y, linewidth=thickness, color=colour, zorder=order)


def draw_chart(chart: Chart, language: Language, titled: bool = False, narrow: bool = False) -> Figure:
    """Return the figure, 16 cm wide or a `narrow` 9 cm. Only a `titled` one has its title and caption."""
    canvas = _Canvas(style.NARROW_WIDTH if narrow else style.WIDTH, language.persian)
    top = MARGIN
    if titled:
        top = _paragraph(canvas, chart.title, top, 10.0, style.INK, bold=True) + 4
    columns = chart.across if not narrow else 2 if chart.across > 2 else 1
    verticals = [vertical_scale(panel, language) for panel in chart.panels]
    for first in range(0, len(chart.panels), columns):
        top = _row(canvas, chart.panels, verticals, first, columns, top, language)
    top = _legend(canvas, chart.panels, top)
    if titled:
        top = _paragraph(canvas, chart.caption, top, TICK_SIZE, style.MUTED)
    for warning in chart.warnings:
        top = _paragraph(canvas, warning, top, TICK_SIZE + 0.5, style.WARNING)
    return canvas.figure(math.ceil(top + MARGIN))


def _paragraph(canvas: _Canvas, text: str, top: float, size: float, colour: str, bold: bool = False) -> float:
    x, align = (canvas.width - MARGIN, "right") if canvas.right_to_left else (MARGIN, "left")
    for line in wrap(text, canvas.width - 3 * MARGIN, size, bold):
        canvas.text(x, top + size, line, size, align, colour, bold)
        top += size * (LEADING + 0.1)
    return top


def _row(
    canvas: _Canvas,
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
        wrap(panels[i].title, room + 2 * GUTTER - 6, TEXT_SIZE, most=4)
        for i, room in zip(row, rooms, strict=True)
    ]
    top += max(map(len, titles)) * TEXT_SIZE * LEADING + 5
    below = 0
    for place, index in enumerate(row):
        start = MARGIN + cell * (columns - 1 - place if canvas.right_to_left else place)
        left, room = start + insets[place], rooms[place]
        for up, line in enumerate(reversed(titles[place])):
            canvas.text(left + room / 2, top - 7.5 - up * TEXT_SIZE * LEADING, line, TEXT_SIZE)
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


def _plot(canvas: _Canvas, panel: Panel, x: Scale, y: Scale, box: tuple[float, float, float, float]) -> None:
    left, top, room, height = box
    right, bottom = left + room, top + height

    x_ticks, y_ticks = x.place(x.ticks, left, room).tolist(), y.place(y.ticks, bottom, -height).tolist()
    canvas.grid += [(left, at, right, at) for at in y_ticks]
    canvas.frame += [(left, top, left, bottom), (left, bottom, right, bottom)]
    canvas.frame += [(at, bottom, at, bottom + 2.5) for at in x_ticks]
    canvas.frame += [(left - 2.5, at, left, at) for at in y_ticks]
    if panel.zero_line:
        zero = float(y.place(0.0, bottom, -height))
        canvas.frame.append((left, zero, right, zero))
    for at, label in zip(x_ticks, x.labels, strict=True):
        if at + width(label, TICK_SIZE) / 2 < right + GUTTER:
            canvas.text(at, bottom + 10.5, label, TICK_SIZE)
    for at, label in zip(y_ticks, y.labels, strict=True):
        canvas.text(left - 4, at + 2.3, label, TICK_SIZE, "right")

    def place(across: Values, up: Values) -> tuple[Values, Values]:
        # A hundredth of a point is finer than any printer, and keeps the files small.
        return x.place(across, left, room).round(2), y.place(up, bottom, -height).round(2)

    canvas.artists += [artist for layer in panel.layers for artist in artists(layer, place)]


def _legend_entries(panels: Sequence[Panel]) -> dict[str, Layer]:
    """Return a sample of each labelled layer, lines first. It spans x from -1 to 1, y from 0 to 1."""
    entries: dict[str, Layer] = {}
    x, ones = np.array([-1.0, 0.0, 1.0]), np.ones(3)
    for layer in (layer for panel in panels for layer in panel.layers):
        if isinstance(layer, Stack):
            for label, fill, _ in layer.parts:
                entries[label] = Stack(x[:2] + 0.5, [(label, fill, ones[:2])])
        elif isinstance(layer, Band):
            entries[layer.label] = replace(layer, x=x, low=0 * ones, high=ones)
        else:
            entries[layer.label] = replace(layer, x=x, y=ones / 2)
    entries.pop("", None)
    return dict(sorted(entries.items(), key=lambda entry: not isinstance(entry[1], Line)))


def _key(sample: Layer, x: float, y: float) -> Sequence[Artist]:
    """Return a legend's sample, centred on a point."""
    drawn = artists(sample, lambda across, up: (x + 9 * across, y + 3.5 - 7 * up))
    if isinstance(drawn[0], Line2D):
        drawn[0].set_markevery([1])
    return drawn


def _legend(canvas: _Canvas, panels: Sequence[Panel], top: float) -> float:
    """Draw the legend, as one centred row if that fits and otherwise as a grid, and return its bottom."""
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

    def mirrored(x: float) -> float:
        return canvas.width - x if canvas.right_to_left else x

    step = TEXT_SIZE * (LEADING + 0.15)
    lines: Sequence[str] = ()
    for index, (label, sample) in enumerate(entries.items()):
        if index and index % len(widths) == 0:
            top += step * len(lines)
        start = starts[index % len(widths)]
        canvas.artists += _key(sample, mirrored(start + 9), top + 5.5)
        lines = wrap(label, room - KEY_WIDTH - 4, TEXT_SIZE, most=3)
        x = mirrored(start + KEY_WIDTH)
        for down, line in enumerate(lines):
            canvas.text(
                x, top + 8 + down * step, line, TEXT_SIZE, "right" if canvas.right_to_left else "left"
            )
    return top + step * len(lines) + 3

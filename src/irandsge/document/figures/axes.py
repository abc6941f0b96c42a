"""A chart on ordinary Axes, one a panel, in the user's own matplotlib style. `drawing` is the faster way."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from irandsge.document.content import Band, Chart, Line, Panel
from irandsge.document.figures import style
from irandsge.document.figures.scales import bar_width
from irandsge.document.wording.language import plain

# In inches, and in characters an inch.
PANEL_WIDTH, PANEL_HEIGHT, LETTERS = 3.4, 2.5, 12


def draw_on_axes(chart: Chart) -> Figure:
    count = len(chart.panels)
    columns = min(count, chart.columns or (2 if count == 4 else 3 if count <= 15 else 4)) or 1
    rows = math.ceil(count / columns)
    width = max(PANEL_WIDTH * columns, 5.5)
    figure = pyplot.figure(figsize=(width, PANEL_HEIGHT * rows + 1), layout="constrained")
    legend: dict[str, Any] = {}
    for number, panel in enumerate(chart.panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        _draw_panel(axes, panel, int(LETTERS * width / columns * 0.85))
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    # Warnings go with the title, so that they go wherever the figure goes.
    lines = [
        textwrap.fill(plain(text), int(LETTERS * width * 0.9)) for text in (chart.title, *chart.warnings)
    ]
    figure.suptitle("\n".join(lines), fontsize="medium", parse_math=False)
    if legend:
        across = max(1, int(LETTERS * width // (max(map(len, legend)) + 8)))
        look: dict[str, Any] = {"loc": "outside lower center", "ncols": across, "frameon": False}
        key = figure.legend(list(legend.values()), list(legend), **look)
        pyplot.setp(key.get_texts(), parse_math=False)
    return figure


def _draw_panel(axes: Axes, panel: Panel, letters: int) -> None:
    for layer in panel.layers:
        if isinstance(layer, Line):
            look = style.line_style(layer.style, layer.kind, layer.shade)
            axes.plot(layer.x, layer.y, label=plain(layer.label), **look)
        elif isinstance(layer, Band):
            look = style.band_style(layer.style, layer.inner)
            axes.fill_between(layer.x, layer.low, layer.high, label=plain(layer.label), **look)
        else:
            above, below = np.zeros((2, len(layer.x)))
            for label, fill, values in layer.parts:
                base = np.where(values >= 0, above, below)
                axes.bar(
                    layer.x, values, bar_width(layer), base, label=plain(label), **style.fill_style(fill)
                )
                above, below = above + values.clip(min=0), below + values.clip(max=0)
            axes.use_sticky_edges = False
    if panel.zero_line:
        # Not a Line2D, so that `axes.lines` holds the results alone.
        axes.hlines(0, 0, 1, transform=axes.get_yaxis_transform(), color=style.MUTED, linewidth=0.6)
    if panel.x_kind != "values":
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_title(textwrap.fill(plain(panel.title), letters), fontsize="medium", parse_math=False)
    axes.set_xlabel(plain(panel.x_label))
    axes.set_ylabel(textwrap.fill(plain(panel.unit), 24))
    axes.spines[["top", "right"]].set_visible(False)

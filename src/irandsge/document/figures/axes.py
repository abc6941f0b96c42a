"""A chart on ordinary Axes, one a panel, in the user's own matplotlib style. `drawing` is the faster way."""

import math
import textwrap
from typing import Any

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from irandsge.document.content import Chart, Panel
from irandsge.document.figures import style
from irandsge.document.figures.layers import artists
from irandsge.document.wording.language import plain

# In inches, and in characters an inch.
PANEL_WIDTH, PANEL_HEIGHT, LETTERS = 3.4, 2.5, 12


def draw_on_axes(chart: Chart) -> Figure:
    """Return a pyplot figure, whose `axes` are the chart's panels in order."""
    columns = min(len(chart.panels), chart.across) or 1
    rows = math.ceil(len(chart.panels) / columns)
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
    for artist in (artist for layer in panel.layers for artist in artists(layer)):
        if isinstance(artist, Line2D):
            axes.add_line(artist)
        else:
            axes.add_patch(artist)
    axes.autoscale()
    if panel.zero_line:
        # Not a Line2D, so that `axes.lines` holds the results alone.
        axes.hlines(0, 0, 1, transform=axes.get_yaxis_transform(), color=style.MUTED, linewidth=0.6)
    if panel.x_kind != "values":
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="x", useOffset=False)
    else:  # Matplotlib allows for labels of about four characters, and a variance has more.
        axes.locator_params(axis="x", nbins=4)
    axes.set_title(textwrap.fill(plain(panel.title), letters), fontsize="medium", parse_math=False)
    axes.set_xlabel(plain(panel.x_label))
    axes.set_ylabel(textwrap.fill(plain(panel.unit), 24))
    axes.spines[["top", "right"]].set_visible(False)

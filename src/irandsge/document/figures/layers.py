"""Each kind of layer as matplotlib's artists, for the report's figures and for a notebook's Axes alike."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from irandsge.document.content import Band, Layer, Line, Stack, Values
from irandsge.document.figures import style
from irandsge.document.wording.language import plain

Placing = Callable[[Values, Values], tuple[Values, Values]]


def artists(layer: Layer, place: Placing = lambda x, y: (x, y)) -> list[Line2D | PathPatch]:
    """Return what draws a layer. `place` turns its x and y into the artists' coordinates."""
    if isinstance(layer, Line):
        return [_line(layer, place)]
    if isinstance(layer, Stack):
        return list(_bars(layer, place))
    look = style.band_style(layer.style, layer.inner)
    return [_area(layer, np.zeros(len(layer.x)), place, look)]


def bar_width(stack: Stack) -> float:
    return float(np.diff(stack.x).min()) if len(stack.x) > 1 else 1.0


def _line(line: Line, place: Placing) -> Line2D:
    look = style.line_style(line.style, line.kind, line.shade)
    # A line would not show a point with a gap on both sides.
    present = np.concatenate([[False], np.isfinite(line.y), [False]])
    alone = present[1:-1] & ~present[:-2] & ~present[2:]
    if alone.any() and "marker" not in look:
        look |= {"marker": "o", "markersize": 3, "markeredgewidth": 0, "markevery": alone}
    return Line2D(*place(line.x, line.y), label=plain(line.label), **look)


def _bars(stack: Stack, place: Placing) -> Iterator[PathPatch]:
    """Yield each part of a stack, piled upwards where it is positive and downwards where negative."""
    edges = np.add.outer(stack.x, np.array([-0.5, 0.5]) * bar_width(stack)).ravel()
    # Bars that touch, on one side of zero, make one shape, so that no seams show between them.
    gaps = np.repeat(np.cumsum(np.diff(stack.x, prepend=stack.x[:1]) > 1.001 * bar_width(stack)), 2)
    above, below = np.zeros((2, len(edges)))
    for label, fill, values in stack.parts:
        heights = np.repeat(values, 2)
        base = np.where(heights >= 0, above, below)
        part = Band(edges, base, base + heights, label)
        yield _area(part, 2 * gaps + (heights >= 0), place, style.fill_style(fill))
        above, below = above + heights.clip(min=0), below + heights.clip(max=0)


def _area(band: Band, pieces: np.ndarray, place: Placing, look: dict[str, Any]) -> PathPatch:
    """Return the area between two curves. It is cut at missing values, and wherever `pieces` changes."""
    present = np.isfinite(band.x + band.low + band.high)
    cuts = np.flatnonzero(np.diff(present) | (np.diff(pieces) != 0)) + 1
    low, high = (np.column_stack(place(band.x, curve)) for curve in (band.low, band.high))
    outlines = [
        Path(np.concatenate([low[start:end], high[start:end][::-1], low[start : start + 1]]), closed=True)
        for start, end in pairwise([0, *cuts, len(present)])
        if present[start:end].any()
    ]
    return PathPatch(Path.make_compound_path(*outlines), label=plain(band.label), linewidth=0, **look)

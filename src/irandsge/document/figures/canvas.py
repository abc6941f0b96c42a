"""A figure as a list of shapes and lines of text, placed in points from the top left corner.

It is laid out once, and `svg`, `pdf` and `png` each write it. The report has thousands of panels, and
matplotlib's own Axes, artists and writers would take most of a run's time over them.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from irandsge.document.figures.fonts import EM, Shaped, shaped
from irandsge.document.figures.lettering import directed
from irandsge.document.figures.style import INK, MARKER_OUTLINES

# Shapes are kept in whole hundredths of a point, which is finer than any printer and keeps the files small.
FINE = 100
# From the bottom up.
GRID, AREAS, FRAME, LINES = range(4)


class Paint(NamedTuple):
    """A shape is stroked if it has a `width`, and otherwise filled. Lengths are in points."""

    colour: str
    width: float = 0.0
    dashes: tuple[float, ...] = ()
    alpha: float = 1.0
    hatch: str = ""


class Shape(NamedTuple):
    """Each run is x, y, x, y and so on, joined by straight lines."""

    layer: int
    paint: Paint
    runs: Sequence[Sequence[int]]


class Lettering(NamedTuple):
    """`x` and `y` are where its baseline starts. An `upright` line reads upwards."""

    text: Shaped
    x: float
    y: float
    size: float
    colour: str
    upright: bool


@dataclass(frozen=True)
class Picture:
    """Shapes are in the order of painting, and the text goes on top."""

    width: int
    height: int
    shapes: Sequence[Shape]
    texts: Sequence[Lettering]


def _runs(points: np.ndarray) -> list[list[int]]:
    """Cut wherever a point is missing."""
    present = np.isfinite(points).all(axis=1)
    if present.all():
        return [np.rint(points.ravel() * FINE).astype(int).tolist()] if len(points) > 1 else []
    cuts = [0, *(np.flatnonzero(np.diff(present)) + 1), len(points)]
    return [run for start, end in pairwise(cuts) if present[start] for run in _runs(points[start:end])]


class Canvas:
    """`line` and `area` take the keywords that `style` gives, which are matplotlib's."""

    def __init__(self, width: float, right_to_left: bool) -> None:
        self.width = width
        self.right_to_left = right_to_left
        self._shapes: list[Shape] = []
        self._texts: list[Lettering] = []

    def finish(self, height: float) -> Picture:
        shapes = sorted((each for each in self._shapes if each.runs), key=lambda each: each.layer)
        return Picture(round(self.width), math.ceil(height), shapes, self._texts)

    def text(
        self,
        x: float,
        baseline: float,
        words: str,
        size: float,
        align: str = "center",
        colour: str = INK,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        text = shaped(directed(words, self.right_to_left), bold)
        back = {"left": 0, "center": 0.5, "right": 1}[align] * text.width * size / EM
        x, y = (x, baseline + back) if upright else (x - back, baseline)
        self._texts.append(Lettering(text, x, y, size, colour, upright))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        color: str,
        linewidth: float,
        linestyle: str | tuple[float, tuple[float, ...]],
        alpha: float = 1.0,
        marker: str = "",
        markersize: float = 0.0,
        markeredgewidth: float = 0.0,
        markerfacecolor: str = "",
        markevery: ArrayLike | None = None,
    ) -> None:
        points = np.column_stack([x, y]).astype(float, copy=False)
        if linestyle != "none":
            dashes = () if isinstance(linestyle, str) else tuple(linewidth * each for each in linestyle[1])
            self._shapes.append(Shape(LINES, Paint(color, linewidth, dashes, alpha), _runs(points)))
        if marker:
            points = points if markevery is None else points[np.asarray(markevery)]
            outlines = points[np.isfinite(points).all(axis=1), None] + markersize * MARKER_OUTLINES[marker]
            runs = [each.ravel().tolist() for each in np.rint(outlines * FINE).astype(int)]
            paint = Paint(color, markeredgewidth if markerfacecolor == "none" else 0.0, alpha=alpha)
            self._shapes.append(Shape(LINES, paint, runs))

    def segments(self, ends: Iterable[Sequence[float]], colour: str, thickness: float, layer: int) -> None:
        """Each is (x0, y0, x1, y1)."""
        runs = [[round(FINE * each) for each in segment] for segment in ends]
        self._shapes.append(Shape(layer, Paint(colour, thickness), runs))

    def area(
        self,
        x: ArrayLike,
        first: ArrayLike,
        second: ArrayLike,
        facecolor: str,
        alpha: float = 1.0,
        hatch: str | None = None,
        **_: object,
    ) -> None:
        """Fill between two curves."""
        points = np.column_stack([x, first, second]).astype(float, copy=False)
        points = points[np.isfinite(points).all(axis=1)]
        outline = np.concatenate([points[:, :2], points[::-1, ::2]])
        self._shapes.append(Shape(AREAS, Paint(facecolor, alpha=alpha, hatch=hatch or ""), _runs(outline)))

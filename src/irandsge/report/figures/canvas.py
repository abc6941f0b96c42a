"""A matplotlib figure on which everything is placed in points, from the top left corner.

Panels are drawn from lines and text, not as `Axes`: the report has over a thousand of them, and building
their ticks and measuring their layout would take most of its time.
"""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from irandsge.report.figures.lettering import directed, font
from irandsge.report.figures.style import INK


def _rounded(points: ArrayLike) -> np.ndarray:
    """A hundredth of a point is finer than any printer, and keeps the files small."""
    return np.asarray(points, dtype=float).round(2)


class Canvas:
    def __init__(self, width: float, right_to_left: bool) -> None:
        self.width = width
        self.right_to_left = right_to_left
        self.figure = Figure(dpi=72)
        self._to_inches = Affine2D()
        self._transform = self._to_inches + self.figure.dpi_scale_trans

    def finish(self, height: float) -> Figure:
        height = math.ceil(height)
        self.figure.set_size_inches(self.width / 72, height / 72)
        self._to_inches.translate(0, -height).scale(1 / 72, -1 / 72)
        return self.figure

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
        look: dict[str, Any] = {"horizontalalignment": align, "color": colour, "transform": self._transform}
        if upright:
            look |= {"rotation": 90, "rotation_mode": "anchor"}
        words = directed(words, self.right_to_left)
        self.figure.add_artist(Text(x, baseline, words, fontproperties=font(size, bold), **look))

    def line(self, x: ArrayLike, y: ArrayLike, **look: Any) -> None:
        x, y = _rounded(x), _rounded(y)
        self.figure.add_artist(Line2D(x, y, transform=self._transform, solid_capstyle="butt", **look))

    def segments(self, ends: list[tuple[float, float, float, float]], colour: str, thickness: float) -> None:
        """Each is (x0, y0, x1, y1); all go into one path."""
        x = [each for x0, _, x1, _ in ends for each in (x0, x1, np.nan)]
        y = [each for _, y0, _, y1 in ends for each in (y0, y1, np.nan)]
        self.line(x, y, color=colour, linewidth=thickness, zorder=0.5 if thickness < 0.5 else 1.5)

    def area(self, x: ArrayLike, first: ArrayLike, second: ArrayLike, **look: Any) -> None:
        """Fill between two curves."""
        points = np.array([_rounded(each) for each in (x, first, second)])
        points = points[:, np.isfinite(points).all(axis=0)]
        if points.size:
            outline = np.concatenate([points[[0, 1]].T, points[[0, 2]].T[::-1], points[[0, 1]].T[:1]])
            self.figure.add_artist(PathPatch(Path(outline, closed=True), transform=self._transform, **look))

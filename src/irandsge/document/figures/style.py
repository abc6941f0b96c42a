"""The one figure style. Lengths are in points."""

from pathlib import Path
from typing import Any

from matplotlib import colormaps
from matplotlib.colors import to_hex

ASSETS = Path(__file__).with_name("assets")
FONTS = ("Vazirmatn-Regular.ttf", "Vazirmatn-Bold.ttf")

# 16 cm, the text width of an A4 page, and 9 cm, for phones.
WIDTH, NARROW_WIDTH = 454.0, 255.0
TEXT_SIZE, TICK_SIZE = 8.25, 7.0
LEADING = 1.4

INK, MUTED, GRID, WARNING = "#000000", "#555555", "#e6e6e6", "#9a3412"
REFERENCE = "#8c8c8c"

# Okabe and Ito's colours. Each has its own dashes and marker, which tell lines apart in greyscale.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
DASHES = ((), (4, 1.6), (1, 1.3), (5, 1.3, 1, 1.3), (8, 2), (3, 1.2, 1, 1.2, 1, 1.2), (2, 2))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

# Stacked bars alternate dark and light, and hatching separates those of like lightness.
FILLS = (
    ("#0b4f7c", ""),
    ("#e69f00", ""),
    ("#009e73", "//////"),
    ("#f0e442", ""),
    ("#d55e00", "\\\\\\\\\\\\"),
    ("#707070", "------"),
    ("#cfcfcf", "xxxxxx"),
)
OTHER_FILL, INITIAL_FILL = 5, 6


def line_style(style: int | str, kind: str, shade: float | None = None) -> dict[str, Any]:
    """Keywords of a `Line2D`."""
    if shade is not None:
        # Viridis keeps its order in greyscale. Its lightest tenth is too faint on white.
        return {"color": to_hex(colormaps["viridis"](0.9 * shade)), "linewidth": 0.9, "linestyle": "-"}
    marker = "o"
    if isinstance(style, int):
        lap, place = divmod(style, len(COLOURS))
        colour, dashes, marker = COLOURS[place], DASHES[(place + lap) % len(DASHES)], MARKERS[place]
    else:
        colour, dashes = (REFERENCE, (3, 1.5)) if style == "reference" else (INK, ())
    look: dict[str, Any] = {"color": colour, "linewidth": 1.25, "linestyle": (0, dashes) if dashes else "-"}
    if kind == "thin":
        look |= {"linewidth": 0.6, "linestyle": "-"}
    if kind == "trace":
        look |= {"linewidth": 0.35, "linestyle": "-", "alpha": 0.8}
    if kind in ("points", "marked"):
        look |= {"marker": marker, "markersize": 2.2 if kind == "points" else 3.2, "markeredgewidth": 0}
    if kind == "rings":
        look |= {"marker": "o", "markersize": 7, "markerfacecolor": "none", "markeredgewidth": 0.6}
    if kind in ("points", "rings"):
        look["linestyle"] = "none"
    return look


def band_style(style: int, inner: bool) -> dict[str, Any]:
    """Keywords of a `Patch`."""
    return {"facecolor": COLOURS[style % len(COLOURS)], "alpha": 0.3 if inner else 0.18}


def fill_style(fill: int) -> dict[str, Any]:
    """Keywords of a `Patch`."""
    colour, hatch = FILLS[fill]
    return {"facecolor": colour, "hatch": hatch or None, "edgecolor": "white", "hatch_linewidth": 0.5}

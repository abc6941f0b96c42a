"""The limits, ticks and tick labels of a panel's axes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from irandsge.document.content import Band, Line, Panel, Stack, Values
from irandsge.document.figures.layers import bar_width
from irandsge.document.figures.lettering import width, wrap
from irandsge.document.figures.style import TICK_SIZE
from irandsge.document.rounding import NEGLIGIBLE
from irandsge.document.wording.language import Language


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: list[float]
    labels: list[str]
    title: str
    # What the labels must be multiplied by, if anything.
    factor: str = ""

    def heading(self, room: float) -> list[str]:
        """Return the lines of the axis's title. A long title may be cut, but never the factor."""
        if self.factor and width(whole := f"{self.title} {self.factor}".strip(), TICK_SIZE) <= room:
            return [whole]
        return [*wrap(self.title, room, TICK_SIZE, most=2), *([self.factor] if self.factor else [])]

    def place(self, values: ArrayLike, start: float, length: float) -> Values:
        return start + (np.asarray(values, dtype=float) - self.low) * (length / (self.high - self.low))


def _extent(arrays: list[Values]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *arrays])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)


@lru_cache(256)
def _ticks(low: float, high: float, count: int, whole: bool = False) -> list[float]:
    round_values = MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
    slack = (high - low) * 1e-9
    return [float(tick) for tick in round_values if low - slack <= tick <= high + slack]


def _labelled(low: float, high: float, ticks: list[float], title: str, language: Language) -> Scale:
    """Return a scale with labels. Very small and very large ticks are shown as multiples of a factor."""
    largest = max(map(abs, ticks), default=1.0) or 1.0
    magnitude = int(np.floor(np.log10(largest) + 1e-9))
    power = magnitude if magnitude < -3 else magnitude // 3 * 3 if magnitude >= 6 else 0
    shown = [tick / 10.0**power for tick in ticks]
    step = shown[1] - shown[0] if len(shown) > 1 else 1.0
    decimals = max(0, -int(np.floor(np.log10(step) + 1e-6)))
    labels = [
        language.digits(f"{x:z,.{decimals if abs(x) > step * 1e-6 else 0}f}".replace("-", "−")) for x in shown
    ]
    factor = language.say("times", factor=language.number(10.0**power, max(0, -power))) if power else ""
    return Scale(low, high, ticks, labels, title, factor)


def vertical_scale(panel: Panel, language: Language) -> Scale:
    arrays = [np.zeros(1)] if panel.zero_line else []
    for layer in panel.layers:
        if isinstance(layer, Line):
            arrays.append(layer.y)
        elif isinstance(layer, Band):
            arrays += [layer.low, layer.high]
        else:
            parts = np.array([y for _, _, y in layer.parts])
            arrays += [parts.clip(min=0).sum(axis=0), parts.clip(max=0).sum(axis=0)]
    low, high = _extent(arrays)
    # Rounding error must not be blown up into a response.
    if high - low < 100 * NEGLIGIBLE * max(1.0, abs(high)):
        reach = abs(high) / 10 if abs(high) > 1e-6 else 1.0
        low, high = low - reach, high + reach
    margin = 0.06 * (high - low)
    low, high = low - margin, high + margin
    ticks = _ticks(low, high, 5)
    return _labelled(low, high, ticks if len(ticks) > 2 else _ticks(low, high, 7), panel.unit, language)


def horizontal_scale(panel: Panel, room: float, language: Language) -> Scale:
    """Return a scale with as many ticks as leave their labels apart in `room` points."""
    arrays = [layer.x for layer in panel.layers]
    for stack in (layer for layer in panel.layers if isinstance(layer, Stack)):
        arrays += [stack.x - bar_width(stack) / 2, stack.x + bar_width(stack) / 2]
    low, high = _extent(arrays)
    if low == high:
        low, high = low - (abs(low) / 10 or 1), high + (abs(low) / 10 or 1)
    from_impact = panel.x_kind == "periods" and low == 1
    if panel.x_kind == "periods":
        # Keeps a jump on impact clear of the axis.
        low -= (high - low) * 3 / room
    if any(isinstance(layer, Line) and layer.kind in ("marked", "points") for layer in panel.layers):
        margin = (high - low) * 5 / room
        low, high = low - margin, high + margin
    for count in range(min(9, max(5, int(room / 22))), 0, -1):
        ticks = _ticks(low, high, count, whole=panel.x_kind != "values")
        if from_impact:
            ticks = [tick for tick in ticks if tick >= 1]
            ticks = [1.0, *ticks] if ticks and ticks[0] >= 4 else ticks
        if panel.x_kind == "values":
            scale = _labelled(low, high, ticks, panel.x_label, language)
        else:
            scale = Scale(low, high, ticks, [language.digits(f"{x:z.10g}") for x in ticks], panel.x_label)
        widest = max((width(label, TICK_SIZE) for label in scale.labels), default=0.0)
        if len(ticks) < 2 or np.diff(ticks).min() * room / (high - low) > widest + 5:
            return scale
    return replace(scale, ticks=scale.ticks[-1:], labels=scale.labels[-1:])

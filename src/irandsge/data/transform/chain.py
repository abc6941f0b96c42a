"""An index from percent changes."""

from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Point, Points
from irandsge.data.settings import config_mistake


def chained(changes: Points, frequency: Frequency, name: str) -> Points:
    """100 in the period before the first change."""
    if not changes:
        return {}
    first = min(changes)
    index = {first - 1: Point(100.0, changes[first].sources)}
    for period in range(first, max(changes) + 1):
        if period not in changes or changes[period].value <= -100:
            cause = f"'chain' needs a percent change above -100 in {period_label(period, frequency)}"
            raise config_mistake(name, cause, "Correct the data, or give the series in levels.")
        change = changes[period]
        index[period] = Point(index[period - 1].value * (1 + change.value / 100), change.sources)
    return index

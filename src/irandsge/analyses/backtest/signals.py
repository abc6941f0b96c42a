"""What a series' latest month or day says of the next quarter, and how any forecast takes that in.

Let z be the log of the latest figure over its quarter's average, and y the quarter's log change. Then

    z = a + b y(+1) + c y + noise

where the noise's variance is a fixed share of the forecaster's own variance of y(+1).
"""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from irandsge.data.days import month_of
from irandsge.data.series import Series
from irandsge.estimate.benchmarks.panel import QUARTERS, Predictive
from irandsge.estimate.sample.weights import resample

# The quarters of months that it takes to estimate the equation.
FEWEST_QUARTERS = 24


class Signal(NamedTuple):
    """`value` is `slope` times next quarter's figure of `column`, plus noise with `share` of its variance."""

    column: int
    value: float
    slope: float
    share: float


def signal_of(
    series: Series, changes: Mapping[int, float], origin: int, column: int, mean: float
) -> Signal | None:
    """Return the signal at the end of the quarter `origin`, if the series has its months.

    `changes` are the log changes by quarter, and `column` holds them less `mean`. The equation is estimated
    on a long record of months. Days, and a short record without seasons, take a random walk's values.
    """
    gaps = {
        quarter: gap
        for quarter in changes
        if quarter <= origin and (gap := _gap(series, quarter)) is not None
    }
    # A stock's quarter is its last month already.
    if origin not in gaps or series.measure == "stock":
        return None
    record = [quarter for quarter in gaps if quarter < origin and quarter + 1 in changes]
    seasons = QUARTERS if any(point.unadjusted for point in series.quarters.values()) else 1
    day = max((day for day in series.days if month_of(day) == 3 * origin + 2), default=None)
    daily = seasons == 1 and day is not None and series.days[day].value > 0
    if not daily and len(record) >= FEWEST_QUARTERS:
        design = np.array([[changes[x + 1], changes[x], *np.eye(seasons)[x % seasons]] for x in record])
        (b, c, *constants), noise = _least_squares(design, np.array([gaps[x] for x in record]))
        a, share = constants[origin % seasons], noise / _least_squares(design[:, 1:], design[:, 0])[1]
    elif seasons == 1:
        b, c, share, drift = random_walk_values(0.0 if daily else 1 / 3)
        a = drift * fmean(y for quarter, y in changes.items() if quarter <= origin)
    else:
        return None
    z = gaps[origin]
    if daily and day is not None:
        z += math.log(series.days[day].value / series.months[3 * origin + 2].value)
    return Signal(column, float(z - a - c * changes[origin] - b * mean), float(b), float(share))


def random_walk_values(width: float) -> tuple[float, float, float, float]:
    """Return b, c, the noise's share, and a over the drift, for a random walk in continuous time.

    The latest figure is its average over the last `width` of the quarter.
    """
    of_changes = np.array([[2 / 3, 1 / 6], [1 / 6, 2 / 3]])
    with_gap = np.array([(1 - width) * (2 - width) / 6, (1 - width**2) / 6])
    b, c = np.linalg.solve(of_changes, with_gap)
    # Given y, the variance of y(+1) is 5/8.
    noise = (1 - width) ** 2 / 3 - with_gap @ (b, c)
    return b, c, noise / (5 / 8), (1 - width) / 2 - b - c


def _gap(series: Series, quarter: int) -> float | None:
    """Return the log of a quarter's last month over the average of its three."""
    months = [
        series.months[month].value for month in range(3 * quarter, 3 * quarter + 3) if month in series.months
    ]
    return math.log(months[-1] / fmean(months)) if len(months) == 3 and min(months) > 0 else None


def _least_squares(design: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the coefficients, and the variance of the errors."""
    coefficients = np.linalg.lstsq(design, values)[0]
    return coefficients, float(
        ((values - design @ coefficients) ** 2).sum() / (len(design) - design.shape[1])
    )


def conditioned(
    density: Predictive, signals: Sequence[tuple[int, Signal]], rng: np.random.Generator
) -> Predictive:
    """Return the density given the `signals`, each with the place in it of the figure that it speaks of.

    Each normal is updated, and the normals are resampled by how likely they made the signals.
    """
    (means, covariances), logs = density, np.zeros(len(density.means))
    for place, signal in signals:
        spread = density.covariances[:, place, place]
        if (spread > 0).all():
            pulls = signal.slope * np.nan_to_num(covariances[:, place])
            variances = signal.slope * pulls[:, place] + signal.share * spread
            errors, gains = signal.value - signal.slope * means[:, place], pulls / variances[:, None]
            means, covariances = (
                means + gains * errors[:, None],
                covariances - gains[:, :, None] * pulls[:, None],
            )
            logs -= (errors**2 / variances + np.log(variances)) / 2
    chosen = resample(logs, len(logs), rng)
    return Predictive(means[chosen], covariances[chosen])

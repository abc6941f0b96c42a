"""Scores of predictive densities, and intervals for the difference between two forecasters' scores."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtr, stdtrit

from irandsge.analyses.backtest.files import RIVALS

# A forecast of backtest.csv, with each forecaster's `NAME_log_score` and `NAME_crps`.
Case = Mapping[str, Any]
# These are losses, and are compared as ratios. The others are compared as differences.
_LOSSES = ("rmse", "crps")
# An interval needs this many forecasts, and this many times as many as overlap.
_FEWEST, _FEWEST_SPANS = 8, 4
_GRID, _GRID_STEP = np.linspace(-8, 8, 129, retstep=True)


def log_score(means: np.ndarray, sds: np.ndarray, outcome: float) -> float:
    """Return the log density of an equal mixture of normals at the outcome."""
    logs = -(((outcome - means) / sds) ** 2) / 2 - np.log(sds)
    return float(logsumexp(logs) - math.log(len(means) * math.sqrt(2 * math.pi)))


def crps(means: np.ndarray, sds: np.ndarray, outcome: float) -> float:
    """Return the continuous ranked probability score of an equal mixture of normals.

    It is E|X - outcome| - E|X - X'| / 2. The first term has a closed form. The second is the integral of
    F (1 - F), taken on a grid that widens into the tails.
    """
    z = (outcome - means) / sds
    distance = np.mean(sds * (z * (2 * ndtr(z) - 1) + np.exp(-(z**2) / 2) * math.sqrt(2 / math.pi)))
    centre = np.median(means)
    width = np.median(np.hypot(sds, means - centre))
    below = ndtr((centre + width * np.sinh(_GRID)[:, None] - means) / sds).mean(axis=1)
    return float(distance - width * _GRID_STEP * (below * (1 - below)) @ np.cosh(_GRID))


def margin(differences: np.ndarray, overlap: int) -> float:
    """Return half the width of a 90% interval for the mean of a series; NaN if it is too short.

    This is Diebold and Mariano's interval with the small-sample form of Lazarus, Lewis, Stock and Watson
    (2018): the long-run variance is the mean square of B slow cosine waves, and the quantile is Student's
    with B degrees of freedom. `overlap` is the number of neighbouring forecasts that share an outcome.
    """
    count = len(differences)
    if count < max(_FEWEST, _FEWEST_SPANS * overlap):
        return math.nan
    waves = np.arange(1, round(0.4 * count ** (2 / 3)) + 1)
    sizes = np.cos(math.pi * np.outer(waves, np.arange(count) + 0.5) / count) @ differences
    return float(stdtrit(len(waves), 0.95) * math.sqrt(2 * np.mean(sizes**2)) / count)


def terms(cases: Sequence[Case], forecaster: str) -> dict[str, np.ndarray]:
    """Return each case's part in each score, but for the scores that the forecaster lacks in some case."""

    def column(key: str) -> np.ndarray:
        return np.array([case.get(key) for case in cases], dtype=float)

    actual, low, high = column("actual"), column(f"{forecaster}_low"), column(f"{forecaster}_high")
    found = {"rmse": (column(forecaster) - actual) ** 2}
    found |= {score: column(f"{forecaster}_{score}") for score in ("crps", "log_score")}
    found["coverage"] = np.where(np.isnan(low), np.nan, 100.0 * ((low <= actual) & (actual <= high)))
    return {score: values for score, values in found.items() if not np.isnan(values).any()}


def mean_score(score: str, values: np.ndarray) -> float:
    """Return a score from its `terms`."""
    return math.sqrt(values.mean()) if score == "rmse" else float(values.mean())


def contrast(score: str, own: np.ndarray, other: np.ndarray, overlap: int) -> tuple[float, float, float]:
    """Return one score over another, or less it if they are no losses, and the ends of a 90% interval.

    A ratio's interval is that of the difference in mean loss, on the scale of the other's.
    """
    gap, half = float(np.mean(own - other)), margin(own - other, overlap)
    ends = np.array([gap, gap - half, gap + half])
    if score in _LOSSES:
        ends = np.maximum(1 + ends / (other.mean() or math.nan), 0) ** (0.5 if score == "rmse" else 1)
    value, low, high = ends.tolist()
    return value, low, high


class Comparison(NamedTuple):
    """A forecaster's score, that score against the AR's, and the subject's against it, with an interval."""

    score: str
    forecaster: str
    count: int  # type: ignore[assignment]
    value: float
    against_ar: float
    subject_against: float
    low: float
    high: float
    best: bool


def comparisons(cases: Sequence[Case], subject: str, plain: Sequence[Case]) -> Iterator[Comparison]:
    """Compare `subject` with each benchmark on the cases of one series and horizon, in the order of origins.

    `against_ar` is of the AR in the `plain` cases, which know no months. The `best` benchmark has the least
    loss, the highest log score, or the coverage nearest to 90%.
    """
    found, overlap = {name: terms(cases, name) for name in (subject, *RIVALS)}, cases[0]["overlap"]
    for score, ar in terms(plain, "ar").items():
        if subject not in (own := {name: each[score] for name, each in found.items() if score in each}):
            continue
        values = {name: mean_score(score, each) for name, each in own.items()}
        losses = {x: {"log_score": -y, "coverage": abs(y - 90)}.get(score, y) for x, y in values.items()}
        best = min((name for name in own if name != subject), key=losses.__getitem__)
        for name, each in own.items():
            against = (
                (math.nan, math.nan, math.nan)
                if name == subject
                else contrast(score, own[subject], each, overlap)
            )
            against_ar = contrast(score, each, ar, overlap)[0]
            yield Comparison(score, name, len(cases), values[name], against_ar, *against, name == best)

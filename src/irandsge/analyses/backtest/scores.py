"""Scores of predictive densities, and intervals for the difference between two forecasters' scores."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtr, stdtrit

from irandsge.analyses.backtest.files import FORECASTERS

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


def _margins(series: np.ndarray, overlap: int) -> np.ndarray:
    """Return M such that the mean of w @ `series` has the 90% margin sqrt(w M w); NaN if they are too short.

    This is Diebold and Mariano's interval with the small-sample form of Lazarus, Lewis, Stock and Watson
    (2018): the long-run variance is the mean square of B slow cosine waves, and the quantile is Student's
    with B degrees of freedom. `overlap` is the number of neighbouring forecasts that share an outcome.
    """
    size, count = series.shape
    if count < max(_FEWEST, _FEWEST_SPANS * overlap):
        return np.full((size, size), math.nan)
    waves = np.arange(1, round(0.4 * count ** (2 / 3)) + 1)
    sizes = series @ np.cos(math.pi * np.outer(np.arange(count) + 0.5, waves) / count) / count
    return stdtrit(len(waves), 0.95) ** 2 * 2 * sizes @ sizes.T / len(waves)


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

    A ratio's is Fieller's: it holds each r for which the mean of `own` - r `other` may be zero. It has no
    upper end if a few cases make most of the other's loss.
    """
    if score not in _LOSSES:
        gap, half = float(np.mean(own - other)), math.sqrt(_margins((own - other)[None], overlap)[0, 0])
        return gap, gap - half, gap + half
    if not (own.any() and other.any()):
        return math.nan, math.nan, math.nan
    means, ratio = np.array([own.mean(), other.mean()]), mean_score(score, own) / mean_score(score, other)
    (c, b), (_, a) = np.outer(means, means) - _margins(np.array([own, other]), overlap)
    if math.isnan(a):
        return ratio, math.nan, math.nan
    # The roots of a r^2 - 2 b r + c.
    root = b + math.sqrt(max(b**2 - a * c, 0))
    ends = np.array([[c / root if c > 0 else 0.0], [root / a if a > 0 else math.inf]])
    return ratio, mean_score(score, ends[0]), mean_score(score, ends[1])


class Comparison(NamedTuple):
    """A forecaster's score, that score against the AR's, and the model's against it, with an interval."""

    score: str
    forecaster: str
    count: int  # type: ignore[assignment]
    value: float
    against_ar: float
    model_against: float
    low: float
    high: float
    best: bool


def comparisons(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Compare the forecasters on the cases of one series and horizon, in the order of their origins.

    The `best` benchmark has the least loss, the highest log score, or the coverage nearest to 90%.
    """
    found, overlap = {name: terms(cases, name) for name in FORECASTERS}, cases[0]["overlap"]
    for score, model in found["model"].items():
        own = {name: each[score] for name, each in found.items() if score in each}
        values = {name: mean_score(score, each) for name, each in own.items()}
        losses = {x: {"log_score": -y, "coverage": abs(y - 90)}.get(score, y) for x, y in values.items()}
        best = min((name for name in own if name != "model"), key=losses.__getitem__)
        for name, each in own.items():
            against = [math.nan] * 3 if name == "model" else contrast(score, model, each, overlap)
            against_ar = contrast(score, each, own["ar"], overlap)[0]
            yield Comparison(score, name, len(cases), values[name], against_ar, *against, name == best)

"""The four-quarter random walk of Atkeson and Ohanian (2001): each series stays at its last year's mean."""

import numpy as np
from scipy.special import chdtri

from irandsge.estimate.benchmarks.latent import FEWEST_FIGURES
from irandsge.estimate.benchmarks.panel import Column, Panel, Predictive

# Student's distribution is held as a mixture of this many normals.
_SCALES = 500


def random_walk(panel: Panel, rows: np.ndarray, columns: np.ndarray, year: int) -> Predictive:
    """Forecast cells past the panel's last row. A year is `year` rows.

    The density is Student's, with the second moments of the rule's own past errors, and as many degrees of
    freedom as there are errors. A cell with fewer than three has no density: its covariances are NaN.
    """
    last, rates = len(panel.data) - 1, {name: _last_year(panel.only([name]), year) for name in panel.series}
    means, errors = np.empty(len(rows)), np.full((len(rows), len(panel.data)), np.nan)
    for cell, (ahead, place) in enumerate(zip(rows - last, columns, strict=True)):
        column = panel.columns[place]
        forecasts = rates[column.series] * sum(column.weights)
        means[cell], errors[cell, :-ahead] = (
            forecasts[-1],
            _outcomes(panel, column)[ahead:] - forecasts[:-ahead],
        )
    counts = np.isfinite(errors).sum(axis=1)
    counts = np.where(counts < FEWEST_FIGURES, np.nan, counts)
    errors = np.nan_to_num(errors)
    scales = chdtri(counts, (np.arange(_SCALES)[:, None] + 0.5) / _SCALES) ** -0.5
    return Predictive(
        np.tile(means, (_SCALES, 1)), scales[:, :, None] * (errors @ errors.T) * scales[:, None]
    )


def _last_year(panel: Panel, year: int) -> np.ndarray:
    """Return by row the one series' mean over the year to its latest figure; NaN before the first."""
    totals = np.isfinite(panel.data) * [sum(column.weights) for column in panel.columns]
    products, squares = (
        np.convolve(np.nansum(totals * x, axis=1), np.ones(year))[: len(totals)] for x in (panel.data, totals)
    )
    latest = np.maximum.accumulate(np.arange(len(totals)) * totals.any(axis=1))
    return (products / np.where(squares > 0, squares, np.nan))[latest]


def _outcomes(panel: Panel, column: Column) -> np.ndarray:
    """Return by row the figures of this kind, as they were observed or as single periods add up to them."""

    def figures(kind: Column) -> np.ndarray:
        return np.fmax.reduce(panel.data[:, [x == kind for x in panel.columns]], axis=1, initial=np.nan)

    padded = np.pad(figures(Column(column.series)), (len(column.weights) - 1, 0), constant_values=np.nan)
    observed = figures(column)
    return np.where(np.isfinite(observed), observed, np.convolve(padded, column.weights, "valid"))

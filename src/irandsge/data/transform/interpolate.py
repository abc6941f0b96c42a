"""Quarters made from annual figures, on request. They are labelled wherever they go."""

import numpy as np

from irandsge.base.notices import notice
from irandsge.data.detrend import Array
from irandsge.data.periods import runs, spans_label
from irandsge.data.series import Point, Series, merge_sources
from irandsge.data.settings import Aggregation, Interpolation, config_mistake
from irandsge.data.transform.aggregate import aggregate, weights

_NAMES = {"denton": "Denton", "chow_lin": "Chow-Lin"}
_FEWEST_YEARS = {"denton": 2, "chow_lin": 5}


def denton(constraints: Array, totals: Array, indicator: Array) -> Array:
    """Proportional Denton (1971), without an initial condition.

    Minimises sum (x_t / i_t - x_{t-1} / i_{t-1})^2 subject to `constraints` [k, quarter] @ x = `totals`.
    """
    indicator = indicator / indicator.mean()
    difference = np.diff(np.eye(len(indicator)), axis=0)
    # Each constraint is scaled to weights that sum to one, since an indicator may span powers of ten.
    scale = constraints @ indicator
    bound = constraints * indicator / scale[:, None]
    system = np.block([[difference.T @ difference, bound.T], [bound, np.zeros((len(totals), len(totals)))]])
    ratio = np.linalg.solve(system, np.concatenate([np.zeros(len(indicator)), totals / scale]))
    return np.asarray(ratio[: len(indicator)] * indicator)


def chow_lin(constraints: Array, totals: Array, indicator: Array) -> Array:
    """Chow and Lin (1971): x = a + b i + u, with u an AR(1) whose root maximises the totals' likelihood."""
    from scipy.optimize import minimize_scalar

    design = np.column_stack([np.ones(len(indicator)), indicator / np.abs(indicator).mean()])
    distance = np.abs(np.subtract.outer(np.arange(len(indicator)), np.arange(len(indicator))))

    def fit(rho: float) -> tuple[float, Array]:
        spread = rho**distance @ constraints.T
        root = np.linalg.cholesky(constraints @ spread)
        regressors, target = np.linalg.solve(root, constraints @ design), np.linalg.solve(root, totals)
        coefficients = np.linalg.lstsq(regressors, target)[0]
        residuals = target - regressors @ coefficients
        deviance = len(totals) * np.log(residuals @ residuals + 1e-300) + 2 * np.log(np.diag(root)).sum()
        return float(deviance), design @ coefficients + spread @ np.linalg.solve(root.T, residuals)

    # The likelihood can have two peaks, so a coarse grid chooses where to search.
    best = min(np.arange(0.025, 1, 0.05), key=lambda rho: fit(rho)[0])
    bounds = (max(best - 0.05, 0.0), min(best + 0.05, 0.999))
    return fit(minimize_scalar(lambda rho: fit(rho)[0], bounds=bounds, method="bounded").x)[1]


def interpolate(series: Series, how: Interpolation, measure: Aggregation, indicator: Series | None) -> Series:
    """Fill the years that have no quarter at all. Observed quarters stay, and the new ones join them."""
    years = set(series.years)
    if indicator is not None:
        years &= aggregate(indicator.quarters, 4, "flow").keys()
    wanted = set(series.annual_only_years)
    result = Series(series.name, series.years, dict(series.quarters), list(series.notices))
    method = _NAMES[how.method]
    for run in runs(sorted(years)):
        if len(run) < _FEWEST_YEARS[how.method] or wanted.isdisjoint(run):
            continue
        quarters = range(4 * run[0], 4 * run[-1] + 4)
        guide = [indicator.quarters[each] if indicator else Point(1.0, ()) for each in quarters]
        values = _distribute(series, run, how, measure, np.array([point.value for point in guide]))
        for quarter, value, point in zip(quarters, values.tolist(), guide, strict=True):
            if quarter // 4 in wanted:
                sources = merge_sources(series.years[quarter // 4].sources, point.sources)
                result.quarters[quarter] = Point(value, (*sources, f"interpolated ({method})"))
    made = sorted(result.quarters.keys() - series.quarters.keys())
    if wanted and not made:
        raise config_mistake(
            series.name,
            f"{method} interpolation needs {_FEWEST_YEARS[how.method]} years in a row"
            + (f", with every quarter of '{indicator.name}'" if indicator else ""),
            "Supply a longer series or indicator, or remove 'interpolate'.",
        )
    if made:
        template = "{series}: {periods} are interpolated from annual figures ({method}), not observed."
        periods = spans_label(made, "quarterly")
        result.add_notices(
            notice("interpolated", template, series=series.name, method=method, periods=periods)
        )
        if indicator:
            result.add_notices(*indicator.inherited_notices)
    return result


def _distribute(
    series: Series, years: list[int], how: Interpolation, measure: Aggregation, guide: Array
) -> Array:
    annual_rows = np.kron(np.eye(len(years)), weights(measure, 4))
    annual_only = set(series.annual_only_years)
    known = [
        (annual_rows[k], series.years[year].value) for k, year in enumerate(years) if year in annual_only
    ]
    known += [
        (row, series.quarters[quarter].value)
        for quarter, row in enumerate(np.eye(len(guide)), start=4 * years[0])
        if quarter in series.quarters
    ]
    constraints, totals = (np.array(column) for column in zip(*known, strict=True))
    if how.method == "denton" and (guide <= 0).any():
        raise config_mistake(series.name, "Denton's method needs a positive indicator", "Use chow_lin.")
    values = (denton if how.method == "denton" else chow_lin)(constraints, totals, guide)
    if (totals > 0).all() and (values <= 0).any():
        cause = "interpolation gives negative quarters from positive years"
        raise config_mistake(series.name, cause, "Use denton with an indicator that moves like the series.")
    return values

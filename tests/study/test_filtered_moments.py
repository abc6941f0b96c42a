import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.filters.hp_filter import hpfilter

from irandsge.analyses.moments.compute import COLUMNS, moment_rows
from irandsge.data.detrend import detrend
from irandsge.data.series import Point, Series
from irandsge.data.settings import Filters
from irandsge.solve.moments import filtered_moments
from irandsge.solve.solution import solve_model
from irandsge.solve.spectral import covariance, filtered, hp_squared_gain, moving_average
from irandsge.study.model_yaml import Moment
from tests.study.fixtures import autoregression, growth, simulated_series

MOMENTS = {"x": Moment(series="x", variable="x"), "z": Moment(series="z", variable="z")}


def table(model, series, method="hp"):
    rows = moment_rows(model, MOMENTS, series, "quarterly", Filters(moments=method))
    return {(row[0], row[2]): dict(zip(COLUMNS, row, strict=True)) for row in rows}


def test_hp_moments_agree_with_the_spectral_route():
    solution = solve_model(growth())
    expected = filtered_moments(solution, hp_squared_gain(1600))
    for row, weights in enumerate(moving_average(solution, range(6))):
        cycle = filtered(weights, "hp", 1600)
        assert np.sqrt(covariance(cycle, cycle)) == pytest.approx(expected.std[row], rel=1e-8)
        autocorrelation = covariance(cycle, cycle, 1) / covariance(cycle, cycle)
        assert autocorrelation == pytest.approx(expected.autocorrelation[row], rel=1e-8)


def test_one_sided_weights_are_the_data_filter_applied_to_an_impulse():
    weights = 0.9 ** np.arange(1024.0)
    expected = detrend(np.r_[np.zeros(150), weights[:20]], "one_sided_hp", "quarterly")[150:]
    assert filtered(weights[:, None], "one_sided_hp", 1600)[:20, 0] == pytest.approx(expected, abs=1e-8)


def test_a_random_walk_has_filtered_moments_but_no_unfiltered_ones():
    walk = np.ones((1024, 1))
    variance = {
        method: covariance(*[filtered(walk, method, 1600)] * 2) for method in ("growth", "hamilton", "demean")
    }
    assert variance["growth"] == pytest.approx(1)
    assert variance["hamilton"] == pytest.approx(8)
    assert np.isnan(variance["demean"])


def test_annual_means_of_an_autoregression_match_the_closed_form(tmp_path):
    annual = {name: simulated_series(name, years=range(1370, 1400)) for name in MOMENTS}
    rows = table(autoregression(tmp_path), annual, "demean")
    quarters = np.arange(4)
    within, across = (np.mean(0.8 ** np.abs(lag + quarters[:, None] - quarters)) for lag in (0, 4))
    assert rows["x", "std"]["frequency"] == "annual"
    assert rows["x", "std"]["model"] == pytest.approx(np.sqrt(within * 0.01 / (1 - 0.64)))
    assert rows["x", "autocorrelation"]["model"] == pytest.approx(across / within)


@pytest.mark.parametrize("method", ["hp", "hamilton", "growth", "linear"])
def test_model_and_data_columns_agree_when_the_data_come_from_the_model(tmp_path, method):
    shocks = np.random.default_rng(1).normal(0, 0.1, 4 * 1500)
    series = {}
    for name, rho in (("x", 0.8), ("z", 0.4)):
        means = lfilter([1], [1, -rho], shocks).reshape(-1, 4).mean(axis=1)
        series[name] = Series(name, {t: Point(np.exp(v), ("simulated",)) for t, v in enumerate(means)})
    for (_, statistic), row in table(autoregression(tmp_path), series, method).items():
        # About three standard errors at 1,500 years.
        tolerance = {"rel": 0.07} if "std" in statistic else {"abs": 0.07}
        assert row["data"] == pytest.approx(row["model"], **tolerance)


def test_the_data_column_is_statsmodels_hp_cycle(tmp_path):
    series = {name: simulated_series(name, years=range(1370, 1400)) for name in MOMENTS}
    cycle, _ = hpfilter(np.log(series["x"].annual), 6.25)
    row = table(autoregression(tmp_path), series)["x", "std"]
    assert row["data"] == pytest.approx(cycle.std())
    assert row["sample"] == "1370-1399"

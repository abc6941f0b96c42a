import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.statespace.structural import UnobservedComponents
from statsmodels.tsa.tsatools import detrend as polynomial_detrend
from statsmodels.tsa.tsatools import lagmat

from irandsge.data.detrend import detrend, squared_gain
from irandsge.errors import UserError

WALK = 10 + np.cumsum(np.random.default_rng(1).normal(0.01, 0.03, 90))
GAPPED = np.where(np.isin(np.arange(90), [20, 21, 22, 60]), np.nan, WALK)


def state_space_trend(values, smoothing):
    model = UnobservedComponents(values, "smooth trend", use_exact_diffuse=True)
    return model.smooth([1.0, 1 / smoothing]).level


@pytest.mark.parametrize(("frequency", "smoothing"), [("quarterly", 1600), ("annual", 6.25)])
def test_hp_agrees_with_statsmodels(frequency, smoothing):
    np.testing.assert_allclose(detrend(WALK, "hp", frequency), hpfilter(WALK, smoothing)[0], atol=1e-9)


def test_hp_across_gaps_is_the_kalman_smoother():
    expected = GAPPED - state_space_trend(GAPPED, 1600).smoothed
    np.testing.assert_allclose(detrend(GAPPED, "hp", "quarterly"), expected, atol=1e-9)


@pytest.mark.parametrize("values", [WALK, GAPPED])
def test_one_sided_hp_is_the_kalman_filter(values):
    cycle = detrend(values, "one_sided_hp", "quarterly")
    assert np.isnan(cycle[:2]).all()
    np.testing.assert_allclose(cycle[2:], (values - state_space_trend(values, 1600).filtered)[2:], atol=1e-9)


def test_one_sided_hp_ignores_the_future():
    whole, early = (detrend(values, "one_sided_hp", "annual") for values in (WALK, WALK[:40]))
    np.testing.assert_array_equal(whole[:40], early)


def test_linear_agrees_with_statsmodels():
    np.testing.assert_allclose(detrend(WALK, "linear", "annual"), polynomial_detrend(WALK), atol=1e-12)


@pytest.mark.parametrize(("frequency", "horizon", "lags"), [("quarterly", 8, 4), ("annual", 2, 1)])
def test_hamilton_is_the_error_of_a_two_year_forecast(frequency, horizon, lags):
    past, present = lagmat(WALK, horizon + lags - 1, trim="both", original="sep")
    fit = OLS(present, np.column_stack([np.ones(len(past)), past[:, horizon - 1 :]])).fit()
    cycle = detrend(WALK, "hamilton", frequency)
    assert np.isnan(cycle[: horizon + lags - 1]).all()
    np.testing.assert_allclose(cycle[horizon + lags - 1 :], fit.resid, atol=1e-10)


def test_growth_is_demeaned_and_never_spans_a_gap():
    values = pd.Series([1.0, 2, 4, 10, 16], index=[1370, 1371, 1372, 1375, 1376])
    assert detrend(values, "growth", "annual").dropna().to_dict() == pytest.approx(
        {1371: -2, 1372: -1, 1376: 3}
    )


def test_demean_keeps_gaps():
    np.testing.assert_array_equal(detrend(np.array([1, np.nan, 3]), "demean", "annual"), [-1, np.nan, 1])


def test_annual_smoothing_cuts_the_same_frequencies():
    ten_years = np.array([2 * np.pi / 40])
    quarterly = squared_gain("hp", "quarterly")(ten_years)
    assert squared_gain("hp", "annual")(4 * ten_years) == pytest.approx(quarterly, rel=0.07)


@pytest.mark.parametrize("method", ["hp", "one_sided_hp", "growth"])
def test_squared_gain_is_what_the_filter_does_to_a_wave(method):
    omega = 2 * np.pi / 8
    cycle = detrend(np.sin(omega * np.arange(121)), method, "annual")[48:72]
    assert 2 * cycle.var() == pytest.approx(squared_gain(method, "annual")(np.array([omega]))[0], rel=1e-6)


def test_too_short_a_series_is_refused():
    with pytest.raises(UserError, match="needs 18 quarterly observations, and there are 12"):
        detrend(WALK[:12], "hamilton", "quarterly")

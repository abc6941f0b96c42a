import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.filters.hp_filter import hpfilter

from irandsge.data.settings import Sample
from irandsge.data.statistics.ratios import convert_persistence, estimate_ratio, least_squares_persistence
from irandsge.errors import UserError
from tests.data.helpers import series_of

SHOCKS = np.random.default_rng(2).normal(0, 0.01, 80_000)


def ratio(series, statistic="mean", kind="share", frequency="quarterly", **sample):
    return estimate_ratio(series, Sample(**sample), statistic, kind, frequency)


def test_means_cover_the_sample_and_name_it():
    series = series_of(1370, [9, 1, 4, None, 16, 9])
    assert ratio(series, start=1371, end=1374) == (7, "test, 1371-1372, 1374")
    assert ratio(series, "geometric_mean", start=1371, end=1374)[0] == pytest.approx(4)
    assert ratio(series, start="1370Q2", end="1372Q3")[0] == 1
    assert ratio(series, start=1390) is None


def test_a_stock_ratio_is_the_same_from_either_frequency():
    stock, quarterly_gdp = 200, 100
    annual = series_of(1370, [stock / (4 * quarterly_gdp)] * 3)
    quarterly = series_of("1370Q1", [stock / quarterly_gdp] * 12)
    for series in (annual, quarterly):
        assert ratio(series, kind="stock")[0] == 2
        assert ratio(series, kind="stock", frequency="annual")[0] == 0.5


def test_a_gross_rate_compounds():
    for series in (series_of(1370, [1.05**4] * 3), series_of("1370Q1", [1.05] * 12)):
        assert ratio(series, "geometric_mean", "gross_rate")[0] == pytest.approx(1.05)
        assert ratio(series, "geometric_mean", "gross_rate", "annual")[0] == pytest.approx(1.21550625)


def test_a_geometric_mean_of_a_negative_value_is_refused():
    with pytest.raises(UserError, match="is -1 in 1371"):
        ratio(series_of(1370, [1, -1]), "geometric_mean")


def test_persistence_agrees_with_statsmodels():
    logs = np.cumsum(SHOCKS[:100])
    expected = AutoReg(hpfilter(logs, 1600)[0], 1, trend="n").fit().params[0]
    assert ratio(series_of("1370Q1", np.exp(logs)), "persistence")[0] == pytest.approx(expected)


def test_too_short_a_series_has_no_persistence():
    assert ratio(series_of(1370, [1, 2, 3, 2, 1]), "persistence") is None


@pytest.mark.parametrize("rho", [0.5, 0.9])
def test_annual_means_are_more_persistent_than_rho_to_the_fourth(rho):
    fitted = least_squares_persistence(lfilter([1], [1, -rho], SHOCKS).reshape(-1, 4).mean(axis=1))
    assert fitted > rho**4 + 0.08
    assert convert_persistence(fitted, "annual", "quarterly", "demean", 1600) == pytest.approx(rho, abs=0.015)


@pytest.mark.parametrize("denominator", [[1, -0.5], [1, -0.9], [1, -1.5, 0.5]])
def test_a_filtered_persistence_converts_to_what_the_other_frequency_gives(denominator):
    quarters = lfilter([1], denominator, SHOCKS)
    quarterly = least_squares_persistence(hpfilter(quarters, 1600)[0])
    annual = least_squares_persistence(hpfilter(quarters.reshape(-1, 4).mean(axis=1), 6.25)[0])
    assert convert_persistence(annual, "annual", "quarterly", "hp", 1600) == pytest.approx(
        quarterly, abs=0.02
    )
    assert convert_persistence(quarterly, "quarterly", "annual", "hp", 1600) == pytest.approx(
        annual, abs=0.02
    )


@pytest.mark.parametrize("method", ["hp", "one_sided_hp", "linear", "hamilton", "growth"])
def test_conversion_goes_there_and_back(method):
    annual = convert_persistence(0.6, "quarterly", "annual", method, 1600)
    assert convert_persistence(annual, "annual", "quarterly", method, 1600) == pytest.approx(0.6)

import numpy as np
import pytest
from scipy.linalg import null_space, toeplitz
from scipy.signal import lfilter
from statsmodels.regression.linear_model import GLS
from statsmodels.tsa.interp.denton import dentonm

from irandsge.errors import UserError
from tests.data.helpers import build, codes, file_source

RANDOM = np.random.default_rng(5)
INDICATOR = 50 * np.exp(np.cumsum(RANDOM.normal(0.01, 0.04, 80)))
TRUTH = 10 + 3 * INDICATOR + lfilter([1], [1, -0.8], RANDOM.normal(0, 1, 80))
YEARS = TRUTH.reshape(-1, 4).sum(axis=1)
SUMS = np.kron(np.eye(20), np.ones(4))


def interpolated(root, method, indicator="guide", measure="flow", quarters=(), years=YEARS):
    sources = [file_source(root, "a", 1370, years)]
    if len(quarters):
        sources.insert(0, file_source(root, "q", "1385Q1", quarters))
    how = {"method": method, "indicator": indicator}
    entry = {"measure": measure, "splice": "level", "interpolate": how, "sources": sources}
    return build(root, entry, guide={"sources": [file_source(root, "g", "1370Q1", INDICATOR)]})


def test_denton_agrees_with_statsmodels(tmp_path):
    np.testing.assert_allclose(
        interpolated(tmp_path, "denton").quarterly, dentonm(INDICATOR, YEARS), rtol=1e-8
    )


def test_denton_without_an_indicator_is_the_smoothest_path_with_those_sums(tmp_path):
    path = interpolated(tmp_path, "denton", None).quarterly.to_numpy()
    np.testing.assert_allclose(SUMS @ path, YEARS)
    np.testing.assert_allclose(np.diff(path) @ np.diff(null_space(SUMS), axis=0), 0, atol=1e-9)


def test_chow_lin_agrees_with_generalised_least_squares(tmp_path):
    design = np.column_stack([np.ones(80), INDICATOR])
    covariances = [toeplitz(rho ** np.arange(80)) for rho in np.arange(0, 0.999, 0.002)]
    fits = [(GLS(YEARS, SUMS @ design, SUMS @ each @ SUMS.T).fit(), each) for each in covariances]
    fit, covariance = max(fits, key=lambda pair: pair[0].llf)
    expected = design @ fit.params + covariance @ SUMS.T @ np.linalg.solve(
        SUMS @ covariance @ SUMS.T, fit.resid
    )
    np.testing.assert_allclose(interpolated(tmp_path, "chow_lin").quarterly, expected, atol=0.005)


@pytest.mark.parametrize("method", ["denton", "chow_lin"])
@pytest.mark.parametrize(
    ("measure", "weights"), [("flow", [1] * 4), ("price", [0.25] * 4), ("stock", [0, 0, 0, 1])]
)
def test_quarters_add_up_by_the_measure(tmp_path, method, measure, weights):
    quarters = interpolated(tmp_path, method, measure=measure).quarterly.to_numpy()
    np.testing.assert_allclose(quarters.reshape(-1, 4) @ weights, YEARS)


def test_observed_quarters_stay_and_only_the_others_are_labelled(tmp_path):
    series = interpolated(tmp_path, "chow_lin", quarters=TRUTH[60:])
    assert list(series.quarterly.iloc[60:]) == list(TRUTH[60:])
    assert (
        series.describe()
        == "a.csv: x + g.csv: x + interpolated (Chow-Lin), 1370Q1-1384Q4; q.csv: x, 1385Q1-1389Q4"
    )
    assert "1370Q1-1384Q4 are interpolated" in series.notices[0]["text"]


def test_the_label_follows_into_derived_series(tmp_path):
    parent = {
        "measure": "flow",
        "interpolate": {"method": "denton"},
        "sources": [file_source(tmp_path, "a", 1370, YEARS)],
    }
    series = build(tmp_path, {"sources": [{"formula": "log(a)"}]}, a=parent)
    assert codes(series.notices) == ["interpolated"]
    assert "interpolated (Denton)" in series.describe()


def test_negative_quarters_from_positive_years_are_refused(tmp_path):
    with pytest.raises(UserError, match="negative quarters"):
        interpolated(tmp_path, "denton", None, years=[1, 1, 1000, 1])


def test_too_few_years_are_refused(tmp_path):
    with pytest.raises(UserError, match="needs 5 years in a row, with every quarter of 'guide'"):
        interpolated(tmp_path, "chow_lin", years=YEARS[:3])

"""Monthly signals and the pooled forecast, on SIMULATED series."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from irandsge.analyses.backtest import compute as backtest
from irandsge.analyses.backtest.densities import asked_of_the_model, model_part
from irandsge.analyses.backtest.reestimate import QuickPosterior, model_forecasts
from irandsge.analyses.backtest.signals import Signal, conditioned, random_walk_values, signal_of
from irandsge.analyses.backtest.vintages import Target, Vintage
from irandsge.analyses.forecast.compute import outlook
from irandsge.analyses.forecast.settings import OutlookSettings
from irandsge.data.days import real_date
from irandsge.data.periods import Period
from irandsge.data.series import Point, Series
from irandsge.data.settings import Filters, Sample
from irandsge.estimate.benchmarks.panel import Predictive
from irandsge.estimate.problem import Problem
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import data_rows, observed_columns, observed_model
from irandsge.study.observed_series import observed_series
from tests.study.test_backtest import FIRST, GROWTH, QUICK, backtested, model, output

SAMPLE = np.array([[0.6, 0.01], [0.3, 0.02]])
LINKS = {"y": Observable(series="gdp", variable="g", growth=True)}


def monthly(logs, seasons=(0, 0, 0, 0)):
    """A price whose adjusted months have these logs. Each season's last month is off its quarter's mean."""
    pattern = np.resize(np.outer(seasons, [-1, 0, 1]).ravel(), len(logs))
    months = {3 * FIRST + k: Point(float(np.exp(x)), ()) for k, x in enumerate(logs + pattern)}
    means = np.exp(logs).reshape(-1, 3).mean(axis=1)
    quarters = {FIRST + k: Point(x, (), x if any(seasons) else None) for k, x in enumerate(means)}
    changes = dict(enumerate(np.diff(np.log(means)), FIRST + 1))
    return Series("gdp", quarters=quarters, months=months, measure="price"), changes


@pytest.fixture
def fixed_posterior(monkeypatch):
    monkeypatch.setattr(backtest, "reestimate", lambda *_: QuickPosterior(SAMPLE, SAMPLE, 2, 100, SAMPLE))


@pytest.mark.parametrize("last", [1, 30])
def test_a_random_walks_values_are_those_of_least_squares_on_its_days(last):
    days = (0.1 + np.random.default_rng(0).standard_normal(90 * 20_000)).cumsum().reshape(-1, 90)
    y, z = np.diff(days.mean(axis=1)), (days[:, -last:].mean(axis=1) - days.mean(axis=1))[1:-1]
    design = np.column_stack([y[1:], y[:-1], np.ones(len(z))])
    (b, c, a), noise = np.linalg.lstsq(design, z)[:2]
    share = noise[0] / np.linalg.lstsq(design[:, 1:], y[1:])[1][0]
    assert random_walk_values((last > 1) / 3) == pytest.approx((b, c, share, a / 9), abs=0.015)


def test_a_signal_is_estimated_without_its_seasons_and_from_the_past_alone():
    logs, origin = np.random.default_rng(0).normal(0.01, 0.01, 3 * 60).cumsum(), FIRST + 41
    plain = signal_of(*monthly(logs, (1e-9, 0, 0, 0)), origin, 0, 0.0)
    seasonal = signal_of(*monthly(logs, (0.03, -0.04, 0, 0.01)), origin, 0, 0.0)
    assert list(seasonal) == pytest.approx(list(plain), abs=0.002)
    series, changes = monthly(logs + 0.2 * (np.arange(180) >= 3 * 42), (1e-9, 0, 0, 0))
    assert signal_of(series, changes, origin, 0, 0.0) == plain
    assert signal_of(series, changes, FIRST + 20, 0, 0.0) is None
    assert signal_of(replace(series, measure="stock"), changes, origin, 0, 0.0) is None


def test_the_last_day_of_the_quarter_is_the_signal_and_no_later_one():
    series, changes = monthly(0.01 * np.arange(30))
    first = real_date(Period.from_ordinal(3 * FIRST + 27, "monthly"), 1)
    series.days = {
        (first + timedelta(k)).toordinal(): Point(x, ()) for k, x in ((-9, 5.0), (-2, 1.4), (0, 9.0))
    }
    z = np.log(1.4 / series.quarters[FIRST + 8].value)
    # With steady growth of 0.03 a quarter, the last day is expected to be 0.015 above the average.
    assert signal_of(series, changes, FIRST + 8, 3, 0.03) == pytest.approx((3, z - 0.015, 7 / 15, 56 / 225))


def test_conditioning_agrees_with_keeping_the_simulations_that_give_the_signal():
    rng, scales = np.random.default_rng(0), np.repeat([1.0, 2.0], 200_000)
    covariance, means = np.array([[1, 0.6], [0.6, 2]]), np.outer(scales, [0.5, -1])
    draws = means + scales[:, None] * rng.multivariate_normal([0, 0], covariance, len(scales))
    kept = draws[np.abs(0.5 * draws[:, 0] + 0.4 * scales * rng.standard_normal(len(scales)) - 1.8) < 0.05]
    density = Predictive(means[::400], scales[::400, None, None] ** 2 * covariance)
    found = conditioned(density, [(0, Signal(0, 1.8, 0.5, 0.16))], rng)
    assert found.means.mean(axis=0) == pytest.approx(kept.mean(axis=0), abs=0.06)
    assert found.covariances.mean(axis=0) + np.cov(found.means.T) == pytest.approx(np.cov(kept.T), rel=0.08)


def test_the_models_covariance_of_next_quarter_with_the_year_has_its_closed_form(tmp_path):
    problem = Problem(model(tmp_path, "varobs g;"), GROWTH[:, None])
    year = Target("g", "growth", 4, tuple((k, 0) for k in range(1, 5)), 0.0, False, 0.0, 0.0)
    vintage = Vintage("64", problem.data, (year,), (Signal(0, 0.0, 1.0, 1.0),))
    (ahead,) = model_forecasts(problem, SAMPLE[:1], [asked_of_the_model(vintage)])
    expected = 1e-4 * np.array([1, np.mean(0.6 ** np.arange(4))])
    assert model_part(vintage, ahead).density.covariances[0, 0] == pytest.approx(expected)


def test_a_late_rise_in_the_quarter_raises_every_forecast_that_knows_the_months(tmp_path, fixed_posterior):
    logs = np.random.default_rng(0).normal(0.007, 0.007, 3 * 64).cumsum() + 0.06 * (np.arange(192) >= 188)
    settings = QUICK.model_copy(update={"first_origin": "1395Q3", "horizons": (1,)})
    result = backtested(tmp_path, LINKS, {"gdp": monthly(logs)[0]}, settings)
    informed, plain = result.tables.backtest_monthly.frame().iloc[0], result.forecasts.iloc[0]
    compared = result.tables.backtest_comparison.frame().query("information == 'monthly' and score == 'rmse'")
    for name in ("model", "ar", "bvar", "sv_var", "random_walk"):
        assert informed[name] > plain[name] + 0.015, name
        ratio = abs((informed[name] - plain.actual) / (plain.ar - plain.actual))
        assert compared.set_index("forecaster").against_ar[name] == pytest.approx(ratio)
    assert (informed.outlook, informed.no_change) == (informed.model, plain.no_change)


def published(folder, series, links=LINKS, **settings):
    columns = observed_columns(links, series, "quarterly", Filters())
    periods, *values = zip(*data_rows(columns, "quarterly"), strict=True)
    problem = Problem(observed_model(model(folder), columns), np.array(values, float).T, periods)
    observed = observed_series(columns, series, "quarterly")
    result = outlook(problem, SAMPLE, OutlookSettings(periods=4, **settings), observed)
    table = result.tables["outlook"].frame().set_index(["case", "variable", "measure", "horizon"])
    return result, table.drop(columns="period").sort_index()


@pytest.mark.parametrize("detrend", [None, "demean"])
def test_the_backtest_judges_the_pool_that_is_published(tmp_path, fixed_posterior, detrend):
    links = {"y": Observable(series="gdp", variable="g", growth=True, detrend=detrend)}
    series = output(GROWTH + 0.04 * (np.arange(64) > 57))
    settings = QUICK.model_copy(update={"first_origin": "1394Q4", "horizons": (4,)})
    ((_, judged),) = backtested(tmp_path, links, series, settings, pool=["obs_y"]).forecasts.iterrows()
    then = series["gdp"].within(Sample(end="1394Q4"))
    result, table = published(tmp_path, {"gdp": then}, links, pool=["y"])
    assert result.facts["pooled"] == ["obs_y"]
    assert judged.outlook == pytest.approx((judged.model + judged.sv_var) / 2)
    assert abs(judged.model - judged.sv_var) > 0.006
    growth, level = (
        table.loc["baseline", "obs_y", x, 4][["mean", "q05", "q95"]] for x in ("growth", "level")
    )
    # They differ by the benchmark's draws alone.
    assert np.log1p(growth.to_numpy() / 100) / 4 == pytest.approx(
        judged[["outlook", "outlook_low", "outlook_high"]].to_numpy(float), abs=0.0015
    )
    assert level.to_numpy() == pytest.approx(then.quarters[FIRST + 59].value * (1 + growth.to_numpy() / 100))


def test_a_case_keeps_the_models_difference_and_meets_its_own_condition(tmp_path):
    cases = {"push": {"shocks": {"e": [0.02]}}, "set": {"level": {"obs_y": [4.0]}}}
    _, table = published(tmp_path, output(), pool=["y"], cases=cases)
    means = np.log(table.xs(("obs_y", "level", 4), level=(1, 2, 3))["mean"])
    assert means["push"] - means["baseline"] == pytest.approx(
        0.02 * np.mean([(x ** np.arange(4)).sum() for x in SAMPLE[:, 0]])
    )
    assert table.loc["set", "obs_y", "level", 1].to_numpy() == pytest.approx(4.0)
    # Three quarters of the first period's growth on a year earlier are known.
    growth, level = (table.loc["baseline", "obs_y", x, 1]["q95"] for x in ("growth", "level"))
    assert level == pytest.approx(output()["gdp"].quarters[FIRST + 60].value * (1 + growth / 100))


def test_a_series_that_ends_in_an_annual_figure_is_left_to_the_model(tmp_path):
    series = output(gap=range(FIRST + 56, FIRST + 64))
    (result, table), (_, plain) = published(tmp_path, series, pool=["y", "z"]), published(tmp_path, series)
    assert [x["args"] for x in result.notices if x["code"] == "not_pooled"] == [{"observables": "y, z"}]
    assert table.equals(plain)

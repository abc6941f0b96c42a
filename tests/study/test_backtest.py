"""Backtests on SIMULATED series: nothing later than an origin may reach its forecasts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from irandsge.analyses.backtest import compute as backtest
from irandsge.analyses.backtest.compute import backtest_series
from irandsge.analyses.backtest.reestimate import model_forecasts, reestimate
from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import Target, Vintage, series_vintages, vintages_of
from irandsge.api.posterior import Backtest
from irandsge.data.series import Point, Series
from irandsge.data.settings import Filters, Sample
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.panel import Column
from irandsge.estimate.problem import Problem, problem_of
from irandsge.modfile.load import load_model
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import observed_columns

FIRST, GAP = 4 * 1380, range(4 * 1392, 4 * 1394)
GROWTH = 0.02 + signal.lfilter([1], [1, -0.6], np.random.default_rng(0).normal(0, 0.01, 64))
QUICK = BacktestSettings(first_origin="1394Q3", starts=1, tuning=0, draws=200, posterior_sample=10)
MODEL = """var g; varexo e; parameters rho mu; rho = 0.5; mu = 0.02;
model; g = mu + rho * (g(-1) - mu) + e; end; steady_state_model; g = mu; end;
shocks; var e; stderr 0.01; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.01, 0.02; end;
"""


def output(growth=GROWTH, gap=()):
    logs = np.cumsum(growth)
    quarters = {FIRST + k: Point(float(np.exp(x)), ("simulated",)) for k, x in enumerate(logs)}
    years = {
        1380 + k: Point(float(np.exp(x)), ("simulated",)) for k, x in enumerate(logs.reshape(-1, 4).mean(1))
    }
    return {"gdp": Series("gdp", years, {k: x for k, x in quarters.items() if k not in gap})}


def model(folder, more=""):
    (folder / "g.mod").write_text(MODEL + more)
    return load_model(folder / "g.mod", for_estimation=True)


def cut(series):
    return lambda name, end: series[name].within(Sample(end=end))


def vintages(series, first, **keys):
    columns = observed_columns(
        {"y": Observable(series="gdp", variable="g", **keys)}, series, "quarterly", Filters()
    )
    settings = BacktestSettings(first_origin=first)
    return series_vintages(columns, series, cut(series), "quarterly", Filters(), settings)[1]


def backtested(folder, observables, series, *more, **keys):
    result = backtest_series(lambda _: model(folder), observables, series, cut(series), *more, **keys)
    return Backtest(result.facts, result.tables)


@pytest.mark.parametrize(
    "keys", [{"growth": True}, *({"detrend": x} for x in ("growth", "demean", "hp", "linear", "hamilton"))]
)
def test_a_vintage_knows_nothing_of_later_figures_or_of_a_year_that_has_not_ended(keys):
    changed = GROWTH + 0.3 * (FIRST + np.arange(64) > 4 * 1393 + 1)
    one, other = (vintages(output(each, GAP), "1393Q2", **keys) for each in (GROWTH, changed))
    np.testing.assert_array_equal(one[0].data, other[0].data)
    assert np.isfinite(one[0].data[:, 1]).sum() == 1
    assert not np.array_equal(one[2].data, other[2].data, equal_nan=True)
    changed = GROWTH + 0.3 * (FIRST + np.arange(64) > 4 * 1389 + 1)
    one, other = (vintages(output(each), "1389Q2", **keys)[0].targets for each in (GROWTH, changed))
    assert len(one) == 2
    assert [replace(x, actual=0) for x in one] == [replace(x, actual=0) for x in other]


def test_growth_is_averaged_over_the_horizon_with_the_mean_of_the_time_put_back():
    quarter, year = vintages(output(), "1389Q4", detrend="growth")[0].targets
    assert (quarter.actual, quarter.no_change) == pytest.approx((GROWTH[40], GROWTH[39]))
    assert (year.actual, year.no_change) == pytest.approx((GROWTH[40:44].mean(), GROWTH[36:40].mean()))
    assert year.offset == pytest.approx(GROWTH[1:40].mean())


def test_a_year_without_quarters_is_forecast_as_a_year():
    (year,) = vintages(output(gap=GAP), "1391Q4", detrend="growth")[0].targets
    logs = np.cumsum(GROWTH)
    assert (year.series, year.cells) == ("gdp_annual", ((4, 1),))
    assert (year.actual, year.offset) == pytest.approx(
        (logs[48:52].mean() - logs[44:48].mean(), 4 * GROWTH[1:48].mean())
    )


def test_a_level_gets_the_trend_of_the_time_put_back():
    _, year = vintages(output(), "1389Q4", detrend="linear")[0].targets
    logs = np.cumsum(GROWTH)
    assert year.offset == pytest.approx(np.polyval(np.polyfit(np.arange(40), logs[:40], 1), 43))
    assert (year.measure, year.actual) == ("level", pytest.approx(np.exp(logs[43])))


def test_prefilter_is_redone_at_each_origin(tmp_path):
    (tmp_path / "g.csv").write_text("g\n" + "\n".join(map(str, GROWTH)))
    problem = problem_of(model(tmp_path, "varobs g; estimation(datafile='g.csv', prefilter=1);"))
    first = vintages_of(problem, BacktestSettings(first_origin=40))[0]
    assert first.data[:, 0] == pytest.approx(GROWTH[:40] - GROWTH[:40].mean(), abs=1e-10)
    assert (first.targets[0].offset, first.targets[0].actual) == pytest.approx(
        (GROWTH[:40].mean(), GROWTH[40])
    )
    with pytest.raises(UserError, match="1395Q4, is not a period"):
        vintages_of(problem, BacktestSettings(first_origin="1395Q4"))


def test_the_models_forecast_of_an_average_has_its_closed_form(tmp_path):
    problem = Problem(model(tmp_path, "varobs g;"), GROWTH[:, None])
    year = Target("g", "rate", 4, tuple((k, 0) for k in range(1, 5)), 0.0, False, 0.0, 0.0)
    (ahead,) = model_forecasts(problem, np.array([[0.6, 0.01]]), [Vintage("64", problem.data, (year,))])
    mean, sd = ahead.fan(())[0, 0, -1], ahead.sds[0, 0, -1]
    assert mean == pytest.approx(0.02 + (GROWTH[-1] - 0.02) * np.mean(0.6 ** np.arange(1, 5)))
    assert sd == pytest.approx(0.01 / 4 * np.linalg.norm(np.cumsum(0.6 ** np.arange(4))))


def test_forecasts_ignore_later_figures_and_a_stopped_backtest_goes_on(tmp_path, monkeypatch):
    observables, store = (
        {"y": Observable(series="gdp", variable="g", growth=True)},
        backtest.Store(tmp_path / "s"),
    )
    result = backtested(tmp_path, observables, output(), QUICK, store=store)
    assert [each["origin"] for each in result.facts["estimations"]] == ["1394Q3", "1395Q3"]
    rows = result.forecasts
    assert list(rows)[:8] == ["series", "origin", "horizon", "actual", "model", "ar", "bvar", "no_change"]
    first = rows[rows.horizon == 1]
    assert result.summary.loc[("gdp", 1, "model"), "rmse"] == pytest.approx(
        np.sqrt(np.mean((first.model - first.actual) ** 2))
    )
    assert (
        result.summary.loc[("gdp", 1, "ar"), "coverage"]
        == 100 * first.actual.between(first.ar_low, first.ar_high).mean()
    )

    changed = backtested(tmp_path, observables, output(GROWTH + 0.05 * (np.arange(64) > 59)), QUICK)
    same = changed.forecasts.drop(columns="actual").eq(rows.drop(columns="actual")).all(axis=1)
    assert list(same) == list(rows.origin <= "1394Q4")

    monkeypatch.setattr(backtest, "reestimate", None)
    assert backtested(tmp_path, observables, output(), QUICK, store=store).forecasts.equals(rows)


def test_an_updated_backtest_is_labelled_and_forecasts_as_a_fresh_one_does(tmp_path):
    observables = {"y": Observable(series="gdp", variable="g", growth=True)}
    longer = QUICK.model_copy(update={"tuning": 4000, "draws": 3000, "posterior_sample": 100})
    fresh, updated = (
        backtested(tmp_path, observables, output(), longer.model_copy(update={"update": update}))
        for update in (False, True)
    )
    assert [each["updated"] for each in updated.facts["estimations"]] == [False, True]
    assert "backtest_updated" in {each["code"] for each in updated.notices}
    assert "backtest_updated" not in {each["code"] for each in fresh.notices}
    widths = fresh.forecasts.model_high - fresh.forecasts.model_low
    assert ((updated.forecasts.model - fresh.forecasts.model).abs() < 0.02 * widths).all()


def test_a_backtest_samples_again_when_the_new_year_is_a_surprise(tmp_path):
    observables = {"y": Observable(series="gdp", variable="g", growth=True)}
    stormy = output(GROWTH + 0.1 * (np.arange(64) == 60))
    result = backtested(tmp_path, observables, stormy, QUICK.model_copy(update={"update": True}))
    assert [each["updated"] for each in result.facts["estimations"]] == [False, False]


@pytest.mark.parametrize("degree", [0, 1])
def test_a_mean_or_trend_that_was_taken_from_the_data_file_is_taken_anew(degree, tmp_path):
    def detrended(values):
        rows = np.arange(len(values))
        return values - np.polyval(np.polyfit(rows, values, degree), rows)

    for later in (0, 0.3):
        prepared = detrended(GROWTH + later * (np.arange(64) >= 40))
        problem = Problem(model(tmp_path, "varobs g;"), prepared.round(7)[:, None])
        first = vintages_of(problem, BacktestSettings(first_origin=40))[0]
        assert first.data[:, 0] == pytest.approx(detrended(GROWTH[:40]), abs=2e-7)
        line = np.polyfit(np.arange(40), prepared[:40], degree)
        assert first.targets[0].offset == pytest.approx(np.polyval(line, 40), abs=2e-7)


def test_a_chain_goes_on_until_it_has_enough_effective_draws(tmp_path):
    problem = Problem(model(tmp_path, "varobs g;"), GROWTH[:, None])
    found = reestimate(problem, [], None, QUICK.model_copy(update={"draws": 100}), np.random.default_rng(0))
    assert found.draws > 100
    assert found.least_ess >= 100


def test_an_update_does_not_stay_on_a_peak_that_the_new_data_reject(tmp_path):
    """The square of mu fits both signs. The sign of x then changes, and moves every weight alike."""
    (tmp_path / "m.mod").write_text(
        """var y x; varexo e u; parameters mu; mu = 1; model; y = mu^2 + e; x = 0.25*mu + u; end;
        steady_state_model; y = mu^2; x = 0.25*mu; end; shocks; var e = 1; var u = 1; end;
        estimated_params; mu, normal_pdf, 0, 2; end; varobs y x;"""
    )
    rng, settings = np.random.default_rng(0), BacktestSettings(tuning=0, draws=2000, update=True)
    data = np.array([4, 0.5]) + rng.standard_normal((60, 2))
    problem = Problem(load_model(tmp_path / "m.mod", for_estimation=True), data)
    old = reestimate(problem, [], None, settings, rng)
    same = reestimate(problem, list(old.peaks), old.rows, settings, rng)
    new = reestimate(problem.with_data(data * [1, -1]), list(old.peaks), old.rows, settings, rng)
    assert (same.updated, new.updated) == (True, False)
    assert (old.sample.mean(), new.sample.mean()) == pytest.approx((2, -2), abs=0.1)


def test_densities_are_scored_in_logs_and_compared_on_each_window(tmp_path):
    observables = {"y": Observable(series="gdp", variable="g", detrend="linear")}
    result = backtested(
        tmp_path, observables, output(), QUICK.model_copy(update={"windows": ("1395q2", "1300")})
    )
    (unused,) = (each["text"] for each in result.notices if each["code"] == "backtest_window_unused")
    assert unused.endswith(": 1300.")
    rows = result.forecasts.query("horizon == 1")
    scores = result.tables.backtest_scores.frame().query("horizon == 1")
    compared = result.tables.backtest_comparison.frame().query("horizon == 1 and subject == 'model'")
    compared = compared.set_index(["first_origin", "score", "forecaster"]).value
    for name in ("model", "ar", "sv_var", "random_walk"):
        own, late = scores[scores.forecaster == name], rows[rows.origin >= "1395Q2"]
        if name != "sv_var":
            # These densities are all but normal.
            sds = np.log(rows[f"{name}_high"] / rows[f"{name}_low"]) / 3.29
            normal = stats.norm.logpdf(np.log(rows.actual / rows[name]), scale=sds)
            assert own.log_score.to_numpy() == pytest.approx(normal, abs=0.1)
        assert compared["1394Q3", "crps", name] == pytest.approx(own.crps.mean())
        assert result.summary.loc[("gdp", 1, name), "log_score"] == pytest.approx(own.log_score.mean())
        assert compared["1395Q2", "rmse", name] == pytest.approx(
            ((late[name] - late.actual) ** 2).mean() ** 0.5
        )


def test_estimations_may_be_further_apart_before_the_last_window():
    settings = BacktestSettings(windows=("1390Q2", "1393Q2"), early_years=2)
    blocks = backtest._blocks(vintages(output(), "1388Q4", growth=True), (Column("y"),), 4, settings)
    assert [x[0].origin for x in blocks] == ["1388Q4", "1390Q4", "1392Q4", "1393Q2", "1394Q2", "1395Q2"]


def test_balanced_observables_keep_the_quarters_that_they_share_at_every_origin():
    series = output() | {"other": output(gap=GAP)["gdp"].within(Sample(start="1382"))}
    links = {x: Observable(series=x, variable="g", growth=True, balanced=True) for x in series}
    columns = observed_columns(links, series, "quarterly", Filters())
    shared = [x for x in range(4 * 1382 + 1, FIRST + 64) if not GAP.start <= x <= GAP.stop]
    assert [sorted(each.values) for each in columns] == [shared, shared]
    last = series_vintages(columns, series, cut(series), "quarterly", Filters(), QUICK)[1][-1]
    assert np.isfinite(last.data).sum(axis=0).tolist() == [len(shared) - 1] * 2
    series["other"] = Series("other", series["other"].years)
    assert [len(x.values) for x in observed_columns(links, series, "quarterly", Filters())] == [63, 13]

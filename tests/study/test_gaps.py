"""Changes across gaps, against the joint normal distribution of a series' levels written out in full."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import series_vintages
from irandsge.analyses.forecast.compute import by_series, outlook
from irandsge.analyses.forecast.settings import OutlookSettings
from irandsge.data.periods import period_label
from irandsge.data.prepare import write_series
from irandsge.data.series import Point, Series, read_saved_series
from irandsge.data.settings import DataSettings, Filters, Sample
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.benchmarks.panel import Panel
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.modfile.write import write_model
from irandsge.study.estimation_sample import sample_from_series
from irandsge.study.model_yaml import Observable
from irandsge.study.observables import observed_columns

MODEL = """
var g x; varexo e; parameters rho mu; rho = 0.7; mu = 0.04;
model(linear); g - mu = rho * (g(-1) - mu) + e; x = g; end;
shocks; var e; stderr 0.02; end;
estimated_params; rho, uniform_pdf, , , 0, 1; end;
"""
FIRST, LENGTH, AHEAD, RHO, MU, SD = 4 * 1380, 80, 6, 0.7, 0.04, 0.02
# SIMULATED logarithms.
LOGS = 3 + np.random.default_rng(0).normal(0.05, 0.02, LENGTH).cumsum()
ALL = range(LENGTH)
# The quarters and the years that have a figure, counted from the first.
PATTERNS = {
    "one quarter": ({*ALL} - {78}, []),
    "two alike and a long one": ({*ALL} - {5, 70, *range(20, 61)}, []),
    "after the first figure": ({*ALL} - {1, 2}, []),
    "every other quarter": (ALL[1::2], []),
    "years": ([], {*range(20)} - {4, 17, 18}),
    "years, then quarters": (ALL[40:], range(20)),
    "years, then a fourth quarter": (ALL[43:], range(20)),
    "years, nothing, quarters": (ALL[49:], range(10)),
    "one year, then quarters": (ALL[4:], range(20)),
    "quarters to mid-year, then years": (ALL[:70], range(20)),
    "years between quarters": ({*ALL} - {*range(59, 72)}, range(20)),
}


def estimate(folder, series, frequency="quarterly", **link):
    (folder / "m.mod").write_text(MODEL)
    model = load_model(folder / "m.mod", for_estimation=True)
    observables = {"p": Observable(series="p", variable="g", **link)}
    sample = sample_from_series(model, observables, {"p": series}, frequency, Filters())
    (folder / "written.mod").write_text(write_model(sample.model))
    return Problem(
        load_model(folder / "written.mod", for_estimation=True), sample.values, sample.periods
    ), sample


def made(quarters, years, measure="price"):
    """The series, and the weights on the levels of each figure that says something new, in order of time."""
    each = np.eye(LENGTH + AHEAD)
    of_year = {
        y: each[4 * y + 3] if measure == "stock" else each[4 * y : 4 * y + 4].mean(axis=0) for y in years
    }
    total = 4 if measure == "flow" else 1
    series = Series(
        "p",
        {1380 + y: Point(total * np.exp(x[:LENGTH] @ LOGS), ("simulated",)) for y, x in of_year.items()},
        {FIRST + t: Point(np.exp(LOGS[t]), ("simulated",)) for t in quarters},
        measure=measure,
    )
    rows = {t: each[t] for t in quarters}
    rows |= {4 * y + 3: x for y, x in of_year.items() if y not in {t // 4 for t in quarters}}
    return series, np.array([rows[t] for t in sorted(rows)])


def moments(rho=RHO, length=LENGTH + AHEAD):
    """Of levels whose changes are an AR(1), given the level before the first."""
    climb = np.tril(np.ones((length, length)))
    return MU * np.arange(length), climb @ linalg.toeplitz(rho ** np.arange(length)) @ climb.T * SD**2 / (
        1 - rho**2
    )


def column(result, table, measure, key):
    rows = result.tables[table].groups("variable", "measure")["obs_p", measure]
    return np.array([float(row[key] or "nan") for row in rows])


def ahead(problem, sample, theta=(RHO,), **settings):
    return outlook(problem, np.array([theta]), OutlookSettings(periods=AHEAD, **settings), sample.series)


@pytest.mark.parametrize("measure", ["price", "flow", "stock"])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_likelihood_and_forecast_are_those_of_all_the_figures(tmp_path, pattern, measure):
    series, weights = made(*PATTERNS[pattern], measure)
    problem, sample = estimate(tmp_path, series, growth=True, annual="end" if measure == "stock" else "mean")
    changes, figures = np.diff(weights, axis=0), weights[:, :LENGTH] @ LOGS
    assert np.isfinite(sample.values).sum(axis=1).max() == 1
    for rho in (0.2, RHO):
        centre, covariance = moments(rho)
        exact = stats.multivariate_normal.logpdf(
            np.diff(figures), changes @ centre, changes @ covariance @ changes.T
        )
        assert problem.log_likelihood(np.array([rho])) == pytest.approx(exact, abs=1e-7)

    since = np.eye(LENGTH + AHEAD) - weights[-1]
    cross = since @ covariance @ changes.T
    gain = cross @ np.linalg.inv(changes @ covariance @ changes.T)
    mean = figures[-1] + since @ centre + gain @ (np.diff(figures) - changes @ centre)
    doubt = since @ covariance @ since.T - gain @ cross.T
    result, level = ahead(problem, sample), np.eye(LENGTH + AHEAD)
    assert result.facts["origin"] == "1399Q4"
    for name, rows, shown in [
        ("level", level, np.exp),
        ("growth", level - np.roll(level, -4, axis=1), lambda x: 100 * np.expm1(x)),
    ]:
        high = rows @ mean + stats.norm.ppf(0.95) * np.sqrt(np.abs((rows @ doubt @ rows.T).diagonal()))
        assert_allclose(column(result, "outlook", name, "q95"), shown(high[LENGTH:]), rtol=1e-6)
        assert_allclose(
            column(result, "outlook_past", name, "smoothed"), shown(rows @ mean)[64:80], rtol=1e-6
        )


@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_default_filter_and_the_benchmarks_see_the_same_changes(tmp_path, pattern):
    """Here the model's g is the level itself, so both sides are differenced."""
    series, weights = made(*PATTERNS[pattern])
    problem, sample = estimate(tmp_path, series)
    changes, times = np.diff(weights[:, :LENGTH], axis=0), np.arange(LENGTH)
    drift = (changes @ LOGS).sum() / (changes @ times).sum()
    covariance = changes @ linalg.toeplitz(RHO**times) @ changes.T * SD**2 / (1 - RHO**2)
    exact = stats.multivariate_normal.logpdf(changes @ (LOGS - drift * times), cov=covariance)
    assert problem.log_likelihood(np.array([RHO])) == pytest.approx(exact, abs=1e-7)
    assert sample.series[0].mean == pytest.approx(drift)

    growth = np.diff(LOGS, prepend=0) - drift
    for figures, (_, own) in zip(sample.values.T, sample.columns, strict=True):
        sums = np.convolve(growth, own)[LENGTH - len(figures) : LENGTH]
        assert_allclose(figures[np.isfinite(figures)], sums[np.isfinite(figures)], atol=1e-12)


@pytest.mark.parametrize("pattern", ["two alike and a long one", "years", "years between quarters"])
def test_each_origin_of_a_backtest_sees_the_gaps_before_it(tmp_path, pattern):
    series, link = {"p": made(*PATTERNS[pattern])[0]}, Observable(series="p", variable="g", growth=True)
    _, sample = estimate(tmp_path, series["p"], growth=True)
    columns = observed_columns({"p": link}, series, "quarterly", Filters())
    _, vintages = series_vintages(
        columns,
        series,
        lambda x, end: series[x].within(Sample(end=end)),
        "quarterly",
        Filters(),
        BacktestSettings(),
    )
    for vintage in vintages:
        assert_allclose(vintage.data, sample.values[: len(vintage.data)], rtol=0, atol=1e-9)
    forecast = {place for each in vintages for target in each.targets for _, place in target.cells}
    assert forecast and not any(columns[place].across for place in forecast)


def test_a_long_gap_is_recognised_from_the_equations_alone(tmp_path):
    problem, sample = estimate(tmp_path, made(*PATTERNS["two alike and a long one"])[0], growth=True)
    assert columns_of(problem) == tuple(("obs_p", each.weights) for each in sample.columns)


def test_a_yearly_benchmark_sees_a_gap_as_a_sum_of_years(tmp_path):
    _, sample = estimate(tmp_path, made(*PATTERNS["years"])[0], growth=True)
    panel = Panel(sample.values, sample.columns)
    assert [each.weights for each in panel.on_rows(panel.yearly_rows()).columns] == [(1,), (1, 1), (1, 1, 1)]


def test_an_annual_model_sees_across_missing_years(tmp_path):
    years = sorted({*range(20)} - {3, 16, 17, 18})
    series = Series("p", {1380 + y: Point(np.exp(LOGS[y]), ("simulated",)) for y in years}, measure="flow")
    problem, sample = estimate(tmp_path, series, "annual", growth=True)
    changes, (centre, covariance) = np.diff(np.eye(20)[years], axis=0), moments(length=20)
    exact = stats.multivariate_normal.logpdf(
        changes @ LOGS[:20], changes @ centre, changes @ covariance @ changes.T
    )
    assert problem.log_likelihood(np.array([RHO])) == pytest.approx(exact)
    result = ahead(problem, sample)
    levels = np.append(np.exp(LOGS[19]), column(result, "outlook", "level", "q50"))
    assert_allclose(column(result, "outlook", "growth", "q50"), 100 * (levels[1:] / levels[:-1] - 1))


def test_a_gap_of_sixty_years_can_be_written_and_read(tmp_path):
    quarters = {t: Point(np.exp(MU * t / 10), ("simulated",)) for t in (*range(20), 260)}
    series = Series("p", quarters={4 * 1338 + t: point for t, point in quarters.items()})
    problem, sample = estimate(tmp_path, series, growth=True)
    assert (problem.observables, len(sample.columns[1].weights)) == (("obs_p", "obs_p_gap1"), 241)


@pytest.mark.parametrize("pattern", [(ALL, []), ([], range(20)), (ALL[:40], range(20))])
def test_a_series_without_a_gap_has_no_column_for_one(tmp_path, pattern):
    _, sample = estimate(tmp_path, made(*pattern)[0])
    assert not any(each["across_gap"] for each in sample.used)


def test_a_change_across_a_gap_has_the_errors_of_the_changes_in_it(tmp_path):
    series, weights = made({*ALL} - {30, 31, 32, 78}, [])
    problem, sample = estimate(tmp_path, series, growth=True, measurement_error=0.01)
    changes, (centre, covariance) = np.diff(weights, axis=0), moments()
    covariance += 0.01**2 * np.minimum(*np.indices(covariance.shape))
    exact = stats.multivariate_normal.logpdf(
        changes[:, :LENGTH] @ LOGS, changes @ centre, changes @ covariance @ changes.T
    )
    assert problem.log_likelihood(np.array([RHO])) == pytest.approx(exact)

    result = ahead(problem, sample)
    past = column(result, "outlook_past", "level", "smoothed")
    assert_allclose(np.delete(past, -2), np.exp(np.delete(LOGS[-16:], -2)))
    for key in ("q05", "q50"):
        level, growth = (column(result, "outlook", each, key)[[0, 1, 3]] for each in ("level", "growth"))
        assert_allclose(growth, 100 * (level / np.exp(LOGS[[-4, -3, -1]]) - 1))

    prior = {"family": "inv_gamma", "mean": 0.01, "sd": 0.02}
    problem, _ = estimate(tmp_path, series, growth=True, measurement_error_prior=prior)
    assert problem.names == ("rho", "stderr obs_p")
    assert problem.model.shock_values["stderr obs_p_gap1"] ** 2 == pytest.approx(4 * (0.01**2 + 0.02**2))


@pytest.mark.parametrize("formula", ["log(cpi / previous(cpi))", "log(cpi) - log(previous(cpi))"])
@pytest.mark.parametrize("pattern", ["one quarter", "years"])
def test_a_formula_for_a_log_change_is_seen_across_a_gap_too(tmp_path, formula, pattern):
    prices = made(*PATTERNS[pattern])[0]
    at = "quarterly" if prices.quarters else "annual"
    lines = [f"{period_label(k, at)},{float(x.value)!r}" for k, x in sorted(prices.points(at).items())]
    (tmp_path / "cpi.csv").write_text("\n".join(["period,CPI", *lines]))
    entries = {"cpi": {"sources": [{"file": "cpi.csv"}]}, "p": {"sources": [{"formula": formula}]}}
    settings = DataSettings(series=entries)
    for name in entries:
        write_series(name, settings, tmp_path, tmp_path, tmp_path)
    series = read_saved_series(tmp_path, "p")
    _, as_a_rate = estimate(tmp_path, series, log=False, annual="growth", detrend="demean")
    _, as_growth = estimate(tmp_path, prices, growth=True, detrend="demean")
    assert_allclose(as_a_rate.values, as_growth.values, atol=1e-9)
    assert as_a_rate.columns == as_growth.columns


@pytest.mark.parametrize("with_other", [True, False])
def test_a_level_that_rose_by_half_across_a_gap_has_grown_by_half(tmp_path, with_other):
    (tmp_path / "m.mod").write_text(
        "var p dp dz; varexo e u; parameters rho; rho = 0.9;"
        "model(linear); p = rho * p(-1) + e; dp = p - p(-1); dz = u - 0.5 * u(-1); end;"
        "shocks; var e; stderr 0.05; var u; stderr 0.03; end;"
        "estimated_params; rho, beta_pdf, 0.9, 0.03; end;"
    )
    flat = {4 * 1397 + t: Point(100.0, ("made up",)) for t in range(32)}
    jumps = {t: x for t, x in flat.items() if t < 4 * 1404 + 2} | {max(flat): Point(150.0, ("made up",))}
    series = {"p": Series("p", quarters=jumps), "z": Series("z", quarters=flat)}
    links = {x: Observable(series=x, variable=f"d{x}", growth=True) for x in "pz"[: 1 + with_other]}
    model = load_model(tmp_path / "m.mod", for_estimation=True)
    sample = sample_from_series(model, links, series, "quarterly", Filters())
    result = ahead(Problem(sample.model, sample.values, sample.periods), sample, (0.9,))
    _, _, period, level, _, _, growth, *_ = next(iter(by_series({"it": result}).cells()))
    assert (period, growth) == ("1405Q1", pytest.approx(level - 100))
    assert level == pytest.approx(100 * 1.5**0.9, rel=0.02)


@pytest.mark.parametrize(
    "link",
    [
        {"growth": True, "detrend": "demean"},
        {},
        {"annual": "sum"},
        {"detrend": "demean"},
        {"detrend": "hp"},
        {"detrend": "demean", "log": False},
        {"detrend": "demean", "log": False, "annual": "sum"},
        {"log": False, "annual": "sum"},
    ],
)
def test_the_quarters_of_an_annual_flow_are_a_quarters_amount(tmp_path, link):
    years = {1390 + y: Point(400.0, ("made up",)) for y in range(15)}
    problem, sample = estimate(tmp_path, Series("p", years, measure="flow"), **link)
    result = ahead(problem, sample)
    assert_allclose(column(result, "outlook", "level", "q50"), 100)
    assert_allclose(column(result, "outlook_past", "level", "smoothed"), 100)
    shocks = ahead(problem, sample, cases={"same": {"level": {"obs_p": 100}}}).tables["outlook_shocks"]
    assert_allclose([float(row["value"]) for row in shocks.rows], 0, atol=1e-9)


@pytest.mark.parametrize(
    ("measure", "frequency"), [("stock", "quarterly"), ("price", "quarterly"), ("flow", "annual")]
)
def test_stocks_prices_and_whole_years_keep_their_size(tmp_path, measure, frequency):
    years = {1390 + y: Point(400.0, ("made up",)) for y in range(15)}
    result = ahead(*estimate(tmp_path, Series("p", years, measure=measure), frequency))
    assert_allclose(column(result, "outlook", "level", "q50"), 400)


def test_a_flow_that_is_not_in_logs_adds_up_to_its_years(tmp_path):
    series, _ = made(ALL[:40], range(20), "flow")
    _, sample = estimate(tmp_path, series, log=False, detrend="demean")
    assert sample.columns[1].weights == (1, 1, 1, 1)


def test_a_forecast_per_head_is_marked(tmp_path):
    series = replace(made(ALL, [])[0], per_head=True)
    problem, sample = estimate(tmp_path, series)
    row = by_series({"it": ahead(problem, sample)}).frame().iloc[0]
    assert (row["per_head"], sample.used[0]["per_head"]) == (1, True)


@pytest.mark.parametrize("pattern", [(ALL, []), PATTERNS["two alike and a long one"]])
def test_a_change_of_unit_is_not_estimated_on(tmp_path, pattern):
    series = made(*pattern)[0]
    series.quarters |= {t: x.times(0.001) for t, x in series.quarters.items() if t > FIRST + 60}
    with pytest.raises(UserError, match=r"multiplied by 0\.00\d+ in 1395Q2"):
        estimate(tmp_path, series)


def test_a_thousandfold_rise_over_a_long_gap_is_no_change_of_unit(tmp_path):
    quarters = {FIRST + t: Point(1.1**t, ("made up",)) for t in (*range(16), 95)}
    assert estimate(tmp_path, Series("p", quarters=quarters))[0].observables == ("obs_p", "obs_p_gap1")

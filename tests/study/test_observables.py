import numpy as np
import pytest

from irandsge.data.series import Point, Series
from irandsge.data.settings import Filters
from irandsge.errors import UserError
from irandsge.estimate.benchmarks.aggregates import columns_of
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from irandsge.study.estimation_sample import sample_from_series
from irandsge.study.measurement import counterpart, with_measurements
from irandsge.study.model_yaml import Link, Observable, PriorEntry
from irandsge.study.observables import data_rows, observed_columns, observed_model
from tests.study.fixtures import autoregression, simulated_series

X = Observable(series="x", variable="x")
LOG_X = 0.1 * 0.8 ** np.arange(12)


def annual_means(quarters):
    return quarters.reshape(-1, 4).mean(axis=1)


@pytest.mark.parametrize(
    ("annual", "differenced", "expected"),
    [
        ("mean", False, annual_means(LOG_X)),
        ("sum", False, 4 * annual_means(LOG_X)),
        ("mean", True, np.diff(annual_means(LOG_X), prepend=0)),
        # x is a growth rate here: the change in the annual mean of the level it cumulates to.
        ("growth", False, np.diff(annual_means(np.cumsum(LOG_X)), prepend=0)),
    ],
)
def test_a_fourth_quarter_holds_the_annual_figure(tmp_path, annual, differenced, expected):
    model = autoregression(tmp_path)
    expression = counterpart(Link(series="x", variable="x", annual=annual), model, True, differenced)
    solution = solve_model(with_measurements(model, {"seen": ("Seen", expression)}))
    row = solution.variables.index("seen")
    assert solution.steady_state[row] == 0
    assert impulse_responses(solution, 12)[0, row, 3::4] == pytest.approx(expected)


def test_a_series_is_annual_only_until_its_quarters_begin():
    series = simulated_series(years=range(1370, 1390), quarters=range(4 * 1380, 4 * 1390))
    quarterly, annual = observed_columns({"x": X}, {"x": series}, "quarterly", Filters(estimation="demean"))
    assert (quarterly.name, annual.name) == ("obs_x", "obs_x_annual")
    assert list(annual.values) == [4 * year + 3 for year in range(1370, 1380)]
    rows = list(data_rows([quarterly, annual], "quarterly"))
    assert (rows[0][0], rows[-1][0]) == ("1370Q4", "1389Q4")
    assert rows[1] == ["1371Q1", None, None]


def test_observables_without_data_and_stand_ins_are_left_out():
    series = {"x": simulated_series(years=range(1370, 1390)), "none": simulated_series("none")}
    observables = {
        "x": X,
        "absent": Observable(series="none", variable="z"),
        "unneeded": Observable(series="x", variable="z", unless="x"),
        "needed": Observable(series="x", variable="z", unless="absent"),
    }
    assert [each.observable for each in observed_columns(observables, series, "annual", Filters())] == [
        "x",
        "needed",
    ]
    with pytest.raises(UserError, match="no observable has 8 years"):
        observed_columns({"absent": observables["absent"]}, series, "annual", Filters())


def test_measurement_errors_are_set_and_estimated(tmp_path):
    prior = PriorEntry(family="inv_gamma", mean=0.02, sd=0.1)
    link = Observable(series="x", variable="x", measurement_error=0.03, measurement_error_prior=prior)
    columns = observed_columns(
        {"x": link}, {"x": simulated_series(years=range(1370, 1390))}, "annual", Filters()
    )
    model = observed_model(autoregression(tmp_path), columns)
    assert model.observables == ("obs_x",)
    assert model.shock_values["stderr obs_x"] == 0.03
    assert [each.name for each in model.estimated] == ["stderr obs_x"]


def test_a_link_to_a_missing_variable_is_refused(tmp_path):
    with pytest.raises(UserError, match="'X', which is not a variable of the model. Did you mean 'x'"):
        counterpart(Link(series="x", variable="X"), autoregression(tmp_path), False)


@pytest.mark.parametrize(("annual", "scale"), [("mean", 1), ("sum", 4)])
def test_quarters_and_years_deviate_from_one_mean(annual, scale):
    rate = {year: 0.02 if year < 1380 else 0.06 for year in range(1370, 1390)}
    series = Series(
        "x",
        {year: Point(scale * value, ("made up",)) for year, value in rate.items()},
        {quarter: Point(0.06, ("made up",)) for quarter in range(4 * 1380, 4 * 1390)},
    )
    link = Observable(series="x", variable="x", log=False, annual=annual, detrend="demean")
    quarterly, yearly = observed_columns({"x": link}, {"x": series}, "quarterly", Filters())
    assert list(quarterly.values.values()) == pytest.approx([0.02] * 40)
    assert list(yearly.values.values()) == pytest.approx([-0.02 * scale] * 10)


def trending(folder, steady="steady_state_model; g = 0.02; end;"):
    path = folder / "g.mod"
    path.write_text(
        f"var g; varexo e; model; g = 0.004 + 0.8*g(-1) + e; end; {steady} shocks; var e; stderr 0.1; end;"
    )
    return load_model(path)


@pytest.mark.parametrize("steady", ["", "steady_state_model; g = 0.02; end;"])
@pytest.mark.parametrize(("annual", "of_year"), [("mean", annual_means), ("end", lambda logs: logs[3::4])])
def test_growth_keeps_its_mean_and_a_years_growth_is_that_of_its_quarters(tmp_path, steady, annual, of_year):
    logs = np.cumsum(np.random.default_rng(0).normal(0.02, 0.01, 60))
    years = {1380 + k: Point(np.exp(x), ("simulated",)) for k, x in enumerate(of_year(logs))}
    quarters = {4 * 1380 + k: Point(np.exp(x), ("simulated",)) for k, x in enumerate(logs[:40])}
    link = Observable(series="x", variable="g", growth=True, annual=annual)
    columns = observed_columns({"x": link}, {"x": Series("x", years, quarters)}, "quarterly", Filters())
    growth, yearly = np.diff(logs), columns[1]
    assert list(columns[0].values.values()) == pytest.approx(growth[:39])
    assert list(yearly.values.values()) == pytest.approx(np.convolve(growth, yearly.weights)[42:59:4])

    solution = solve_model(observed_model(trending(tmp_path, steady), columns))
    rows = [solution.variables.index(each.name) for each in columns]
    assert solution.steady_state[rows] == pytest.approx([0.02, 0.08])
    assert impulse_responses(solution, 12)[0, rows[1]] == pytest.approx(
        np.convolve(LOG_X, yearly.weights)[:12]
    )


@pytest.mark.parametrize(("extent", "last"), [({"source": "OLD"}, 4 * 1385), ({"end": 1384}, 4 * 1385 - 1)])
def test_a_stretch_has_its_own_column_and_error_but_the_same_figures(tmp_path, extent, last):
    series = simulated_series(quarters=range(4 * 1380, 4 * 1390))
    for index in range(4 * 1380, 4 * 1385):
        series.quarters[index] = series.quarters[index]._replace(sources=("the old workbook",))
    plain = Observable(series="x", variable="x", detrend="growth")
    stretches = {"old": {**extent, "measurement_error": 0.03}, "typo": {"source": "olde"}}
    link = Observable(series="x", variable="x", detrend="growth", stretches=stretches)
    (whole,) = observed_columns({"x": plain}, {"x": series}, "quarterly", Filters())
    new, old = observed_columns({"x": link}, {"x": series}, "quarterly", Filters())
    assert (max(old.values), old.values | new.values) == (last, whole.values)
    sample = sample_from_series(autoregression(tmp_path), {"x": link}, {"x": series}, "quarterly", Filters())
    assert {k: v for k, v in sample.model.shock_values.items() if "obs" in k} == {"stderr obs_x_old": 0.03}
    assert sample.columns == (("x", (1.0,)),) * 2
    assert [each["args"] for each in sample.notices] == [{"stretches": "x: typo"}]


@pytest.mark.parametrize("method", ["hp", "one_sided_hp", "linear", "hamilton", "growth", "demean"])
def test_a_filter_on_the_data_alone_brings_a_notice(tmp_path, method):
    series = {"x": simulated_series(years=range(1370, 1390))}
    sample = sample_from_series(
        autoregression(tmp_path), {"x": X}, series, "annual", Filters(estimation=method)
    )
    assert [each["code"] for each in sample.notices] == ["filtered_data_only"] * (
        method not in ("growth", "demean")
    )


@pytest.mark.parametrize("keys", [{"detrend": "demean"}, {"detrend": "growth"}, {"growth": True}])
def test_the_benchmarks_weights_are_those_of_the_models_equations(tmp_path, keys):
    series = simulated_series(years=range(1370, 1390), quarters=range(4 * 1380, 4 * 1390))
    link = Observable(series="x", variable="x", **keys)
    sample = sample_from_series(autoregression(tmp_path), {"x": link}, {"x": series}, "quarterly", Filters())
    found = columns_of(Problem(sample.model, sample.values))
    assert {each.series for each in found} == {"obs_x"}
    for own, expected in zip(found, sample.columns, strict=True):
        assert own.weights == pytest.approx(expected.weights)

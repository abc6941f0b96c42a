import numpy as np
import pytest

from irandsge.base.files import read_json
from irandsge.estimate.likelihood import historical_decomposition
from irandsge.solve.linear_algebra import symmetric_root
from irandsge.solve.outlook.projection import Restrictions, project
from tests.estimate.cases import REFERENCES, load_case, problem_from_text


def stored(key):
    return np.loadtxt(read_json(REFERENCES / "smoother.json")[key])


def forecast(smoothed, horizon, conditions=None):
    wanted = Restrictions.none(smoothed.solution, horizon)
    wanted.variables[:] = np.nan if conditions is None else conditions
    ahead = project(*smoothed.last_state[:3], wanted)
    return ahead.mean, ahead.sd


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    return load_case("gaps", tmp_path_factory.mktemp("gaps"))


@pytest.fixture(scope="module")
def smoothed(problem):
    return problem.likelihood.smooth(problem.initial)


def test_the_smoother_matches_dynare(problem, smoothed):
    levels = (smoothed.variables + smoothed.solution.steady_state)[:, : smoothed.solution.n_declared]
    np.testing.assert_allclose(levels, stored("variables"), atol=1e-9, rtol=0)
    np.testing.assert_allclose(smoothed.shocks, stored("shocks"), atol=1e-10, rtol=0)
    # Dynare gives no measurement error where the observation is missing.
    errors = np.where(np.isnan(problem.data), np.nan, smoothed.measurement_errors)
    np.testing.assert_allclose(errors[:, 2:], stored("errors"), atol=1e-10, rtol=0)


def test_the_decomposition_matches_dynare(smoothed):
    parts = historical_decomposition(smoothed)
    np.testing.assert_allclose(parts[:, 0], stored("decomposition_of_y"), atol=1e-9, rtol=0)


@pytest.mark.parametrize("name", ["gaps", "loglinear", "unit_root"])
def test_smoothed_observables_and_errors_add_up_to_the_data(name, tmp_path):
    problem = load_case(name, tmp_path)
    result = problem.likelihood.smooth(problem.initial)
    columns = [result.solution.variables.index(each) for each in problem.observables]
    fitted = (result.variables + result.solution.steady_state)[:, columns] + result.measurement_errors
    present = ~np.isnan(problem.data)
    np.testing.assert_allclose(fitted[present], problem.data[present], atol=1e-10)


def test_a_sum_over_the_sample_is_that_of_a_variable_with_those_lags(tmp_path):
    text = """var x total before; varexo e; parameters rho; rho = 0.8;
    model; x = rho*x(-1) + e; total = x + 2*x(-1) + 3*x(-3); before = total(-1); end;
    varobs x; shocks; var e = 1; var x = 0.5; end; estimated_params; rho, beta_pdf, 0.8, 0.1; end;"""
    problem = problem_from_text(tmp_path, text, [[1], [np.nan], [2], [np.nan], [-1], [np.nan]])
    found = problem.likelihood.smooth([0.8], [{"x": np.array([0, 0, 3, 0, 2, 1])}])
    total = list(found.solution.states).index(1)
    assert found.sums == pytest.approx([found.variables[-1, 1]])
    assert found.last_covariance[total, total] > 1
    last = problem.likelihood.last_state([0.8], [{"x": np.array([0, 0, 3, 0, 2, 1])}])
    assert last.mean == pytest.approx([*found.variables[-1, found.solution.states], *found.sums])
    assert last.covariance == pytest.approx(found.last_covariance)
    np.testing.assert_allclose(found.last_covariance[-1], found.last_covariance[total], atol=1e-12)


def test_a_forecast_is_the_smoother_over_empty_periods(problem, smoothed):
    longer = problem.with_data(np.vstack([problem.data, np.full((6, 4), np.nan)]))
    ahead = longer.likelihood.smooth(problem.initial)
    mean, sd = forecast(smoothed, 6)
    np.testing.assert_allclose(mean, ahead.variables[-6:], atol=1e-11)
    np.testing.assert_allclose(
        sd[-1, ahead.solution.states] ** 2, ahead.last_covariance.diagonal(), rtol=1e-9
    )


def test_an_autoregression_last_seen_two_periods_ago_has_its_closed_form(tmp_path):
    text = "var y; varexo e; model; y = 0.8 * y(-1) + e; end; shocks; var e = 1; end; varobs y;"
    mean, sd = forecast(problem_from_text(tmp_path, text, [1, 3, np.nan, np.nan]).likelihood.smooth([]), 4)
    steps = np.arange(3, 7)
    np.testing.assert_allclose(mean[:, 0], 3 * 0.8**steps)
    np.testing.assert_allclose(sd[:, 0] ** 2, (1 - 0.64**steps) / 0.36)


def simulate_forecast(smoothed, horizon, paths, rng):
    """Draws of whole paths, [paths, horizon, variables]."""
    solution, states = smoothed.solution, smoothed.solution.states
    doubt = rng.standard_normal((paths, len(states))) @ symmetric_root(smoothed.last_covariance)
    state = smoothed.variables[-1, states] + doubt
    loading = solution.impact @ symmetric_root(solution.shock_covariance)
    draws = rng.standard_normal((paths, horizon, len(solution.shocks))) @ loading.T
    for step in range(horizon):
        draws[:, step] += state @ solution.transition[:, states].T
        state = draws[:, step, states]
    return draws


def test_a_conditional_forecast_is_the_regression_on_the_conditions_over_simulated_paths(smoothed):
    mean, sd = forecast(smoothed, 3)
    conditions = np.full(mean.shape, np.nan)
    conditions[0, 0], conditions[2, 1] = mean[0, 0] + sd[0, 0], mean[2, 1] - sd[2, 1]
    fixed = ~np.isnan(conditions)
    paths = simulate_forecast(smoothed, 3, 100_000, np.random.default_rng(0)) - mean
    slopes, *_ = np.linalg.lstsq(paths[:, fixed], paths.reshape(len(paths), -1))
    residuals = paths - (paths[:, fixed] @ slopes).reshape(paths.shape)
    centre, spread = forecast(smoothed, 3, conditions)
    assert (
        np.abs((centre - mean - ((conditions - mean)[fixed] @ slopes).reshape(mean.shape)) / sd).max() < 0.03
    )
    assert np.abs((spread - residuals.std(axis=0)) / sd).max() < 0.03


def test_simulated_paths_have_the_forecast_distribution(smoothed):
    mean, sd = forecast(smoothed, 3)
    scores = (simulate_forecast(smoothed, 3, 20_000, np.random.default_rng(0)) - mean) / sd
    assert np.abs(scores.mean(axis=0)).max() < 0.03
    assert np.abs(scores.std(axis=0) - 1).max() < 0.03


def test_an_autoregression_seen_now_and_then_is_the_regression_on_what_was_seen(tmp_path):
    text = "var y; varexo e; model; y = 0.8 * y(-1) + e; end; shocks; var e = 1; end; varobs y;"
    data = np.full(14, np.nan)
    data[seen := [3, 7, 8, 11]] = [1, -2, 0.5, 3]
    covariance = 0.8 ** np.abs(np.subtract.outer(range(14), range(14))) / 0.36
    slopes = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[seen]).T
    result = problem_from_text(tmp_path, text, data).likelihood.smooth([])
    np.testing.assert_allclose(result.variables[:, 0], slopes @ data[seen])
    np.testing.assert_allclose(result.last_covariance, (covariance - slopes @ covariance[seen])[-1, -1])

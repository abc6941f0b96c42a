"""The backtest's forecasts, against a recursion of their own and against the forecast that is published."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.analyses.backtest.reestimate import model_forecasts
from irandsge.analyses.backtest.vintages import Target, Vintage
from irandsge.analyses.forecast.compute import outlook
from irandsge.analyses.forecast.settings import OutlookSettings
from irandsge.estimate.problem import Problem
from irandsge.estimate.statespace.filter import last_state
from irandsge.modfile.load import load_model
from irandsge.results.tables import column

MODEL = """var g x year; varexo e u; parameters rho root; rho = 0.5; root = ROOT;
model; g = 0.02 + rho*(g(-1) - 0.02) + e + 0.3*u(-1); x = root*x(-1) + g - 0.02 + u; year = g + g(-1); end;
steady_state_model; g = 0.02; x = 0; year = 0.04; end;
shocks; var e; stderr 0.01; var u; stderr 0.02; corr e, u = 0.3; ERRORS end;
estimated_params; rho, beta_pdf, 0.5, 0.2; end; varobs g x year; estimation(datafile=none OPTIONS);
"""
SAMPLE = np.array([[0.3], [0.8]])


def problem_with(folder, root=0.6, errors="", options=""):
    """SIMULATED data, in which `year` stands in for `g` at times, and `x` ends early."""
    text = MODEL.replace("ROOT", str(root)).replace("ERRORS", errors).replace("OPTIONS", options)
    (folder / "m.mod").write_text(text)
    data = np.random.default_rng(0).normal(0.02, 0.02, (20, 3))
    data[:8, 0], data[8:, 2], data[:8:2, 2], data[-2:, 1] = np.nan, np.nan, np.nan, np.nan
    return Problem(load_model(folder / "m.mod", for_estimation=True), data)


def target(*cells):
    return Target("s", "rate", max(ahead for ahead, _ in cells), cells, 0.0, False, 0.0, 0.0)


def backtest_forecast(problem, targets):
    """By the parameters of a problem that knows only the first half of the data."""
    vintage = Vintage("20", problem.data, tuple(targets))
    return next(model_forecasts(problem.with_data(problem.data[:10]), SAMPLE, [vintage]))


def by_backward_recursion(system, data, cells):
    """The mean and standard deviation of the cells' average, from the filter's next state."""
    weights = np.zeros((max(ahead for ahead, _ in cells), data.shape[1]))
    for ahead, place in cells:
        weights[ahead - 1, place] = 1 / len(cells)
    mean, covariance = last_state(system, np.vstack([data, np.full(data.shape[1], np.nan)]))
    # `loading` is the effect of each period's state on all the cells from then on.
    loading, variance = np.zeros(len(system.kept)), 0.0
    for ahead, weight in reversed(list(enumerate(weights))):
        loading = loading @ system.transition
        loading[system.observed] += weight
        variance += loading @ (system.noise if ahead else covariance) @ loading
        variance += weight @ system.error_covariance @ weight
    return loading @ mean + weights.sum(axis=0) @ system.mean, np.sqrt(variance)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"errors": "var g; stderr 0.01; var year; stderr 0.03;"},
        {"root": 1, "options": ", diffuse_filter"},
    ],
    ids=["plain", "measurement errors", "unit root"],
)
def test_a_backtest_agrees_with_a_recursion_of_its_own(tmp_path, changes):
    problem = problem_with(tmp_path, **changes)
    targets = [target((1, 0)), target((4, 1)), target((1, 0), (2, 0), (3, 2), (4, 0)), target((2, 2), (6, 2))]
    ahead = backtest_forecast(problem, targets)
    for draw, system in enumerate(map(problem.state_space, SAMPLE)):
        means, sds = np.transpose([by_backward_recursion(system, problem.data, x.cells) for x in targets])
        assert_allclose((ahead.centres + ahead.deviations)[draw, :, -1], means, rtol=1e-9)
        assert_allclose(ahead.sds[draw, :, -1], sds, rtol=1e-9)


def test_a_backtest_judges_the_forecast_that_is_published(tmp_path):
    problem = problem_with(tmp_path)
    published = outlook(problem, SAMPLE, OutlookSettings(periods=4)).tables["outlook"].groups("variable")
    for place, name in enumerate(problem.observables):
        judged = backtest_forecast(problem, [target((ahead, place)) for ahead in range(1, 5)]).band(0.9)
        assert_allclose(judged[..., -1], [column(published[name], key) for key in ("mean", "q05", "q95")])

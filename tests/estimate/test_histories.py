"""Histories over the draws, and their bands. Data are SIMULATED."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

import irandsge
from irandsge.estimate.likelihood import History
from irandsge.estimate.summary import bands
from tests.estimate.cases import load_case, problem_from_text

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

SIGNAL = """
var x y; varexo e u; parameters size; size = 1;
model; x = size*e; y = x + u; end;
shocks; var e = 1; var u = 1; end;
estimated_params; size, gamma_pdf, 1, 0.5; end;
varobs y;
"""
DATA = pd.DataFrame({"y": 2 * np.random.default_rng(0).standard_normal(12)})
SHORT = {"chains": 2, "draws": 1000, "warmup": 100, "starts": 1, "tuning": 1000, "posterior_sample": 600}


def smooth_with_errors(problem, theta, count):
    """One of each antithetic pair, less the expected history."""
    mean, draws = problem.likelihood.draw_states(theta, 2 * count, np.random.default_rng(1))
    return mean, [
        History(x.solution, x.variables - mean.variables, x.shocks - mean.shocks) for x in draws[::2]
    ]


@pytest.mark.parametrize(
    ("root", "option", "start"), [(0.8, "", 1 / 0.36), (1, "lik_init=2", 10), (1, "diffuse_filter", 1e7)]
)
def test_the_smoothers_errors_have_the_variances_that_statsmodels_gives(tmp_path, root, option, start):
    text = f"""var x twice; varexo e; model; x = {root}*x(-1) + e; twice = 2*x; end;
    shocks; var e = 1; var x = 0.5; end; varobs x;
    estimation(datafile='none.csv'{option and ", " + option});"""
    data = signal.lfilter([1], [1, -root], np.random.default_rng(0).standard_normal(9))[:, None]
    data[[0, 3, 4, 8]] = np.nan
    problem = problem_from_text(tmp_path, text, data)
    smoothed, errors = smooth_with_errors(problem, [], 400 if start > 10 else 4000)
    np.testing.assert_allclose(smoothed.variables, problem.likelihood.smooth([]).variables, atol=1e-12)

    one = np.eye(1)
    other = KalmanSmoother(
        1, 1, design=one, obs_cov=one / 2, transition=root * one, selection=one, state_cov=one
    )
    other.bind(data)
    other.initialize_known(np.zeros(1), start * one)
    found, tolerance = other.smooth(), 4 * np.sqrt(2 / len(errors))
    variables, shocks = (
        np.mean([getattr(x, name) ** 2 for x in errors], axis=0) for name in ("variables", "shocks")
    )
    np.testing.assert_allclose(variables, np.outer(found.smoothed_state_cov[0, 0], [1, 4]), rtol=tolerance)
    np.testing.assert_allclose(shocks[1:, 0], found.smoothed_state_disturbance_cov[0, 0, :-1], rtol=tolerance)


def test_the_last_error_has_the_filters_covariance_in_a_whole_economy(tmp_path):
    problem = load_case("gaps", tmp_path)
    smoothed, errors = smooth_with_errors(problem, problem.initial, 2000)
    last = np.array([each.variables[-1, smoothed.solution.states] for each in errors])
    np.testing.assert_allclose(
        (last**2).mean(axis=0), smoothed.last_covariance.diagonal(), rtol=0.13, atol=1e-16
    )


@pytest.mark.parametrize(
    ("command", "coverage"), [("", 0.9), ("estimation(datafile='y.csv', mh_conf_sig=0.68);", 0.68)]
)
def test_a_hidden_signal_has_the_mean_and_band_of_its_closed_form(tmp_path, command, coverage):
    """At given parameters it is normal, with mean `share * y` and variance `share`."""
    (tmp_path / "m.mod").write_text(SIGNAL + command)
    posterior = irandsge.load(tmp_path / "m.mod").estimate(DATA, **SHORT)
    size = posterior.tables.sample.frame()["size"].to_numpy()[:, None]
    share = size**2 / (1 + size**2)
    means, sds = share * DATA["y"].to_numpy(), np.sqrt(share)
    level, part = posterior.smooth(bands=True)["x"], posterior.decomposition("y", bands=True)["e"]
    for found in (level, part):
        np.testing.assert_allclose(found["mean"], means.mean(axis=0), atol=1e-9)
        for end, below in (("low", (1 - coverage) / 2), ("high", (1 + coverage) / 2)):
            reached = stats.norm.cdf(found[end].to_numpy(), means, sds).mean(axis=0)
            assert abs(reached.mean() - below) < 0.015 and abs(reached - below).max() < 0.05
    np.testing.assert_allclose(posterior.smooth(bands=True)["y"], DATA[["y"] * 3], atol=1e-9)
    shocks = posterior.smoothed_shocks(bands=True)
    np.testing.assert_allclose(shocks["e", "mean"], (means / size).mean(axis=0), atol=1e-9)
    np.testing.assert_allclose(shocks["u", "low"], DATA["y"] - level["high"], atol=1e-9)

    low, high = posterior.summary.loc["size", ["hpd_low", "hpd_high"]]
    assert posterior.draws["size"].between(low, high).mean() == pytest.approx(coverage, abs=0.005)
    ends = np.quantile(size, [(1 - coverage) / 2, (1 + coverage) / 2])
    np.testing.assert_allclose(posterior.irf()["e"]["x"].iloc[0][["low", "high"]], ends)
    np.testing.assert_allclose(posterior.moments().loc["x", "std"][["low", "high"]], ends)
    top = optimize.brentq(lambda x: stats.norm.cdf(x / size).mean() - (1 + coverage) / 2, 0, 20)
    assert float(posterior.tables.forecast.groups("variable")["x"][0]["level_high"]) == pytest.approx(top)


def test_thinning_to_save_memory_leaves_the_mean_exact(monkeypatch):
    monkeypatch.setattr(bands, "MOST_HELD", 1)
    paths = bands.Paths((1, 1), 400, 1)
    for draw in range(400):
        paths.add(draw, np.full((1, 1), draw), [np.full((1, 1), draw)])
    assert paths.summary((0, 1)).ravel().tolist() == [199.5, 0, 396]

"""Changing volatility, against enumeration, a particle filter and the Kalman filter. SIMULATED data."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import irandsge
from benchmarks.volatility import particle_filter
from irandsge.errors import UserError
from irandsge.estimate.checks import unidentified_groups
from irandsge.estimate.forecast import forecast_levels
from irandsge.estimate.identity import problem_key
from irandsge.estimate.kernels.layout import make_layout
from irandsge.estimate.likelihood import historical_decomposition
from irandsge.estimate.statespace import switching
from irandsge.estimate.statespace.filter import log_likelihood
from irandsge.estimate.statespace.likelihoods import KalmanLikelihood
from irandsge.estimate.statespace.volatility import CompiledSwitchingLikelihood, SwitchingLikelihood
from irandsge.modfile.load import load_flat_text
from irandsge.modfile.write import write_model
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.projection import Restrictions, project, project_along
from tests.estimate.test_gradient import differences

# y and p tell both shocks exactly, unless `more` gives y a measurement error or the data have gaps.
MODEL = """var y p year; varexo e u w; parameters rho mu; rho = 0.6; mu = 1;
model; y = mu + rho * (y(-1) - mu) + e; p = 0.5 * p(+1) + 0.3 * y + u; year = y + y(-1) + y(-2) + w; end;
steady_state_model; y = mu; p = 0.6 * mu; year = 3 * mu; end; varobs y p year;
shocks; var e; stderr 0.1; var u; stderr 0.05; var w; stderr 0.05; {more} end;
estimated_params; rho, beta_pdf, 0.6, 0.15; mu, normal_pdf, 1, 0.2; stderr e, inv_gamma_pdf, 0.1, 0.2; end;
estimation(datafile='none.csv'{options});"""
LADDERS = {"a": {"shocks": "e", "levels": 3, "means": ["e", "u"]}, "b": {"shocks": "u"}}
VALUES = {"a_spread": 2, "a_rise": 0.1, "a_fall": 0.25, "a_leap": 0.4, "a_mean_e": 0.8, "a_mean_u": -0.4}
VALUES |= {"b_spread": 1, "b_rise": 0.2, "b_fall": 0.1, "rho": 0.6, "mu": 1, "stderr e": 0.1}
NOISY = "var y; stderr 0.05;"


def model_of(folder, text=MODEL, more="", options=""):
    (folder / "m.mod").write_text(text.format(more=more, options=options))
    return irandsge.load(folder / "m.mod")


def by_hand():
    """(scales, means, transition, stationary chances) of LADDERS at VALUES, from the manual's formulas."""
    up, down = 0.1 / 0.9, 0.25 / 0.75
    odds = np.array([[1, up, 0.4 * up], [down, 1, up], [0.4 * down, down, 1]])
    a, b = odds / odds.sum(axis=1, keepdims=True), np.array([[0.8, 0.2], [0.1, 0.9]])
    at_a, at_b = (np.linalg.matrix_power(x, 999)[0] for x in (a, b))
    of_a, of_b = (np.sqrt(np.exp(x) / (at @ np.exp(x))) for x, at in (([-2, 0, 2], at_a), ([-1, 1], at_b)))
    scales = np.array([[x, y, 1] for x, y in product(of_a, of_b)])
    means = np.outer(scales[:, 0] - at_a @ of_a, [0.8 * 0.1, -0.4 * 0.05, 0])
    return scales, means, np.kron(a, b), np.kron(at_a, at_b)


def simulated(periods, seed, error=0.0):
    """(data, regimes), from the model's closed form."""
    rng, (scales, means, transition, chances), y, rows, path = (
        np.random.default_rng(seed),
        by_hand(),
        [0, 0],
        [],
        [],
    )
    for _ in range(periods):
        path.append(rng.choice(6, p=chances))
        e, u, w = means[path[-1]] + scales[path[-1]] * rng.normal(0, [0.1, 0.05, 0.05])
        y.append(0.6 * y[-1] + e)
        rows.append([1 + y[-1] + error * rng.normal(), 0.6 + 0.3 * y[-1] / 0.7 + u, 3 + sum(y[-3:]) + w])
        chances = transition[path[-1]]
    return pd.DataFrame(rows, columns=["y", "p", "year"]), np.array(path)


def with_gaps(data):
    data, rows = data.copy(), np.arange(len(data))
    data.loc[rows % 3 != 2, "year"] = data.loc[rows % 7 == 3, "y"] = data.loc[rows % 11 == 4] = np.nan
    return data


def problem_on(folder, data, **text):
    problem = model_of(folder, **text).with_volatility(LADDERS).likelihood(data)
    return problem, problem.vector(VALUES)


def every_path(problem, theta):
    """The exact (log-likelihood, chances of the regimes, shocks after the first period), by enumeration."""
    system, (scales, means, transition, chances) = problem.state_space(theta), by_hand()
    periods, size = len(problem.data), len(system.kept)
    paths = np.array(list(product(range(6), repeat=periods)))
    state, effects = np.eye(size, size + 3 * (periods - 1)), []
    for t in range(periods):
        effects.append(state[system.observed])
        state = system.transition @ state + system.impact @ np.eye(3, state.shape[1], size + 3 * t)
    seen = np.isfinite(problem.data).ravel()
    start, moves = np.hsplit(np.vstack(effects)[seen], [size])
    variances = ((scales * [0.1, 0.05, 0.05]) ** 2)[paths[:, 1:]].reshape(len(paths), 1, -1)
    centres = means[paths[:, 1:]].reshape(len(paths), -1)
    covariances = moves * variances @ moves.T + start @ system.first_covariance @ start.T
    covariances += np.kron(np.eye(periods), system.error_covariance)[np.ix_(seen, seen)]
    gaps = (problem.data - system.mean).ravel()[seen] - centres @ moves.T
    weighted = np.linalg.solve(covariances, gaps[..., None])[..., 0]
    logs = np.log(chances[paths[:, 0]] * transition[paths[:, :-1], paths[:, 1:]].prod(axis=1))
    logs -= (np.linalg.slogdet(2 * np.pi * covariances)[1] + (gaps * weighted).sum(axis=1)) / 2
    weights = special.softmax(logs)
    shocks = weights @ (centres + variances[:, 0] * (weighted @ moves))
    return special.logsumexp(logs), np.tensordot(weights, np.eye(6)[paths], 1), shocks.reshape(-1, 3)


def test_the_filter_and_smoother_are_exact_when_the_data_tell_the_state(tmp_path):
    data = simulated(5, seed=3)[0].assign(year=np.nan)
    data.loc[4, "year"] = 3.1
    problem, theta = problem_on(tmp_path, data)
    (value, chances, shocks), smoothed = every_path(problem, theta), problem.likelihood.smooth(theta)
    assert problem.log_likelihood(theta) == pytest.approx(value, abs=1e-9)
    assert_allclose(smoothed.chances, chances, atol=1e-9)
    assert_allclose(smoothed.shocks[1:], shocks, atol=1e-9)


def test_the_error_of_merging_the_regimes_is_the_one_that_the_manual_gives(tmp_path):
    errors = []
    for seed in range(10):
        problem, theta = problem_on(tmp_path, with_gaps(simulated(6, seed, 0.05)[0]).iloc[1:], more=NOISY)
        (value, chances, shocks), smoothed = every_path(problem, theta), problem.likelihood.smooth(theta)
        gaps = (
            problem.log_likelihood(theta) - value,
            smoothed.chances - chances,
            (smoothed.shocks[1:] - shocks) / [0.1, 0.05, 0.05],
        )
        errors.append([np.abs(gap).max() for gap in gaps])
    print("mean and largest errors", np.mean(errors, axis=0), np.max(errors, axis=0))
    assert (np.max(errors, axis=0) < [0.51, 0.33, 0.36]).all()


def test_the_distance_from_a_particle_filter_is_the_one_that_the_manual_gives(tmp_path):
    problem, theta = problem_on(tmp_path, with_gaps(simulated(100, 1, 0.05)[0]), more=NOISY)
    system, regimes = problem.state_space(theta), problem.likelihood.regimes(theta, problem.solution(theta))
    value, chances = particle_filter(system, regimes, problem.data, 2000, np.random.default_rng(0))
    assert value - problem.log_likelihood(theta) == pytest.approx(2.7, abs=0.4)
    assert value - log_likelihood(system, problem.data) == pytest.approx(26, abs=0.6)
    assert_allclose(problem.likelihood.last_state(theta).regimes.chances, chances, atol=0.06)
    short = problem.with_data(problem.data[:5])
    estimate = particle_filter(system, regimes, short.data, 20_000, np.random.default_rng(0))[0]
    assert estimate == pytest.approx(every_path(short, theta)[0], abs=0.03)


TRENDING = MODEL.replace("y = mu + rho * (y(-1) - mu) + e", "y = y(-1) + rho * (y(-1) - y(-2)) + e")
STARTS = {
    "stationary": (MODEL, ""),
    "presample": (MODEL, ", presample=5"),
    "logs": (MODEL, ", loglinear"),
    "wide": (MODEL, ", lik_init=2"),
    "diffuse": (TRENDING, ", diffuse_filter"),
    "diffuse after a presample": (TRENDING, ", diffuse_filter, presample=3"),
    "unseen unit root": (
        MODEL.replace("var y p", "var sum y p")
        .replace("model; y = mu +", "model; sum = sum(-1) + e; y = mu +")
        .replace("y = mu;", "sum = 0; y = mu;"),
        "",
    ),
}


@pytest.mark.parametrize("start", STARTS)
def test_equal_levels_give_the_kalman_filter_and_smoother(start, tmp_path):
    (text, options), data = STARTS[start], with_gaps(simulated(30, 2, 0.05)[0])
    problem, _ = problem_on(tmp_path, data, text=text, more=NOISY, options=options)
    plain = model_of(tmp_path, text, NOISY, options).likelihood(data)
    theta = problem.vector(VALUES | {"a_spread": 0, "b_spread": 0})
    assert problem.log_likelihood(theta) == pytest.approx(
        KalmanLikelihood(plain).log_density(theta[:3]), abs=1e-7
    )
    sums = [{"y": np.linspace(0, 1, 30)}]
    ours, theirs = problem.likelihood.smooth(theta, sums), plain.likelihood.smooth(theta[:3], sums)
    for part in ("variables", "shocks", "measurement_errors", "last_covariance", "sums"):
        assert_allclose(getattr(ours, part), getattr(theirs, part), atol=1e-7, err_msg=part)


@pytest.mark.parametrize("start", STARTS)
def test_the_three_filters_agree_and_histories_meet_the_data(start, tmp_path):
    (text, options), data = STARTS[start], with_gaps(simulated(30, 2, 0.05)[0])
    problem, theta = problem_on(tmp_path, data, text=text, more=NOISY, options=options)
    likelihood, system = problem.likelihood, problem.state_space(theta)
    regimes, wide = (
        likelihood.regimes(theta, problem.solution(theta)),
        switching.proper_start(system, problem.data),
    )
    plain = switching.switching_filter(system, regimes, problem.data, wide).log_densities
    if not system.diffuse or problem.options.presample:
        expected = pytest.approx(
            plain[problem.options.presample :].sum(), abs=1e-5 if system.diffuse else 1e-9
        )
        assert problem.log_likelihood(theta) == expected
        assert SwitchingLikelihood(problem).log_density(theta) == expected
    smoothed, drawn = likelihood.draw_states(theta, 3, np.random.default_rng(0))
    last = likelihood.last_state(theta)
    assert_allclose(last.mean, smoothed.last_state.mean, atol=1e-8)
    assert_allclose(last.covariance, smoothed.last_covariance, atol=1e-8)
    assert_allclose(last.regimes.chances, smoothed.chances[-1], atol=1e-8)
    solution, exact = smoothed.solution, [smoothed.solution.variables.index(x) for x in ("p", "year")]
    for history in (smoothed, *drawn):
        parts = historical_decomposition(history)
        fitted = parts.sum(axis=2)[:, exact] + solution.steady_state[exact]
        assert np.nanmax(np.abs(fitted - problem.data[:, 1:])) < 1e-8
        # What no shock explains follows the model from the start, so the moving mean is not hidden in it.
        assert_allclose(parts[1:, :, -1], parts[:-1, :, -1] @ solution.transition.T, atol=1e-8)


def test_under_a_diffuse_start_the_level_of_the_data_does_not_matter(tmp_path):
    data, text = with_gaps(simulated(30, 2, 0.05)[0]), {"text": TRENDING, "options": ", diffuse_filter"}
    low, theta = problem_on(tmp_path, data, **text)
    high, _ = problem_on(tmp_path, data + np.array([1000, 600, 3000]), **text)
    assert high.log_likelihood(theta) == pytest.approx(low.log_likelihood(theta), abs=1e-6)


@pytest.mark.parametrize(
    ("options", "blocking"),
    [("", (1, 0)), ("", (3, 0)), (", presample=5", (4, 3)), (", loglinear", (6, 1)), ("", (12, 5))],
)
def test_any_cut_into_blocks_gives_the_same_value_and_an_exact_gradient(options, blocking, tmp_path):
    problem, theta = problem_on(tmp_path, with_gaps(simulated(40, 4, 0.05)[0]), more=NOISY, options=options)
    problem.layout = make_layout(problem.program, problem.data, problem.options, problem.anchor, blocking)
    likelihood = problem.likelihood
    assert isinstance(likelihood, CompiledSwitchingLikelihood)
    slopes = differences(likelihood.log_density, theta, 1e-4 * np.abs(theta))
    value, gradient = likelihood.with_gradient(theta)
    assert value == pytest.approx(SwitchingLikelihood(problem).log_density(theta), abs=1e-9)
    assert_allclose(gradient, slopes, rtol=1e-6, atol=1e-6)


def test_draws_and_simulations_have_the_moments_of_the_regimes(tmp_path):
    problem, theta = problem_on(
        tmp_path, simulated(6, 3)[0].assign(year=np.nan).iloc[:5].assign(year=[np.nan] * 4 + [3.1])
    )
    likelihood, rng = problem.likelihood, np.random.default_rng(0)
    smoothed, filtered = likelihood.smooth(theta), likelihood._smooth(theta, *likelihood._solve(theta), ())[2]
    paths = np.array([switching.draw_regimes(filtered, by_hand()[2], rng) for _ in range(2000)])
    assert_allclose(np.eye(6)[paths].mean(axis=0), smoothed.chances, atol=0.04)
    ours, theirs = likelihood.simulate_forward(theta, 12_000, rng), simulated(12_000, 0)[0].to_numpy()
    assert_allclose(ours.mean(axis=0), theirs.mean(axis=0), atol=0.06)
    assert_allclose(ours.std(axis=0), theirs.std(axis=0), rtol=0.08)
    assert stats.skew(ours[:, 0]) == pytest.approx(stats.skew(theirs[:, 0]), abs=0.3)
    turbulent = replace(smoothed, regimes=replace(smoothed.regimes, chances=np.eye(6)[5]))
    onward = np.array([likelihood.simulate_forward(theta, 1, rng, turbulent)[0, 0] for _ in range(300)])
    expected = 1 + 0.6 * smoothed.variables[-1, 0] + by_hand()[2][5] @ by_hand()[1][:, 0]
    assert onward.mean() == pytest.approx(expected, abs=0.035)


def test_a_forecast_is_the_mixture_over_future_regimes(tmp_path):
    data = simulated(20, 5)[0]
    data.loc[19, ["y", "p", "year"]] += [0.6, 0.2, 0.6]
    problem, theta = problem_on(tmp_path, data)
    (scales, means, transition, _), chances = by_hand(), problem.likelihood.smooth(theta).chances[-1]
    weights = ((chances @ transition)[:, None] * transition).ravel()
    centres = 1 + 0.36 * (data["y"][19] - 1) + np.add.outer(0.6 * means[:, 0], means[:, 0]).ravel()
    sds = 0.1 * np.hypot.outer(0.6 * scales[:, 0], scales[:, 0]).ravel()
    ahead = forecast_levels(problem, np.tile(theta, (7, 1)), 2, Conditions())
    mean, low, high = ahead.band(0.9)[:, 0, 1]
    assert mean == pytest.approx(weights @ centres, abs=0.002) and weights @ centres > 1.03 + 0.36 * (
        data["y"][19] - 1
    )
    assert [weights @ stats.norm.cdf(end, centres, sds) for end in (low, high)] == pytest.approx(
        [0.05, 0.95], abs=0.003
    )
    assert not ahead.notices()
    # Conditions hold on every path. A shock that is set includes its mean, and no mean is foreseen.
    for announced in (False, True):
        asked = Conditions(level={"y": [1.5, None]}, shocks={"u": [0.0, 0.0]}, announced=announced)
        met = forecast_levels(problem, theta[None], 2, asked)
        assert_allclose(met.band(0.9)[:, :2, 0], [[1.5, 0.6 + 0.15 / 0.7]] * 3, atol=1e-9)
        assert met.band(0.9)[0, 0, 1] == pytest.approx(
            1.3 + chances @ transition @ transition @ means[:, 0], abs=0.002
        )
        assert met.mean_shocks()[0, 0, 0] == pytest.approx(0.5 - 0.6 * (data["y"][19] - 1))


def test_paths_without_conditions_share_one_projection_and_lose_nothing(tmp_path):
    problem, theta = problem_on(tmp_path, with_gaps(simulated(12, 0)[0]), more=NOISY)
    *start, regimes = problem.likelihood.last_state(theta)
    free, sums = (
        Restrictions.none(start[0], 3),
        np.random.default_rng(0).random((2, 3, len(start[0].variables))),
    )
    scales, means = regimes.scales[[5, 0, 3]], regimes.means[[5, 0, 3]]
    (quick,), whole = (
        project_along(*start, free, sums, [(scales, means)]),
        project(*start, free, scales, sums, means),
    )
    for part in ("mean", "sd", "shocks", "sizes"):
        assert_allclose(getattr(quick, part), getattr(whole, part), atol=1e-12)


def test_an_estimate_finds_known_regimes_and_opens_again(tmp_path):
    data, path = simulated(300, 6)
    model = model_of(tmp_path).with_volatility(LADDERS | {"b": {"shocks": "u", "fixed": {"spread": 1}}})
    posterior = model.estimate(
        data, out=tmp_path / "out", chains=2, draws=1000, starts=2, tuning=2000, posterior_sample=10
    )
    assert "b_spread" not in posterior.mean and posterior.facts["sampler"] == "hamiltonian"
    summary = posterior.summary
    assert (np.abs(summary["mean"] - pd.Series(VALUES)[summary.index]) < 3 * summary["sd"]).all()
    assert summary.loc["a_spread", "sd"] < 0.5 * summary.loc["a_spread", "prior_sd"]
    opened = irandsge.open_posterior(tmp_path / "out")
    chances = opened.regimes()["a"]
    assert_allclose(chances.sum(axis=1), 1)
    print("right level", (chances.to_numpy().argmax(axis=1) == path // 2).mean(), np.bincount(path // 2))
    assert (chances.to_numpy().argmax(axis=1) == path // 2).mean() > 0.7
    assert_allclose(
        opened.decomposition("p").sum(axis=1) + opened.facts["mean_steady_state"]["p"], data["p"], atol=1e-8
    )
    assert_allclose(opened.forecast(3), posterior.forecast(3))
    assert len(opened.plot("regimes").axes) == 2
    assert model.with_parameters(posterior.mean).solve().parameters["rho"] == posterior.mean["rho"]


def test_the_ladders_are_part_of_a_problems_key_and_of_its_flat_text(tmp_path):
    model, data = model_of(tmp_path), simulated(9, 0)[0]
    ladders = [
        {},
        {"a": {"shocks": "e"}},
        {"a": {"shocks": "u"}},
        {"a": {"shocks": "e", "fixed": {"rise": 0.2}}},
    ]
    ladders.append({"a": {"shocks": "e", "fixed": {"rise": 0.3}}})
    problems = [model.with_volatility(each).likelihood(data) for each in ladders]
    assert len(set(map(problem_key, problems))) == 5
    assert problem_key(problems[0]) == problem_key(model.likelihood(data))
    assert load_flat_text(write_model(problems[1].model)).volatility == problems[1].model.volatility


def test_a_ladder_tells_apart_two_shocks_that_look_alike(tmp_path):
    text = """var y; varexo e u; model; y = 0.5*y(-1) + e + u; end; varobs y;
    estimated_params; stderr e, gamma_pdf, 1, 0.2; stderr u, gamma_pdf, 1, 0.2; end;"""
    model, data = model_of(tmp_path, text), simulated(9, 0)[0][["y"]]
    alike, apart = model.likelihood(data), model.with_volatility({"a": {"shocks": "e"}}).likelihood(data)
    assert unidentified_groups(alike, alike.initial) == [["stderr e", "stderr u"]]
    assert unidentified_groups(apart, apart.initial) == []


def test_a_prior_that_reaches_out_of_range_has_no_density_there(tmp_path):
    problem, _ = problem_on(tmp_path, simulated(9, 0)[0])
    for name, value in (("a_spread", -1), ("a_rise", 1.2), ("a_leap", 0)):
        theta = problem.vector(VALUES | {name: value})
        assert problem.log_likelihood(theta) == problem.likelihood.log_restriction(theta) == -np.inf
        assert name in problem.likelihood.failure(theta)


@pytest.mark.parametrize(
    ("ladders", "more", "message"),
    [
        ({"a": {"shocks": "ee"}}, "", "no shock 'ee'"),
        ({"a": {"shocks": "e", "means": "y"}}, "", "no shock 'y'"),
        ({"a": {"shocks": ["e", "e"]}}, "", "listed twice"),
        ({"a": {"shocks": "e", "levels": 1}}, "", "2 or more"),
        ({"a": {"shock": "e"}}, "", "no setting 'shock'"),
        ({"a": {"shocks": "e", "fixed": {"leap": 0.5}}}, "", "no parameter 'leap'"),
        ({"a": {"shocks": "e", "fixed": {"rise": 1}}}, "", "below 1"),
        ({"a b": {"shocks": "e"}}, "", "Latin letters"),
        ({x: {"shocks": x, "levels": 6} for x in "euw"}, "", "216 regimes"),
        ({"a": {"shocks": "e"}}, "corr e, u = 0.3;", "cannot be correlated"),
    ],
)
def test_ladders_that_cannot_be_are_refused(ladders, more, message, tmp_path):
    with pytest.raises(UserError, match=message):
        model_of(tmp_path, more=more).with_volatility(ladders).likelihood(simulated(9, 0)[0])


def test_what_would_ignore_the_ladders_is_refused(tmp_path):
    model, data = model_of(tmp_path).with_volatility(LADDERS), simulated(9, 0)[0]
    for call in (model.run, model.maximise_likelihood):
        with pytest.raises(UserError, match="volatility"):
            call(data)
    with pytest.raises(UserError, match="'w' has no size"):
        model.with_volatility({"a": {"shocks": "w"}}).with_parameters({"stderr w": 0}).likelihood(data)

"""Forecasts under conditions, and history replayed."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import irandsge
from irandsge import UserError
from irandsge.modfile.load import load_model
from irandsge.solve.outlook import forecast as one
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.history import replay
from irandsge.solve.outlook.projection import Restrictions, project
from irandsge.solve.outlook.regimes import Regimes
from irandsge.solve.solution import solve_model
from tests.solve.policy_models import FILES, OPEN, STICKY_RULE, write

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")


@pytest.fixture
def solution(tmp_path):
    return irandsge.load(write(tmp_path, "open", OPEN)).solve()


def means(forecast):
    return forecast.table.xs("mean", axis=1, level=1)


def test_an_autoregression_from_a_given_start(solution):
    band = solution.forecast(3, start={"a": 1}).table["a"]
    assert_allclose(band["mean"], [0.8, 0.64, 0.512])
    assert_allclose(
        band["high"] - band["mean"], 1.6448536269514722 * 0.1 * np.sqrt(np.cumsum([1, 0.64, 0.64**2]))
    )


@pytest.mark.parametrize("controls", [(), ("v", "u")])
def test_announced_shocks_give_the_path_under_perfect_foresight(solution, tmp_path, controls):
    conditions = {"r": [None, 0.2, 0.2], "e": [0, 0, 0, 0.1]}
    forecast = solution.forecast(12, conditions, controls=controls, announced=True)
    dated = "".join(
        f"var {name}; periods 1 2 3 4; values {' '.join(map(repr, path.tolist()[:4]))};\n"
        for name, path in forecast.shocks.items()
    )
    text = f"{OPEN}shocks(overwrite);\n{dated}end;\nsimul(periods=400);"
    path = irandsge.load(write(tmp_path, "known", text)).solve().path
    assert_allclose(means(forecast), path.loc[1:12], atol=1e-9)
    assert_allclose(path["r"].loc[2:3], 0.2)
    assert (
        abs(means(solution.forecast(12, conditions, controls=controls)) - means(forecast)).max(axis=None)
        > 0.01
    )


def test_announcements_in_logarithms_are_those_in_levels(tmp_path):
    text = STICKY_RULE.replace("exp(a)", "a").replace("a = 0;", "a = 1;").replace("0.1*a(-2)", "0.3")
    levels, logs = (
        irandsge.load(write(tmp_path, "m", f"{text}stoch_simul(order=1{option});")).solve()
        for option in ("", ", loglinear")
    )
    level, log = (means(each.forecast(4, {"e": [0, 0, 0.01]}, announced=True)) for each in (levels, logs))
    assert_allclose(log - np.log(levels.steady_state), level / levels.steady_state - 1, atol=1e-12)


@pytest.mark.parametrize("summed", [0, 2, 4])
@pytest.mark.parametrize("changing", [False, True])
def test_the_likeliest_shocks_condition_the_joint_normal_law(tmp_path, changing, summed):
    """With shock sizes that may change by period, and with totals over the first `summed` periods."""
    first = solve_model(load_model(write(tmp_path, "m", OPEN + "shocks; corr e, v = 0.5; end;")))
    rng, periods, m, n = np.random.default_rng(0), 5, len(first.states), len(first.variables)
    state, root = rng.normal(size=m), rng.normal(size=(m, m)) / 10
    covariance = np.zeros((m + 3 * periods,) * 2)
    scales = rng.uniform(0.5, 2, (periods, 3)) if changing else None
    sums = rng.normal(size=(2, periods, n)) * (np.arange(periods) < summed)[:, None]
    covariance[:m, :m], covariance[m:, m:] = root @ root.T, np.kron(np.eye(periods), first.shock_covariance)
    covariance[m:, m:] *= np.outer(scales, scales) if changing else 1

    def outcomes(causes):
        start = np.zeros(n)
        start[first.states] = causes[:m]
        path = replay(first, causes[m:].reshape(periods, 3), start) - first.steady_state
        totals = (sums * path).sum(axis=2).T.cumsum(axis=0)
        return np.hstack([path, totals, causes[m:].reshape(periods, 3)]).ravel()

    loadings = np.array([outcomes(each) for each in np.eye(len(covariance))]).T
    mean, joint = loadings[:, :m] @ state, loadings @ covariance @ loadings.T
    wanted = np.full((periods, n + 5), np.nan)
    wanted[0, 0], wanted[2, 1], wanted[1, -3] = 0.3, -0.2, 0.1
    known = ~np.isnan(wanted.ravel())
    gain = np.linalg.solve(joint[np.ix_(known, known)], joint[known]).T
    mean = (mean + gain @ (wanted.ravel() - mean)[known]).reshape(periods, -1)
    variance = (joint - gain @ joint[known]).diagonal().reshape(periods, -1)
    found = project(first, state, root @ root.T, Restrictions(wanted[:, :n], wanted[:, -3:]), scales, sums)
    assert_allclose(np.hstack([found.mean, found.shocks]), mean, atol=1e-10)
    assert_allclose(found.sd**2, variance[:, :-3], atol=1e-10)
    sd = np.sqrt(covariance.diagonal()[m:]).reshape(periods, 3)
    assert_allclose(found.sizes, mean[:, -3:] / sd, atol=1e-10)


def test_chosen_shocks_deliver_the_conditions_and_large_ones_bring_a_warning(solution):
    forecast = solution.forecast(4, {"a": [0.5, 0.5]}, controls="e")
    assert_allclose(forecast.shock_sizes, [[5, 0, 0], [1, 0, 0], [0, 0, 0], [0, 0, 0]], atol=1e-12)
    assert_allclose(solution.replay(forecast.shocks), means(forecast))
    assert_allclose(forecast.table["a"].loc[:2], 0.5)
    assert "5.0 standard deviations" in forecast.notices[0]["text"]
    assert not solution.forecast(4, {"a": [0.2]}).notices


def test_an_origin_passes_on_the_sizes_of_its_shocks(tmp_path):
    """a is an AR(1) with a root of 0.8, whose shock e has a standard deviation of 0.1."""
    first = solve_model(load_model(write(tmp_path, "m", OPEN)))
    zeros, readings = np.zeros(len(first.states)), one.level_readings(["a"], np.zeros((2, 1)))
    in_turn = Regimes(np.array([[2, 1, 1], [3, 1, 1]]), np.zeros((2, 3)), 1 - np.eye(2), np.array([0, 1]))
    origin = one.Origin(first, zeros, np.diag(zeros), in_turn, readings)
    assert_allclose(one.forecast([origin], 2).sds[0, 0], [0.2, np.hypot(0.16, 0.3)])
    # The likeliest shocks that bring a to 1 are in proportion to their effect times their variance.
    met = one.forecast([origin], 2, Conditions(level={"a": [None, 1]}, controls="e"))
    assert_allclose(met.shocks[0, :, 0], np.array([0.8 * 0.04, 0.09]) / (0.64 * 0.04 + 0.09))


def test_a_run_of_moderate_shocks_brings_a_warning(solution):
    assert [x["code"] for x in solution.forecast(4, {"e": [0.25] * 4}).notices] == [
        "conditions_implausible_together"
    ]


def test_conditions_may_be_arrays_in_which_nan_is_free(solution):
    frame = pd.DataFrame({"a": [np.nan, 0.1], "v": [0.1, np.nan]})
    assert solution.forecast(3, frame).table.equals(solution.forecast(3, {"a": [None, 0.1], "v": 0.1}).table)


def test_a_shock_without_variance_can_be_set_or_chosen(tmp_path):
    solution = irandsge.load(write(tmp_path, "m", OPEN)).with_parameters({"stderr e": 0}).solve()
    for forecast in (solution.forecast(2, {"e": [0.5]}), solution.forecast(2, {"a": [0.5]}, controls="e")):
        assert_allclose(means(forecast)["a"], [0.5, 0.4])
        assert [each["code"] for each in forecast.notices] == ["conditions_without_variance"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"conditions": {"y": [1], "pi": [1], "r": [1], "a": [1]}}, "no shocks can meet"),
        ({"conditions": {"y": [1], "pi": [1]}, "controls": "e"}, r"controlling shocks \(e\) cannot"),
        ({"conditions": {"a": [1]}, "controls": "v"}, "a in period 1"),
        ({"conditions": {"a": [1], "e": [0]}}, "a in period 1"),
        ({"conditions": {"a": [1] * 13}}, "lasts 13 periods"),
        ({"conditions": {"pie": [1]}}, "Did you mean 'pi'"),
        ({"conditions": {"a": ["high"]}}, "should be a number"),
    ],
)
def test_impossible_conditions(solution, settings, message):
    with pytest.raises(UserError, match=message):
        solution.forecast(**settings)


def test_discretion_refuses_announcements(tmp_path):
    with pytest.raises(UserError, match="announced"):
        irandsge.load(write(tmp_path, "discretion")).solve().forecast(3, {"e": [0, 1]}, announced=True)


def test_history_under_another_model_matches_by_name(tmp_path):
    actual, other = (
        solve_model(load_model(write(tmp_path, "m", text)))
        for text in (
            "var y; varexo e u; model; y = 1 + 0.5*y(-1) + e + u; end;",
            "var w y; varexo u e; model; w = y; y = 1 + 0.8*y(-1) + e + 2*u; end;",
        )
    )
    shocks, start = np.array([[0.1, 1.0], [0.2, 0.0]]), np.array([1.0])
    assert_allclose(replay(actual, shocks, start)[:, 0], [3.6, 3.0])
    assert_allclose(replay(actual, shocks, start, without=["u"])[:, 0], [2.6, 2.5])
    assert_allclose(replay(actual, shocks, start, other)[:, 1], [5.5, 5.6])


def test_replay_refuses_gaps(solution):
    with pytest.raises(UserError, match="finite number"):
        solution.replay(pd.DataFrame({"e": [1, None]}))


def test_histval_leaves_the_rest_at_zero_with_a_notice(tmp_path):
    text = FILES["outlook"].replace("y(0) = 2.5;", "")
    forecast = irandsge.load(write(tmp_path, "m", text)).run()["02_forecast"]
    assert forecast.notices[0]["args"] == {"variables": "y"}


@pytest.mark.system
def test_a_conditional_forecast_puts_back_the_means_that_prefilter_took(tmp_path):
    text = (
        "var y pi; varexo e u; parameters rho; rho = 0.5; model; y = rho*y(-1) + e; pi = u; end;"
        " shocks; var e = 0.1; var u = 0.1; end; varobs y pi; estimated_params; rho, beta_pdf, 0.6, 0.1; end;"
        " estimation(datafile=observed, prefilter=1);"
        " conditional_forecast_paths; var pi; periods 1; values 0.1; end;"
        " conditional_forecast(parameter_set=prior_mean, controlled_varexo=(u), periods=2);"
    )
    forecast = irandsge.load(write(tmp_path, "m", text)).run(draws=200)["02_conditional_forecast"]
    y = 2 + 0.4 * np.sin(1.1 * np.arange(30))
    assert_allclose(means(forecast)["y"], y.mean() + (y[-1] - y.mean()) * np.array([0.6, 0.36]))
    assert_allclose(means(forecast)["pi"][1], 0.1)

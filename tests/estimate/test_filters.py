"""The filters and the smoothers, against each other and statsmodels. Data are SIMULATED."""

from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from irandsge.estimate.kernels.layout import make_layout
from irandsge.estimate.problem import load_problem
from irandsge.estimate.statespace.filter import last_state, log_likelihood
from irandsge.estimate.statespace.likelihoods import compiled_whiten
from irandsge.estimate.statespace.smoother import simulation_smoother, smooth
from irandsge.estimate.statespace.system import simulate
from tests.estimate.cases import problem_from_text

pytestmark = pytest.mark.filterwarnings("ignore:The univariate filtering approach")

ERRORS = "var y; stderr 0.3; var z; stderr 0.2; corr y, z = 0.4;"
PERIODS = 30


def random_scales(periods, shocks):
    return np.exp(0.7 * np.random.default_rng(5).standard_normal((periods, shocks)))


def system_with(folder, root, varying=True, second="z = c + 0.5*g + 3;", errors=ERRORS):
    """Its z is (y, z, x, g, c). With a root of 1, x and g have a diffuse start."""
    (folder / "d.m").write_text("y = [1; 2; 3; 4]; z = y;")
    (folder / "m.mod").write_text(f"""var y z x g c; varexo e u; parameters rho; rho = 0.6;
model; y = x + c; {second} x = {root}*x(-1) + g; g = {root}*g(-1) + e; c = rho*c(-1) + u; end;
shocks; var e; stderr 0.5; var u; stderr 1; corr e, u = 0.3; {errors} end; varobs y z;
estimated_params; rho, beta_pdf, 0.6, 0.1; end; estimation(datafile=d, diffuse_filter);""")
    problem = load_problem(folder / "m.mod")
    scales = random_scales(PERIODS, 2) if varying else None
    return replace(problem.state_space(problem.initial), shock_scales=scales)


def data_with_gaps(level=0):
    data = np.random.default_rng(0).standard_normal((PERIODS, 2)) + np.array([level, 3])
    data[0, 0] = data[7, 1] = data[12:15] = data[-1, 0] = np.nan
    return data


def in_statsmodels(system, root, data):
    """The same model, with the states (x, g, c). statsmodels dates a shock a period before it acts."""
    transition, impact = (
        np.array([[root, root, 0], [0, root, 0], [0, 0, 0.6]]),
        np.array([[1, 0], [1, 0], [0, 1]]),
    )
    covariance = np.array([[0.25, 0.15], [0.15, 1]])
    by_period = np.array([covariance * np.outer(row, row) for row in system.scales(PERIODS + 1)])
    model = KalmanSmoother(2, 3, 2, tolerance=0)
    model.bind(data.copy())
    model["design"], model["obs_intercept"] = np.array([[1, 0, 1], [0, 0.5, 1]]), np.array([0, 3.0])
    model["transition"], model["selection"] = transition, impact
    model["obs_cov"], model["state_cov"] = (
        np.array([[0.09, 0.024], [0.024, 0.04]]),
        by_period[1:].transpose(1, 2, 0),
    )
    start = Initialization(3)
    if root == 1:
        start.set((0, 2), "diffuse")
        start.set(2, "known", constant=[0], stationary_cov=[[0.36 / 0.64 + by_period[0, 1, 1]]])
    else:
        first = np.zeros((3, 3))
        for shocks in [*[covariance] * 500, by_period[0]]:
            first = transition @ first @ transition.T + impact @ shocks @ impact.T
        start.set(None, "known", constant=np.zeros(3), stationary_cov=first)
    model.initialize(start)
    return model.smooth()


@pytest.mark.parametrize("varying", [False, True])
@pytest.mark.parametrize("root", [0.8, 1])
def test_the_filter_and_the_smoother_match_statsmodels(root, varying, tmp_path):
    system, data = system_with(tmp_path, root, varying), data_with_gaps()
    theirs, ours = in_statsmodels(system, root, data), smooth(system, data[None])
    assert log_likelihood(system, data) == pytest.approx(theirs.llf, abs=1e-8)
    assert log_likelihood(system, data, 5) == pytest.approx(theirs.llf_obs[5:].sum(), abs=1e-8)
    np.testing.assert_allclose(ours.paths.states[0, 1:, 2:], theirs.smoothed_state.T, atol=1e-8)
    np.testing.assert_allclose(ours.paths.shocks[0, 1:], theirs.smoothed_state_disturbance.T[:-1], atol=1e-8)
    mean, covariance = last_state(system, data)
    np.testing.assert_allclose(mean[2:], theirs.filtered_state[:, -1], atol=1e-8)
    np.testing.assert_allclose(covariance[2:, 2:], theirs.filtered_state_cov[..., -1], atol=1e-8)
    # The period before the sample leads to the first by the first shocks.
    (before, first, *_), shocks = ours.paths.states[0], ours.paths.shocks[0, 0]
    np.testing.assert_allclose(system.transition @ before + system.impact @ shocks, first, atol=1e-8)


@pytest.mark.parametrize("root", [0.8, 1])
def test_the_simulation_smoother_has_the_variances_of_statsmodels_when_sizes_change(root, tmp_path):
    system, data = system_with(tmp_path, root), data_with_gaps()
    theirs, (_, errors) = (
        in_statsmodels(system, root, data),
        simulation_smoother(system, data, 1000, np.random.default_rng(1)),
    )
    for drawn, exact in (
        (errors.states[:, 1:, 2:], theirs.smoothed_state_cov),
        (errors.shocks[:, 1:], theirs.smoothed_state_disturbance_cov[..., :-1]),
    ):
        np.testing.assert_allclose((drawn**2).mean(axis=0), exact.diagonal(), rtol=4 * np.sqrt(2 / 1000))


@pytest.mark.parametrize("presample", [0, 1, 5])
@pytest.mark.parametrize(("root", "level"), [(0.8, 0), (1, 1400)])
def test_the_compiled_filter_agrees_with_the_plain_one(root, level, presample, tmp_path):
    system, data = system_with(tmp_path, root, varying=False), data_with_gaps(level)
    expected = log_likelihood(system, data, presample)
    assert np.isfinite(expected)
    assert log_likelihood(system, data, presample, compiled_whiten) == pytest.approx(expected, abs=1e-8)


def test_an_observable_that_never_moves_has_no_density(tmp_path):
    system, data = system_with(tmp_path, 1, False, "z = 3;", ""), np.ones((5, 2))
    assert log_likelihood(system, data) == log_likelihood(system, data, 0, compiled_whiten) == -np.inf


def test_simulated_data_have_each_periods_variance(tmp_path):
    text = "var y; varexo e; model; y = 0.5*y(-1) + e; end; shocks; var e = 1; end; varobs y;"
    system = problem_from_text(tmp_path, text, [0.0]).state_space([])
    system, rng = replace(system, shock_scales=np.array([[3.0], [0.0], [2.0]])), np.random.default_rng(0)
    afresh = np.array([simulate(system, 4, rng)[:, 0] for _ in range(1500)])
    assert afresh.var(axis=0) == pytest.approx([9 + 1 / 3, 7 / 3, 4 + 7 / 12, 1 + 55 / 48], rel=0.12)
    onward = np.array([simulate(system, 3, rng, earlier=np.array([[8.0]]))[:, 0] for _ in range(1500)])
    assert onward.mean(axis=0) == pytest.approx([4, 2, 1], abs=0.2)
    assert onward.var(axis=0) == pytest.approx([0, 4, 2], rel=0.12)


@pytest.mark.parametrize(
    "equations",
    ["y = 0.9999*y(-1) + x; x = 0.9999*x(-1) + e;", "y = 0.5*y(-1) + e; x = x(-1) + y;"],
    ids=["too vague to filter", "an unseen unit root"],
)
def test_scales_of_one_leave_an_unusual_start_as_it_is(equations, tmp_path):
    text = f"var y x; varexo e; model; {equations} end; shocks; var e = 1; end; varobs y;"
    problem = problem_from_text(tmp_path, text, data_with_gaps()[:, 0])
    assert problem.state_space([]).vague.size or problem.has_hidden_roots
    scaled = log_likelihood(
        replace(problem.state_space([]), shock_scales=np.ones((PERIODS, 1))), problem.data
    )
    assert scaled == pytest.approx(problem.log_likelihood([]), abs=1e-7)


@pytest.mark.parametrize("length", [1, 4, 6, 12])
def test_long_blocks_do_not_hide_a_start_that_is_too_vague_to_filter(length, tmp_path):
    """The expected value is from the closed-form autocovariances, in decimals of 70 digits."""
    text = """var y x; varexo e; model; y = 0.9999*y(-1) + x; x = 0.9999*x(-1) + e; end;
    shocks; var e = 1; end; varobs y;"""
    problem = problem_from_text(tmp_path, text, data_with_gaps()[:, 0])
    problem.layout = make_layout(problem.program, problem.data, problem.options, problem.anchor, (length, 0))
    assert problem.log_likelihood([]) == pytest.approx(-100.262396655549, abs=1e-8)

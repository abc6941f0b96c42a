import re

import numpy as np
import pytest
from scipy import stats

from irandsge.base.files import read_json
from irandsge.estimate.kernels.layout import make_layout
from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.problem import load_problem
from irandsge.estimate.statespace.likelihoods import KalmanLikelihood
from tests.estimate.cases import CASES, REFERENCES, load_case, prior_draws, problem_from_text
from tests.estimate.defence import model_text

AUTOREGRESSION = """
var y; varexo e; parameters rho mu; rho = 0.8; mu = 2;
model; y = mu + rho * (y(-1) - mu) + e; end;
shocks; var e; stderr 0.5; end;
varobs y;
estimated_params; rho, normal_pdf, 0.8, 0.3; end;
"""


@pytest.mark.parametrize("name", CASES)
def test_densities_match_dynare(name, tmp_path):
    problem, stored = load_case(name, tmp_path), read_json(REFERENCES / "densities.json")[name]
    for theta, likelihood, prior in zip(
        stored["points"], stored["log_likelihood"], stored["log_prior"], strict=True
    ):
        assert problem.likelihood.evaluate(theta) == (Status.OK, pytest.approx(likelihood, abs=1e-8))
        assert KalmanLikelihood(problem).log_density(theta) == pytest.approx(likelihood, abs=1e-8)
        assert problem.log_prior(theta) == pytest.approx(prior, abs=1e-10)
        assert sum(p.logpdf(x) for p, x in zip(problem.priors, theta, strict=True)) == pytest.approx(
            prior, abs=1e-10
        )
        assert problem.log_posterior(theta) == pytest.approx(likelihood + prior, abs=1e-8)


def test_the_defence_model_matches_dynare(tmp_path):
    (tmp_path / "mixed.mod").write_text(model_text("mixed"))
    problem = load_problem(tmp_path / "mixed.mod", REFERENCES / "simulated_defence.csv")
    stored = read_json(REFERENCES / "defence.json")
    assert [problem.log_likelihood(x) for x in stored["points"]] == pytest.approx(
        stored["log_likelihood"], abs=1e-6
    )
    assert [problem.log_prior(x) for x in stored["points"]] == pytest.approx(stored["log_prior"], abs=1e-6)


def test_the_filter_matches_statsmodels_on_data_with_gaps(tmp_path):
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    problem = load_case("gaps", tmp_path)
    system = problem.state_space(problem.initial)
    theirs = KalmanFilter(len(system.observed), *system.impact.shape, tolerance=0)
    theirs.bind(problem.data.copy())
    theirs["design"], theirs["obs_intercept"] = np.eye(len(system.kept))[system.observed], system.mean
    theirs["transition"], theirs["selection"] = system.transition, system.impact
    theirs["state_cov"], theirs["obs_cov"] = system.shock_covariance, system.error_covariance
    theirs.initialize_stationary()
    assert problem.log_likelihood(problem.initial) == pytest.approx(theirs.loglike(), abs=1e-7)


def test_an_autoregression_has_its_closed_form(tmp_path):
    y = np.array([2.3, 1.1, np.nan, 2.9, 3.0, np.nan, np.nan, 1.7])
    times = np.flatnonzero(~np.isnan(y))
    covariance = 0.25 / (1 - 0.6**2) * 0.6 ** np.abs(times - times[:, None])
    exact = stats.multivariate_normal(np.full(5, 2), covariance).logpdf(y[times])
    assert problem_from_text(tmp_path, AUTOREGRESSION, y).log_likelihood([0.6]) == pytest.approx(
        exact, abs=1e-12
    )


@pytest.mark.parametrize("name", ["gaps", "window", "complete"])
def test_every_cut_into_blocks_gives_the_same_number(name, tmp_path):
    problem = load_case(name, tmp_path)
    expected = KalmanLikelihood(problem).log_density(problem.initial)
    for length in (1, 2, 3, 4, 8, 12):
        for delay in range(length):
            problem.layout = make_layout(
                problem.program, problem.data, problem.options, problem.anchor, (length, delay)
            )
            assert problem.likelihood.evaluate(problem.initial)[1] == pytest.approx(expected, abs=1e-8)


def test_an_evaluation_does_not_depend_on_the_one_before(tmp_path):
    problem = load_case("numerical", tmp_path)
    draws = prior_draws(problem, 20, seed=1)
    assert list(map(problem.log_posterior, draws)) == list(map(problem.log_posterior, draws[::-1]))[::-1]


@pytest.mark.parametrize(
    ("rho", "reason"),
    [(1.2, "explosive"), (1.0, "unit root, in y.*diffuse_filter"), (9.0, "outside its prior")],
)
def test_a_draw_without_a_density_is_explained(rho, reason, tmp_path):
    problem = problem_from_text(tmp_path, AUTOREGRESSION, [2.0, 2.1])
    assert problem.log_posterior([rho]) == problem.log_likelihood([rho]) == -np.inf
    assert re.search(reason, problem.failure([rho]))


def test_values_that_are_not_numbers_give_minus_infinity(tmp_path):
    problem = load_case("gaps", tmp_path)
    for i in range(len(problem.names)):
        for value in (np.nan, np.inf):
            theta = problem.initial.copy()
            theta[i] = value
            assert problem.log_prior(theta) == problem.log_likelihood(theta) == -np.inf

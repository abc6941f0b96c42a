"""A `Likelihood` written outside the package, through a whole estimation. Data are SIMULATED."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import gammaln

from irandsge.base.files import read_json
from irandsge.estimate.likelihood import History, Likelihood, Smoothed
from irandsge.estimate.problem import Problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.statespace.filter import last_state
from irandsge.modfile.load import load_model
from irandsge.run.estimation import estimate_problem
from tests.estimate.cases import load_case

MODEL = """var y; varexo e; parameters mu; mu = 1;
model; y = mu + e; end; steady_state_model; y = mu; end; shocks; var e = 1; end; varobs y;
estimated_params; mu, gamma_pdf, 1, 0.5; end;"""
COUNTS = np.random.default_rng(0).poisson(3.0, 12).astype(float)
# The prior has the shape 4 and the rate 4.
SHAPE, RATE = 4 + COUNTS.sum(), 4 + len(COUNTS)


class Poisson(Likelihood):
    """Counts with the mean mu. The Kalman filter would take them for normal, and find another posterior."""

    def __init__(self, observed):
        self.observed, self.counts = observed, observed.data

    def log_density(self, theta):
        return float(self.counts.sum() * np.log(theta[0]) - len(self.counts) * theta[0])

    def smooth(self, theta, sums=()):
        gaps = self.counts - theta[0]
        return Smoothed(self.observed.solution(theta), gaps, gaps, 0 * gaps, np.zeros((0, 0)), np.zeros(0))

    def draw_states(self, theta, count, rng):
        known = self.smooth(theta)
        return known, [History(known.solution, known.variables, known.shocks)] * count

    def simulate_forward(self, theta, periods, rng, after=None):
        return rng.poisson(theta[0], (periods, 1)).astype(float)


class PoissonWithGradient(Poisson):
    def with_gradient(self, theta, generic=False):
        return self.log_density(theta), self.counts.sum() / theta - len(self.counts)


@pytest.mark.parametrize(
    ("likelihood", "sampler"), [(Poisson, "independence"), (PoissonWithGradient, "hamiltonian")]
)
def test_a_closed_form_likelihood_gives_its_conjugate_posterior(likelihood, sampler, tmp_path):
    (tmp_path / "m.mod").write_text(MODEL)
    problem = Problem(load_model(tmp_path / "m.mod", for_estimation=True), COUNTS, likelihood=likelihood)
    settings = EstimationSettings(chains=2, draws=3000, starts=2, tuning=3000, posterior_sample=20)
    estimate_problem(problem, tmp_path / "out", settings, 1)
    facts, row = read_json(tmp_path / "out/posterior.json"), pd.read_csv(tmp_path / "out/summary.csv").iloc[0]
    exact = stats.gamma(SHAPE, scale=1 / RATE)
    assert facts["sampler"] == sampler
    # The search stops within 1e-7 of the highest log density.
    assert row["mode"] == pytest.approx((SHAPE - 1) / RATE, abs=exact.std() * np.sqrt(2e-7))
    assert row["mean"] == pytest.approx(exact.mean(), abs=4 * exact.std() / np.sqrt(row["ess_bulk"]))
    assert row["sd"] == pytest.approx(exact.std(), rel=0.06)
    marginal = 4 * np.log(4) - gammaln(4) + gammaln(SHAPE) - SHAPE * np.log(RATE)
    assert facts["log_marginal_mhm"] == pytest.approx(marginal, abs=0.05)


def test_simulating_on_from_drawn_histories_gives_the_distribution_of_the_next_data(tmp_path):
    problem, rng = load_case("gaps", tmp_path), np.random.default_rng(0)
    theta, system = problem.initial, problem.state_space(problem.initial)
    _, histories = problem.likelihood.draw_states(theta, 1500, rng)
    paths = np.array([problem.likelihood.simulate_forward(theta, 2, rng, after) for after in histories])
    mean, covariance = last_state(system, np.vstack([problem.data, np.full((2, 4), np.nan)]))
    sd = np.sqrt(covariance.diagonal()[system.observed] + system.error_covariance.diagonal())
    scores = (paths[:, 1] - system.mean - mean[system.observed]) / sd
    assert np.abs(scores.mean(axis=0)).max() < 0.1 and np.abs(scores.std(axis=0) - 1).max() < 0.1

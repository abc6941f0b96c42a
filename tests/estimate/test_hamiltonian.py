"""The Hamiltonian sampler and sequential Monte Carlo, against posteriors known exactly."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.mode import search
from irandsge.estimate.sample.mixture import mixture_of
from irandsge.estimate.sample.proposal import Dynamics, HamiltonianChain, PilotRecord, Proposal
from irandsge.estimate.sample.samplers import Sampler
from irandsge.estimate.sample.tuning import first_dynamics, refitted_dynamics
from irandsge.estimate.settings import EstimationSettings
from tests.estimate.analytic import (
    Known,
    Prior,
    cliff,
    conjugate,
    normal_log_density,
    poor_proposal,
    sampler_for,
    two_peaks,
    with_differences,
)
from tests.estimate.test_samplers import assert_marginals, assert_share


class Normal:
    """A standard normal in two dimensions, with a force that may be wrong."""

    size = 2

    def __init__(self, force=lambda z: -z):
        self.force = force

    def log_density(self, z):
        return -(z @ z) / 2

    def with_gradient(self, z):
        return self.log_density(z), self.force(z)


def walk(space, dynamics, count):
    poor = poor_proposal(2).mixture
    mixture = mixture_of(poor.weights, poor.means, poor.scales + [[0.0, 0.2], [0.2, 0.3]])
    return HamiltonianChain(space, mixture, dynamics, np.zeros(2), 0.0, np.random.default_rng(1)).advance(
        count
    )


@pytest.mark.parametrize(
    "force", [lambda z: -z, lambda z: 0.3 - 2 * z, lambda z: -z if z[0] < 0.5 else z * np.nan]
)
def test_steps_are_exact_when_too_long_and_whatever_the_force(force):
    rows = walk(Normal(force), Dynamics(np.array([[1.0, 0.3], [0.3, 0.7]]), 1.1, 3.0, 0.0), 30_000)
    assert rows[:, -1].mean() < 0.9
    assert_marginals(rows[:, :2], [stats.norm()] * 2)


def test_jumps_are_exact_with_a_poor_mixture():
    assert_marginals(walk(Normal(), Dynamics(np.eye(2), 1.0, 3.0, 1.0), 20_000)[:, :2], [stats.norm()] * 2)


def test_gradients_give_a_normals_covariance_from_unrepresentative_points():
    covariance = np.array([[4.0, 1.9], [1.9, 1.0]])
    points = np.random.default_rng(0).uniform(0, 3, (2000, 2)) @ np.linalg.cholesky(covariance).T
    log = PilotRecord(list(points), list(-points @ np.linalg.inv(covariance)))
    root = refitted_dynamics(first_dynamics(np.eye(2)), log).root
    assert root @ root == pytest.approx(covariance, rel=0.05)


@pytest.mark.parametrize("case", [conjugate, cliff])
def test_a_known_posterior_is_recovered(case):
    assert_marginals(sampler_for(case, "hamiltonian").sample(6000), case().marginals)


def test_two_peaks_are_weighed():
    assert_share(sampler_for(two_peaks, "hamiltonian").sample(6000)[:, 0] < 0, 0.7)


def test_auto_falls_back_where_there_is_no_gradient_and_hamiltonian_refuses():
    settings = EstimationSettings(starts=2, tuning=0)
    assert "dynamics" in search(with_differences(cliff()), settings, 1)["proposal"]
    assert "dynamics" not in search(cliff(), settings, 1)["proposal"]
    with pytest.raises(UserError, match="needs exact derivatives"):
        search(cliff(), settings.model_copy(update={"sampler": "hamiltonian"}), 1)


@cache
def tempered(case, kind, draws=5000):
    """(log marginal likelihood, draws)."""
    sampler = replace(sampler_for(case, kind), name="smc", particles=2000)
    return run_tempered(sampler, draws)


def run_tempered(sampler, draws):
    kept, blocks = [], sampler.blocks(sampler.start())
    while len(kept) < draws:
        state, rows = next(blocks)
        kept += list(rows[:, :-2])
    return state.population.log_marginal, sampler.space.parameters(np.array(kept))


@pytest.mark.parametrize(
    ("case", "kind"), [(conjugate, "hamiltonian"), (conjugate, "independence"), (cliff, "hamiltonian")]
)
def test_tempering_gives_the_posterior_and_its_marginal_likelihood(case, kind):
    marginal, draws = tempered(case, kind)
    assert_marginals(draws, case().marginals)
    # Four standard errors, at about 0.06 a stage and up to 20 stages.
    assert marginal == pytest.approx(case().log_marginal, abs=1.0 if case is conjugate else 0.2)


def test_tempering_finds_and_weighs_a_peak_that_the_search_missed():
    space = Coordinates(with_differences(two_peaks()))
    covariance = np.diag([0.01, 1.0])
    one_peak = mixture_of(np.ones(1), np.array([[1.0, 0.0]]), covariance[None])
    proposal = Proposal(one_peak, dynamics=first_dynamics(covariance))
    assert Sampler(space, proposal, "hamiltonian", 100, 1, 1).sample(1000)[:, 0].min() > 0
    marginal, draws = run_tempered(Sampler(space, proposal, "smc", 0, 1, 1), 5000)
    assert_share(draws[:, 0] < 0, 0.7)
    assert marginal == pytest.approx(0, abs=0.2)


def test_priors_with_almost_no_stable_solution_are_refused():
    def log_posterior(theta):
        return normal_log_density(theta).sum() if theta[0] > 2.9 else -np.inf

    space = Coordinates(Known(["x", "y"], [Prior(stats.norm())] * 2, log_posterior))
    proposal = Proposal(mixture_of(np.ones(1), np.array([[3.2, 0.0]]), np.eye(2)[None]))
    with pytest.raises(UserError, match="of 4000 draws from the priors have a stable solution"):
        Sampler(space, proposal, "smc", 0, 1, 1).sample(100)

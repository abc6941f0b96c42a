"""Each sampler against posteriors known exactly. Tolerances are four Monte Carlo standard errors."""

from functools import cache

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import stats

from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.sample.samplers import Sampler
from irandsge.estimate.sample.tuning import first_mixture, tune_proposal
from irandsge.estimate.search.peaks import find_peaks
from irandsge.estimate.summary.parameters import harmonic_mean
from tests.estimate.analytic import (
    Known,
    Prior,
    cliff,
    conjugate,
    normal_log_density,
    poor_proposal,
    sampler_for,
    two_peaks,
)

DRAWS = {"independence": 4000, "random_walk": 16_000}


@cache
def rows_of(case, name):
    blocks = (sampler := sampler_for(case, name, warmup=1000)).blocks(sampler.start())
    return sampler.space, np.vstack([next(blocks)[1] for _ in range(10 + DRAWS[name] // 100)])


def assert_share(hits, expected):
    effective = array_stats.ess(hits[None].astype(float), method="mean")
    assert effective > 300
    assert hits.mean() == pytest.approx(expected, abs=4 * np.sqrt(expected * (1 - expected) / effective))


def assert_marginals(draws, marginals):
    for values, marginal in zip(draws.T, marginals, strict=True):
        for share in (0.05, 0.5, 0.95):
            assert_share(values < marginal.ppf(share), share)


@pytest.mark.parametrize("name", DRAWS)
@pytest.mark.parametrize("case", [conjugate, cliff])
def test_a_known_posterior_is_recovered(case, name):
    space, rows = rows_of(case, name)
    assert_marginals(space.parameters(rows[:, :-2]), case().marginals)


def test_the_independence_sampler_weighs_two_peaks():
    space, rows = rows_of(two_peaks, "independence")
    assert_share(space.parameters(rows[:, :-2])[:, 0] < 0, 0.7)


@pytest.mark.parametrize(("independent_share", "levels"), [(0.0, ()), (1.0, ()), (1.0, (2.0, 1.5, 0.5))])
def test_each_kind_of_step_is_exact_with_a_poor_proposal(independent_share, levels, monkeypatch):
    monkeypatch.setattr("irandsge.estimate.sample.proposal.INDEPENDENT_SHARE", independent_share)
    target = Known(["x", "y"], [Prior(stats.norm())] * 2, lambda theta: normal_log_density(theta).sum())
    draws = Sampler(Coordinates(target), poor_proposal(2, levels), "independence", 100, 1, 1).sample(
        3000 if levels else 10_000
    )
    assert_marginals(draws, [stats.norm()] * 2)


def test_the_random_walk_tunes_itself_from_a_poor_covariance():
    space = Coordinates(conjugate())
    blocks = (sampler := Sampler(space, poor_proposal(5), "random_walk", 5000, 1, 1)).blocks(sampler.start())
    rows = np.vstack([next(blocks)[1] for _ in range(80)])
    assert rows[:, -1].mean() == pytest.approx(0.25, abs=0.06)


def test_tuning_stops_with_the_warm_up():
    blocks = (sampler := sampler_for(conjugate, "random_walk", warmup=200)).blocks(sampler.start())
    first, second, third = (next(blocks)[0] for _ in range(3))
    assert first.log_step != second.log_step == third.log_step
    assert np.array_equal(second.covariance, third.covariance)


def test_in_twenty_dimensions_independence_is_worth_ten_ideal_random_walks():
    precision = np.eye(20) + 50.0

    def log_posterior(theta):
        return -(theta @ precision @ theta) / 2

    space, rng = (
        Coordinates(Known(list("abcdefghijklmnopqrst"), [Prior(stats.norm())] * 20, log_posterior)),
        np.random.default_rng(0),
    )
    proposal = tune_proposal(space, find_peaks(space, 1, rng), 0, rng).proposal
    before = space.evaluations
    draws = Sampler(space, proposal, "independence", 0, 1, 1).sample(4000)
    effective = np.median([array_stats.ess(column[None]) for column in draws.T])
    # The best random walk on a normal in n dimensions gives 0.33 / n effective draws an evaluation.
    assert effective / (space.evaluations - before) > 10 * 0.33 / 20


def test_an_arm_where_one_shock_stands_in_for_another_is_outlined():
    def log_posterior(theta):
        variance = np.exp(2 * theta[0]) + np.exp(2 * theta[1] - 3)
        return normal_log_density(theta).sum() - 20 * np.log(variance) - 20 * np.exp(2) / variance

    space, rng = (
        Coordinates(Known(["usual", "spare"], [Prior(stats.norm())] * 2, log_posterior)),
        np.random.default_rng(0),
    )
    peak = find_peaks(space, 4, rng)[0]
    in_arm = np.array([-0.5, 2.48])
    without, found = (
        space.log_density(in_arm)
        - peak.log_mass
        - first_mixture(space, [peak], budget, rng).log_density(in_arm)
        for budget in (0, 2000)
    )
    assert without > 10 and found < 3


@pytest.mark.parametrize("case", [conjugate, cliff, two_peaks])
def test_the_modified_harmonic_mean_matches_the_closed_form(case):
    space, rows = rows_of(case, "independence")
    estimate = harmonic_mean(space, rows[None, :, :-2], rows[None, :, -2], np.random.default_rng(0))
    # The simulated mass of the cut normal dominates the error: 2% to 6% with 2,000 trials.
    assert estimate == pytest.approx(case().log_marginal, abs=0.2 if case is two_peaks else 0.08)


def test_too_few_draws_give_no_harmonic_mean():
    space, rows = rows_of(conjugate, "independence")
    assert harmonic_mean(space, rows[None, :20, :-2], rows[None, :20, -2], np.random.default_rng(0)) is None

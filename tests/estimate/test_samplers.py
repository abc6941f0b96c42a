"""Each sampler against posteriors known exactly. Tolerances are four Monte Carlo standard errors."""

from functools import cache

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import stats

from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.marginal import harmonic_mean
from irandsge.estimate.samplers import Sampler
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


@pytest.mark.parametrize("independent_share", [0.0, 1.0])
def test_each_kind_of_step_is_exact_with_a_poor_proposal(independent_share, monkeypatch):
    monkeypatch.setattr("irandsge.estimate.samplers.INDEPENDENT_SHARE", independent_share)
    target = Known(["x", "y"], [Prior(stats.norm())] * 2, lambda theta: normal_log_density(theta).sum())
    draws = Sampler(Coordinates(target), poor_proposal(2), "independence", 100, 1, 1).sample(10_000)
    assert_marginals(draws, [stats.norm()] * 2)


def test_the_random_walk_tunes_itself_from_a_poor_covariance():
    space = Coordinates(conjugate())
    blocks = (sampler := Sampler(space, poor_proposal(5), "random_walk", 5000, 1, 1)).blocks(sampler.start())
    rows = np.vstack([next(blocks)[1] for _ in range(80)])
    assert rows[:, -1].mean() == pytest.approx(0.25, abs=0.06)


@pytest.mark.parametrize("name", DRAWS)
def test_tuning_stops_with_the_warm_up(name):
    blocks = (sampler := sampler_for(conjugate, name, warmup=200)).blocks(sampler.start())
    first, second, third = (next(blocks)[0] for _ in range(3))
    assert second.log_step == third.log_step
    assert np.array_equal(second.covariance, third.covariance)
    assert name == "independence" or first.log_step != second.log_step


def test_independence_gives_ten_times_the_effective_draws_per_evaluation():
    def efficiency(name):
        rows = rows_of(conjugate, name)[1]
        return min(array_stats.ess(column[None]) for column in rows[:, :-2].T) / len(rows)

    assert efficiency("independence") > 10 * efficiency("random_walk")


@pytest.mark.parametrize("case", [conjugate, cliff, two_peaks])
def test_the_modified_harmonic_mean_matches_the_closed_form(case):
    space, rows = rows_of(case, "independence")
    estimate = harmonic_mean(space, rows[None, :, :-2], rows[None, :, -2], np.random.default_rng(0))
    # The simulated mass of the cut normal dominates the error: 2% to 6% with 2,000 trials.
    assert estimate == pytest.approx(case().log_marginal, abs=0.2 if case is two_peaks else 0.08)


def test_too_few_draws_give_no_harmonic_mean():
    space, rows = rows_of(conjugate, "independence")
    assert harmonic_mean(space, rows[None, :20, :-2], rows[None, :20, -2], np.random.default_rng(0)) is None

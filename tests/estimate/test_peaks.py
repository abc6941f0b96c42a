import math

import numpy as np
import pytest
from scipy import stats

from irandsge.errors import UserError
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.search.optimise import measure_curvature
from irandsge.estimate.search.peaks import find_mode, find_peaks
from tests.estimate.analytic import Known, Prior, cliff, conjugate, normal_log_density, two_peaks


def search(target, starts=4):
    space, rng = Coordinates(target), np.random.default_rng(0)
    peaks = find_peaks(space, starts, rng)
    return peaks, find_mode(space, peaks, rng)


def test_the_mode_is_found_when_a_size_is_400_times_its_prior_mean():
    peaks, mode = search(conjugate())
    pair = conjugate().marginals[3].mean()
    np.testing.assert_allclose(mode.theta, [19 / 22, 400.01 / 103, 0.01 / 3, pair, pair], rtol=1e-3)
    assert [peak.starts for peak in peaks] == [4]
    assert not mode.curvature.repaired and not mode.curvature.at_edge


def test_laplace_is_exact_for_a_normal_posterior_with_unlike_scales():
    scales = np.array([1e-4, 1.0, 300.0])
    covariance = (0.9 + 0.1 * np.eye(3)) * np.outer(scales, scales)
    precision = np.linalg.inv(covariance)

    def log_posterior(theta):
        return -7.0 - (theta - scales) @ precision @ (theta - scales) / 2

    _, mode = search(Known(["a", "b", "c"], [Prior(stats.norm(0, 5 * s)) for s in scales], log_posterior))
    exact = -7.0 + np.linalg.slogdet(2 * np.pi * covariance)[1] / 2
    assert mode.curvature.log_mass(mode.log_posterior) == pytest.approx(exact, abs=1e-5)
    np.testing.assert_allclose(mode.curvature.covariance, covariance, rtol=1e-5)


def test_both_of_two_peaks_are_found_and_the_higher_is_the_mode():
    peaks, mode = search(two_peaks(), starts=8)
    np.testing.assert_allclose(np.exp([peak.log_mass for peak in peaks]), [0.7, 0.3], rtol=0.01)
    np.testing.assert_allclose(mode.theta, [-1, 0], atol=1e-3)


def test_a_mode_on_a_cliff_is_found_and_said_to_be_there():
    _, mode = search(cliff())
    np.testing.assert_allclose(mode.theta, [1, 0], atol=0.01)
    assert mode.curvature.at_edge == (0,)
    np.testing.assert_allclose(mode.curvature.precision, np.eye(2), atol=1e-4)


def test_the_search_slides_along_a_slanting_cliff():
    normal = np.arange(1.0, 7.0) / np.linalg.norm(np.arange(1.0, 7.0))

    def log_posterior(theta):
        return normal_log_density(theta).sum() if theta @ normal > 1.5 else -math.inf

    _, mode = search(Known(list("abcdef"), [Prior(stats.norm())] * 6, log_posterior))
    assert mode.log_posterior == pytest.approx(log_posterior(1.500001 * normal), abs=0.01)


def test_a_flat_ridge_is_repaired_and_named():
    def log_posterior(theta):
        return normal_log_density(theta[0] + theta[1], 1, 0.05) + normal_log_density(theta[2], 0.5, 0.1)

    _, mode = search(Known(["a", "b", "c"], [Prior(stats.uniform(), "uniform")] * 3, log_posterior))
    assert mode.curvature.repaired == (0, 1)
    assert np.linalg.eigvalsh(mode.curvature.precision).min() > 0
    assert mode.curvature.covariance[2, 2] == pytest.approx(0.01, rel=1e-4)


def test_a_saddle_is_repaired_in_its_bad_direction_only():
    curvature = measure_curvature(lambda x: 1.5 * x[1] ** 2 - 2 * x[0] ** 2, np.zeros(2), np.ones(2))
    assert curvature.repaired == (1,)
    np.testing.assert_allclose(curvature.precision, np.diag([4.0, 3.0]), atol=1e-6)


def test_a_posterior_that_is_nowhere_finite_is_refused():
    with pytest.raises(UserError, match="could not be evaluated"):
        search(Known(["a"], [Prior(stats.norm())], lambda theta: math.nan), starts=1)

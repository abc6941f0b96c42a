import numpy as np
import pytest
from scipy import signal, stats

from irandsge.estimate.summary.diagnostics import (
    Convergence,
    brooks_gelman,
    measure_convergence,
    multivariate_scale_reduction,
)
from irandsge.estimate.summary.parameters import summary_notices
from irandsge.solve.outlook.forecast import mixture_quantile


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def test_only_chains_that_agree_and_are_long_enough_converge():
    draws = noise(4, 4000, 6)
    draws[0, :, 1] += 0.5
    draws[0, :, 2] *= 2
    draws[..., 3] = signal.lfilter([1], [1, -0.97], draws[..., 3])
    draws[..., 4] = 1.0
    draws[..., 5] = signal.lfilter([1], [1, -0.6], draws[..., 5])
    convergence = measure_convergence(draws)
    assert convergence.converged.tolist() == [True, False, False, False, False, True]
    assert convergence.ess_bulk[5] == pytest.approx(16_000 * (1 - 0.6) / (1 + 0.6), rel=0.1)


@pytest.mark.parametrize(
    ("r_hat", "ess", "converged"),
    [(1.0, 400, True), (1.0, 399.9, False), (1.0099, 9000, True), (1.01, 9000, False), (np.nan, 9000, False)],
)
def test_the_documented_limits_decide_convergence(r_hat, ess, converged):
    assert Convergence(*np.array([[r_hat], [ess], [9000]])).converged.tolist() == [converged]


def test_chains_that_agree_but_are_short_have_not_converged():
    convergence = measure_convergence(noise(4, 75, 20))
    agreeing = (convergence.r_hat < 1.01) & (convergence.ess_bulk < 350)
    assert agreeing.sum() > 5
    assert not convergence.converged[agreeing].any()


def test_a_lone_chain_that_drifts_is_caught():
    draws = noise(1, 4000, 2)
    draws[0, :, 1] += np.linspace(0, 1, 4000)
    assert measure_convergence(draws).converged.tolist() == [True, False]


def test_the_multivariate_statistic_sees_a_gap_that_no_single_parameter_shows():
    common, own = noise(2, 2, 20_000)
    gap = np.array([[1.0], [-1.0]])
    draws = np.stack([100 * common + own + gap, 100 * common - own - gap], axis=-1)
    assert measure_convergence(draws).converged.all()
    # Along the difference, the within variance is 1 and the variance of the two means is 2.
    assert multivariate_scale_reduction(draws) == pytest.approx(1 + 1.5 * 2, rel=0.03)


def test_brooks_gelman_lines_meet_at_the_true_values_unless_chains_differ():
    values = noise(4, 20_000)
    exact = {"interval": 2 * stats.norm.ppf(0.9), "m2": 1.0, "m3": 2 * np.sqrt(2 / np.pi)}
    for end, name, within, pooled in brooks_gelman(values, points=1):
        assert end == 20_000
        assert [within, pooled] == pytest.approx([exact[name]] * 2, rel=0.03)
    apart = brooks_gelman(values + np.arange(4)[:, None])
    assert all(pooled > 1.2 * within for _, _, within, pooled in apart)


def test_a_fan_quantile_inverts_the_mixtures_distribution():
    means, sds = np.array([[-1.0, 3.0], [2.0, 3.0]]), np.array([[0.5, 0.0], [2.0, 0.0]])
    for share in (0.05, 0.5, 0.75):
        mixed, constant = mixture_quantile(means, sds, share)
        assert stats.norm.cdf(mixed, means[:, 0], sds[:, 0]).mean() == pytest.approx(share, abs=1e-7)
        assert constant == 3.0


def test_a_small_value_conflicts_with_a_prior_that_has_a_tail_but_not_with_a_wide_uniform():
    common = {"converged": True, "repeats_prior": False, "implausible": False, "shift": -3.7}
    rows = [common | {"parameter": family, "prior_family": family} for family in ("uniform", "gamma")]
    assert [each["args"] for each in summary_notices(rows, {})] == [{"parameters": "gamma"}]


def test_quantiles_of_far_apart_and_certain_forecasts():
    """Newton's method alone would leap out of the empty space between them."""
    means, sds = np.array([[0.0, 0.0], [1000.0, 1.0], [2000.0, 2.0]]), np.array([[1.0, 0.0]] * 3)
    assert mixture_quantile(means, sds, 1 / 6) == pytest.approx([0, 0], abs=1e-6)
    assert mixture_quantile(means, sds, 0.95) == pytest.approx([2000 + 1.0364333895, 2], abs=1e-5)

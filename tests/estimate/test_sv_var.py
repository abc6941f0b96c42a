"""The VAR with stochastic volatility and the random walk, each by a second route. All data are SIMULATED."""

import numpy as np
import pytest
from scipy import signal, stats
from scipy.special import logsumexp, ndtr

from irandsge.estimate.benchmarks.panel import Column, Panel
from irandsge.estimate.benchmarks.particles import Particles, Regression, Volatility, advance
from irandsge.estimate.benchmarks.random_walk import random_walk
from irandsge.estimate.benchmarks.sv_var import GRID, Prior, fit_sv_var

PAIR = (Column("a"), Column("b"))
CONSTANT = Volatility(step=0.0, degrees=1e16, start=0.0)
ANNUAL = (0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25)


def pair(periods, seed=0, scales=1.0, in_mean=0.0):
    rng = np.random.default_rng(seed)
    a = signal.lfilter([1], [1, -0.2], scales * (in_mean + rng.standard_normal(periods)))
    b = signal.lfilter([1], [1, -0.7], 0.6 * a + 0.5 * rng.standard_normal(periods))
    return np.column_stack([a, b]) / 100 + 0.03


def ahead(fitted, panel, steps, columns):
    rows = len(panel.data) - 1 + np.array(steps)
    return fitted.forecast(panel, rows, np.array(columns), np.random.default_rng(0))


def log_density(density, outcome):
    return logsumexp(
        [stats.multivariate_normal.logpdf(outcome, *x) for x in zip(*density, strict=True)]
    ) - np.log(len(density.means))


@pytest.mark.parametrize("presample", [0, 5])
def test_with_constant_volatility_the_marginal_likelihood_is_the_conjugate_one(presample):
    data = pair(40)
    fitted = fit_sv_var(Panel(data, PAIR, presample), 1, True, [Prior(0.3, 0.5, 0.4, CONSTANT)])
    assert (fitted.series, fitted.lags) == (("a", "b"), 2)
    means, roots, sds = np.array(list(fitted.pilots.values())).T
    x = np.vstack([np.zeros((2, 2)), (data - means) / sds])
    u = x[2:] - roots * x[1:-1]
    u[0] *= np.sqrt(1 - roots**2)
    expected = -(40 - presample) * np.log(sds).sum() + (presample == 0) * np.log(1 - roots**2).sum() / 2
    for place in range(2):
        # With s = 1, k is a second constant. The first period's innovations are its x.
        design = np.column_stack([np.ones((40, 2)), x[1:-1], x[:-2], (x[2:] - roots * x[1:-1])[:, :place]])
        first = 0.3 * np.where(np.arange(2) == place, 1, 0.5 * np.sqrt(1 - roots**2))
        design *= [0.4, 0.4, *first, *first / 2, *[0.4] * place]
        covariance = np.eye(40) + design @ design.T
        expected += stats.multivariate_normal.logpdf(u[:, place], cov=covariance)
        if presample:
            expected -= stats.multivariate_normal.logpdf(u[:5, place], cov=covariance[:5, :5])
    assert fitted.estimate == pytest.approx((expected, 0), abs=1e-5)


def test_annual_figures_and_gaps_have_the_density_of_the_pilot_if_nothing_else_is_free():
    latent = pair(46)[:, 1]
    data = np.column_stack([latent[6:], np.convolve(latent, ANNUAL, "valid")])
    rows = np.arange(40)
    data[(rows < 16) | (rows == 30), 0], data[(rows >= 16) | (rows % 4 < 3), 1] = np.nan, np.nan
    panel = Panel(data, (Column("b"), Column("b", ANNUAL)))
    fitted = fit_sv_var(panel, 1, True, [Prior(1e-9, 1.0, 1e-9, CONSTANT)])
    (mean, root, sd), seen = fitted.pilots["b"], np.isfinite(data.T.ravel())
    sums = np.vstack([np.eye(46)[6:], [np.convolve(x, ANNUAL) for x in np.eye(40)]])[seen]
    covariance = sd**2 / (1 - root**2) * root ** np.abs(np.arange(46)[:, None] - np.arange(46))
    normal = stats.multivariate_normal(mean * sums.sum(axis=1), sums @ covariance @ sums.T)
    assert fitted.estimate.value == pytest.approx(normal.logpdf(data.T.ravel()[seen]), abs=1e-5)


def test_the_filter_agrees_with_averaging_the_conjugate_density_over_the_prior():
    rng, volatility = np.random.default_rng(0), Volatility(0.7, 4.0)
    values, periods = np.array([0.2, -0.5, 3.0, 2.0, 0.4]), np.array([1.0, 1, 4, 1, 1])
    design = np.column_stack([[1, 1, 1.8, 1, 1], rng.standard_normal(5)])
    # Period by period, so the third figure is four steps after the second.
    logs, mean = [rng.standard_normal(100_000)], np.log(0.5) - 0.49 / 0.19 / 2
    for _ in range(8):
        logs.append(mean + 0.9 * (logs[-1] - mean) + 0.7 * rng.standard_normal(100_000))
    s = np.exp(np.array(logs)[[1, 2, 6, 7, 8]].T / 2)
    in_mean, errors = 0.8 * s * design[:, 0], s**2 / rng.gamma(2, 0.5, s.shape)
    covariances = design @ design.T / 4 + in_mean[:, :, None] * in_mean[:, None] + errors[:, None] * np.eye(5)
    logs = np.linalg.slogdet(2 * np.pi * covariances)[1] + np.linalg.inv(covariances) @ values @ values
    start = Particles.from_prior(np.array([0.5, 0.5, 0.8]), volatility, 30_000, rng)
    found = advance(start, Regression(values, design, periods), volatility, rng)[1].sum()
    assert found == pytest.approx(logsumexp(-logs / 2) - np.log(len(logs)), abs=0.03)


def test_the_stated_error_is_that_between_seeds_and_a_seed_repeats_in_any_units():
    data = pair(40, scales=np.repeat([1, 5], 20))[:, :1]
    values, errors = np.array(
        [fit_sv_var(Panel(data, PAIR[:1]), x, False, GRID[::5]).estimate for x in range(24)]
    ).T
    assert 0.4 < values.std(ddof=1) / np.sqrt(np.mean(errors**2)) < 1.4
    moved = fit_sv_var(Panel(1000 * data - 7, PAIR[:1]), 0, False, GRID[::5]).estimate.value
    assert moved + 40 * np.log(1000) == pytest.approx(values[0])


def test_a_forecast_is_the_ratio_of_two_marginal_likelihoods(monkeypatch):
    """The forecast starts from a fit that ended earlier, and is joint over two series and two periods."""
    data, grid = pair(62, seed=3), [Prior(0.3, 0.5, 0.4, Volatility(0.2, 8.0))]
    early = fit_sv_var(Panel(data[:60], PAIR), 1, True, grid)
    monkeypatch.setattr("irandsge.estimate.benchmarks.sv_var._ordered_pilots", lambda _: early.pilots)
    monkeypatch.setattr("irandsge.estimate.benchmarks.sv_var._PARTICLES", 1000)
    data = np.vstack([data[:60], [[0.06, 0.05], [0.01, 0.04], [0.04, 0.045], [0.03, 0.04]]])
    short, long = (fit_sv_var(Panel(data[:end], PAIR), 1, True, grid).estimate.value for end in (62, 64))
    density = ahead(early, Panel(data[:62], PAIR), [1, 1, 2, 2], [0, 1, 0, 1])
    assert log_density(density, data[62:].ravel()) == pytest.approx(long - short, abs=0.15)


def test_known_volatility_is_recovered_with_its_effect_on_the_mean_and_the_bands_cover():
    scales = np.tile(np.repeat([1.0, 5.0], 40), 3)
    data = pair(240, scales=scales, in_mean=0.8)[:, :1]
    fitted, origins = fit_sv_var(Panel(data[:120], PAIR[:1]), 1, False), np.arange(120, 240, 3)
    means, sds = np.array(
        [ahead(fitted, Panel(data[:x], PAIR[:1]), [1], [0]).average([0]) for x in origins]
    ).swapaxes(0, 1)
    shares = ndtr((data[origins] - means) / sds).mean(axis=1)
    assert 0.8 <= np.mean(np.abs(shares - 0.5) < 0.45) <= 0.97
    for scale in (1, 5):
        settled = (scales[origins] == scale) & (origins % 40 >= 16)
        assert np.median(sds[settled]) == pytest.approx(scale / 100, rel=0.3)
        # Volatility makes the mean five times as far from 0.03 in the storm.
        assert means[settled].mean() - 0.03 == pytest.approx(scale / 100, rel=0.4)


def test_a_series_that_ends_early_or_is_annual_is_forecast_from_the_others_later_figures():
    whole = pair(166)
    data = np.column_stack([whole[6:, 0], np.convolve(whole[:, 1], ANNUAL, "valid")])
    data[np.arange(160) % 4 < 3, 1] = np.nan
    columns = (Column("a"), Column("b", ANNUAL))
    fitted = fit_sv_var(Panel(data[:156], columns), 1, False)
    calm, boom = data[:159].copy(), data[:159].copy()
    calm[156:, 0], boom[156:, 0] = 0.03, 0.05
    low, high = (ahead(fitted, Panel(x, columns), [1], [1]).means.mean() for x in (calm, boom))
    a = signal.lfilter([1], [1, -0.2], [0.02, 0.016, 0.016, 0])
    assert high - low == pytest.approx(signal.lfilter([1], [1, -0.7], 0.6 * a) @ ANNUAL[:4][::-1], rel=0.4)


def test_the_random_walk_repeats_the_last_year_with_the_spread_of_its_past_errors():
    y = pair(30)[:, 1]
    density = random_walk(Panel(y[:, None], PAIR[:1]), np.arange(30, 34), np.zeros(4, int), 4)
    assert density.means == pytest.approx(y[-4:].mean())
    errors = np.array([y[t + 2] - y[max(t - 3, 0) : t + 1].mean() for t in range(28)])
    student = stats.t(28, y[-4:].mean(), np.sqrt(np.mean(errors**2)))
    means, sds = density.average([1])
    assert ndtr((student.ppf(0.95) - means) / sds).mean() == pytest.approx(0.95, abs=1e-4)


def test_the_random_walk_carries_an_annual_figure_on_and_has_no_density_without_past_errors():
    data = np.full((14, 2), np.nan)
    data[3::4, 1] = [0.1, 0.3, 0.2]
    panel = Panel(data, (Column("a"), Column("a", ANNUAL)))
    density = random_walk(panel, np.array([14, 15]), np.array([0, 1]), 4)
    assert density.means[0] == pytest.approx([0.05, 0.2])
    assert np.isnan(density.covariances).all()

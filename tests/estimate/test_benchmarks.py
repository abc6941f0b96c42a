"""The benchmarks' marginal likelihoods, each by a second route. All data here are SIMULATED."""

import numpy as np
import pytest
from scipy import integrate, signal, stats
from scipy.special import logsumexp

from irandsge.estimate.benchmarks.latent import LatentPaths, fit_pilot
from irandsge.estimate.benchmarks.minnesota import Gibbs, Minnesota
from irandsge.estimate.benchmarks.panel import Column, NoBenchmark, Panel
from irandsge.estimate.benchmarks.registry import fit_benchmarks, total

GROWTH = (0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25)
PAIR = (Column("a"), Column("b"))
PRIOR = Minnesota(2, (0.5, 0.0), (3.0, 2.0), tightness=0.25, decay=1.0, constant=0.2)


def pair(periods, seed=0):
    shocks = np.random.default_rng(seed).standard_normal((periods, 2)) @ [[1, 0.6], [0, 0.8]]
    return signal.lfilter([1], [1, -0.6], shocks, axis=0) * [0.01, 5] + [0.04, -3]


def marginal(panel, prior, steps=300):
    return Gibbs(LatentPaths(panel), prior, np.random.default_rng(1)).log_marginal(steps, 16)


def pilots(panel):
    return np.array([fit_pilot(panel.only([name])) for name in panel.series]).T


def coefficient_prior(prior):
    size = prior.size
    spreads = [prior.tightness**2 / lag ** (2 * prior.decay) / v for lag in (1, 2) for v in prior.variances]
    mean = np.zeros((1 + 2 * size, size))
    mean[1 : 1 + size] = np.diag(prior.own_lag_means)
    return mean, np.diag([prior.constant**2, *spreads])


def by_forecasts(x, prior, first):
    """The product of Student t forecast densities, updating the prior one period at a time."""
    (mean, spread), scale, degrees = coefficient_prior(prior), np.diag(prior.variances), prior.size + 2
    result = 0.0
    for t in range(first, len(x)):
        row = np.concatenate([[1], x[t - 1], x[t - 2]])
        error, width, free = x[t] - row @ mean, 1 + row @ spread @ row, degrees - prior.size + 1
        result += stats.multivariate_t.logpdf(error, shape=scale * width / free, df=free)
        gain = spread @ row / width
        mean, spread = mean + np.outer(gain, error), spread - np.outer(gain, gain) * width
        scale, degrees = scale + np.outer(error, error) / width, degrees + 1
    return result


def test_the_closed_form_is_the_product_of_the_forecast_densities():
    panel = Panel(pair(40), PAIR, presample=4)
    means, _, sds = pilots(panel)
    expected = by_forecasts((panel.data - means) / sds, PRIOR, 4) - 36 * np.log(sds).sum()
    assert marginal(panel, PRIOR) == pytest.approx((expected, 0), abs=1e-8)


def test_a_gap_is_integrated_out():
    data = pair(20)
    data[9, 0] = np.nan
    panel = Panel(data, PAIR, presample=2)
    means, _, sds = pilots(panel)
    grid, x = np.linspace(-8, 8, 41), (data - means) / sds
    heights = np.array([by_forecasts(np.where(np.isnan(x), each, x), PRIOR, 2) for each in grid])
    expected = np.log(integrate.trapezoid(np.exp(heights), grid)) - np.log(sds) @ [17, 18]
    assert marginal(panel, PRIOR).value == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("presample", [0, 3])
def test_annual_figures_gaps_and_a_ragged_end_agree_with_averaging_over_the_prior(presample):
    x, periods = pair(22, seed=3), 16
    data = np.column_stack([x[:, 0], *(np.convolve(x[:, k], GROWTH)[:22] for k in (1, 0))])[6:]
    rows = np.arange(periods)
    data[rows % 4 != 0, 1] = data[5:10, 0] = data[rows != 8, 2] = data[-1] = np.nan
    panel = Panel(data, (Column("a"), Column("b", GROWTH), Column("a", GROWTH)), presample)
    means, persistence, sds = pilots(panel)

    # Each period of (a, b) is a mean plus loadings on standard normals, for many draws from the prior.
    rng, count, length = np.random.default_rng(0), 20_000, 21
    covariances = stats.invwishart.rvs(4, np.diag(PRIOR.variances), size=count, random_state=rng)
    roots, (centre, spread) = np.linalg.cholesky(covariances), coefficient_prior(PRIOR)
    slopes = (centre + np.sqrt(spread) @ rng.standard_normal((count, 5, 2)) @ roots.mT).mT
    path = np.zeros((length, count, 2, 1 + 2 * length))
    for t in range(length):
        own = slice(1 + 2 * t, 3 + 2 * t)
        if t < (6 + presample if presample else 2):
            path[t] = persistence[:, None] * path[t - 1]
            path[t, :, :, own] = np.eye(2) / (1 if t else np.sqrt(1 - persistence**2))
        else:
            path[t] = slopes[..., 1:3] @ path[t - 1] + slopes[..., 3:] @ path[t - 2]
            path[t, :, :, 0] += slopes[..., 0]
            path[t, :, :, own] = roots
    cells, loadings, values = np.argwhere(np.isfinite(data)), [], []
    for row, column in cells:
        k, weights = column % 2, panel.columns[column].weights
        loadings.append(sds[k] * sum(w * path[6 + row - lag, :, k] for lag, w in enumerate(weights)))
        values.append(data[row, column] - means[k] * sum(weights))
    loadings = np.stack(loadings, axis=1)
    root = np.linalg.qr(loadings[..., 1:].mT, mode="r").mT
    errors = np.linalg.solve(root, (np.array(values) - loadings[..., 0])[..., None])[..., 0]
    terms = stats.norm.logpdf(errors) - np.log(np.abs(np.diagonal(root, axis1=1, axis2=2)))
    expected = logsumexp(terms[:, cells[:, 0] >= presample].sum(axis=1)) - np.log(count)

    found = marginal(panel, PRIOR, steps=600)
    assert 0 < found.error < 0.15
    assert found.value == pytest.approx(expected, abs=0.2)


def test_units_and_means_do_not_matter():
    data = pair(60)
    plain, moved = (fit_benchmarks(Panel(each, PAIR)) for each in (data, data * [1e4, 1e-3] + [500, -7]))
    for name in plain:
        assert total(moved[name]).value == pytest.approx(total(plain[name]).value - 60 * np.log(10), abs=1e-3)


def test_no_prior_on_a_grid_beats_the_chosen_one():
    panel = Panel(pair(80), PAIR, presample=8)
    found, paths = fit_benchmarks(panel), LatentPaths(panel)
    rivals = [
        Gibbs(paths, Minnesota(lags, (own, own), (size, size), tight, 1.0, constant), None)
        .log_marginal(0)
        .value
        for lags in (1, 4)
        for own in (0.0, 1.0)
        for size in (1.0, 4.0)
        for tight in (0.05, 0.2, 1.0)
        for constant in (0.01, 10.0)
    ]
    assert total(found["bvar"]).value > max(rivals)
    # The innovations are correlated, which only the VAR can use.
    assert total(found["bvar"]).value > total(found["ar"]).value + 5


def test_a_forecast_is_near_that_of_least_squares_in_a_long_sample():
    y = pair(600)[:, :1]
    panel = Panel(y, (Column("a"),))
    (choice,) = fit_benchmarks(panel)["ar"]
    means, sds = choice.forecast(panel, np.array([600]), np.array([0]), np.random.default_rng(0)).average([0])
    slope, constant = np.polyfit(y[:-1, 0], y[1:, 0], 1)
    assert means.mean() == pytest.approx(constant + slope * y[-1, 0], abs=0.001)
    assert sds.mean() == pytest.approx(0.01, rel=0.1)


def test_the_normal_of_a_forecast_has_the_moments_of_the_gibbs_draws():
    data, rng = pair(40), np.random.default_rng(0)
    data[[20, 39], 1] = np.nan
    paths = LatentPaths(Panel(data, PAIR), range(43))
    gibbs = Gibbs(paths, Minnesota(2, (0.5, 0.5), (1.0, 1.0)), rng)
    gibbs.sweep()
    slopes = np.eye(gibbs.z.shape[1])[[3, 4, -1]]
    means, covariances = gibbs.var.distribution(gibbs.forms, slopes)
    draws = gibbs.var.draw(np.tile(gibbs.forms[-1], (20000, 1, 1)), rng) @ slopes.T
    assert means[-1] == pytest.approx(draws.mean(axis=0), abs=0.04)
    assert covariances[-1] == pytest.approx(np.cov(draws.T), abs=0.06)


def test_a_constant_series_has_no_benchmark():
    with pytest.raises(NoBenchmark, match="b"):
        fit_benchmarks(Panel(np.column_stack([pair(20)[:, 0], np.ones(20)]), PAIR))


@pytest.mark.parametrize("gaps", [False, True])
def test_the_lag_length_is_that_of_the_process(gaps):
    """Each series repeats its own fourth lag, which no shorter autoregression can see."""
    data = signal.lfilter([1], [1, 0, 0, 0, -0.8], np.random.default_rng(0).standard_normal((400, 2)), axis=0)
    data[[50, 150], 0] = np.nan if gaps else data[[50, 150], 0]
    found = fit_benchmarks(Panel(data, PAIR), precise=False)
    assert [each.prior.lags for each in (*found["ar"], *found["bvar"])] == [4, 4, 4]
    # Near the density of the innovations, and so 400 log points above that of white noise.
    assert total(found["bvar"]).value == pytest.approx(-800 * stats.norm.entropy(), abs=70)

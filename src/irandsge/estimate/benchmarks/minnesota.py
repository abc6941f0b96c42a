"""A VAR with the conjugate Minnesota prior of Giannone, Lenza and Primiceri (2015), on data with gaps.

A period's row is w = (1, x_{t-1}, ..., x_{t-p}, x_t), and `moments` is the sum of w w' over periods.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, multigammaln

from irandsge.estimate.benchmarks.latent import LatentPaths, LatentVar
from irandsge.estimate.benchmarks.panel import Estimate, NoBenchmark, Panel, Predictive

LAGS, LAGS_WITH_GAPS = (1, 2, 3, 4, 5, 8), (1, 2, 4, 5)
# A benchmark has at least this many periods for each lag.
_PERIODS_A_LAG = 5
OWN_LAG_MEANS = (0.0, 0.5, 1.0)
# Of log tightness, decay and the log of the constant's spread; then of each log variance.
_BOUNDS = [(math.log(0.01), math.log(10)), (0.0, 4.0), (math.log(0.001), math.log(10))]
_VARIANCE_BOUNDS = (-14.0, 5.0)
_STEP = 1e-6

_CHAINS, _FINAL_CHAINS = 8, 16
_TUNING_ROUNDS, _SWEEPS_A_ROUND, _AVERAGED_SWEEPS = 8, 10, 30
_WARMUP, _FORECAST_SWEEPS = 30, 75
_WANTED_ERROR, ROUGH_ERROR = 0.3, 1.0
_TRIAL_STEPS = 150
# The steps of each annealing in turn, and the error that is good enough after it.
_FINAL_STEPS = ((400, _WANTED_ERROR), (1600, ROUGH_ERROR), (6400, ROUGH_ERROR), (25600, ROUGH_ERROR))


@dataclass(frozen=True)
class Minnesota:
    """The innovations' covariance S is inverse Wishart, with mean diag(variances) and n + 2 degrees.

    In equation i, lag l of series j has standard deviation tightness / l^decay * sqrt(S_ii / variances_j),
    and mean zero but for the own first lag. The constant's is constant * sqrt(S_ii).
    """

    lags: int
    own_lag_means: tuple[float, ...]
    variances: tuple[float, ...]
    tightness: float = 0.3
    decay: float = 1.0
    constant: float = 0.1

    @property
    def size(self) -> int:
        return len(self.variances)

    def log_marginal(self, moments: np.ndarray, periods: int) -> float:
        """Return the periods' log density, given those before them. A stack of moments gives the mean."""
        return float(self._log_marginals(self._vector()[None], moments, periods)[0])

    def posterior_root(self, moments: np.ndarray) -> np.ndarray:
        """Return the Cholesky factor of the moments plus the prior's. Its last block is of S's scale."""
        return np.linalg.cholesky(moments + self._moments)

    @cached_property
    def _moments(self) -> np.ndarray:
        return self._dummy_moments(self._vector()[None])[0][0]

    def draw_forms(self, moments: np.ndarray, periods: int, rng: np.random.Generator) -> np.ndarray:
        """Draw from the posterior of each of a stack of moments a G such that w' G w is e' S^-1 e."""
        count, width, size = len(moments), moments.shape[-1], self.size
        noise, own = rng.standard_normal((count, width, size)), np.arange(size)
        # The last block is Bartlett's factor of a Wishart matrix.
        noise[:, -size:] *= np.tri(size, k=-1)
        noise[:, width - size + own, own] = np.sqrt(rng.chisquare(size + 2 + periods - own, (count, size)))
        factor = np.linalg.solve(self.posterior_root(moments).mT, noise)
        return factor @ factor.mT

    def tuned(self, moments: np.ndarray, periods: int, rounds: int = 3) -> "Minnesota":
        """Return the prior with these lags that gives `moments` the highest `log_marginal`."""
        best = self
        for number in range(rounds):
            before = best
            for series in range(self.size):
                means = best.own_lag_means
                rivals = [
                    replace(best, own_lag_means=(*means[:series], mean, *means[series + 1 :]))
                    for mean in OWN_LAG_MEANS
                ]
                best = max(rivals, key=lambda prior: prior.log_marginal(moments, periods))
            if number and best == before:
                break
            best = best._optimised(moments, periods)
        return best

    def _optimised(self, moments: np.ndarray, periods: int) -> "Minnesota":
        moves = _STEP * np.eye(self.size + 4, self.size + 3, k=-1)

        def loss(vector: np.ndarray) -> tuple[float, np.ndarray]:
            values = self._log_marginals(vector + moves, moments, periods)
            return -values[0], (values[0] - values[1:]) / _STEP

        bounds = _BOUNDS + [_VARIANCE_BOUNDS] * self.size
        best = minimize(loss, self._vector(), jac=True, bounds=bounds, tol=1e-6).x
        tightness, _, constant, *variances = np.exp(best).tolist()
        return Minnesota(self.lags, self.own_lag_means, tuple(variances), tightness, float(best[1]), constant)

    def _vector(self) -> np.ndarray:
        return np.array([math.log(self.tightness), self.decay, *np.log([self.constant, *self.variances])])

    def _dummy_moments(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return, for each vector, the prior as moments, and the log precisions of the coefficients."""
        size, own = self.size, np.arange(self.size)
        by_lag = 2 * (vectors[:, 1:2] * np.log(np.arange(1, self.lags + 1)) - vectors[:, :1])
        of_lags = (by_lag[:, :, None] + vectors[:, None, 3:]).reshape(len(vectors), -1)
        log_precisions = np.hstack([-2 * vectors[:, 2:3], of_lags])
        diagonal = np.exp(np.hstack([log_precisions, vectors[:, 3:]]))
        moments = diagonal[:, :, None] * np.eye(diagonal.shape[1])
        pulls = diagonal[:, 1 + own] * self.own_lag_means
        moments[:, 1 + own, own - size] = moments[:, own - size, 1 + own] = pulls
        moments[:, own - size, own - size] += pulls * self.own_lag_means
        return moments, log_precisions

    def _log_marginals(self, vectors: np.ndarray, moments: np.ndarray, periods: int) -> np.ndarray:
        size, degrees = self.size, self.size + 2
        dummies, log_precisions = self._dummy_moments(vectors)
        roots = np.linalg.cholesky(dummies[:, None] + moments)
        logs = np.log(np.diagonal(roots, axis1=-2, axis2=-1)).mean(axis=1)
        constant = multigammaln((degrees + periods) / 2, size) - multigammaln(degrees / 2, size)
        return (
            constant
            - size * periods / 2 * math.log(math.pi)
            + size * (log_precisions.sum(axis=1) / 2 - logs[:, :-size].sum(axis=1))
            + degrees / 2 * vectors[:, 3:].sum(axis=1)
            - (degrees + periods) * logs[:, -size:].sum(axis=1)
        )


class Gibbs:
    """Draws the coefficients and the gaps in turn. `z`, `moments` and `forms` are each chain's latest."""

    def __init__(self, paths: LatentPaths, prior: Minnesota, rng: np.random.Generator) -> None:
        self.var, self.prior, self.rng = LatentVar(paths, prior.lags), prior, rng
        size, width = paths.size, 1 + paths.size * (prior.lags + 1)
        pilot = np.zeros((width, size))
        pilot[1 : 1 + size], pilot[-size:] = -np.diag(paths.persistence), np.eye(size)
        self.forms = np.tile(pilot @ pilot.T, (_CHAINS, 1, 1))
        self.z = np.zeros((1, 0)) if paths.complete else self.var.draw(self.forms, rng)
        self.moments = self.var.moments(self.z)

    def sweep(self, times: int = 1) -> None:
        for _ in range(times):
            self.forms = self.prior.draw_forms(self.moments, self.var.periods, self.rng)
            self.z = self.var.draw(self.forms, self.rng)
            self.moments = self.var.moments(self.z)

    def tune(self) -> None:
        """Raise the marginal likelihood of the observed figures over the prior, by Monte Carlo EM."""
        if self.var.paths.complete:
            self.prior = self.prior.tuned(self.moments, self.var.periods)
            return
        for _ in range(_TUNING_ROUNDS):
            self.sweep(_SWEEPS_A_ROUND)
            self.prior = self.prior.tuned(self.moments, self.var.periods, rounds=1)

    def correlate_opening(self) -> None:
        """Give the opening periods the correlation that the innovations have in the rest of the sample."""
        size = self.prior.size
        root = self.prior.posterior_root(self.moments.mean(axis=0))[-size:, -size:]
        root = root / np.linalg.norm(root, axis=1, keepdims=True)
        self.var = LatentVar(self.var.paths, self.prior.lags, root @ root.T)

    def log_marginal(self, steps: int, chains: int = _CHAINS) -> Estimate:
        """Return the log marginal likelihood: exact, or with gaps by annealed importance sampling.

        The joint density ties the coefficients to the gaps only through trace(form moments). Holding each
        factor at its posterior mean in turn unties them, and that density's integral has a closed form.
        The annealing (Neal 2001) restores the tie in `steps` steps.
        """
        var, prior, rng = self.var, self.prior, self.rng
        if var.paths.complete:
            return Estimate(prior.log_marginal(self.moments, var.periods) + var.log_opening(self.z[0]))
        mean_form, mean_moments = self._posterior_means()
        untied = prior.log_marginal(mean_moments, var.periods) + var.log_integral(mean_form)
        logs = np.full(chains, untied + (mean_form * mean_moments).sum() / 2)
        # The steps shorten towards the posterior, where the chains move most slowly.
        ties = 1 - np.linspace(1, 0, steps + 1) ** 2
        moments_gap = np.zeros((chains, *mean_moments.shape))
        for tie, step in zip(ties, np.diff(ties), strict=False):
            form_gap = prior.draw_forms(mean_moments + tie * moments_gap, var.periods, rng) - mean_form
            moments_gap = var.moments(var.draw(mean_form + tie * form_gap, rng)) - mean_moments
            logs -= step * np.einsum("cij,cij->c", form_gap, moments_gap) / 2
        # The spread of the logs does not saturate, as that of the weights does when one of them dominates.
        error = math.sqrt(math.expm1(min(logs.var(ddof=1), 50)) / chains)
        return Estimate(float(logsumexp(logs) - math.log(chains)), min(error, float(logs.std(ddof=1))))

    def _posterior_means(self) -> tuple[np.ndarray, np.ndarray]:
        form, moments = np.zeros((2, *self.moments.shape[1:]))
        for _ in range(_AVERAGED_SWEEPS):
            self.sweep()
            form += self.forms.mean(axis=0) / _AVERAGED_SWEEPS
            moments += self.moments.mean(axis=0) / _AVERAGED_SWEEPS
        return form, moments


@dataclass(frozen=True)
class FittedVar:
    """The best autoregression of `series`. With `yearly` its period is the year, as all their figures are."""

    series: tuple[str, ...]
    yearly: bool
    prior: Minnesota
    estimate: Estimate

    def facts(self) -> dict[str, Any]:
        about = {"series": list(self.series), "yearly": self.yearly, **asdict(self.prior)}
        return about | {"log_marginal": self.estimate.value, "simulation_error": self.estimate.error}

    def forecast(
        self, panel: Panel, rows: np.ndarray, columns: np.ndarray, rng: np.random.Generator
    ) -> Predictive:
        panel = panel.only(self.series)
        # A series may have gained quarterly figures since the choice was made.
        if self.yearly and (years := panel.yearly_rows()) and not ((rows - years.start) % years.step).any():
            panel, rows = panel.on_rows(years), (rows - years.start) // years.step
        span = panel.span_with(rows, columns)
        paths, loadings = LatentPaths(panel, span), panel.loadings(rows, columns, span)
        slopes = (loadings.multiply(paths.sds) @ paths.basis).toarray()
        gibbs, normals = Gibbs(paths, self.prior, rng), []
        gibbs.sweep(_WARMUP)
        for _ in range(_FORECAST_SWEEPS):
            gibbs.sweep()
            normals.append(gibbs.var.distribution(gibbs.forms, slopes))
        means, covariances = map(np.concatenate, zip(*normals, strict=True))
        return Predictive(means + loadings @ (paths.means + paths.sds * paths.known), covariances)


def fit_var(panel: Panel, seed: int, precise: bool) -> FittedVar:
    """Return the VAR whose period, lags and prior give the panel the highest marginal likelihood."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0, 2)))
    trials = [(gibbs.log_marginal(_TRIAL_STEPS), yearly, gibbs) for yearly, gibbs in _candidates(panel, rng)]
    if not trials:
        raise NoBenchmark(", ".join(panel.series))
    # A short annealing falls short by about its error, which must not count against a candidate.
    estimate, yearly, gibbs = max(trials, key=lambda trial: sum(trial[0]))
    for steps, enough in _FINAL_STEPS if precise and estimate.error else ():
        estimate = gibbs.log_marginal(steps, _FINAL_CHAINS)
        if estimate.error <= enough:
            break
    return FittedVar(tuple(panel.series), yearly, gibbs.prior, estimate)


def _candidates(panel: Panel, rng: np.random.Generator) -> Iterator[tuple[bool, Gibbs]]:
    """Yield a tuned sampler for each lag length, with whether its period is the year."""
    rows = panel.yearly_rows()
    for yearly, view in [(False, panel), *([(True, panel.on_rows(rows))] if rows else [])]:
        paths = LatentPaths(view)
        for lags in LAGS if paths.complete else LAGS_WITH_GAPS:
            if lags <= max(1, len(paths.span) // _PERIODS_A_LAG) and paths.opening(lags) < len(paths.span):
                nearest = np.round(2 * paths.persistence.clip(0)) / 2
                gibbs = Gibbs(paths, Minnesota(lags, tuple(nearest.tolist()), (1.0,) * paths.size), rng)
                gibbs.tune()
                gibbs.correlate_opening()
                yield yearly, gibbs

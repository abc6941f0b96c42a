"""A Minnesota VAR with gaps: Gibbs sampling, the choice of its prior, and its marginal likelihood."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from irandsge.estimate.evaluation.latent import LatentPaths
from irandsge.estimate.evaluation.latent_var import LatentVar
from irandsge.estimate.evaluation.minnesota import Minnesota

CHAINS = 8
_TUNING_ROUNDS, _SWEEPS_A_ROUND, _AVERAGED_SWEEPS = 8, 10, 30


class Estimate(NamedTuple):
    """A log marginal likelihood and its standard error of simulation, which is zero for a closed form."""

    value: float
    error: float = 0.0


def log_mean(logs: np.ndarray) -> Estimate:
    """The log of the mean of exp(`logs`), for independent draws."""
    weights = np.exp(logs - logs.max())
    error = weights.std(ddof=1) / weights.mean() / math.sqrt(len(logs))
    return Estimate(float(logs.max() + math.log(weights.mean())), float(error))


class Gibbs:
    """Draws the coefficients and the gaps in turn. `z`, `moments` and `forms` are each chain's latest."""

    def __init__(self, paths: LatentPaths, prior: Minnesota, rng: np.random.Generator) -> None:
        self.var, self.prior, self.rng = LatentVar(paths, prior.lags), prior, rng
        size, width = paths.size, 1 + paths.size * (prior.lags + 1)
        pilot = np.zeros((width, size))
        pilot[1 : 1 + size], pilot[-size:] = -np.diag(paths.persistence), np.eye(size)
        self.forms = np.tile(pilot @ pilot.T, (CHAINS, 1, 1))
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

    def log_marginal(self, steps: int, chains: int = CHAINS) -> Estimate:
        """Exact for complete data, and otherwise by annealed importance sampling (Neal 2001).

        The joint density ties the coefficients to the gaps only through trace(form moments). Holding each
        factor at its posterior mean in turn unties them, and that density's integral has a closed form.
        The annealing restores the tie in `steps` steps.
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

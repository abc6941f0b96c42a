"""Priors times a likelihood: the posterior density that searches and samplers work on."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from irandsge.estimate.likelihood import Likelihood
from irandsge.estimate.observed.observations import Data, load_observations
from irandsge.estimate.observed_model import ObservedModel, require_observables
from irandsge.estimate.options import filter_options
from irandsge.estimate.priors import make_prior, prior_notices, prior_table
from irandsge.estimate.restrictions import restriction_notices
from irandsge.estimate.statespace.likelihoods import fastest_likelihood
from irandsge.estimate.statespace.volatility import switching_likelihood, switching_shocks
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program

_NO_GRADIENT = np.zeros(0)


class Problem(ObservedModel):
    """An observed model with the priors of its file, and the `Likelihood` that `likelihood` makes of it.

    Densities are pure functions of `theta`, and minus infinity where undefined.
    """

    def __init__(
        self,
        model: Model,
        data: np.ndarray,
        periods: Sequence[str] | None = None,
        program: Program | None = None,
        likelihood: Callable[[ObservedModel], Likelihood] | None = None,
    ) -> None:
        super().__init__(model, data, periods, program)
        if model.volatility:
            switching_shocks(model)
        self.priors = tuple(make_prior(entry, self.options.prior_trunc) for entry in model.estimated)
        self._table, self.make_likelihood = prior_table(self.priors), likelihood
        self.lower, self.upper = self._table[:, -2].copy(), self._table[:, -1].copy()
        self.notices = [*model.notices, *prior_notices(model.estimated), *restriction_notices(model)]

    @cached_property
    def likelihood(self) -> Likelihood:
        usual = switching_likelihood if self.model.volatility else fastest_likelihood
        return (self.make_likelihood or usual)(self)

    def with_data(self, data: np.ndarray, periods: Sequence[str] | None = None) -> "Problem":
        return Problem(self.model, data, periods, self.program, self.make_likelihood)

    def log_prior(self, theta: np.ndarray) -> float:
        return self._log_prior(self.vector(theta), self._table, _NO_GRADIENT)

    def log_likelihood(self, theta: np.ndarray) -> float:
        return self.likelihood.log_density(self.vector(theta))

    def log_posterior(self, theta: np.ndarray) -> float:
        theta = self.vector(theta)
        prior = self._log_prior(theta, self._table, _NO_GRADIENT)
        return prior + self.likelihood.log_density(theta) if prior > -np.inf else prior

    def with_gradient(self, theta: np.ndarray, generic: bool = False) -> tuple[float, np.ndarray]:
        """The log posterior and its gradient, as `Likelihood.with_gradient` gives them."""
        theta, prior_gradient = self.vector(theta), np.zeros(len(self.names))
        prior = self._log_prior(theta, self._table, prior_gradient)
        if prior == -np.inf:
            return prior, prior_gradient * np.nan
        likelihood, gradient = self.likelihood.with_gradient(theta, generic)
        return prior + likelihood, prior_gradient + gradient

    def failure(self, theta: np.ndarray) -> str | None:
        """Why the posterior density is zero at `theta`, or None if it is not."""
        for (name, value), prior in zip(self.values(theta).items(), self.priors, strict=True):
            if prior.logpdf(value) == -np.inf:
                return f"{name} = {value:g} is outside its prior ({prior.lower:g} to {prior.upper:g})"
        return None if self.log_likelihood(theta) > -np.inf else self.likelihood.failure(self.vector(theta))

    @cached_property
    def _log_prior(self) -> Callable[..., float]:
        from irandsge.estimate.kernels import entry, jit

        return jit.compiled(entry.log_prior, _NO_GRADIENT, self._table, _NO_GRADIENT)


def load_problem(
    mod: Path,
    data: "Data | None" = None,
    defines: Mapping[str, str | int | float | bool] | None = None,
    overrides: Mapping[str, float] | None = None,
) -> Problem:
    """The problem of a model file. `data`, a file or a DataFrame, takes the place of its datafile."""
    return problem_of(load_model(Path(mod), defines, overrides, for_estimation=True), data)


def problem_of(model: Model, data: "Data | None" = None) -> Problem:
    """The problem of a parsed model, on `data` or else on the datafile of its estimation command."""
    require_observables(model)
    table = load_observations(model, filter_options(model), data)
    problem = Problem(model, table.values, table.periods)
    problem.notices += table.notices
    problem.data_means = table.means
    return problem

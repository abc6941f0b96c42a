"""The methods of `Model` that take it to data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from irandsge.api.command_result import Estimates
from irandsge.api.labelled import warn, whole_number
from irandsge.api.model_file import ModelFile
from irandsge.modfile.model import Model as ParsedModel

if TYPE_CHECKING:
    from irandsge.api.posterior import Posterior
    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.problem import Problem


class EstimationMethods(ModelFile):
    """The estimation code is imported on use, as it is slow to load."""

    def with_priors(self, priors: Mapping[str, Mapping[str, Any]]) -> Self:
        """The same model with priors added to, or replacing, those of `estimated_params`.

        Parameters
        ----------
        priors
            By parameter or `stderr SHOCK`: its `family`, `mean` and `sd`, and perhaps `lower` and `upper`.

        Examples
        --------
        >>> wider = model.with_priors({"rho_oil": {"family": "beta", "mean": 0.5, "sd": 0.25}})
        """
        from irandsge.base.schema import from_keywords
        from irandsge.study.model_yaml import PriorEntry

        entries = {
            name: from_keywords(PriorEntry, entry, f"the prior of {name}") for name, entry in priors.items()
        }
        return replace(self, _priors={**self._priors, **entries})

    def estimate(
        self,
        data: "Data | None" = None,
        *,
        seed: int = 1,
        out: Path | str | None = None,
        figures: bool = False,
        **settings: Any,
    ) -> "Posterior":
        """Find the posterior's mode, and sample the posterior.

        Parameters
        ----------
        data
            A DataFrame with a row a period and NaN where a value is missing, or a file; by default the
            file's `datafile`. Columns are matched by name. Without `varobs`, they are the observables.
        seed
            The same seed gives the same draws.
        out
            A folder for the chains and the files. The same call then resumes, and more draws extend.
        figures
            Also draw `figures/` in `out`.
        **settings
            The keys of `estimation` in the config, such as `draws` and `chains`. The file's `mh_replic`,
            `mh_nblocks` and `forecast` apply where none is given.

        Examples
        --------
        >>> irandsge.load("ar.mod").estimate(data, draws=2000).summary  # doctest: +SKIP
        """
        from irandsge.api.posterior import Posterior
        from irandsge.base.schema import from_keywords
        from irandsge.estimate.settings import EstimationSettings
        from irandsge.run.estimation import sample_posterior

        given, seed = from_keywords(EstimationSettings, settings), whole_number(seed, "seed", 0)
        folder, plausible = (
            None if out is None else Path(out),
            self._description.plausible if self._description else None,
        )
        posterior = Posterior(
            sample_posterior(self.likelihood(data), data, given, seed, folder, figures, plausible)
        )
        warn(posterior.notices)
        return posterior

    def maximise_likelihood(
        self, data: "Data | None" = None, *, seed: int = 1, **settings: Any
    ) -> "Estimates":
        """Estimate a model whose `estimated_params` has no priors, with standard errors from the Hessian.

        Parameters
        ----------
        data, seed, **settings
            As for `estimate`. Of the settings, only `starts` counts.

        Examples
        --------
        >>> irandsge.load("ml.mod").maximise_likelihood(data).table  # doctest: +SKIP
        """
        from irandsge.base.schema import from_keywords
        from irandsge.estimate.settings import EstimationSettings
        from irandsge.run.point_estimation import estimate_by_likelihood

        given, seed = from_keywords(EstimationSettings, settings), whole_number(seed, "seed", 0)
        estimates = Estimates(estimate_by_likelihood(self.likelihood(data), given, seed))
        warn(estimates.notices)
        return estimates

    def likelihood(self, data: "Data | None" = None) -> "Problem":
        """The likelihood and the priors, as functions of the estimated parameters.

        Its `log_likelihood`, `log_prior` and `log_posterior` take a mapping or a Series, matched by name, or
        an array in the order of its `names`. `initial` holds the file's starting values.

        Parameters
        ----------
        data
            As for `estimate`.

        Examples
        --------
        >>> density = irandsge.load("ar.mod").likelihood(data)
        >>> density.log_posterior(posterior.mode) > density.log_posterior(posterior.mean)
        True
        """
        from irandsge.estimate.problem import problem_of

        return problem_of(self._observing(data), data)

    def _observing(self, data: "Data | None") -> ParsedModel:
        from irandsge.estimate.observed.observations import observables_in

        return self._to_estimate(
            () if self.observables or data is None else observables_in(data, self.variables)
        )

    def _to_estimate(self, observables: Sequence[str]) -> ParsedModel:
        """`observables` count only if the file has no varobs."""
        model = self._reader.for_estimation(self._values, () if self.observables else observables)
        if not self._priors:
            return model
        from irandsge.study.observables import with_priors

        return with_priors(model, self._priors)

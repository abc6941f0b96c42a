"""From a parsed model and a user's data to a `Posterior`."""

import tempfile
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from irandsge.api.estimation import Plausible, estimate_problem
from irandsge.api.point_estimation import problem_from
from irandsge.api.posterior import Posterior
from irandsge.estimate.observed.frame import dated_frame
from irandsge.estimate.observed.observations import Data
from irandsge.estimate.settings import EstimationSettings
from irandsge.modfile.model import Model


def sample_posterior(
    model: Model,
    data: "Data | None",
    settings: EstimationSettings | None,
    seed: int,
    out: Path | None,
    figures: bool = False,
    plausible: Plausible | None = None,
    start: Mapping[str, float] | None = None,
) -> Posterior:
    """With no `out`, the chains are in a temporary folder that lasts as long as the posterior.

    `start` replaces initial values for the search. Stored chains of the same posterior still count.
    """
    problem, scratch = problem_from(model, data, start), None
    if out is None:
        scratch = tempfile.TemporaryDirectory(prefix="irandsge-")
        out = Path(scratch.name)
    estimate_problem(problem, out, settings, seed, plausible, figures)
    posterior = Posterior.read(out)
    posterior._model, posterior._scratch = model, scratch
    if data is not None and not isinstance(data, str | PathLike):
        first = problem.options.first_obs - 1
        posterior._index = dated_frame(data, model.variables).index[first : first + len(problem.data)]
    return posterior

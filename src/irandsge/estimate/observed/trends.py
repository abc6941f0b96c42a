"""What the data hold beyond the model's variables: linear trends, and the means that `prefilter` takes."""

from collections.abc import Mapping

import numpy as np

from irandsge.estimate.options import FilterOptions
from irandsge.modfile.expression import evaluate
from irandsge.modfile.model import Model


def trend_dates(options: FilterOptions, sample: int, horizon: int = 0) -> np.ndarray:
    """The trend's dates. As in Dynare they count from the first row, or under `prefilter` from the middle."""
    dates = np.arange(options.first_obs, options.first_obs + sample + horizon, dtype=float)
    return dates - dates[:sample].mean() if options.prefilter else dates


def moving_slopes(model: Model, parameters: Mapping[str, float]) -> dict[str, float]:
    return {name: evaluate(formula, parameters) for name, formula in model.moving_trends.items()}

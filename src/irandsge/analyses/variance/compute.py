"""Each shock's share of the variance of forecast errors, at first order."""

from collections.abc import Sequence

import numpy as np

from irandsge.analyses.shared.settings import HorizonSettings
from irandsge.analyses.subjects import Models
from irandsge.modfile.model import Model
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows
from irandsge.solve.moments import varying
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution, solve_model


def run(models: Models, settings: HorizonSettings) -> AnalysisResult:
    return variance_shares(models.own, solve_model(models.own), settings.horizons)


def variance_shares(model: Model, solution: Solution, horizons: Sequence[int]) -> AnalysisResult:
    """Return the shares in percent, by variable, shock and horizon. Horizon 1 is the period of impact.

    They are NaN for a variable that no shock has yet moved. Correlated shocks are ordered as in responses.
    """
    squares = impulse_responses(solution, max(horizons)) ** 2
    variances = squares.cumsum(axis=2)[:, :, np.array(horizons) - 1]
    shares = (100 * variances / varying(solution, variances.sum(axis=0).T).T).transpose(1, 0, 2)
    axes = (list(model.variables), list(model.shocks), horizons)
    table = table_of("variable shock horizon share", long_rows(axes, shares[None, : len(model.variables)]))
    return result_of("variance_by_horizon", {"variance_by_horizon": table}, [])

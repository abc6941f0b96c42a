"""The part of a prior that depends on the solution, or that MATLAB code computes."""

import math

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model, Restriction
from irandsge.solve.messages import listing
from irandsge.solve.moments import unconditional_covariance
from irandsge.solve.solution import Solution


def is_restricted(model: Model) -> bool:
    return bool(model.restrictions or model.prior_function)


def restriction_notices(model: Model) -> list[Notice]:
    text = (
        "The prior has further restrictions. They count in the log-likelihood here, and the priors in tables "
        "and figures leave them out."
    )
    return [notice("prior_restricted", text)] * is_restricted(model)


def log_restrictions(model: Model, solution: Solution) -> float:
    """What they add to the log posterior. Raises a UserError that names a restriction which fails."""
    for each in model.restrictions:
        is_response = each.other in model.shocks
        values = (_responses if is_response else _correlations)(solution, each)
        if not any(each.lower < value < each.upper for value in values):
            dates = f"({each.first}:{each.last})" if each.last > each.first else f"({each.first})"
            what = (
                f"irf_calibration wants {each.variable}{dates} after {each.other}"
                if is_response
                else f"moment_calibration wants the moment of {each.variable} and {each.other}{dates}"
            )
            found = listing(f"{value:.4g}" for value in values)
            cause = f"{what} between {each.lower:g} and {each.upper:g}, and it is {found}"
            raise UserError(cause, file=model.path, remedy="Start from other values, or widen the range.")
    if model.prior_function is None:
        return 0.0
    parameters = {name: solution.parameters.get(name, math.nan) for name in model.parameters}
    value = model.prior_function.run(parameters, solution.shocks, solution.shock_covariance)
    if not math.isfinite(value):
        cause = f"{model.prior_function.name}.m gives {value:g} at these values"
        raise UserError(cause, file=model.path, remedy="Start from other values.")
    return value


def _ahead(solution: Solution, start: np.ndarray, variable: str, periods: int) -> list[float]:
    row, values = solution.variables.index(variable), []
    for _ in range(periods):
        values.append(float(start[row]))
        start = solution.transition[:, solution.states] @ start[solution.states]
    return values


def _responses(solution: Solution, wanted: Restriction) -> list[float]:
    """The responses to one standard deviation of the shock alone, as in Dynare, even if it is correlated."""
    shock = solution.shocks.index(wanted.other)
    impact = solution.impact[:, shock] * math.sqrt(solution.shock_covariance[shock, shock])
    return _ahead(solution, impact, wanted.variable, wanted.last)[wanted.first - 1 :]


def _correlations(solution: Solution, wanted: Restriction) -> list[float]:
    """Correlations of `variable` with leads of `other`; with itself, at no lag, its variance."""
    covariance = unconditional_covariance(solution)
    first, second = (solution.variables.index(name) for name in (wanted.variable, wanted.other))
    # A variable with a unit root has no moments, and those of the others do not depend on it.
    scale, covariance = (
        np.sqrt(covariance[first, first] * covariance[second, second]),
        np.nan_to_num(covariance),
    )
    leads = _ahead(solution, covariance[first], wanted.other, wanted.last + 1)
    lags = _ahead(solution, covariance[second], wanted.variable, 1 - wanted.first)
    return [
        scale if first == second and not t else (leads[t] if t >= 0 else lags[-t]) / scale
        for t in range(wanted.first, wanted.last + 1)
    ]

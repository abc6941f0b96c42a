"""Fiscal multipliers at first order (Mountford and Uhlig 2009).

With dy and dg the responses to a spending shock, the multiplier at horizon H is
sum_{t<H} d^t dy_t / sum_{t<H} d^t dg_t: cumulative for d = 1, and in present value for the discount factor.
At H = 1 both are the impact multiplier.
"""

from dataclasses import replace

import numpy as np

from irandsge.analyses.multipliers.settings import MultiplierSettings
from irandsge.analyses.subjects import Models
from irandsge.base.notices import notice
from irandsge.errors import UserError, did_you_mean
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows
from irandsge.solve.policy.formulas import discount_factor, read_formula, with_formulas
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.responses import impulse_responses
from irandsge.solve.scaling import ROUNDING
from irandsge.solve.solution import solve_model


def run(models: Models, settings: MultiplierSettings) -> AnalysisResult:
    """Return the multipliers of each output at each horizon; NaN while spending has not moved."""
    model = with_policy(models.own)
    if settings.shock not in model.shocks:
        remedy = did_you_mean(settings.shock, model.shocks)
        raise UserError(f"the model has no shock '{settings.shock}'", file=model.path, remedy=remedy)
    formulas = {f"({text})": read_formula(model, text, "outputs") for text in settings.outputs}
    formulas[f"({settings.spending})"] = read_formula(model, settings.spending, "spending")
    solution = solve_model(with_formulas(model, formulas))
    levels = dict(zip(solution.variables, solution.steady_state.tolist(), strict=True))
    discount = discount_factor(model, settings.discount, solution.parameters | levels, 1.0)

    # The shock acts alone, whatever its size and correlations.
    alone = replace(solution, shock_covariance=np.eye(len(solution.shocks)))
    responses = impulse_responses(alone, max(settings.horizons))[solution.shocks.index(settings.shock)]
    rows = [solution.variables.index(f"({text})") for text in (settings.spending, *settings.outputs)]
    rounding = ROUNDING * solution.units[rows[0]] * np.abs(responses / solution.units[:, None]).max()
    if np.abs(responses[rows[0]]).max() <= rounding:
        cause = f"the shock '{settings.shock}' does not move '{settings.spending}'"
        raise UserError(cause, file=model.path, remedy="Name the shock to that spending.")

    def ratios(factor: float) -> np.ndarray:
        sums = (responses[rows] * factor ** np.arange(responses.shape[1])).cumsum(axis=1)
        return sums[1:] / np.where(np.abs(sums[0]) > rounding, sums[0], np.nan)

    notices = list(solution.notices)
    if solution.steady_state[rows[0]] <= solution.rounding[rows[0]]:
        text = (
            "{spending} is not positive at the steady state, so it may be a logarithm or a deviation. A "
            "multiplier needs spending and output in the same units, as in exp(g) or g_y * g."
        )
        notices.append(notice("multiplier_units", text, spending=settings.spending))
    at, plain = np.array(settings.horizons) - 1, ratios(1.0)
    multipliers = np.array([plain[:, np.zeros_like(at)], plain[:, at], ratios(discount)[:, at]])
    cells = long_rows([settings.outputs, settings.horizons], multipliers)
    tables = {"multipliers": table_of("variable horizon impact cumulative present_value", cells)}
    return result_of(
        "multipliers", tables, notices, settings=settings.model_dump(mode="json"), discount=discount
    )

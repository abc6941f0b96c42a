"""Dynare's `evaluate_planner_objective`: the discounted sum of the planner's objective."""

import numpy as np

from irandsge.analyses.shared.lifetime_utility import LifetimeUtility
from irandsge.base.notices import Notice, notice
from irandsge.modfile.model import MULTIPLIER, Model, Planner
from irandsge.modfile.write import expression_text
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.solve.compile.path_formula import PathFormula
from irandsge.solve.outlook.history import starting_state
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.policy.ramsey import planner_error
from irandsge.solve.steady.steady_state import SteadyState


def planner_value(model: Model, order: int) -> AnalysisResult:
    """Return the value from histval or the steady state, with any shocks of period 1.

    The measures are `unconditional`, `conditional` from the multipliers' steady state (the timeless view),
    and under commitment `conditional_zero_multipliers`. A linear model's value is exact.
    """
    model = with_policy(model)
    planner = _planner(model)
    valuation = LifetimeUtility(model, planner.objective, planner.discount)()
    first, order = valuation.second.first, 2 if model.linear else order
    at = {name: index for index, name in enumerate(first.variables)}
    promises = np.array(
        [bool(MULTIPLIER.fullmatch(first.variables[i].partition("[")[0])) for i in first.states], bool
    )
    timeless = {
        (name, 0): first.steady_state[at[name]] for name in model.variables if MULTIPLIER.fullmatch(name)
    }
    state, notices = starting_state(
        first, model.histval and timeless | model.histval, False, rest_at_zero=True
    )
    shocks = np.zeros(len(first.shocks))
    for each in model.dated_shocks:
        if each.last > 1:
            cause = "in a stochastic model the planner's objective can take dated shocks in period 1 only"
            raise planner_error(planner, cause, "Use perfect foresight for later ones.")
        shocks[first.shocks.index(each.shock)] = each.value - model.initval.get(each.shock, 0.0)
    values = {
        "unconditional": valuation.unconditional() if order == 2 else valuation.steady,
        "conditional": valuation.conditional(np.where(promises, 0, state), shocks, order),
    }
    if not planner.discretion:
        unbound = np.where(promises, -first.steady_state[first.states], state)
        values["conditional_zero_multipliers"] = valuation.conditional(unbound, shocks, order)
    if order == 1:
        text = "At order 1 the planner's objective leaves out the cost of fluctuations. Use order 2 for that."
        notices.append(notice("planner_first_order", text))
    return _result(values, notices)


def planner_value_along(model: Model, path: np.ndarray, parameters: dict[str, float]) -> AnalysisResult:
    """Return the value under perfect foresight, for path[T + 2, declared variable].

    Its last row lasts for ever.
    """
    planner = _planner(model)
    final = SteadyState(tuple(model.variables), path[-1], parameters, np.zeros(0))
    objective = PathFormula(expression_text(planner.objective), "planner_objective", model, final)
    flow = objective.along(path, final.parameter_vector)
    weights = planner.discount ** np.arange(len(flow))
    weights[-1] /= 1 - planner.discount
    return _result({"unconditional": flow[-1] / (1 - planner.discount), "conditional": weights @ flow}, [])


def _result(values: dict[str, float], notices: list[Notice]) -> AnalysisResult:
    table = table_of("measure value", ((measure, float(level)) for measure, level in values.items()))
    return result_of("planner_objective", {"planner_objective": table}, notices)


def _planner(model: Model) -> Planner:
    planner = model.planner
    assert planner is not None
    if planner.discount >= 1:
        cause = "with a planner_discount of 1 the objective has no finite sum"
        raise planner_error(planner, cause, "Give planner_discount a value below 1.")
    return planner

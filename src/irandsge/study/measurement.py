"""The two sides of a link: a series' cycle, and the model variable that measures the same thing."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from irandsge.data.detrend import detrend
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Method
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Number, Operation, Symbol, shifted, symbols
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Assignment, Declaration, Equation, Model, Place
from irandsge.study.model_yaml import Link

# Weights on this quarter and those before it. The growth of an annual mean spreads over seven quarters.
ANNUAL_WEIGHTS = {
    "mean": (0.25,) * 4,
    "sum": (1.0,) * 4,
    "growth": (0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25),
}
# A shorter stretch gives no usable trend.
FEWEST_OBSERVATIONS: dict[Frequency, int] = {"quarterly": 16, "annual": 8}


def has_enough(series: Series, frequency: Frequency) -> bool:
    return len(series.points(frequency)) >= FEWEST_OBSERVATIONS[frequency]


def data_cycle(
    link: Link, series: Series, frequency: Frequency, method: Method, smoothing: float
) -> dict[int, float]:
    """The detrended series by period index, without the periods for which the method gives nothing."""
    points = series.points(frequency)
    first = min(points)
    values = np.full(max(points) - first + 1, np.nan)
    for index, point in points.items():
        if link.log and point.value <= 0:
            raise UserError(
                f"'{series.name}' is {point.value:g} in {period_label(index, frequency)}, so has no log",
                remedy="Correct it, or give 'log: false' if it is a rate.",
            )
        values[index - first] = np.log(point.value) if link.log else point.value
    cycle = detrend(values, method, frequency, smoothing)
    return {first + offset: float(value) for offset, value in enumerate(cycle) if np.isfinite(value)}


def counterpart(link: Link, model: Model, annual_of_quarters: bool, differenced: bool = False) -> Expression:
    """The link's model side: a deviation from the steady state, or a change on the period before."""
    expression = _per_period(link, model)
    weights = np.array(ANNUAL_WEIGHTS[link.annual] if annual_of_quarters else (1.0,))
    if differenced:
        weights = np.convolve(weights, [1, 0, 0, 0, -1] if annual_of_quarters else [1, -1])
    dated = model.variables.keys() | model.shocks.keys()
    terms = [_times(weight, shifted(expression, -lag, dated)) for lag, weight in enumerate(weights) if weight]
    total = reduce(lambda left, right: Operation("+", (left, right)), terms)
    if differenced:
        return total
    return Operation("-", (total, _times(weights.sum(), Operation("steady_state", (_undated(expression),)))))


def with_measurements(model: Model, measurements: Mapping[str, tuple[str, Expression]]) -> Model:
    """Add a variable for each `name: (long name, expression)`. Each is zero in the steady state."""
    place = Place(str(model.path), 0)
    variables, equations = dict(model.variables), list(model.equations)
    for name, (long_name, expression) in measurements.items():
        variables[name] = Declaration(name, long_name, name.replace("_", r"\_"), {"unit": "points"})
        equations.append(Equation(Symbol(name), expression, f"Measurement: {name}", place))
    zeros = [Assignment(name, Number(0.0), place) for name in measurements if model.steady_state_model]
    return replace(
        model,
        variables=variables,
        equations=tuple(equations),
        steady_state_model=(*model.steady_state_model, *zeros),
    )


def _per_period(link: Link, model: Model) -> Expression:
    if link.variable not in model.variables:
        cause = (
            f"the series '{link.series}' is tied to '{link.variable}', which is not a variable of the model"
        )
        raise UserError(cause, remedy=did_you_mean(link.variable, model.variables))
    if link.expression is None:
        # The variables of a linear model are log deviations already.
        logged = link.log and not model.linear
        return Operation("log", (Symbol(link.variable),)) if logged else Symbol(link.variable)
    expression = parse_expression(link.expression)
    known = model.variables.keys() | model.parameters.keys()
    for symbol in symbols(expression):
        if symbol.name not in known:
            cause = f"'{symbol.name}' in '{link.expression}' is not a variable or parameter of the model"
            raise UserError(cause, remedy=did_you_mean(symbol.name, known))
    return expression


def _times(weight: float, expression: Expression) -> Expression:
    return expression if weight == 1 else Operation("*", (Number(float(weight)), expression))


def _undated(expression: Expression) -> Expression:
    if isinstance(expression, Operation):
        return Operation(expression.name, tuple(map(_undated, expression.args)))
    return Symbol(expression.name) if isinstance(expression, Symbol) else expression

"""The two sides of a link: a series' cycle, and the model variable that measures the same thing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Literal

import numpy as np

from irandsge.data.detrend import detrend
from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Method
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Number, Operation, Symbol, shifted, symbols
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Assignment, Declaration, Equation, Model, Place
from irandsge.study.model_yaml import Link, Observable

# Weights on this quarter and those before it. The growth of an annual mean spreads over seven quarters.
ANNUAL_WEIGHTS = {
    "mean": (0.25,) * 4,
    "sum": (1.0,) * 4,
    "growth": (0.25, 0.5, 0.75, 1.0, 0.75, 0.5, 0.25),
    "end": (1.0,),
}
# A shorter stretch gives no usable trend.
FEWEST_OBSERVATIONS: dict[Frequency, int] = {"quarterly": 16, "annual": 8}
_LONGEST_PLAIN_SUM = 32


def has_enough(series: Series, frequency: Frequency) -> bool:
    return len(series.points(frequency)) >= FEWEST_OBSERVATIONS[frequency]


def annual_weights(link: Link, differenced: bool = False) -> tuple[float, ...]:
    """A year's weights on its quarters, or on their changes if the link is `differenced` or a growth rate."""
    if isinstance(link, Observable) and link.growth:
        return ANNUAL_WEIGHTS["sum" if link.annual == "end" else "growth"]
    weights = ANNUAL_WEIGHTS[link.annual]
    return tuple(np.convolve(weights, [1.0] * 4).tolist()) if differenced else weights


def figures(link: Link, series: Series, frequency: Frequency, differenced: bool = False) -> dict[int, float]:
    """The series by period index, in logs if the link says so, or its change on the period before."""
    values = {}
    for index, point in series.points(frequency).items():
        if link.log and point.value <= 0:
            raise UserError(
                f"'{series.name}' is {point.value:g} in {period_label(index, frequency)}, so has no log",
                remedy="Correct it, or give 'log: false' if it is a rate.",
            )
        values[index] = float(np.log(point.value)) if link.log else point.value
    if differenced:
        return {index: values[index] - values[index - 1] for index in sorted(values) if index - 1 in values}
    return dict(sorted(values.items()))


def data_cycle(
    link: Link, series: Series, frequency: Frequency, method: Method | Literal["none"], smoothing: float
) -> dict[int, float]:
    """The detrended series by period index, without the periods for which the method gives nothing."""
    given = figures(link, series, frequency, isinstance(link, Observable) and link.growth)
    if method == "none" or not given:
        return given
    first = min(given)
    values = np.full(max(given) - first + 1, np.nan)
    values[[index - first for index in given]] = list(given.values())
    cycle = detrend(values, method, frequency, smoothing)
    return {first + offset: float(value) for offset, value in enumerate(cycle) if np.isfinite(value)}


def counterpart(link: Link, model: Model, annual_of_quarters: bool, differenced: bool = False) -> Expression:
    """The link's model side: a deviation from the steady state, a change on the period before, or a level."""
    weights = annual_weights(link, differenced) if annual_of_quarters else (1.0,)
    return sum_over_periods(link, model, weights, differenced)


def sum_over_periods(link: Link, model: Model, on_periods: Sequence[float], differenced: bool) -> Expression:
    """These weights on the link's model side for a single period, in this period and in those before it."""
    expression = _per_period(link, model)
    weights = np.convolve(on_periods, [1, -1]) if differenced else np.array(on_periods)
    dated = model.variables.keys() | model.shocks.keys()
    total = _sum([_times(x, shifted(expression, -lag, dated)) for lag, x in enumerate(weights) if x])
    if differenced or (isinstance(link, Observable) and link.keeps_mean):
        return total
    return Operation("-", (total, _times(weights.sum(), Operation("steady_state", (_undated(expression),)))))


def with_measurements(
    model: Model, measurements: Mapping[str, tuple[str, Expression]], levels: Collection[str] = ()
) -> Model:
    """Add a variable for each `name: (long name, expression)`. Only `levels` have a nonzero steady state."""
    place = Place(str(model.path), 0)
    variables, equations = dict(model.variables), list(model.equations)
    for name, (long_name, expression) in measurements.items():
        variables[name] = Declaration(name, long_name, name.replace("_", r"\_"), {"unit": "points"})
        equations.append(Equation(Symbol(name), expression, f"Measurement: {name}", place))
    steady = [
        Assignment(name, _at_rest(expression) if name in levels else Number(0.0), place)
        for name, (_, expression) in measurements.items()
        if model.steady_state_model
    ]
    return replace(
        model,
        variables=variables,
        equations=tuple(equations),
        steady_state_model=(*model.steady_state_model, *steady),
    )


def _per_period(link: Link, model: Model) -> Expression:
    if link.variable not in model.variables:
        cause = (
            f"the series '{link.series}' is tied to '{link.variable}', which is not a variable of the model"
        )
        raise UserError(cause, remedy=did_you_mean(link.variable, model.variables))
    if link.expression is None:
        # The variables of a linear model are log deviations already, and a growth rate is a log change.
        logged = link.log and not model.linear and not (isinstance(link, Observable) and link.growth)
        return Operation("log", (Symbol(link.variable),)) if logged else Symbol(link.variable)
    expression = parse_expression(link.expression)
    known = model.variables.keys() | model.parameters.keys()
    for symbol in symbols(expression):
        if symbol.name not in known:
            cause = f"'{symbol.name}' in '{link.expression}' is not a variable or parameter of the model"
            raise UserError(cause, remedy=did_you_mean(symbol.name, known))
    return expression


def _sum(terms: Sequence[Expression]) -> Expression:
    """The terms' sum. A long one is bracketed in halves, since a model file limits its nesting."""
    if len(terms) > _LONGEST_PLAIN_SUM:
        return Operation("+", (_sum(terms[: len(terms) // 2]), _sum(terms[len(terms) // 2 :])))
    return reduce(lambda left, right: Operation("+", (left, right)), terms)


def _times(weight: float, expression: Expression) -> Expression:
    return expression if weight == 1 else Operation("*", (Number(float(weight)), expression))


def _at_rest(expression: Expression) -> Expression:
    """The expression as a steady_state_model block can say it: with no dates, and no steady_state()."""
    if not isinstance(expression, Operation):
        return _undated(expression)
    arguments = tuple(map(_at_rest, expression.args))
    return arguments[0] if expression.name == "steady_state" else Operation(expression.name, arguments)


def _undated(expression: Expression) -> Expression:
    if isinstance(expression, Operation):
        return Operation(expression.name, tuple(map(_undated, expression.args)))
    return Symbol(expression.name) if isinstance(expression, Symbol) else expression

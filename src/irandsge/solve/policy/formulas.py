"""Formulas from the settings, added to a model as variables so that its solution covers them."""

from collections.abc import Mapping
from dataclasses import replace

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.expression import Expression, Number, Operation, Symbol, evaluate, substituted, symbols
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Assignment, Declaration, Equation, Model


def read_formula(model: Model, text: str | float, key: str) -> Expression:
    """Parse a formula, with `#` variables written out. `key` names the setting in a message."""
    if not isinstance(text, str):
        return Number(float(text))
    place = f"the setting {key}"
    try:
        formula = written_out(model, parse_expression(text))
    except UserError as error:
        raise UserError(error.cause, file=model.path, place=place, remedy=error.remedy) from None
    known = [*model.variables, *model.parameters, *model.shocks]
    valued = {*model.parameter_values, *(each.name for each in model.steady_state_model)}
    for name in (each.name for each in symbols(formula)):
        if name not in known:
            cause = f"'{name}' is neither a variable nor a parameter"
            raise UserError(cause, file=model.path, place=place, remedy=did_you_mean(name, known))
        if name in model.parameters and name not in valued:
            raise UserError(f"the parameter '{name}' has no value", file=model.path, place=place)
    return formula


def written_out(model: Model, formula: Expression) -> Expression:
    def local(node: Expression) -> Expression | None:
        if not (isinstance(node, Symbol) and node.name in model.local_variables):
            return None
        if node.shift:
            raise UserError(f"the model-local variable '{node.name}' cannot have a lead or lag")
        return written_out(model, model.local_variables[node.name])

    return substituted(formula, local)


def at_baseline(formula: Expression, values: Mapping[str, float]) -> Expression:
    """The formula with each STEADY_STATE() as a number, so that it means the same under every policy."""

    def number(node: Expression) -> Expression | None:
        is_steady = isinstance(node, Operation) and node.name == "steady_state"
        return Number(evaluate(node, values)) if is_steady else None

    return substituted(formula, number)


def with_formulas(model: Model, formulas: Mapping[str, Expression]) -> Model:
    """The model with a variable and an equation for each formula. The keys must not be its own names."""
    place = model.equations[0].place
    steady = tuple(Assignment(name, formula, place) for name, formula in formulas.items())
    return replace(
        model,
        variables=model.variables | {name: Declaration(name, name, name) for name in formulas},
        equations=(*model.equations, *(Equation(Symbol(x), f, x, place) for x, f in formulas.items())),
        steady_state_model=model.steady_state_model and model.steady_state_model + steady,
    )


def discount_factor(model: Model, text: str | float, values: Mapping[str, float], highest: float) -> float:
    discount = evaluate(read_formula(model, text, "discount"), values)
    if not 0 < discount <= highest:
        cause = f"the discount factor must lie between 0 and 1, but '{text}' is {discount:g}"
        raise UserError(cause, file=model.path, place="the setting discount")
    return discount

"""Handing a model's policy to a planner, in place of its rule."""

import math
from dataclasses import replace

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Model, Place, Planner
from irandsge.solve.policy.formulas import at_baseline, discount_factor, read_formula
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.policy.settings import PlannerSettings


def with_planner(model: Model, settings: PlannerSettings) -> Model:
    """Parameters keep the values that they have under the rule, whose steady state starts the search."""

    def refusal(key: str, cause: str, remedy: str) -> UserError:
        return UserError(cause, file=model.path, place=f"the setting {key}", remedy=remedy)

    if model.planner:
        raise UserError("this model has a planner already", file=model.path, remedy="Solve it as it is.")
    names = [each.name for each in model.equations]
    for name in (each for each in settings.replaces if names.count(each) != 1):
        cause = f"{names.count(name) or 'no'} equations are named '{name}'"
        raise refusal(
            "replaces", cause, did_you_mean(name, set(names) - {name}) or "Tag the rule with [name='...']."
        )
    for name in (each for each in settings.instruments if each not in model.variables):
        raise refusal("instruments", f"'{name}' is not a variable", did_you_mean(name, model.variables))
    if settings.discretion and len(set(settings.instruments)) != len(set(settings.replaces)):
        raise refusal("instruments", "discretion needs an instrument for each rule replaced", "Name them.")

    steady = find_steady_state(model)
    named = steady.named() | dict(zip(model.shocks, steady.shock_values.tolist(), strict=True))
    planner = Planner(
        at_baseline(read_formula(model, settings.objective, "objective"), named),
        discount_factor(model, settings.discount, named, 1.0),
        tuple(dict.fromkeys(settings.instruments)),
        settings.discretion,
        Place(str(model.path), 0),
    )
    command = model.command
    if command and command.name == "perfect_foresight":
        cause = "a planner can take over only in a stochastic model"
        raise UserError(cause, file=model.path, remedy="For a path, write ramsey_model in the file.")
    if model.static_equations:
        raise UserError("the equation tag [static] with a planner is not supported", file=model.path)
    if command and command.name == "osr":
        command = replace(
            command, name="stoch_simul", options=command.options | {"order": 1}, bounds={}, weights={}
        )
    if command and command.name == "estimation":
        kept = {key: value for key, value in command.options.items() if key in ("loglinear", "irf")}
        command = replace(command, name="stoch_simul", options=kept | {"order": 1})
    return replace(
        model,
        estimated=(),
        equations=tuple(each for each in model.equations if each.name not in settings.replaces),
        parameter_values={name: x for name, x in steady.parameters.items() if not math.isnan(x)},
        steady_state_model=(),
        initval={name: named[name] for name in (*model.variables, *model.shocks)},
        endval={},
        command=command,
        planner=planner,
    )

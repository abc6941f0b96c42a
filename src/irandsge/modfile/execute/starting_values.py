"""Values for parameters that a file meant for estimation gives only a prior."""

from dataclasses import replace

from irandsge._core.notices import notice
from irandsge.modfile.model import Model


def with_starting_values(model: Model, for_estimation: bool = False) -> Model:
    """Fill unset values from `estimated_params`, as Dynare does when it starts to estimate.

    A model that is taken at a simulation command stays as it is, unless it is about to be estimated.
    """
    if not for_estimation and model.command and model.command.name != "estimation":
        return model
    known = model.parameter_values | model.shock_values
    starts = {
        each.name: each.prior.mean if each.initial is None and each.prior else each.initial
        for each in model.estimated
        if each.name not in known
    }
    filled = {name: value for name, value in starts.items() if value is not None}
    if not filled:
        return model
    template = "The model file gives {names} no value, so the starting value or prior mean stands in."
    told = [] if for_estimation else [notice("starting_values", template, names=", ".join(filled))]
    parameters = {name: value for name, value in filled.items() if name in model.parameters}
    sizes = {name: value for name, value in filled.items() if name not in model.parameters}
    return replace(
        model,
        parameter_values=model.parameter_values | parameters,
        shock_values=model.shock_values | sizes,
        notices=(*model.notices, *told),
    )

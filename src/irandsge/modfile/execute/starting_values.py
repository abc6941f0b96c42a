"""Values for parameters that a file meant for estimation gives only a prior, and estimates."""

from collections.abc import Mapping
from dataclasses import replace

from irandsge.base.names import members
from irandsge.base.notices import notice
from irandsge.modfile.model import EstimatedParameter, Model


def with_starting_values(model: Model, for_estimation: bool = False) -> Model:
    """Fill unset values from `estimated_params`, as Dynare does when it starts to estimate.

    A model that is taken at a simulation command stays as it is, unless it is about to be estimated.
    """
    if not for_estimation and model.command and model.command.name != "estimation":
        return model
    known = model.parameter_values | model.shock_values
    starts = {each.name: starting_value(each) for each in model.estimated if each.name not in known}
    filled = {name: value for name, value in starts.items() if value is not None}
    if not filled:
        return model
    template = "The model file gives {names} no value, so the starting value or prior mean stands in."
    told = [] if for_estimation else [notice("starting_values", template, names=", ".join(filled))]
    return replace(at_values(model, filled), notices=(*model.notices, *told))


def starting_value(entry: EstimatedParameter) -> float | None:
    """The line's own, else the prior's mean. A uniform prior may be given by its ends alone."""
    prior = entry.prior
    if entry.initial is not None or prior is None:
        return entry.initial
    if prior.mean is None and prior.p3 is not None and prior.p4 is not None:
        return (prior.p3 + prior.p4) / 2
    return prior.mean


def at_values(model: Model, values: Mapping[str, float]) -> Model:
    """The model with these values. As in Dynare, nothing that the file computed from them follows.

    The measurement errors of observables that the model does not have are passed over.
    """
    declared = model.shocks.keys() | model.variables.keys()
    sizes = {name: value for name, value in values.items() if members(name) and members(name)[0] in declared}
    parameters = {name: value for name, value in values.items() if name in model.parameters}
    return replace(
        model, parameter_values=model.parameter_values | parameters, shock_values=model.shock_values | sizes
    )

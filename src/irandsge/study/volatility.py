"""Gives a model the ladders of its `volatility` settings, with their parameters and priors."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Declaration, Model
from irandsge.modfile.volatility import Ladder
from irandsge.study.model_yaml import LadderSettings, PriorEntry
from irandsge.study.observables import with_priors

# The filter's work grows with their number, which is the product of the ladders' levels.
MOST_REGIMES = 128
_CHANCE = PriorEntry(family="beta", mean=0.13, sd=0.075)
_PRIORS = {"rise": _CHANCE, "fall": _CHANCE, "leap": PriorEntry(family="beta", mean=0.33, sd=0.16)}
_MEAN = PriorEntry(family="normal", mean=0, sd=0.5)


def with_volatility(model: Model, ladders: Mapping[str, LadderSettings]) -> Model:
    """Return the model with these ladders. Each parameter of theirs is estimated, unless it is `fixed`."""
    if ladders and model.volatility:
        cause = "this flat file already carries changing volatility"
        raise UserError(cause, file=model.path, remedy="Start from the model's own file.")
    if (count := math.prod(each.levels for each in ladders.values())) > MOST_REGIMES:
        cause = f"the ladders of volatility make {count} regimes, and the limit is {MOST_REGIMES}"
        raise UserError(cause, remedy="Use fewer ladders, or fewer levels.")
    for name, settings in ladders.items():
        try:
            model = _with_ladder(model, settings.ladder(name), settings)
        except UserError as error:
            raise error.within(f"the volatility '{name}'") from None
    return model


def _with_ladder(model: Model, ladder: Ladder, settings: LadderSettings) -> Model:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", ladder.name):
        raise UserError("its name cannot start a parameter's", remedy="Use Latin letters, digits and '_'.")
    for shock in (x for x in (*ladder.shocks, *ladder.means) if x not in model.shocks):
        remedy = did_you_mean(shock, model.shocks) or f"The shocks are: {', '.join(model.shocks)}."
        raise UserError(f"the model has no shock '{shock}'", remedy=remedy)
    names, taken = (
        ladder.parameters,
        {*model.parameters, *model.variables, *model.shocks, *model.local_variables},
    )
    for name in (name for name in names.values() if name in taken):
        raise UserError(f"the model already uses the name '{name}'", remedy="Give the ladder another name.")
    spread = PriorEntry(family="gamma", mean=0.6 * ladder.levels, sd=0.3 * ladder.levels)
    defaults = {"spread": spread, **_PRIORS, **settings.priors}
    priors = {name: defaults.get(part, _MEAN) for part, name in names.items() if part not in settings.fixed}
    values = {name: prior.mean for name, prior in priors.items()}
    values |= {names[part]: value for part, value in settings.fixed.items()}
    declared = {name: Declaration(name, name, "") for name in names.values()}
    model = replace(
        model,
        parameters=model.parameters | declared,
        parameter_values=model.parameter_values | values,
        volatility=(*model.volatility, ladder),
    )
    return with_priors(model, priors)

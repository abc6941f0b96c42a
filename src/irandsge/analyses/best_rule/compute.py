"""Optimal simple rules: the parameters that minimise a loss, or maximise welfare."""

import numpy as np

from irandsge.analyses.best_rule.settings import RuleSearch
from irandsge.analyses.shared.loss import Loss
from irandsge.analyses.shared.search import RuleSpace, minimise
from irandsge.analyses.shared.yardstick import Yardstick
from irandsge.analyses.subjects import Models
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.results.analysis import AnalysisResult, finite, result_of, table_of
from irandsge.solve.messages import listing
from irandsge.solve.moments import refuse_moments_past_kinks


def run(models: Models, settings: RuleSearch, *, ignore_kinks: bool = False) -> AnalysisResult:
    """Return the best parameters, with the loss or the welfare there and at the model's own.

    Under welfare, `gain` is over the model's own rule, in percent of consumption.
    """
    model = models.own
    space = RuleSpace(model, settings.parameters, models.rebuild)
    if settings.welfare is None:
        loss = Loss(model, settings.loss or {})
        minimum = minimise(lambda point: loss(space.values(point)), space)
        value, gain, caveats = minimum.value, np.nan, []
        if not ignore_kinks:
            loss.refuse_past_kinks(space.values(minimum.point))
        try:
            initial = loss()
        except UserError:
            initial = np.nan
    else:
        yardstick, measure = Yardstick(model, settings.welfare), settings.measure
        if tastes := [name for name in space.names if name in yardstick.tastes]:
            cause = f"the preferences ({listing(tastes)}) cannot be part of a rule"
            raise UserError(cause, file=model.path, remedy="Vary only parameters of policy.")
        lifetime = yardstick.lifetime_utility(model)
        minimum = minimise(lambda point: -yardstick.welfare(lifetime(space.values(point)), measure), space)
        value, initial = -minimum.value, yardstick.welfare(yardstick.baseline, measure)
        gain = yardstick.gain(value, measure)
        label = ", ".join(f"{name} = {x:.4g}" for name, x in space.named(minimum.point).items())
        valuation = lifetime(space.values(minimum.point))
        refuse_moments_past_kinks(valuation.second.first, "the best rule")
        caveats = yardstick.caveats(label, valuation)
    return result_of(
        "osr",
        {"osr": table_of("parameter value", space.named(minimum.point).items())},
        [*minimum.notices(), *caveats],
        settings=settings.model_dump(mode="json"),
        objective="loss" if settings.loss else f"{settings.measure} welfare",
        value=value,
        initial=space.named(space.initial),
        initial_value=finite(initial),
        gain=finite(gain),
        **{remark: getattr(minimum, remark) for remark in ("on_bound", "at_edge", "unbounded", "flat")},
    )


def osr(model: Model) -> AnalysisResult:
    """Return the rule that the model's `osr` command asks for."""
    command = model.command
    assert command is not None
    bounds = {
        name: (low if np.isfinite(low) else None, high if np.isfinite(high) else None)
        for name, (low, high) in command.bounds.items()
    }
    try:
        return run(
            Models({"osr": model}), RuleSearch(parameters=bounds, loss=command.weights), ignore_kinks=True
        )
    except UserError as error:
        if error.place:
            raise
        place = command.place
        raise UserError(
            error.cause, file=place.file, place=f"line {place.line}", remedy=error.remedy
        ) from None


def best_values(rule: AnalysisResult) -> dict[str, float]:
    """Return the parameters of a best rule."""
    return {row["parameter"]: float(row["value"]) for row in rule.tables["osr"].rows}

"""The rules that minimise one variance plus a weight times another, for a range of weights."""

from functools import cache

import numpy as np

from irandsge.analyses.frontier.settings import FrontierSettings
from irandsge.analyses.shared.loss import Loss
from irandsge.analyses.shared.search import Minimum, RuleSpace, minimise
from irandsge.analyses.subjects import Models
from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult, finite, result_of, table_of
from irandsge.results.tables import long_rows


def run(models: Models, settings: FrontierSettings) -> AnalysisResult:
    """Return each weight's best rule and its two standard deviations. `initial` has the model's own."""
    model = models.own
    space = RuleSpace(model, settings.parameters, models.rebuild)
    loss = Loss(model, dict.fromkeys(settings.variables, 1.0))
    if len(loss.formulas) != 2:
        raise UserError("a frontier needs two different variables", file=model.path)
    # Every weight scans the same points.
    variances = cache(lambda *point: loss.covariance(space.values(np.array(point))).diagonal().copy())

    def best(weight: float, hints: list[np.ndarray]) -> Minimum:
        return minimise(lambda point: float(variances(*point) @ [1, weight]), space, hints)

    known = [best(1.0, []).point]
    try:
        initial = variances(*space.initial)
    except UserError:
        initial = np.full(2, np.nan)
    first, second = initial if (initial > 0).all() else variances(*known[0])
    balance = first / second if min(first, second) > 0 else 1.0
    weights = sorted(set(settings.weights)) or (balance * np.logspace(-2, 2, 9)).tolist()
    minima = []
    for weight in weights:
        minima.append(best(weight, known))
        known.append(minima[-1].point)
    # A later weight may have found a better valley.
    for i, weight in enumerate(weights):
        if min(variances(*point) @ [1, weight] for point in known) < minima[i].value * (1 - 1e-6):
            minima[i] = best(weight, known)
    for minimum in minima:
        loss.refuse_past_kinks(space.values(minimum.point))
    notices = list({each["text"]: each for minimum in minima for each in minimum.notices()}.values())
    deviations = np.sqrt([variances(*each.point) for each in minima])
    if (
        len(weights) > 1
        and (np.ptp(deviations, axis=0) <= 1e-6 * np.fmax(deviations.max(axis=0), np.sqrt(initial))).all()
    ):
        text = "One rule is best for every weight, so there is no trade-off between {first} and {second}."
        notices.append(notice("frontier_one_point", text, first=loss.formulas[0], second=loss.formulas[1]))
    rules = np.array([[minimum.point for minimum in minima]])
    tables = {
        "frontier": table_of(
            "weight variable std", long_rows([weights, settings.variables], deviations[None])
        ),
        "frontier_rules": table_of("weight parameter value", long_rows([weights, space.names], rules)),
    }
    own = [finite(deviation) for deviation in np.sqrt(initial)]
    return result_of("frontier", tables, notices, settings=settings.model_dump(mode="json"), initial=own)

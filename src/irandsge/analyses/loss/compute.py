"""Each scenario's quadratic loss, and the standard deviations behind it."""

from collections.abc import Mapping

import numpy as np

from irandsge.analyses.shared.loss import Loss, unsolved
from irandsge.analyses.subjects import Models
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows


def run(models: Models, weights: Mapping[str, float]) -> AnalysisResult:
    """Return each rule's loss, or NaN if it has no solution. The first is the baseline, and must have one."""
    losses, deviations, notices = dict[str, float](), [], []
    for name, model in models.by_name.items():
        loss = Loss(model, weights)
        try:
            loss.refuse_past_kinks()
            covariance = loss.covariance()
        except UserError as error:
            if not losses:
                raise error.within(f"the baseline '{name}'") from None
            covariance = np.full((len(loss.formulas),) * 2, np.nan)
            notices.append(unsolved(name, error))
        losses[name] = loss.of(covariance)
        deviations.append(np.sqrt(covariance.diagonal()))
    baseline = next(iter(losses.values())) or np.nan
    terms = long_rows([list(losses), loss.formulas], np.array([deviations]))
    tables = {
        "loss": table_of("rule loss relative", ((rule, x, x / baseline) for rule, x in losses.items())),
        "loss_terms": table_of("rule variable std", terms),
    }
    return result_of("loss", tables, notices, weights=dict(weights))

"""The posterior probability of each claim, and whether the data or the prior is behind it."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from irandsge.modfile.model import Model
from irandsge.study.claims.judge import judge_draws
from irandsge.study.claims.measures import Measurer
from irandsge.study.claims.schema import Claim

Draws = Sequence[Mapping[str, float]]


class Probability(NamedTuple):
    posterior: float
    prior: float | None
    rests_on_prior: bool


def claim_probabilities(
    claims: Sequence[Claim],
    measurer: Measurer,
    scenario: str,
    posterior: Draws,
    prior: Draws,
    unlearned: Collection[str],
) -> list[Probability | None]:
    """A probability rests on the prior if the data moved it by at most 0.1, or if parameters whose posterior
    repeats their prior (`unlearned`) account for over half the posterior variance of the claim's value.
    """
    holds, values = judge_draws(claims, measurer, scenario, posterior)
    holds_before = judge_draws(claims, measurer, scenario, prior)[0] if prior else np.full_like(holds, np.nan)
    regressors = np.array([[draw[name] for name in draw if name in unlearned] for draw in posterior])
    results: list[Probability | None] = []
    for index in range(len(claims)):
        after, before = _share(holds[:, index]), _share(holds_before[:, index])
        if after is None:
            results.append(None)
            continue
        unmoved = before is not None and abs(after - before) <= 0.1
        results.append(Probability(after, before, unmoved or _explained(values[:, index], regressors) > 0.5))
    return results


def prior_draws(model: Model, count: int, seed: int) -> list[dict[str, float]]:
    """Empty if some parameter has no proper prior."""
    from irandsge.estimate.priors import make_prior  # scipy.special is slow to import

    if any(each.prior is None for each in model.estimated):
        return []
    rng = np.random.default_rng(seed)
    priors = {each.name: make_prior(each) for each in model.estimated}
    columns = {name: [float(prior.ppf(u)) for u in rng.random(count)] for name, prior in priors.items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _share(holds: np.ndarray) -> float | None:
    """Among the draws that have a solution."""
    known = holds[np.isfinite(holds)]
    return float(known.mean()) if len(known) else None


def _explained(values: np.ndarray, regressors: np.ndarray) -> float:
    """Adjusted R-squared of a linear regression."""
    kept = np.isfinite(values)
    values, design = values[kept], np.column_stack([np.ones(kept.sum()), regressors[kept]])
    freedom = len(values) - design.shape[1]
    if freedom < 1 or values.std() < 1e-12:
        return 0.0
    residuals = values - design @ np.linalg.lstsq(design, values)[0]
    return float(1 - residuals @ residuals / freedom / values.var(ddof=1))

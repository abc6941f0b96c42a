"""The key `loss`."""

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import Weights

ANALYSIS = Declaration(
    settings=Weights,
    meaning="Rank scenarios by a weighted sum of variances, as `{pi: 1, y: 0.5}`.",
    tables=("loss", "loss_terms"),
    needs="rivals",
    banded=("loss", "relative"),
)

"""The key `welfare` of an analysis."""

from irandsge.analyses.declaration import Declaration
from irandsge.analyses.shared.settings import Preferences

ANALYSIS = Declaration(
    settings=Preferences,
    meaning="Rank scenarios by expected utility.",
    tables=("welfare_ranking",),
    needs="rivals",
    banded=("gain",),
    slow=True,
)

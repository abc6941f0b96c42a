from irandsge.analyses.entry import AnalysisEntry  # FORWARD  # noqa: F401
from irandsge.analyses.forecast.settings import (
    BASELINE,  # FORWARD  # noqa: F401
    Case,  # FORWARD  # noqa: F401
    OutlookSettings,  # FORWARD  # noqa: F401
)
from irandsge.analyses.history.settings import HistorySettings  # FORWARD  # noqa: F401

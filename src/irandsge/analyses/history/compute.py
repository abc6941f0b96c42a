"""The smoothed shocks, replayed at each of a posterior's draws."""

from irandsge.analyses.history.settings import HistorySettings
from irandsge.analyses.subjects import Estimates
from irandsge.results.analysis import AnalysisResult
from irandsge.study.outlook.history import other_history


def run(estimates: Estimates, settings: HistorySettings) -> AnalysisResult:
    return other_history(
        estimates.problem, estimates.sample, estimates.under, settings.without, settings.start
    )

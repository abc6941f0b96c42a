"""The forecast over a posterior's draws."""

from irandsge.analyses.forecast.settings import OutlookSettings
from irandsge.analyses.subjects import Estimates
from irandsge.results.analysis import AnalysisResult
from irandsge.study.outlook.forecast import outlook
from irandsge.study.outlook.observed import restore


def run(estimates: Estimates, settings: OutlookSettings) -> AnalysisResult:
    series = restore(estimates.problem, estimates.observed)
    return outlook(estimates.problem, estimates.sample, settings, series)

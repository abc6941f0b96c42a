"""Each scenario's second-order welfare, and its gain over the first in percent of consumption."""

import numpy as np

from irandsge.analyses.shared.loss import unsolved
from irandsge.analyses.shared.settings import Preferences
from irandsge.analyses.shared.yardstick import Yardstick
from irandsge.analyses.subjects import Models
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.solve.moments import refuse_moments_past_kinks

MEASURES = ("conditional", "unconditional")


def run(models: Models, preferences: Preferences) -> AnalysisResult:
    """Return welfare and gains, or NaN for a rule that has none. Rules may differ in their equations too."""
    baseline, yardstick = next(iter(models.by_name)), Yardstick(models.own, preferences)
    rows, notices = [], list[Notice]()
    for name, model in models.by_name.items():
        lifetime = None if name == baseline else yardstick.lifetime_utility(model)
        try:
            valuation = lifetime() if lifetime else yardstick.baseline
            refuse_moments_past_kinks(valuation.second.first, "this rule")
            welfare = {measure: yardstick.welfare(valuation, measure) for measure in MEASURES}
            notices += [caveat for caveat in yardstick.caveats(name, valuation) if caveat not in notices]
        except UserError as error:
            welfare = dict.fromkeys(MEASURES, np.nan)
            notices.append(unsolved(name, error))
        gains = {measure: yardstick.gain(level, measure) for measure, level in welfare.items()}
        if np.isnan(gains["conditional"]) and not np.isnan(welfare["conditional"]):
            text = "No change in consumption makes the baseline as good as the rule {rule}."
            notices.append(notice("welfare_no_equivalent", text, rule=name))
        rows += [(name, measure, welfare[measure], gains[measure]) for measure in MEASURES]
    tables = {"welfare_ranking": table_of("rule measure welfare gain", rows)}
    settings = preferences.model_dump(mode="json")
    return result_of("welfare_ranking", tables, notices, settings=settings, baseline=baseline)

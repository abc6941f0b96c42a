"""Dated rows on a time axis."""

import re
from collections.abc import Sequence

import numpy as np

from irandsge.document.content import Values
from irandsge.document.wording.language import Language

_DATED = re.compile(r"(\d{3,4})(?:([QM])(\d+))?")
_PER_YEAR = {"Q": 4, "M": 12}


class Timeline:
    """Places periods by their year, a year's first quarter at the year's tick; undated ones are counted."""

    def __init__(self, periods: Sequence[str]) -> None:
        found = [_DATED.fullmatch(period) for period in periods]
        dates = [each for each in found if each]
        self.dated = bool(dates) and len(dates) == len(periods)
        self.step = 1 / _PER_YEAR[dates[0][2]] if self.dated and dates[0][2] else 1.0
        if self.dated:
            places = [
                int(each[1]) + (int(each[3]) - 1) * self.step if each[2] else int(each[1]) for each in dates
            ]
        else:
            places = list(range(1, len(periods) + 1))
        self._places = dict(zip(periods, map(float, places), strict=True))

    def place(self, periods: Sequence[str]) -> Values:
        return np.array([self._places[period] for period in periods])

    def label(self, language: Language) -> str:
        if not self.dated:
            return language.say("periods_unknown")
        return language.say("jalali_year" if 1200 < min(self._places.values()) < 1500 else "year")

    def with_gaps(self, x: Values, y: Values) -> tuple[Values, Values]:
        """The line with NaN where periods are missing, so that a line does not bridge them."""
        breaks = np.flatnonzero(np.diff(x) > 1.5 * self.step) + 1
        return np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan)

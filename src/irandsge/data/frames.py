"""Several of a study's series side by side, for notebooks."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from irandsge.data.period_index import series_index
from irandsge.data.periods import Resolution, period_label
from irandsge.data.prepare import load_series
from irandsge.data.settings import DataSettings, config_mistake
from irandsge.data.statistics.endings import uneven_ends
from irandsge.errors import UserError


def load_frame(
    names: str | Sequence[str],
    settings: DataSettings,
    root: Path | str = Path(),
    *,
    frequency: Resolution | None = None,
    within_sample: bool = False,
) -> pd.DataFrame:
    """A column for each series and a row for every period from the first to the last, with NaN in gaps.

    The index is that of `Series.to_pandas`. A series with no figure to show is an error.
    `attrs["notices"]` holds the warnings about the series.

    Parameters
    ----------
    names
        Series under `data.series` in the config.
    settings
        The config's `data`, as in `load_study().config.data`.
    root
        The study's folder.
    frequency
        "annual", "quarterly", "monthly" or "daily". By default, quarters if every series has some.
    within_sample
        Keep only the periods of `data.sample`.

    Examples
    --------
    >>> load_frame(["gdp", "cpi"], load_study().config.data, within_sample=True)  # doctest: +SKIP
    """
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise UserError("no series is named", remedy="Name at least one of those under data.series.")
    series = [load_series(name, settings, Path(root)) for name in names]
    if within_sample:
        series = [each.within(settings.sample) for each in series]
    frequency = frequency or ("quarterly" if all(each.quarters for each in series) else "annual")
    columns = {each.name: each.to_pandas(frequency) for each in series}
    for each in series:
        if not each.points(frequency):
            cause = f"the series has no {frequency} figures{' in the sample' if within_sample else ''}"
            other = f"It has {each.describe()}. Ask for that frequency, or leave it out."
            raise config_mistake(each.name, cause, other if each.available else "Fetch or add a source.")
    ordinals = [ordinal for each in series for ordinal in each.points(frequency)]
    rows = sorted(set(ordinals)) if frequency == "daily" else range(min(ordinals), max(ordinals) + 1)
    frame = pd.DataFrame(columns, index=series_index(rows, frequency))
    frame.attrs["notices"] = [notice for each in series for notice in each.notices]
    if frequency in ("annual", "quarterly"):
        shown = {each.name: [period_label(max(each.points(frequency)), frequency)] for each in series}
        frame.attrs["notices"] += uneven_ends(shown)
    return frame

"""Data as dated pandas objects: a study's series, and any file that the readers understand."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from irandsge.api.labelled import warn
from irandsge.base.schema import from_keywords
from irandsge.base.yaml_file import read_layer
from irandsge.data.frames import load_frame
from irandsge.data.period_index import period_index
from irandsge.data.periods import PER_YEAR, Frequency, Resolution
from irandsge.data.providers.fetch import errands
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.read import read_file
from irandsge.errors import UserError
from irandsge.study.config import load_config


def study_series(
    names: str | Sequence[str],
    study: Path | str = ".",
    *,
    frequency: Resolution | None = None,
    within_sample: bool = False,
) -> pd.Series | pd.DataFrame:
    """A study's series, made from their sources as the workflow makes them, on Jalali periods.

    One name gives a Series and a list gives a DataFrame. Quote the periods: `gdp["1390":"1395"]`.

    Parameters
    ----------
    names
        Series under `data.series` in the config.
    study
        The folder that holds `config.yaml`.
    frequency
        `annual`, `quarterly`, `monthly` or `daily`. By default, quarters if every series has some. Months are
        labelled as `1404M12`, and days have their real dates.
    within_sample
        Keep only the periods of `data.sample`.

    Examples
    --------
    >>> irandsge.study_series(["real_gdp", "cpi"], frequency="annual").loc["1390":]  # doctest: +SKIP
    """
    settings = load_config([read_layer(Path(study, "config.yaml"))]).data
    frame = load_frame(names, settings, study, frequency=frequency, within_sample=within_sample)
    warn(frame.attrs.pop("notices"))
    return frame[names] if isinstance(names, str) else frame


def read_data(file: Path | str, frequency: Frequency | None = None, **options: Any) -> pd.DataFrame:
    """Every series in a spreadsheet or a text file: a column each, on the periods of the file's own calendar.

    Parameters
    ----------
    file
        Any file that `irandsge read` understands.
    frequency
        `annual`, `quarterly` or `monthly`. Needed only if the file has several, or its dates do not tell.
    **options
        The other keys of `read` in the config, such as `sheet`.

    Examples
    --------
    >>> irandsge.read_data("accounts.xlsx", sheet="Quarterly")  # doctest: +SKIP
    """
    found = read_file(
        Path(file), from_keywords(ReadOptions, options | ({"frequency": frequency} if frequency else {}))
    )
    if len({each.calendar for each in found}) > 1:
        raise UserError("its series are in two calendars", file=file, remedy="Choose one with sheet=.")
    present = [
        each for each in PER_YEAR if any(x.frequency == each for series in found for x in series.values)
    ]
    if not frequency and len(present) == 1:
        frequency = present[0]
    if frequency not in present:
        raise UserError(
            f"it has {' and '.join(present)} figures", file=file, remedy="Choose with frequency=."
        )
    assert frequency
    kept = {
        each.name: {x.ordinal: value for x, value in each.values.items() if x.frequency == frequency}
        for each in found
    }
    frame = pd.DataFrame({name: values for name, values in kept.items() if values})
    ordinals = range(frame.index.min(), frame.index.max() + 1)
    warn(each for series in found for each in series.notices)
    return frame.reindex(ordinals).set_axis(period_index(ordinals, frequency))


def download_addresses(study: Path | str = ".") -> pd.DataFrame:
    """What to download by hand for `data.fetch.mirror`: `address`, `save_as`, `sha256`, `series`, `how`."""
    settings = load_config([read_layer(Path(study, "config.yaml"))]).data
    rows = [
        (wanted.address, wanted.save_as, wanted.sha256 or "", " ".join(each.series), wanted.how)
        for each in errands(settings, by_hand=True)
        for wanted in [each.wanted]
    ]
    return pd.DataFrame(rows, columns=["address", "save_as", "sha256", "series", "how"])

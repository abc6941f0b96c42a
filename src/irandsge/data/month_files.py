"""The files of a series' months and days.

They are apart from its quarters and years, which are all that models read, so that a new month of an
unfinished quarter changes nothing that an estimate rests on.
"""

from datetime import date
from pathlib import Path

from irandsge.base.files import read_csv, write_csv
from irandsge.data.days import jalali_label
from irandsge.data.periods import parse_period, period_label
from irandsge.data.series import Point, Series, read_saved_series


def save_months(series: Series, series_dir: Path) -> None:
    """Write months/NAME.csv and days/NAME.csv into `series_dir`. Either may have no rows."""
    months = [
        (period_label(k, "monthly"), x.value, " + ".join(x.sources), int(series.is_provisional(k, "monthly")))
        for k, x in sorted(series.months.items())
    ]
    write_csv(
        series_dir / "months" / f"{series.name}.csv", ("period", "value", "source", "provisional"), months
    )
    days = [
        (date.fromordinal(k).isoformat(), jalali_label(k), x.value, " + ".join(x.sources))
        for k, x in sorted(series.days.items())
    ]
    write_csv(series_dir / "days" / f"{series.name}.csv", ("date", "jalali", "value", "source"), days)


def read_with_months(series_dir: Path, name: str) -> Series:
    """A saved series with its months and days. One that an earlier release stored has none."""
    series = read_saved_series(series_dir, name)

    def rows(folder: str) -> list[tuple[dict[str, str], Point]]:
        path = series_dir / folder / f"{name}.csv"
        found = read_csv(path) if path.is_file() else []
        return [(row, Point(float(row["value"]), tuple(row["source"].split(" + ")))) for row in found]

    for row, point in rows("months"):
        period = parse_period(row["period"])
        series.months[period.ordinal] = point
        if row["provisional"] == "1":
            series.provisional |= {(source, period) for source in point.sources}
    series.days = {date.fromisoformat(row["date"]).toordinal(): point for row, point in rows("days")}
    return series

"""The workbook of the example study: real annual figures from the bundled snapshot, with their credit."""

from pathlib import Path
from statistics import fmean

from irandsge.base.files import buffered, read_csv

# The Jalali years for which the snapshot has all four series.
YEARS = range(1359, 1400)
_TO_GREGORIAN = 621
# By heading: the snapshot's file and series, and the twelve months that a figure covers.
_COLUMNS = {
    "GDP": ("weo", "NGDP_R", "The Iranian year"),
    "CPI": ("weo", "PCPI", "The Iranian year"),
    "Brent": ("pink_sheet", "brent", "The mean of April to March"),
    "US_CPI": ("wdi", "us_cpi", "The calendar year in which the Iranian year begins"),
}


def write_example_workbook(snapshot: Path, target: Path) -> None:
    """A sheet of figures, laid out as a researcher would, and a sheet that says whose they are."""
    from xlsxwriter import Workbook

    register = {(row["file"], row["series"]): row for row in read_csv(snapshot / "register.csv")}
    credited = ("description", "units", "source", "vintage", "terms")
    with buffered(target) as stream, Workbook(stream, {"in_memory": True}) as book:
        figures, sources = book.add_worksheet("Data"), book.add_worksheet("Sources")
        figures.write_column(0, 0, ["Year", *YEARS])
        figures.set_column(1, len(_COLUMNS), 14, book.add_format({"num_format": "#,##0.00"}))
        sources.write_row(0, 0, ["Column", *(key.capitalize() for key in credited), "A year is"])
        for place, (heading, (file, series, year)) in enumerate(_COLUMNS.items(), start=1):
            figures.write_column(0, place, [heading, *_annual(snapshot / f"{file}.csv", series)])
            sources.write_row(place, 0, [heading, *(register[file, series][key] for key in credited), year])
        sources.autofit()


def _annual(file: Path, series: str) -> list[float]:
    values = {row["period"]: float(row["value"]) for row in read_csv(file) if row["series"] == series}

    def of_year(year: int) -> float:
        if str(year) in values:
            return values[str(year)]
        return fmean(values[f"{year + (month < 4)}M{month:02}"] for month in range(1, 13))

    return [of_year(year + _TO_GREGORIAN) for year in YEARS]

"""The EIA's Short-Term Energy Outlook, whose tables run on into projections. The small ones are made up."""

import pytest
from python_calamine import CalamineWorkbook

from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.read import read_series
from tests.data.shared_study import SHARED, needs_shared_data
from tests.readers.tables import csv_file, notices, read

TITLE = "My copy // In March // Table of Contents,Table 2 // ,Short-Term Energy Outlook  - February 2020"


@pytest.mark.parametrize(
    ("table", "actual"),
    [
        (",2019,2020,, // ,Dec,Jan,Feb,Mar // Brent,1.5,2.5,3.5,4.5", ["2019M12", "2020M01"]),
        (",2019Q3,2019Q4,2020Q1,2020Q2 // Brent,1.5,2.5,3.5,4.5", ["2019Q3", "2019Q4"]),
        ("year,Brent // 2018,1.5 // 2019,2.5 // 2020,3.5 // 2021,4.5", ["2018", "2019"]),
    ],
)
def test_periods_that_reach_the_editions_month_are_left_out_unless_asked_for(tmp_path, table, actual):
    path = csv_file(tmp_path, f"{TITLE} // {table}")
    assert read(path) == {"Brent": dict(zip(actual, [1.5, 2.5], strict=True))}
    assert "read_projections" in notices(path)
    assert len(read(path, projections="keep")["Brent"]) == 4


@needs_shared_data
@pytest.mark.parametrize("name", ["steo_jan_20.xlsx", "steo_mar_26.xlsx"])
def test_a_real_workbook_ends_in_the_last_historical_month_of_its_sheet_of_dates(name):
    path = SHARED / "eia" / name
    dates = CalamineWorkbook.from_path(path).get_sheet_by_name("Dates").to_python()
    (stated,) = [row[3] for row in dates if row[0].startswith("Last Historical Month")]
    last = max(read_series(path, "Brent Spot Average", ReadOptions(sheet="2tab")).values)
    assert 100 * last.year + last.number == stated

"""A slip in a period is refused or told of, and periods that are merely unusual are left alone."""

from datetime import date, timedelta

import pytest

from tests.readers.tables import csv_file, notices, read, refusal, workbook

YEARS = [str(year) for year in range(1390, 1398)]
PARTS = [(year, quarter) for year in (1397, 1398, 1399) for quarter in (1, 2, 3, 4)]
QUARTERS = [f"{year}Q{quarter}" for year, quarter in PARTS]
SEASONS = ["بهار", "تابستان", "پاییز", "زمستان"]


def down(folder, periods, heading="period"):
    lines = (f"{period},{20.5 + index}" for index, period in enumerate(periods))
    return csv_file(folder, "\n".join([f"{heading},gdp", *lines]))


def expected(periods):
    return {"gdp": {period: 20.5 + index for index, period in enumerate(periods)}}


def changed(periods, index, typed):
    return [typed if place == index else period for place, period in enumerate(periods)]


def matrix(folder, headings):
    rows = [[year, *(year % 10 * 20.5 + c for c in range(len(headings)))] for year in (1397, 1398, 1399)]
    return workbook(folder, [["year", *headings], *rows])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("periods", "typed"), [(YEARS, "1349"), (YEARS, "1403"), (QUARTERS, "1389Q1")])
def test_a_period_in_a_missing_ones_place_is_refused(tmp_path, periods, typed, way):
    written = changed(periods, 4, typed)[::way]
    message = refusal(down(tmp_path, written))
    assert f"cell A{written.index(typed) + 2}" in message
    assert f"{typed} stands between" in message
    assert f"in place of {periods[4]}" in message


def test_a_mistyped_year_that_is_written_once_is_refused(tmp_path):
    years = [1397, None, None, None, 1389, None, None, None, 1399, None, None, None]
    path = workbook(tmp_path, [["شرح", *years], [None, *SEASONS * 3], ["نفت", *range(20, 32)]])
    assert "sheet Sheet1, cell F1: 1389Q1 stands between 1397Q4 and 1399Q1" in refusal(path)


def test_a_last_year_that_is_out_of_order_and_cut_off_is_refused(tmp_path):
    assert "cell A9 (line 9): 1379 is out of order" in refusal(down(tmp_path, changed(YEARS, 7, "1379")))


@pytest.mark.parametrize(
    ("periods", "index", "typed", "shown"),
    [
        (YEARS, 0, "1309", "A2 (1309)"),
        (YEARS, 0, "1398", "A2 (1398)"),
        (YEARS, 4, "13944", "A6 (1394Q4)"),
        (QUARTERS, 11, "1400Q4", "A13 (1400Q4)"),
        (QUARTERS, 5, "1398", "A7 (1398)"),
    ],
)
def test_a_period_that_does_not_fit_gets_a_notice(tmp_path, periods, index, typed, shown):
    assert shown in notices(down(tmp_path, changed(periods, index, typed)))["read_stray_periods"]


@pytest.mark.parametrize(
    "periods",
    [
        YEARS[:3] + YEARS[5:],
        ["1335", "1345", "1355", "1365", "1375", "1385", "1390", "1395"],
        ["1390", "1392", "1391", "1393", "1394"],
        QUARTERS[8:] + QUARTERS[4:8],
        sorted(QUARTERS, key=lambda quarter: quarter[::-1]),
        [*QUARTERS[:4], "1397", *QUARTERS[4:6]],
        YEARS[:-1] + QUARTERS,
    ],
)
def test_gaps_totals_and_other_orders_are_no_slips(tmp_path, periods):
    path = down(tmp_path, periods)
    assert read(path) == expected(periods)
    assert not notices(path)


@pytest.mark.parametrize(
    ("periods", "typed", "cause"),
    [
        ([f"{y}.{3 * q:02d}" for y, q in PARTS], "1397.05", "is 1397M05, among periods a quarter apart"),
        (
            [f"{y}/{3 * q:02d}/29" for y, q in PARTS],
            "1397/07/29",
            "is 1397M07, among periods a quarter apart",
        ),
        ([f"{year}/12/29" for year in YEARS], "1391/02/29", "is 1391M02, among periods a year apart"),
    ],
)
def test_one_month_off_the_step_does_not_make_all_monthly(tmp_path, periods, typed, cause):
    path = down(tmp_path, changed(periods, 1, typed))
    assert f"cell A3 (line 3): '{typed}' {cause}" in refusal(path)
    assert len(read(path, frequency="monthly")["gdp"]) == len(periods)


@pytest.mark.parametrize("headings", [SEASONS, ["Q1", "Q2", "Q3", "Q4"], [1, 2, 3, 4]])
@pytest.mark.parametrize("typed", ["تابستن", "Q7", None])
@pytest.mark.parametrize("index", [0, 1, 3])
def test_a_misspelt_season_among_the_headings_is_refused(tmp_path, headings, typed, index):
    message = refusal(matrix(tmp_path, changed(headings, index, typed)))
    assert f"cell {'BCDE'[index]}1" in message
    assert f"in the place of quarter {index + 1}" in message


def test_a_misspelt_month_among_the_headings_is_refused(tmp_path):
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jnu", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    assert "cell G1: 'Jnu' stands in the place of month 6" in refusal(matrix(tmp_path, months))


def test_money_and_totals_are_not_misspelt_headings(tmp_path):
    assert list(read(matrix(tmp_path, ["M1", "M2", "M3", "credit"]))) == ["M1", "M2", "M3", "credit"]
    found = read(matrix(tmp_path, [*SEASONS[:3], "جمع"]))["data"]
    assert (found["1397Q3"], found["1397"]) == (145.5, 146.5)


def test_quarters_that_a_spreadsheet_made_dates_are_asked_about(tmp_path):
    days = [date(year, number, 1) for year in (2019, 2020) for number in (1, 2, 3, 4)]
    path = workbook(tmp_path, [["period", "gdp"], *([day, 20.5 + index] for index, day in enumerate(days))])
    assert "cell A3: '2019-02-01' could be 2019Q2 or 2019M02" in refusal(path)
    assert read(path, frequency="quarterly") == expected(f"{day.year}Q{day.month}" for day in days)
    assert read(path, frequency="monthly") == expected(f"{day.year}M0{day.month}" for day in days)


def test_quarters_that_a_spreadsheet_made_durations_are_read(tmp_path):
    rows = ([timedelta(hours=y, minutes=q), 20.5 + index] for index, (y, q) in enumerate(PARTS))
    assert read(workbook(tmp_path, [["period", "gdp"], *rows])) == expected(QUARTERS)


@pytest.mark.parametrize(
    ("form", "parts"),
    [
        ("{}:0{}:00", "1234"),
        ("{}({})", "1234"),
        ("{0}Q{1} [{0}Q{1}]", "1234"),
        ("سه ماهه\u200cی {1} {0}", ["اول", "دوم", "سوم", "چهارم"]),
        ("پایان {1} {0}", ["خرداد", "شهریور", "آذر", "اسفند"]),
        ("{1} {0}", ["فروردین تا خرداد", "تیر-شهریور", "مهر تا آذر", "دی تا اسفند"]),
    ],
)
def test_rarer_spellings_of_quarters(tmp_path, form, parts):
    written = [form.format(year, parts[quarter - 1]) for year, quarter in PARTS]
    assert read(down(tmp_path, written)) == expected(QUARTERS)


def test_footnotes_on_years_are_not_quarters(tmp_path):
    written = [f"{year}({index % 4 + 1})" for index, year in enumerate(YEARS)]
    assert read(down(tmp_path, written)) == expected(YEARS)


def test_years_merged_over_two_rows_are_not_a_series(tmp_path):
    rows = [["شرح", 1398, 1399, "درصد تغییر"], [None, None, None, 1399], ["نفت", 20, 22, 10]]
    path = workbook(tmp_path, rows, merge=["A1:A2", "B1:B2", "C1:C2"])
    assert read(path) == {"نفت": {"1398": 20, "1399": 22}}


@pytest.mark.parametrize("figure", [83.5, 1400])
def test_a_figure_merged_over_several_periods_is_not_given_to_the_first(tmp_path, figure):
    rows = [["period", "gdp", "people"], *([q, 20.5 + index, None] for index, q in enumerate(QUARTERS[:4]))]
    rows[1][2] = figure
    path = workbook(tmp_path, rows, merge=["C2:C5"])
    assert "cell C2: the value of 'people' is merged over 1397Q1 to 1397Q4" in refusal(path)
    assert read(path, skip="C") == expected(QUARTERS[:4])
    across = workbook(tmp_path, list(zip(*rows, strict=True)), merge=["B3:E3"])
    assert "cell B3: the value of 'people' is merged over 1397Q1 to 1397Q4" in refusal(across)


def test_a_figure_merged_within_one_period_is_read(tmp_path):
    rows = [["شرح", 1398, None, 1399, None], ["نفت", 20, None, 22, None]]
    path = workbook(tmp_path, rows, merge=["B1:C1", "D1:E1", "B2:C2", "D2:E2"])
    assert read(path) == {"نفت": {"1398": 20, "1399": 22}}

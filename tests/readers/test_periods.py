from datetime import date

import jdatetime
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irandsge.data.periods import Period, parse_period
from irandsge.data.readers.files.text import clean
from irandsge.data.readers.grid import make_grid
from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.periods.axis import find_axes
from irandsge.data.readers.periods.stamps import read_stamp
from tests.readers.tables import QUARTERS, csv_file, notices, read, refusal, workbook

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
SCRIPTS = st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"])
SEASONS = ["بهار", "تابستان", "پاييز", "زمستان"]
ORDINALS = ["اول", "دوم", "سوم", "چهارم"]
MONTHS = [
    "فروردين",
    "اردیبهشت",
    "خرداد",
    "تير",
    "مرداد",
    "شهریور",
    "مهر",
    "آبان",
    "آذر",
    "دي",
    "بهمن",
    "اسفند",
]
EITHER_CALENDAR = ["{y}Q{q}", "{y}-q{q}", "Q{q} {y}", "{y}:{q}", "{y}-{q}", "{y}/{q}", "{y}.{q}", "{y}{q}"]
EITHER_CALENDAR += ["{y}.{last:02}", "{y}-{first:02}-01", "{y}/{last}/29", "{y}{last:02}", "29.{last:02}.{y}"]
JALALI = ["{season} {y}", "{y} {season}", "{y}-سه ماهه {ordinal}", "سه‌ماهه {ordinal} سال {y}", "فصل {q} {y}"]


def periods_of(cells, heading="period", **options):
    rows = [[heading, "x"], *([cell, 0.5 + index] for index, cell in enumerate(cells))]
    (axis,) = find_axes(make_grid("data.csv", "", rows), ReadOptions(**options))
    return [str(period) for period in axis.periods.values()]


def table(folder, cells, heading="period"):
    return csv_file(folder, "\n".join([f"{heading};x", *(f"{cell};{i}.5" for i, cell in enumerate(cells))]))


@seeded
@given(
    st.integers(1300, 2100), st.sampled_from([("annual", 1), ("quarterly", 4), ("monthly", 12)]), st.data()
)
def test_periods_round_trip_through_text_and_shifts(year, kind, data):
    period = Period(year, kind[0], data.draw(st.integers(1, kind[1])))
    assert parse_period(str(period)) == period
    assert period.shifted(kind[1]) == Period(year + 1, kind[0], period.number)
    assert period.shifted(1) > period


@seeded
@given(
    st.data(), st.booleans(), st.integers(5, 14), SCRIPTS, st.booleans(), st.sampled_from(["دوره", "", "z"])
)
def test_quarters_are_read_however_they_are_spelled(data, jalali, count, script, backwards, heading):
    year = data.draw(st.integers(1338, 1420) if jalali else st.integers(1950, 2040))
    form = data.draw(st.sampled_from(EITHER_CALENDAR + JALALI * jalali))
    start = Period(year, "quarterly", data.draw(st.integers(1, 4)))
    quarters = [start.shifted(step) for step in range(count)][:: -1 if backwards else 1]
    cells = [
        form.format(
            y=p.year, q=q, first=3 * q - 2, last=3 * q, season=SEASONS[q - 1], ordinal=ORDINALS[q - 1]
        )
        for p in quarters
        for q in [p.number]
    ]
    cells = [cell.translate(str.maketrans("0123456789", script)) for cell in cells]
    assert periods_of(cells, heading) == [str(quarter) for quarter in quarters]


@seeded
@given(st.integers(1338, 1420), st.integers(1, 12), st.integers(6, 30), st.data())
def test_months_are_read_however_they_are_spelled(year, month, count, data):
    forms = ["{y}M{m}", "{y}M{m:02}", "{y}-{m:02}", "{y}/{m}", "{y}:{m:02}", "{y}{m:02}", "{name} {y}"]
    forms += ["{name}‌ماه {y}", "{y}/{m:02}/15", "{m:02}/{y}", "15 {name} {y}", "number"]
    form = data.draw(st.sampled_from(forms))
    months = [Period(year, "monthly", month).shifted(step) for step in range(count)]
    cells = [
        p.year + p.number / 100
        if form == "number"
        else form.format(y=p.year, m=p.number, name=MONTHS[p.number - 1])
        for p in months
    ]
    assert periods_of(cells) == [str(each) for each in months]


@seeded
@given(st.integers(1340, 1420), st.integers(0, 3))
def test_gregorian_dates_that_open_jalali_quarters_are_those_quarters(year, offset):
    quarters = [Period(year, "quarterly", 1).shifted(offset + step) for step in range(6)]
    days = [jdatetime.date(each.year, 3 * each.number - 2, 1).togregorian() for each in quarters]
    assert periods_of(days) == [str(each) for each in quarters]


@seeded
@given(st.text("0123456789۱۳۹QM-/:. ()*²بهارسل", max_size=12))
def test_no_text_breaks_the_parser_or_invents_a_year(text):
    stamp = read_stamp(clean(text))
    assert stamp is None or not stamp.year or str(stamp.year) in clean(text)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1399", "۱۴۰۰*", "1401 (1)", "سال 1402", "1,403"], "1399 1400 1401 1402 1403"),
        (["1996/97", "1997/98"], "1996 1997"),
        (["2000/01", "2001/02", "2002/03"], "2000 2001 2002"),
        (["2001/01", "2001/02", "2001/03", "2001/04", "2001/05"], "2001M01 2001M02 2001M03 2001M04 2001M05"),
        (["1375 (1996/97)", "1376 (1997/98)"], "1375 1376"),
        (["2019-01-01", "2020-01-01"], "2019 2020"),
        (["1399/12/30", "1400/12/29"], "1399 1400"),
        (["Jan 2020", "2020 February", "Mar-2020"], "2020M01 2020M02 2020M03"),
        (["2020-03-31 00:00:00", "2020-06-30T00:00:00Z"], "2020Q1 2020Q2"),
        (["01/10/2019", "01/01/2020", "01/04/2020"], "2019Q4 2020Q1 2020Q2"),
        (["10/1/2019", "1/1/2020", "4/1/2020"], "2019Q4 2020Q1 2020Q2"),
        (["3/31/2020", "6/30/2020"], "2020Q1 2020Q2"),
        ([date(2020, 1, 31), date(2020, 2, 29)], "2020M01 2020M02"),
        ([43831, 43922, 44013], "2020Q1 2020Q2 2020Q3"),
        ([1399.5, 1399.75, 1400, 1400.25], "1399Q3 1399Q4 1400Q1 1400Q2"),
        ([2000, 2000.083, 2000.167], "2000M01 2000M02 2000M03"),
        ([1399.9, 1399.1, 1399.11, 1399.12, 1400.1], "1399M09 1399M10 1399M11 1399M12 1400M01"),
        ([1399, 2, 3, 4, 1400.1, 2], " ".join(QUARTERS)),
        (["1399:1", "2", "3", "4", "1400:1", "2"], " ".join(QUARTERS)),
        (["1399", "بهار", "تابستان", "1400", "بهار"], "1399 1399Q1 1399Q2 1400 1400Q1"),
        (["1398", "1399Q1", "1399M04"], "1398 1399Q1 1399M04"),
        (["1399 I", "1399 II", "1399-IV"], "1399Q1 1399Q2 1399Q4"),
    ],
)
def test_spellings(cells, expected):
    assert periods_of(cells) == expected.split()


@pytest.mark.parametrize(
    "text",
    [
        "سال,فصل,x // 1399,بهار,1 // ,تابستان,2 // ,پاییز,3 // ,زمستان,4 // 1400,بهار,5 // ,تابستان,6",
        "year,quarter,x // 1399,1,1 // 1399,2,2 // 1399,3,3 // 1399,4,4 // 1400,1,5 // 1400,2,6",
        "x,q,year // 1,1,1399 // 2,2,1399 // 3,3,1399 // 4,4,1399 // 5,1,1400 // 6,2,1400",
        ",,x // ,Q1,1 // 1399,Q2,2 // ,Q3,3 // ,Q4,4 // ,Q1,5 // 1400,Q2,6",
        "سال,دوره,x // 1400,دوم,6 // ,اول,5 // 1399,چهارم,4 // ,سوم,3 // ,دوم,2 // ,اول,1",
        "سال,فصل,x // 1399,, // ,بهار,1 // ,تابستان,2 // ,پاییز,3 // ,زمستان,4 // 1400,, // "
        ",بهار,5 // ,تابستان,6",
        "year,month,x // 1399,3,1 // 1399,6,2 // 1399,9,3 // 1399,12,4 // 1400,3,5 // 1400,6,6",
        "year,month,day,x // 1399,1,1,1 // 1399,4,1,2 // 1399,7,1,3 // 1399,10,1,4 // 1400,1,1,5 // "
        "1400,4,1,6",
    ],
)
def test_year_and_season_in_two_columns(tmp_path, text):
    assert read(csv_file(tmp_path, text)) == {"x": dict(zip(QUARTERS, range(1, 7), strict=True))}


@pytest.mark.parametrize(
    ("cells", "option", "expected"),
    [
        (["1399-01", "1399-02", "1399-03"], {"frequency": "monthly"}, "1399M01 1399M02 1399M03"),
        (["1399-1", "1399-2", "1399-3"], {"frequency": "quarterly"}, "1399Q1 1399Q2 1399Q3"),
        (["01/02/2020", "01/03/2020"], {"dates": "day_first"}, "2020M02 2020M03"),
        (["01/02/2020", "02/03/2021"], {"dates": "month_first"}, "2020M01 2021M02"),
        (["2020-03-31"], {"frequency": "quarterly"}, "2020Q1"),
        (["98", "99", "00"], {"calendar": "jalali"}, "1398 1399 1400"),
        (["Dec-99", "Jan-00"], {"calendar": "gregorian"}, "1999M12 2000M01"),
    ],
)
def test_ambiguous_periods_are_refused_until_an_option_settles_them(tmp_path, cells, option, expected):
    path = table(tmp_path, cells)
    assert f"`{next(iter(option))}`" in refusal(path)
    assert list(read(path, **option)["x"]) == expected.split()


def test_a_heading_or_sheet_name_settles_quarters(tmp_path):
    assert periods_of(["1399-1", "1399-2"], "سال/فصل") == QUARTERS[:2]
    assert (
        list(read(workbook(tmp_path, {"فصلي": [["t", "x"], ["1399-1", 5], ["1399-2", 6]]}))["x"])
        == QUARTERS[:2]
    )


@pytest.mark.parametrize(
    ("cells", "place", "cause"),
    [
        (["1399Q1", "1399Q5", "1399Q3"], "A3", "not a period"),
        (["139Q1", "1399Q2", "1399Q3"], "A2", "not a period"),
        (["1399Q1", "", "1399Q3"], "A3", "no period"),
        (["1399", "1400", "141"], "A4", "not a period"),
        (["1399-3", "1399-4", "1400-1", "1400-2", "1400-5"], "A6", "not a quarter"),
        (["1399/06/31", "1399/07/31"], "A3", "not a day"),
        (["2020-01-06", "2020-01-13", "2020-02-03"], "A3", "Daily and weekly"),
        (["1399", "1400", "2022"], "B4", "two calendars"),
        (["Spring 2020", "Summer 2020"], "A2", "calendar"),
        (["1399", "پاییز", "زمستان", "بهار"], "A5", "new year"),
    ],
)
def test_faulty_periods_are_refused_at_their_cell(tmp_path, cells, place, cause):
    message = refusal(table(tmp_path, cells))
    assert place in message and cause in message


def test_cumulative_figures_are_never_taken_for_quarters(tmp_path):
    path = table(tmp_path, ["1398", "سه ماهه اول 1399", "شش ماهه اول 1399", "نه ماهه 1399", "1399"])
    assert read(path) == {"x": {"1398": 0.5, "1399": 4.5, "1399Q1": 1.5}}
    assert "نه ماهه" in notices(path)["read_rows_aside"]


def test_jalali_periods_win_unless_the_calendar_is_set(tmp_path):
    path = csv_file(tmp_path, "year,fiscal_year_ah,x // 2021,1399,5 // 2022,1400,6")
    assert read(path) == {"x": {"1399": 5, "1400": 6}}
    assert "read_two_calendars" in notices(path)
    assert read(path, calendar="gregorian")["x"] == read(path, periods_in="A")["x"] == {"2021": 5, "2022": 6}


def test_period_columns_that_disagree_are_refused(tmp_path):
    path = csv_file(tmp_path, "period,year,quarter,x // 1399Q1,1399,1,5 // 1399Q2,1399,3,6")
    assert "`periods_in`" in refusal(path)
    assert read(path, periods_in=["year", "quarter"]) == {"x": {"1399Q1": 5, "1399Q3": 6}}


def test_frequency_picks_from_a_mixed_table_or_renames_end_months(tmp_path):
    mixed = table(tmp_path, ["1399Q3", "1399Q4", "1399"])
    assert read(mixed, frequency="annual") == {"x": {"1399": 2.5}}
    ends = table(tmp_path, ["خرداد 1399", "شهریور 1399"])
    assert list(read(ends)["x"]) == ["1399M03", "1399M06"]
    assert list(read(ends, frequency="quarterly")["x"]) == QUARTERS[:2]

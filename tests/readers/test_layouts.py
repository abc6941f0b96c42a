import pytest

from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.read import read_file, read_series
from irandsge.errors import UserError
from tests.readers.tables import QUARTERS, csv_file, notices, read, refusal, workbook

CLEAN = {"gdp": {"1398": 10.5, "1399": 11, "1400": 12}, "cpi": {"1398": 20, "1399": 21, "1400": 22}}
ROWS = "1398,10.5,20 // 1399,11,21 // 1400,12,22"
LAYOUTS = {
    "wide": f"year,gdp,cpi // {ROWS}",
    "no corner": f",gdp,cpi // {ROWS}",
    "titles": f"Table 3: Accounts 1398-1400 // Exported,2024-05-01 //  // year,gdp,cpi // {ROWS} // "
    " // Source: CBI,1402",
    "units": f"year,gdp,cpi // ,میلیارد ریال,(1395=100) // {ROWS} // (1) ارقام مقدماتی است",
    "groups": f",Real,Prices // year,gdp (1),cpi* // {ROWS}",
    "total": f"year,gdp,cpi // {ROWS} // Total,33.5,63 // میانگین 1398-1400,11.2,21",
    "codes": f"year,gdp,cpi // 1,410,410 // {ROWS}",
    "repeated headings": "year,gdp,cpi // 1398,10.5,20 //  // year,gdp,cpi // 1399,11,21 // 1400,12,22",
    "pandas index": ",year,gdp,cpi // 0,1398,10.5,20 // 1,1399,11,21 // 2,1400,12,22",
    "row numbers": "ردیف,سال,gdp,cpi // 1,1398,10.5,20 // 2,1399,11,21 // 3,1400,12,22",
    "right to left": "cpi,gdp,سال // 22,12,1400 // 21,11,1399 // 20,10.5,1398",
    "remarks": "year,gdp,description,cpi // 1398,10.5,,20 // 1399,11,Covid,21 // 1400,12,,22",
    "side by side": "year,gdp,,year,cpi // 1398,10.5,,1400,22 // 1399,11,,1399,21 // 1400,12,,1398,20",
    "side by side, right to left": "gdp,سال,cpi,سال // 10.5,1398,22,1400 // 11,1399,21,1399 // "
    "12,1400,20,1398",
    "stacked": "year,gdp // 1398,10.5 // 1399,11 // 1400,12 //  // year,cpi // 1398,20 // 1399,21 // 1400,22",
    "across": "شرح,1398,1399,1400 // gdp,10.5,11,12 // cpi,20,21,22",
    "across, titled": "جدول 1 // ,,,(میلیارد ریال) // ,1398,1399,1400 (1) // gdp,10.5,11,12 // "
    "cpi,20,21,22 // ماخذ: بانک",
    "across, numbered": "ردیف,شرح,واحد,1398,1399,1400,درصد تغییر // 1,gdp,ریال,10.5,11,12,9 // "
    "2,cpi,شاخص,20,21,22,5",
    "across, right to left": "1400,1399,1398,شرح // 12,11,10.5,gdp // 22,21,20,cpi",
    "across, continued": ",1397,1398 // gdp,,10.5 // cpi,,20 //  // ,1399,1400 // gdp,11,12 // cpi,21,22",
    "long": "series,period,value // gdp,1398,10.5 // gdp,1399,11 // gdp,1400,12 // cpi,1398,20 // "
    "cpi,1399,21 // cpi,1400,22",
    "long, any headings": "z,سال,مقدار // gdp,1398,10.5 // cpi,1398,20 // gdp,1399,11 // "
    "cpi,1399,21 // gdp,1400,12 // cpi,1400,22",
    "long, names once": "متغیر,سال,رقم // gdp,1398,10.5 // ,1399,11 // ,1400,12 // cpi,1398,20 // "
    ",1399,21 // ,1400,22",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_every_layout_gives_the_clean_result(tmp_path, layout, form):
    def typed(cell):
        return float(cell) if cell.replace(".", "").isdigit() else cell.strip() or None

    rows = [[typed(cell) for cell in line.split(",")] for line in LAYOUTS[layout].split(" // ")]
    assert read(csv_file(tmp_path, LAYOUTS[layout]) if form == "csv" else workbook(tmp_path, rows)) == CLEAN


@pytest.mark.parametrize(
    ("layout", "code", "mention"),
    [
        ("total", "read_rows_aside", "A5 'Total'"),
        ("codes", "read_rows_aside", "A2"),
        ("remarks", "read_columns_aside", "description"),
        ("across, numbered", "read_rows_aside", "درصد تغییر"),
    ],
)
def test_what_is_set_aside_gets_a_notice(tmp_path, layout, code, mention):
    assert mention in notices(csv_file(tmp_path, LAYOUTS[layout]))[code]


def test_a_clean_file_gets_no_notice(tmp_path):
    for layout in ("wide", "across", "long"):
        assert notices(csv_file(tmp_path, LAYOUTS[layout])) == {}


def test_units_are_kept(tmp_path):
    for layout, units in (("units", ["میلیارد ریال", "1395=100"]), ("across, titled", ["میلیارد ریال"] * 2)):
        assert [series.unit for series in read_file(csv_file(tmp_path, LAYOUTS[layout]))] == units


def test_values_that_look_like_periods_stay_values(tmp_path):
    path = csv_file(
        tmp_path, "t,usd,time deposits,q,M1 // 1398,1399,2000,1,1366.4 // 1399,1400,2001,2,1367.1"
    )
    assert {name: list(values.items()) for name, values in read(path).items()} == {
        "usd": [("1398", 1399), ("1399", 1400)],
        "time deposits": [("1398", 2000), ("1399", 2001)],
        "q": [("1398", 1), ("1399", 2)],
        "M1": [("1398", 1366.4), ("1399", 1367.1)],
    }
    across = csv_file(tmp_path, ",1398,1399,1400 // a,1300,1301,1302 // b,2000,2001,2002")
    assert read(across)["b"] == {"1398": 2000, "1399": 2001, "1400": 2002}


def test_a_merged_row_of_years_over_seasons(tmp_path):
    rows = [
        ["محصول ناخالص داخلی"],
        ["شرح", 1398, 1399, None, None, None, None, 1400],
        [None, None, "بهار", "تابستان", "پاييز", "زمستان", "جمع", "بهار", "تابستان"],
        ["نفت", 9, 1, 2, 3, 4, 10, 5, 6],
    ]
    expected = {"نفت": {"1398": 9, "1399": 10} | dict(zip(QUARTERS, range(1, 7), strict=True))}
    assert read(workbook(tmp_path, rows, merge=["A1:I1", "A2:A3", "B2:B3", "C2:G2", "H2:I2"])) == expected
    rows[2][6] = "سال"
    assert read(workbook(tmp_path, [*rows[:2], [None, "سال", *rows[2][2:]], rows[3]])) == expected


@pytest.mark.parametrize(
    "text",
    [
        "سال,بهار,تابستان,پاییز,زمستان,سالانه // 1399,1,2,3,4,10 // 1400,5,6,,,",
        "فصل,1399,1400 // بهار,1,5 // تابستان,2,6 // پاییز,3, // زمستان,4, // جمع,10,",
        "year,Q1,Q2,Q3,Q4,annual // 1399,1,2,3,4,10 // 1400,5,6,,,",
    ],
)
def test_years_one_way_and_seasons_the_other(tmp_path, text):
    expected = {"1399": 10} | dict(zip(QUARTERS, range(1, 7), strict=True))
    assert read(csv_file(tmp_path, text, "cpi.csv")) == {"cpi": expected}


def test_money_aggregates_are_not_months(tmp_path):
    assert list(read(csv_file(tmp_path, "year,M1,M2,M3 // 1399,1,2,3 // 1400,4,5,6"))) == ["M1", "M2", "M3"]


@pytest.mark.parametrize(
    "text",
    [
        ",current,,constant, // year,oil,farm,oil,farm // 1399,1,2,3,4 // 1400,5,6,7,8",
        ",1399,1400 // current // oil,1,5 // farm,2,6 // constant // oil,3,7 // farm,4,8",
        ",,1399,1400 // current,oil,1,5 // ,farm,2,6 // constant,oil,3,7 // ,farm,4,8",
        "year,oil,farm // current // 1399,1,2 // 1400,5,6 // constant // 1399,3,4 // 1400,7,8",
        ",current,,constant, // ,1399,1400,1399,1400 // oil,1,5,3,7 // farm,2,6,4,8",
    ],
)
def test_repeated_labels_are_told_apart_by_their_groups(tmp_path, text):
    path = csv_file(tmp_path, text)
    found = {name: list(values.values()) for name, values in read(path).items()}
    assert found == {
        "current / oil": [1, 5],
        "current / farm": [2, 6],
        "constant / oil": [3, 7],
        "constant / farm": [4, 8],
    }
    with pytest.raises(UserError, match="'current / oil', 'constant / oil'"):
        read_series(path, "oil")


def test_columns_of_one_name_are_both_kept(tmp_path):
    path = csv_file(tmp_path, "year,x,x // 1399,1,2 // 1400,3,4")
    assert list(read(path)) == ["x (column B)", "x (column C)"]
    assert "read_same_name" in notices(path)


def test_two_values_for_one_period_are_refused_until_one_is_chosen(tmp_path):
    path = workbook(tmp_path, {"Oil": [["period", "x", "note"], ["1399Q1", 1, "old"], ["1399Q1", 2, "new"]]})
    assert all(part in refusal(path) for part in ("sheet Oil", "B3", "B2", "1399Q1", "`duplicates`"))
    assert read(path, duplicates="first") == {"x": {"1399Q1": 1}}
    assert read(path, duplicates="last") == {"x": {"1399Q1": 2}}


def test_a_stray_remark_does_not_hide_a_duplicate(tmp_path):
    text = "year,x,z // 1398,1,a // 1399,2,a // 1399,3,b // 1400,4,a"
    assert "two different values for 1399" in refusal(csv_file(tmp_path, text))


def test_the_same_value_twice_is_kept_once(tmp_path):
    path = csv_file(tmp_path, "year,x // 1399,1 // 1399,1.0 // 1400,2")
    assert read(path) == {"x": {"1399": 1, "1400": 2}}
    assert "1399" in notices(path)["read_repeated"]


def test_numbered_series_need_names_in(tmp_path):
    path = csv_file(tmp_path, "year,province,value // 1399,7,1 // 1399,8,2 // 1400,7,3 // 1400,8,4")
    assert "`names_in`" in refusal(path)
    assert read(path, names_in="province") == {"7": {"1399": 1, "1400": 3}, "8": {"1399": 2, "1400": 4}}


def test_a_change_of_unit_in_a_long_table_parts_the_series(tmp_path):
    path = csv_file(tmp_path, "series,year,value,unit // m,1398,900,bn // m,1399,990,bn // m,1400,1.1,tn")
    assert read(path) == {"m (bn)": {"1398": 900, "1399": 990}, "m (tn)": {"1400": 1.1}}


def test_each_series_of_a_long_table_has_its_own_step(tmp_path):
    lines = [f"{name},2020-{step * i + 1:02}-01,{i}" for name, step in (("m", 1), ("q", 3)) for i in range(3)]
    found = read(csv_file(tmp_path, " // ".join(["series,date,value", *lines])))
    assert list(found["m"]) == ["2020M01", "2020M02", "2020M03"]
    assert list(found["q"]) == ["2020Q1", "2020Q2", "2020Q3"]


def test_an_unquoted_comma_is_refused(tmp_path):
    assert "D3" in refusal(csv_file(tmp_path, "year,x,y // 1398,900,5 // 1399,1,234,6 // 1400,950,7"))


def test_skip_leaves_out_rows_and_columns(tmp_path):
    path = csv_file(tmp_path, "year,x,y // 1398,1,? // ,9,2 // 1399,2,3")
    assert "add 3 to `skip`" in refusal(path)
    assert read(path, skip=[3, "C"]) == {"x": {"1398": 1, "1399": 2}}


def test_a_table_without_headings_keeps_its_first_row(tmp_path):
    assert read(csv_file(tmp_path, "1399,1 // 1400,2", "oil.csv")) == {"oil": {"1399": 1, "1400": 2}}


def test_sheets_qualify_only_the_names_that_repeat(tmp_path):
    sheets = {
        "Read me": [["About"]],
        "A": [["year", "x", "y"], [1399, 1, 2]],
        "B": [["year", "x"], [1399, 3]],
    }
    path = workbook(tmp_path, sheets)
    assert list(read(path)) == ["A / x", "y", "B / x"]
    assert "Read me" in notices(path)["read_sheets_aside"]
    assert list(read_series(path, "x", ReadOptions(sheet="b")).values.values()) == [3]
    assert "Read me, A, B" in refusal(path, sheet="C")


def test_read_series_matches_loosely_and_ignores_faults_in_other_series(tmp_path):
    path = csv_file(tmp_path, "سال,نقدینگی (میلیارد ریال),imports // 1399,1,2 // 1400,3,oops")
    assert read_series(path, "نقدينگي").unit == "میلیارد ریال"
    with pytest.raises(UserError, match="Did you mean 'imports'"):
        read_series(path, "import")


def test_a_flag_column_marks_preliminary_values(tmp_path):
    path = csv_file(tmp_path, "year,x,y,x_preliminary // 1399,1,2,False // 1400,3,4,True")
    assert [[str(each) for each in series.preliminary] for series in read_file(path)] == [["1400"], []]


def test_dates_of_publication_do_not_date_the_columns_after_them(tmp_path):
    path = csv_file(tmp_path, "period,gdp,published,cpi // 1399Q1,5,1399/06/12,7 // 1399Q2,6,1399/09/15,8")
    assert read(path)["cpi"] == {"1399Q1": 7, "1399Q2": 8}


def test_a_table_without_periods_is_not_given_any(tmp_path):
    assert "no table of periods" in refusal(csv_file(tmp_path, "usd,cpi // 1366.4,2 // 1367.1,3 // 1368.2,4"))


def test_a_single_bare_year_across_needs_periods_in(tmp_path):
    path = csv_file(tmp_path, "name,1399 // gdp,1 // cpi,2")
    assert "`periods_in`" in refusal(path)
    assert read(path, periods_in=1) == {"gdp": {"1399": 1}, "cpi": {"1399": 2}}


def test_a_misspelt_last_season_is_refused(tmp_path):
    assert "B4" in refusal(csv_file(tmp_path, "سال,فصل,x // 1399,تابستان,1 // ,پاییز,2 // ,زمستن,3"))


def test_trading_partners_are_series(tmp_path):
    assert list(read(csv_file(tmp_path, "سال,چین,هند // 1399,1,2 // 1400,3,4"))) == ["چین", "هند"]


def test_one_period_among_values_does_not_make_a_column_of_periods(tmp_path):
    assert "B4" in refusal(csv_file(tmp_path, "year,gdp,cpi // 1398,10,20 // 1399,11,21 // 1400,1399Q1,22"))
    remark = csv_file(tmp_path, "year,gdp,revised,cpi // 1398,10.5,,20 // 1399,11,,21 // 1400,12,1401Q1,22")
    assert read(remark) == CLEAN


def test_a_second_table_keeps_its_own_years_under_any_heading(tmp_path):
    assert read(csv_file(tmp_path, LAYOUTS["side by side"].replace("year", "sanat", 1))) == CLEAN


def test_a_word_in_the_row_of_years_is_not_a_year(tmp_path):
    path = csv_file(tmp_path, ",1399,جمع,,1400 // ,Q2,Q3,Q4,Q1 // a,1.5,2.5,3.5,4.5")
    assert list(read(path)["a"]) == QUARTERS[1:5]


def test_a_short_line_is_read_unless_its_figure_belongs_to_the_next_column(tmp_path):
    lines = "year,rate,gdp // 1390,12,5000 // 1391,14,5200 // 1392,{} // 1393,13,5600"
    assert read(csv_file(tmp_path, lines.format(19)))["rate"]["1392"] == 19
    assert "cell B4 (line 4): the line has too few cells" in refusal(csv_file(tmp_path, lines.format(5400)))

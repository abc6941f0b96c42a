"""The Statistical Centre's workbooks, rebuilt from other people's readers of them, with made-up figures."""

import openpyxl
import pytest

from irandsge.data.prepare import load_series
from irandsge.data.readers.read import read_series
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.readers.tables import read, workbook

MONTHS = ["فروردین", "اردیبهشت", "خرداد", "تیر", "مرداد", "شهریور"]
MONTHS += ["مهر", "آبان", "آذر", "دی", "بهمن", "اسفند"]
SEASONS = ["بهار", "تابستان", "پاييز", "زمستان"]
GROUPS = ["شاخص كل", "01 - خوراكي‌ها و آشاميدني‌ها", "   011 - خوراكي‌ها", "04 - مسكن ، آب ، برق", "مسكن"]
PROVINCES = ["كل كشور", "آذربايجان شرقي", "تهران"]
ACCOUNTS = [
    "گروه كشاورزي",
    "گروه صنعت",
    "استخراج نفت و گاز طبيعي",
    "گروه خدمات",
    "محصول ناخالص داخلي (به قيمت بازار)",
    "محصول ناخالص داخلي بدون نفت",
]


def figure(sheet, series, place):
    return 1000 * sheet + 100 * series + place + 0.25


def across(book, number, title, years, names, numbered=False, above=0):
    """A sheet with each year merged over its months or seasons. Returns its periods."""
    sheet, lead = book.create_sheet(f"جدول {number}"), 1 + numbered
    for row in ([title], *[[]] * above):
        sheet.append(row)
    parts = [(year, part) for year, each in years.items() for part in each]
    sheet.append(["رديف", "شرح"][-lead:] + [year if part == years[year][0] else None for year, part in parts])
    sheet.append([None] * lead + [part for _, part in parts])
    for k, name in enumerate(names):
        sheet.append([k + 1, name][-lead:] + [figure(number, k, place) for place in range(len(parts))])
    sheet.append(["مأخذ: مركز آمار ايران"])
    row, column = 2 + above, lead + 1
    sheet.merge_cells(start_row=1, end_row=1, start_column=1, end_column=lead + len(parts))
    sheet.merge_cells(start_row=row, end_row=row + 1, start_column=lead, end_column=lead)
    for each in years.values():
        sheet.merge_cells(start_row=row, end_row=row, start_column=column, end_column=column + len(each) - 1)
        column += len(each)
    return [
        f"{year}M{MONTHS.index(part) + 1:02d}" if part in MONTHS else f"{year}Q{SEASONS.index(part) + 1}"
        for year, part in parts
    ]


def new_book():
    book = openpyxl.Workbook()
    book.active.title = "فهرست"
    for row in (["فهرست جداول"], *([f"جدول {k}", "شاخص قيمت از سال 1390 تا 1405"] for k in range(1, 5))):
        book.active.append(row)
    notes = book.create_sheet("فراداده")
    for row in (["سال پايه", 1400], ["دوره انتشار", "ماهانه"], ["آخرين بروزرساني", "1405/06/18"]):
        notes.append(row)
    return book


def prices(path, years, **layout):
    book = new_book()
    periods = across(book, 1, "شاخص قيمت مصرف‌كننده بر مبناي سال پايه 100=1400", years, GROUPS, **layout)
    across(book, 2, "درصد تغيير شاخص نسبت به دوره قبل", years, GROUPS, **layout)
    across(book, 8, "درصد تغيير شاخص به تفكيك استان", years, PROVINCES, numbered=True)
    book.save(path)
    return periods


MONTHLY = {1403: MONTHS, 1404: MONTHS, 1405: MONTHS[:5]}


@pytest.mark.parametrize(
    ("years", "layout"),
    [
        (MONTHLY, {}),
        ({1404: MONTHS, 1405: MONTHS[:1]}, {}),
        ({"1403": MONTHS, "1404": MONTHS}, {}),
        ({1372: SEASONS, 1373: SEASONS, 1374: MONTHS, 1375: MONTHS[:2]}, {}),  # rural prices
        ({1402: SEASONS, 1403: SEASONS, 1404: SEASONS}, {"numbered": True, "above": 2}),  # producer prices
    ],
)
def test_years_merged_over_months_or_seasons(tmp_path, years, layout):
    periods = prices(path := tmp_path / "ts_national_140505.xlsx", years, **layout)
    found = read(path)
    assert len(found) == 2 * len(GROUPS) + len(PROVINCES)
    for name, sheet, row in (("جدول 1 / شاخص کل", 1, 0), ("جدول 2 / مسکن", 2, 4), ("تهران", 8, 2)):
        assert found[name] == {period: figure(sheet, row, k) for k, period in enumerate(periods)}


def test_an_index_is_never_guessed_from_among_its_rates_of_change(tmp_path):
    prices(tmp_path / "cpi.xlsx", MONTHLY)
    with pytest.raises(UserError, match="'جدول 1 / شاخص کل', 'جدول 2 / شاخص کل'"):
        read_series(tmp_path / "cpi.xlsx", "شاخص کل")
    source = {"file": "cpi.xlsx", "series": "جدول ۱ / شاخص كل"}
    settings = DataSettings.model_validate({"series": {"x": {"measure": "price", "sources": [source]}}})
    quarters = load_series("x", settings, tmp_path).quarterly.to_dict()
    assert quarters == {4 * 1403 + k: figure(1, 0, 3 * k + 1) for k in range(9)}


def test_months_still_to_come_are_headed_but_empty(tmp_path):
    periods = prices(path := tmp_path / "cpi.xlsx", {1404: MONTHS, 1405: MONTHS})
    book = openpyxl.load_workbook(path)
    for row in book["جدول 1"]["S4:Y8"]:
        for cell in row:
            cell.value = None
    book.save(path)
    assert list(read(path, sheet="جدول 1")["شاخص کل"]) == periods[:17]


@pytest.mark.parametrize("long", [True, False])
def test_months_down_the_page(tmp_path, long):
    """The long sheet of the index to base 1395, and the workbook of deciles."""
    rows = [["سال", "ماه", "عدد شاخص"] if long else ["شرح", "دهك اول", "دهك دوم"]]
    for year in (1400, 1401):
        rows += [] if long else [[f"سال {year}"]]
        for k, month in enumerate(MONTHS):
            value = year + k / 4
            rows.append([None if k else year, month, value] if long else [month, 1, value])
    *_, last = read(workbook(tmp_path, rows)).values()
    assert last == {f"{year}M{k + 1:02d}": year + k / 4 for year in (1400, 1401) for k in range(12)}


def accounts(path, first_column=None, years_first=False, unfinished=None):
    """Quarters such as `1405_1` among years, in column B. The unfinished year has a row with no figure."""
    book, periods = new_book(), []
    for year in (1403, 1404, 1405):
        quarters = [f"{year}_{k}" for k in range(1, 5 if year < 1405 else 2)]
        periods += [year, *quarters] if years_first else [*quarters, year]
    titles = {1: "به قيمت‌هاي جاري (ميليارد ريال)", 3: "به قيمت‌هاي ثابت 1400 (ميليارد ريال)", 4: "رشد (درصد)"}
    for number, title in titles.items():
        sheet = book.create_sheet(str(number))
        sheet.append([None, f"ارزش افزوده رشته فعاليت‌ها {title}"])
        sheet.append([first_column, "سال/فصل", *ACCOUNTS])
        for place, period in enumerate(periods):
            lead = {None: None, "رديف": place + 1, "سال": int(str(period)[:4])}[first_column]
            cells = [unfinished if period == 1405 else figure(number, k, place) for k in range(6)]
            sheet.append([lead, period, *cells])
    book.save(path)
    return {str(period).replace("_", "Q"): place for place, period in enumerate(periods) if period != 1405}


@pytest.mark.parametrize("first_column", [None, "رديف", "سال"])
@pytest.mark.parametrize(("years_first", "unfinished"), [(False, None), (True, "-"), (False, "×")])
def test_quarterly_accounts_mix_quarters_with_years(tmp_path, first_column, years_first, unfinished):
    places = accounts(path := tmp_path / "gdp.xlsx", first_column, years_first, unfinished)
    found = read(path)
    assert len(found) == 3 * len(ACCOUNTS)
    for sheet in (1, 3, 4):
        name = f"{sheet} / محصول ناخالص داخلی بدون نفت"
        assert found[name] == {period: figure(sheet, 5, place) for period, place in places.items()}


def test_accounts_become_a_series_in_its_own_units(tmp_path):
    places = accounts(tmp_path / "gdp.xlsx")
    source = {"file": "gdp.xlsx", "series": "محصول ناخالص داخلی", "read": {"sheet": 3}}
    entry = {"measure": "flow", "units": "Million rials", "sources": [source]}
    series = load_series("x", DataSettings.model_validate({"series": {"x": entry}}), tmp_path)
    assert series.quarterly[4 * 1405] == 1000 * figure(3, 4, places["1405Q1"])
    assert series.annual.to_dict() == {year: 1000 * figure(3, 4, places[str(year)]) for year in (1403, 1404)}

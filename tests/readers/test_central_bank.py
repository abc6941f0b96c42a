"""The layouts are rebuilt from published descriptions, with made-up figures."""

import pytest
import xlwt
from openpyxl.styles import PatternFill

from irandsge.data.readers.read import read_file, read_series
from irandsge.errors import UserError
from tests.readers.tables import csv_file, notices, read, refusal, workbook

CURRENT, CONSTANT = "حسابهاي ملي/ به قيمتهاي جاري/ توليد", "حسابهاي ملي/ به قيمتهاي ثابت 1400/ توليد"


def export(folder, names, blank_rows=0):
    rows = [
        *[[]] * blank_rows,
        ["گزارش سري‌هاي زماني"],
        ["تاريخ گزارش", "1405/04/31"],
        ["بازه", "1401 تا 1402"],
        ["تناوب", "فصلي"],
        [],
        [names[0], "نفت", "نفت", "نقدينگي", "خالي"],
        [names[1], CURRENT, CONSTANT, "پولي/ كل‌هاي پولي", "پولي/ ساير"],
        [names[2], "ميليارد ريال", "ميليارد ريال", "هزار ميليارد ريال", "بدون واحد"],
        ["1401-سه ماهه سوم", 1400.5, 11, 21],
        ["1401-سه ماهه چهارم", 1401.5, 12, None],
        ["1402-سه ماهه اول", 1402.5, 13, 23],
    ]

    def shade(sheet):
        sheet.cell(len(rows), 2).fill = PatternFill("solid", fgColor="D9D9D9")
        sheet.cell(len(rows), 3).fill = PatternFill("solid", fgColor="FFFF00")

    return workbook(folder, {"فصلي": rows}, "TSD-Rep-14050431.xlsx", edit=shade)


@pytest.mark.parametrize("blank_rows", [0, 3])
@pytest.mark.parametrize(
    "names", [[None] * 3, ["عنوان", "مسير", "واحد"], ["دوره", "شرح", None], [None, None, "تاريخ"]]
)
def test_the_xlsx_export_is_found_by_content(tmp_path, names, blank_rows):
    path = export(tmp_path, names, blank_rows)
    assert read(path, sheet="فصلی") == {
        "حسابهای ملی / به قیمتهای جاری / تولید / نفت": {"1401Q3": 1400.5, "1401Q4": 1401.5, "1402Q1": 1402.5},
        "حسابهای ملی / به قیمتهای ثابت 1400 / تولید / نفت": {"1401Q3": 11, "1401Q4": 12, "1402Q1": 13},
        "نقدینگی": {"1401Q3": 21, "1402Q1": 23},
    }
    found = read_file(path)
    assert [series.unit for series in found] == ["میلیارد ریال", "میلیارد ریال", "هزار میلیارد ریال"]
    assert [[str(each) for each in series.preliminary] for series in found] == [["1402Q1"], [], []]
    assert "خالی" in notices(path)["read_empty_aside"]


def test_a_series_answers_to_the_end_of_its_path(tmp_path):
    path = export(tmp_path, [None] * 3)
    for name in (f"{CONSTANT}/ نفت", "به قیمت‌های ثابت ۱۴۰۰ / تولید / نفت"):
        assert list(read_series(path, name).values.values()) == [11, 12, 13]
    with pytest.raises(UserError, match="2 series that answer to"):
        read_series(path, "نفت")


def test_an_annual_export_of_one_series(tmp_path):
    rows = [
        ["گزارش"],
        ["تاريخ", "1405/04/31"],
        [],
        [None, "سالانه"],
        [],
        [None, "واردات"],
        [None, "تجارت/ كالا"],
    ]
    path = workbook(tmp_path, {"سالانه": [*rows, [None, "پرونده"], ["1395", 7], ["1396", 8]]})
    assert read(path) == {"واردات": {"1395": 7, "1396": 8}}
    assert read_series(path).unit == "پرونده"


PAGE = """<html><head><meta charset="{charset}"></head><body><table><tr><td>
<table dir=rtl><tr><th rowspan=2>سال<th rowspan=2>فصل<th colspan=2>پول</tr>
<tr><th>اسكناس<sup>1</sup><th>سپرده<br>ديداري</tr>
<tr><td rowspan=2>1399<td>بهار<td>1,234.5<td>&nbsp;</tr>
<tr><td>تابستان<td bgcolor="#D9D9D9">12<sup>3</sup><td x:num="7.126">7.13</tr></table>
</td></tr></table></body></html>"""


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1256", "utf-16"])
def test_an_html_table_saved_as_xls(tmp_path, encoding):
    path = csv_file(tmp_path, PAGE.format(charset=encoding), "export.xls", encoding)
    assert read(path) == {"اسکناس": {"1399Q1": 1234.5, "1399Q2": 12}, "سپرده دیداری": {"1399Q2": 7.126}}
    assert [str(each) for each in read_series(path, "اسکناس").preliminary] == ["1399Q2"]


def test_a_block_page_or_a_cut_page_is_recognised(tmp_path):
    assert "web page" in refusal(csv_file(tmp_path, "<html><body>Request rejected</body></html>", "a.xls"))
    assert "middle of a table" in refusal(csv_file(tmp_path, PAGE[:-60], "b.xls"))


def test_a_legacy_xls_bulletin(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("جدول 1")
    sheet.write_merge(0, 0, 0, 4, "خلاصه دارايي‌ها (هزار ميليارد ريال)")
    sheet.write_merge(1, 1, 1, 2, "مانده")
    sheet.write_merge(1, 1, 3, 4, "درصد تغيير")
    rows = [
        ["", "اسفند 1399", "اسفند 1400", "اسفند 1399", "اسفند 1400"],
        ["دارايي\u200dهاي خارجي (1)", 50.5, "60/5", "#", "2/5-"],
        ["(1) شامل طلا"],
    ]
    for row, cells in enumerate(rows, start=2):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(tmp_path / "bulletin.xls")
    assert read(tmp_path / "bulletin.xls") == {
        "مانده / داراییهای خارجی": {"1399M12": 50.5, "1400M12": 60.5},
        "درصد تغییر / داراییهای خارجی": {"1400M12": -2.5},
    }


def test_excels_xml_saved_as_xls(tmp_path):
    def row(*cells):
        kinds = ["String" if isinstance(cell, str) else "Number" for cell in cells]
        data = [f'<Data ss:Type="{kind}">{cell}</Data>' for kind, cell in zip(kinds, cells, strict=True)]
        return f'<Row><Cell>{data[0]}</Cell><Cell ss:Index="3">{data[1]}</Cell></Row>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    text = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="A"><Table>'
        f"{row('year', 'x')}{row(1399, 1.234)}{row(1400, 2)}</Table></Worksheet></Workbook>"
    )
    assert read(csv_file(tmp_path, text, "a.xls")) == {"x": {"1399": 1.234, "1400": 2}}

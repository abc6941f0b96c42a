"""Raised footnote marks, grey fills and per cent, in every format that can hold them."""

import pytest
import xlrd
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from irandsge.data.readers.read import read_series
from tests.readers.tables import csv_file, notices, ods, ods_text, read, refusal, workbook

RAISED = xlwt.easyfont("escapement superscript")
BOLD = xlwt.easyfont("bold on")


def legacy(folder, rows, styles=None):
    """A list is a cell of rich text; `styles` are keyed by row and column."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            write = sheet.write_rich_text if isinstance(cell, list) else sheet.write
            write(row, column, cell, (styles or {}).get((row, column), xlwt.Style.default_style))
    book.save(folder / "data.xls")
    return folder / "data.xls"


def raised(text):
    return TextBlock(InlineFont(vertAlign="superscript"), text)


def page(folder, cells, head=""):
    rows = "".join(f"<tr><td>{year}</td>{cell}</tr>" for year, cell in enumerate(cells, start=1398))
    return csv_file(folder, f"<html>{head}<table><tr><td>year</td><td>gdp</td></tr>{rows}</table>", "a.xls")


def excel_xml(folder, cell, styles=""):
    def row(label, rest):
        return f'<Row><Cell><Data ss:Type="String">{label}</Data></Cell>{rest}</Row>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = row("year", '<Cell><Data ss:Type="String">gdp</Data></Cell>')
    rows += row(1398, '<Cell><Data ss:Type="Number">7</Data></Cell>') + row(1399, cell)
    sheet = f'<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet>'
    return csv_file(
        folder, f'<Workbook xmlns="{space}" xmlns:ss="{space}">{styles}{sheet}</Workbook>', "a.xls"
    )


@pytest.mark.parametrize("mark", ["1", "۲", "12", "(1)", "1)", "1,2", "*", "a"])
@pytest.mark.parametrize("kind", ["xls", "xlsx", "sup", "styled", "class", "xml"])
def test_a_raised_mark_never_joins_the_number(tmp_path, kind, mark):
    above = [["year", "gdp"], [1398, 7]]
    if kind == "xls":
        path = legacy(tmp_path, [*above, [1399, ["1", ("2", BOLD), (mark, RAISED)]]])
    elif kind == "xlsx":
        path = workbook(tmp_path, [*above, [1399, CellRichText("12", raised(mark))]])
    elif kind == "xml":
        path = excel_xml(tmp_path, f'<Cell><Data ss:Type="String">12<Sup>{mark}</Sup></Data></Cell>')
    else:
        tags = {"sup": "sup", "styled": 'span style="vertical-align: super"', "class": 'font class="note"'}
        cell = f"<td>12<!-- 9 --><{tags[kind]}>{mark}</{tags[kind].split()[0]}></td>"
        path = page(tmp_path, ["<td>7</td>", cell], "<style>.note {vertical-align:super}</style>")
    assert read(path) == {"gdp": {"1398": 7, "1399": 12}}
    assert "B3" in notices(path)["read_footnotes"]


def test_a_leading_mark_takes_the_cells_own_raised_font(tmp_path):
    rows = [["year", "gdp"], [1398, 7], [1399, ["3", ("12/5", xlwt.Font())]]]
    path = legacy(tmp_path, rows, {(2, 1): xlwt.easyxf("font: escapement superscript")})
    assert read(path) == {"gdp": {"1398": 7, "1399": 12.5}}


def test_a_raised_mark_alone_is_no_figure(tmp_path):
    path = page(tmp_path, ["<td>7</td>", "<td><sup>12</sup></td>"])
    assert read(path) == {"gdp": {"1398": 7}}
    assert "B3" in notices(path)["read_withheld"]


def test_a_raised_mark_does_not_make_a_year_a_quarter(tmp_path):
    path = legacy(tmp_path, [["year", "gdp"], [1398, 7], [["1399", ("1", RAISED)], 8]])
    assert read(path) == {"gdp": {"1398": 7, "1399": 8}}


def test_a_merged_year_is_spread_without_its_raised_mark(tmp_path):
    rows = [
        ["شرح", 1398, None, CellRichText("1399", raised("1")), None],
        [None, "پاییز", "زمستان", "بهار", "تابستان"],
        ["نفت", 5, 6, 7, 8],
    ]
    path = workbook(tmp_path, rows, merge=["B1:C1", "D1:E1"])
    assert read(path) == {"نفت": {"1398Q3": 5, "1398Q4": 6, "1399Q1": 7, "1399Q2": 8}}


@pytest.mark.parametrize(("colour", "marked"), [("gray25", ["1399"]), ("yellow", []), ("white", [])])
def test_grey_in_a_legacy_workbook_marks_preliminary_values(tmp_path, colour, marked):
    fill = xlwt.easyxf(f"pattern: pattern solid, fore_colour {colour}")
    path = legacy(tmp_path, [["year", "gdp"], [1398, 7], [1399, 8]], {(2, 1): fill})
    assert list(map(str, read_series(path).preliminary)) == marked


@pytest.mark.parametrize("look", ['style="background-color: rgb(211, 211, 211)"', "class=x", "bgcolor=#CCC"])
def test_grey_in_a_page_marks_preliminary_values(tmp_path, look):
    path = page(tmp_path, ["<td>7</td>", f"<td {look}>8</td>"], "<style>.x {background:#D9D9D9;}</style>")
    assert list(map(str, read_series(path).preliminary)) == ["1399"]


def test_grey_in_excels_xml_marks_preliminary_values(tmp_path):
    styles = '<Styles><Style ss:ID="s1"><Interior ss:Color="#C0C0C0" ss:Pattern="Solid"/></Style></Styles>'
    path = excel_xml(tmp_path, '<Cell ss:StyleID="s1"><Data ss:Type="Number">8</Data></Cell>', styles)
    assert list(map(str, read_series(path).preliminary)) == ["1399"]


def test_per_cent_and_errors_in_a_legacy_workbook_get_notices(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, label in enumerate(["year", 1398, 1399]):
        sheet.write(row, 0, label)
    sheet.write(0, 1, "growth")
    sheet.write(1, 1, 0.05, xlwt.easyxf(num_format_str="0.0%"))
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    book.save(path := tmp_path / "data.xls")
    assert read(path) == {"growth": {"1398": 0.05}}
    assert "B2" in notices(path)["read_percent"]
    assert "B3" in notices(path)["read_withheld"]


def test_unreadable_formats_cost_a_notice_and_no_values(tmp_path, monkeypatch):
    def reject(**_):
        raise xlrd.XLRDError("unknown record")

    monkeypatch.setattr(xlrd, "open_workbook", reject)
    path = legacy(tmp_path, [["year", "gdp"], [1398, 7], [1399, 8]])
    assert read(path) == {"gdp": {"1398": 7, "1399": 8}}
    assert "grey" in notices(path)["read_no_formats"]
    marked = legacy(tmp_path, [["year", ["gdp", ("1", RAISED)]], [1398, 7], [1399, ["12", ("1", RAISED)]]])
    assert "B3" in refusal(marked) and "may be a footnote mark" in refusal(marked)


def test_the_formats_of_an_opendocument_spreadsheet(tmp_path):
    styles = (
        '<style:style style:name="up"><style:text-properties style:text-position="super 58%"/></style:style>'
        '<style:style style:name="grey">'
        '<style:table-cell-properties fo:background-color="#d9d9d9"/></style:style>'
    )
    cells = [
        ods_text('12<text:span text:style-name="up">1</text:span>'),
        ods_text('13<text:span text:style-name="bold">5</text:span>'),
        '<table:table-cell table:style-name="grey" office:value-type="percentage" office:value="0.5"/>',
    ]
    rows = [ods_text("year") + ods_text("x"), *(ods_text(1397 + at) + x for at, x in enumerate(cells))]
    path = ods(tmp_path, "".join(f"<table:table-row>{row}</table:table-row>" for row in rows), styles)
    assert read(path) == {"x": {"1397": 12, "1398": 135, "1399": 0.5}}
    assert set(notices(path)) == {"read_footnotes", "read_percent", "read_preliminary"}

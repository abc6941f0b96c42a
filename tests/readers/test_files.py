import zipfile

import pytest
import xlsxwriter

from irandsge.data.readers import limits
from irandsge.data.readers.cells.numbers import NumberReader
from irandsge.data.readers.files.load import load_grids
from irandsge.data.readers.options import ReadOptions
from tests.readers.tables import csv_file, notices, read, refusal, workbook

EXPECTED = {"نقدینگی کل": {"1399Q3": 1234.5, "1399Q4": -2.25}}
TABLE = "دوره|نقدينگي كل // پاييز 1399|1234.5 // زمستان 1399|-2.25"


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "؛", "،"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1256"])
def test_encodings_and_separators(tmp_path, encoding, separator):
    path = csv_file(tmp_path, TABLE.replace("|", separator), encoding=encoding)
    assert read(path) == EXPECTED
    assert ("read_encoding" in notices(path)) == (encoding == "cp1256")


@pytest.mark.parametrize(
    "text",
    [
        "year;x\r\n1399;1,5\r\n1400;2,5",
        "year,x\r1399,1.5\r1400,2.5",
        "sep=:\nyear:x\n1399:1.5\n1400:2.5",
        '"year,x"\n"1399,1.5"\n"1400,2.5"',
        "<year>,x\n1399,1.5\n1400,2.5",
        "  year     x\n  1399   1.5\n  1400   2.5",
        'year, x, note\n1399, "1.5" , a; b\n1400, 2.5, c; d',
        "Prices, monthly, by the bank\nyear\tx\n1399\t1/5\n1400\t2/5",
    ],
)
def test_dialects(tmp_path, text):
    assert read(csv_file(tmp_path, text)) == {"x": {"1399": 1.5, "1400": 2.5}}


def test_a_stray_byte_in_a_figure_is_refused(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes("سال,تولید\n1399,1\n".encode() + b"1400,2\xe9\n")
    assert "line 3" in refusal(path)


def test_the_encoding_option(tmp_path):
    path = csv_file(tmp_path, "year,Größe // 1399,1", encoding="cp1252")
    assert list(read(path, encoding="cp1252")) == ["Größe"]
    assert "unknown encoding" in refusal(path, encoding="persian")
    assert "cannot be read as 'utf-8-sig'" in refusal(path, encoding="utf-8-sig")


@pytest.mark.parametrize("figure", ["۱۲٫۵", "−2.5", "1\u00a0234"])
def test_a_figure_in_damaged_utf8_is_refused_and_not_misread(tmp_path, figure):
    path = tmp_path / "a.csv"
    path.write_bytes(f"year,x,note\n1398,3,\n1399,{figure},\n1400,2,".encode() + b"caf\xe9\n")
    assert "(line 3)" in refusal(path) and "save the file again as UTF-8" in refusal(path)


def test_an_open_quote_cannot_swallow_rows(tmp_path):
    assert "line 2" in refusal(csv_file(tmp_path, 'year,x,note // 1398,1,"odd // 1399,2, // 1400,3,'))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"year,x\n", "no table"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
)
def test_files_that_hold_no_table(tmp_path, content, cause):
    (tmp_path / "a.xlsx").write_bytes(content)
    assert cause in refusal(tmp_path / "a.xlsx")


def test_a_missing_file_or_a_folder(tmp_path):
    assert "cannot be read" in refusal(tmp_path / "absent.csv")
    assert "cannot be read" in refusal(tmp_path)


def test_a_workbook_is_known_by_its_content(tmp_path):
    assert read(workbook(tmp_path, [["year", "x"], [1399, 1]], "data.csv")) == {"x": {"1399": 1}}


def test_percent_formats_get_a_notice(tmp_path):
    def percent(sheet):
        sheet["B2"].number_format = "0.0%"

    path = workbook(tmp_path, [["year", "x"], [1399, 0.125]], edit=percent)
    assert read(path) == {"x": {"1399": 0.125}}
    assert "B2" in notices(path)["read_percent"]


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter"])
def test_a_formula_with_no_result_is_neither_a_gap_nor_a_zero(tmp_path, writer):
    """The first program stores no result, and the second 0."""

    def written(rows):
        if writer == "openpyxl":
            return workbook(tmp_path, rows)
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return tmp_path / "a.xlsx"

    message = refusal(written([["year", "x"], [1398, 2], [1399, 3], [1400, "=B2*2"]]))
    assert "B4" in message and "formula with no stored result" in message
    path = written([["year", "twice", "x"], [1399, "=C2*2", 3], [1400, "=C3*2", 4]])
    assert read(path) == {"x": {"1399": 3, "1400": 4}}
    assert "B2" in notices(path)["read_formulas"]


def test_a_formula_whose_result_is_zero_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["year", 1398, 1399])
        sheet.write(0, 1, "x")
        sheet.write_formula(1, 1, "=1-1", value=0)
        sheet.write_formula(2, 1, "=1+1", value=2)
    assert read(tmp_path / "a.xlsx") == {"x": {"1398": 0, "1399": 2}}


def test_a_file_beyond_the_size_limit(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    assert "50 MB" in refusal(tmp_path / "large.csv")


@pytest.mark.parametrize("member", ["data.csv", "xl/workbook.xml"])
def test_an_archive_that_unpacks_beyond_the_limit(tmp_path, monkeypatch, member):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, "0" * (limits.MEGABYTE + 1))
    assert "unpacks to more than the limit of 1 MB" in refusal(tmp_path / "a.zip")


def test_a_stray_cell_or_span_cannot_exhaust_memory(tmp_path):
    def stray(sheet):
        sheet["XFD90000"] = 1

    assert "5,000,000 cells" in refusal(workbook(tmp_path, [["year", "x"], [1399, 1]], edit=stray))
    page = "<table><tr><td rowspan=99999 colspan=99999>a</td></tr></table>"
    assert "5,000,000 cells" in refusal(csv_file(tmp_path, page, "a.xls"))


def test_a_table_without_periods_can_be_read_as_numbers(tmp_path):
    (grid,) = load_grids(csv_file(tmp_path, "y;c // ۱,۲۳۴;0,5 // NA;2"))
    cells = [(1, 0), (2, 0), (1, 1)]
    assert NumberReader(grid, ReadOptions(), cells).read(cells).values == [1.234, None, 0.5]


def test_a_raised_footnote_mark_is_not_a_digit(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["year", "x"])
        sheet.write(1, 0, 1399)
        sheet.write_rich_string(1, 1, "12", book.add_format({"font_script": 1}), "1")
    assert read(tmp_path / "a.xlsx") == {"x": {"1399": 12}}


def test_western_accents_are_not_read_as_persian(tmp_path):
    assert list(read(csv_file(tmp_path, "year,São Tomé // 1399,1", encoding="cp1252"))) == ["São Tomé"]

"""Small files that would expand hugely are refused at once, by a command that has little memory."""

import struct
import subprocess
import sys

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from irandsge.base.yaml_file import read_layer
from irandsge.data.readers import limits
from irandsge.errors import UserError
from tests.readers.tables import csv_file, ods, ods_text, read, refusal, workbook, zipped

resource = pytest.importorskip("resource")

LONG = "a" * 32_000
TEXT, CELLS = "limit of 100 MB of text", "limit of 5,000,000 cells"
MEMORY = 1_200_000_000
TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LINK = '<Relationships><Relationship Id="a" Type="%s" Target="%s.{}"/></Relationships>'
BOOK = LINK % (f"{TYPES}/officeDocument", "xl/workbook")
LINKS = LINK % (f"{TYPES}/worksheet", "worksheets/sheet1")


def xlsx(folder, rows, after="", text=LONG, head=""):
    parts = {
        "xl/workbook.xml": '<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": LINKS.format("xml"),
        "_rels/.rels": BOOK.format("xml"),
        "xl/styles.xml": "<styleSheet/>",
        "xl/sharedStrings.xml": f"{head}<sst><si><t>{text}</t></si></sst>",
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>",
    }
    return zipped(folder / "data.xlsx", parts)


def record(kind, content=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(content)) + content


def xlsb(folder, rows, texts):
    """`rows` has, by row, each cell's column and the number of its text. A list is in several fonts."""

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    cells = b"".join(
        record(0, struct.pack("<I13x", row)) + b"".join(record(7, struct.pack("<I4xI", *x)) for x in of_row)
        for row, of_row in rows.items()
    )
    shared = (record(19, bytes([isinstance(each, list)]) + wide("".join(each))) for each in texts)
    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": BOOK.format("bin"),
        "xl/workbook.bin": record(156, bytes(8) + wide("a") + wide("S")) + record(144) + record(157),
        "xl/_rels/workbook.bin.rels": LINKS.format("bin"),
        "xl/sharedStrings.bin": record(159, struct.pack("<II", len(texts), len(texts))) + b"".join(shared),
        "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + cells + record(146),
    }
    return zipped(folder / "data.xlsb", parts)


def xls(folder, cells, sheets=1):
    book = xlwt.Workbook()
    for number in range(sheets):
        sheet = book.add_sheet(f"S{number}")
        for cell in cells:
            sheet.write(*cell)
    book.save(folder / "data.xls")
    return folder / "data.xls"


def ods_rows(cells, repeated):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{cells}</table:table-row>'


def stata(folder):
    labels = {"x": {1: LONG[:30_000]}}
    pd.DataFrame({"x": [1] * 100_000}).to_stata(folder / "a.dta", version=118, value_labels=labels)
    return folder / "a.dta"


def spreadsheet_xml(cell):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<Workbook xmlns="{space}" xmlns:s="{space}"><Worksheet><Row>{cell}</Row></Worksheet></Workbook>'


SHARED_ROW = "<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>"
CORNERS = '<row><c r="A1" t="s"><v>0</v></c><c r="ALL1000"><v>1</v></c></row>'
MERGE = '<mergeCell ref="A1:ALK1000"/>'
ENTITIES = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(9))
BOMBS = {
    "xlsx shared text": (lambda at: xlsx(at, SHARED_ROW * 3000), TEXT),
    "xlsx far cell": (
        lambda at: xlsx(at, '<row><c r="A1"><v>1</v></c><c r="XFD999999"><v>1</v></c></row>'),
        CELLS,
    ),
    "xlsx merged text": (lambda at: xlsx(at, CORNERS, f"<mergeCells>{MERGE}</mergeCells>"), TEXT),
    "xlsx merges": (
        lambda at: xlsx(at, CORNERS, f"<mergeCells>{MERGE * 9000}</mergeCells>", text="a"),
        CELLS,
    ),
    "xlsx entities": (
        lambda at: xlsx(at, CORNERS, text="&e9;", head=f'<!DOCTYPE a [<!ENTITY e0 "a">{ENTITIES}]>'),
        "limit",
    ),
    "xlsb shared text": (
        lambda at: xlsb(at, dict.fromkeys(range(1000), [(x, 0) for x in range(100)]), [LONG]),
        TEXT,
    ),
    "xlsb far cell": (lambda at: xlsb(at, {0: [(0, 0)], 999_999: [(16_000, 0)]}, ["a"]), CELLS),
    "xls shared text": (lambda at: xls(at, [(x // 200, x % 200, LONG) for x in range(50_000)]), TEXT),
    "xls far cell": (lambda at: xls(at, [(0, 0, 1), (65_535, 255, 1)], sheets=20), CELLS),
    "xls many sheets": (lambda at: xls(at, [(0, 0, 1), (19_000, 255, 1)], sheets=50), "limit of 10,000,000"),
    "ods repeated cells": (lambda at: ods(at, ods_rows(ods_text("a", 16_000), 1_000_000)), CELLS),
    "ods repeated text": (lambda at: ods(at, ods_rows(ods_text(LONG, 100), 3000)), TEXT),
    "ods spaces": (lambda at: ods(at, ods_rows(ods_text('<text:s text:c="2000000000"/>'), 1)), TEXT),
    "ods many sheets": (
        lambda at: ods(at, ods_rows(ods_text("a", 2000), 2000), sheets=99),
        "limit of 10,000,000",
    ),
    "stata labels": (stata, TEXT),
    "html merged text": (
        lambda at: csv_file(at, f"<table><tr><td rowspan=999 colspan=999>{LONG}</table>"),
        TEXT,
    ),
    "html span": (lambda at: csv_file(at, f"<table><tr><td colspan={'9' * 5000}>a</table>"), CELLS),
    "html many tables": (
        lambda at: csv_file(at, "<table><tr><td rowspan=2000 colspan=2000></table>" * 99),
        "10,000,000",
    ),
    "xml far cell": (lambda at: csv_file(at, spreadsheet_xml('<Cell s:Index="999999999"/>')), CELLS),
    "zip of ragged files": (
        lambda at: zipped(at / "a.zip", {f"{x}.csv": "," * 2000 + "\n1,2" * 2000 for x in range(500)}),
        "limit of 10,000,000",
    ),
    "zip of spaces": (
        lambda at: zipped(at / "a.zip", {"a.txt": "1399 1 2 3 4 5 6 7 8 9\n" * 2_000_000}),
        CELLS,
    ),
    "zip of json": (lambda at: zipped(at / "a.zip", {"a.json": "[" + "[]," * 25_000_000 + "[]]"}), CELLS),
    "zip of tags": (lambda at: zipped(at / "a.zip", {"a.htm": "<table>" + "<br>" * 20_000_000}), CELLS),
    "zip of a workbook": (
        lambda at: zipped(at / "a.zip", {"a.xlsx": xlsx(at, SHARED_ROW * 3000).read_bytes()}),
        TEXT,
    ),
}


def read_with_little_memory(path):
    return subprocess.run(
        [sys.executable, "-m", "irandsge", "read", str(path)],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
    )


@pytest.mark.parametrize("name", BOMBS)
def test_the_limit_is_named(tmp_path, name):
    make, limit = BOMBS[name]
    path = make(tmp_path)
    assert path.stat().st_size < 1_000_000
    result = read_with_little_memory(path)
    assert (result.returncode, limit in result.stderr) == (2, True), result.stderr[-500:]


def test_a_long_style_is_not_copied_to_every_cell(tmp_path):
    rows = "<tr><td>year<td>x<tr><td>1398<td>1<tr><td>1399<td>2"
    page = f"<style>.a {{font: {LONG}}}</style><table>{rows}</table>" + "<br class=a>" * 60_000
    assert "x,1399,2" in read_with_little_memory(csv_file(tmp_path, page)).stdout


def test_a_sheet_that_is_not_asked_for_may_be_beyond_the_limit(tmp_path):
    def stray(sheet):
        sheet["XFD90000"] = 1

    path = workbook(tmp_path, {"Notes": [["a"]], "Data": [["year", "x"], [1399, 1]]}, edit=stray)
    assert read(path, sheet="data") == {"x": {"1399": 1}}


def test_a_chart_sheet_is_not_taken_for_the_worksheet_of_its_number(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, chart = book.add_worksheet("Data"), book.add_chart({"type": "line"})
        sheet.write_row(0, 0, ["year", "x"])
        sheet.write_row(1, 0, [1399, 1])
        chart.add_series({"values": "=Data!$B$2:$B$2"})
        book.add_chartsheet().set_chart(chart)
    assert read(tmp_path / "a.xlsx") == {"x": {"1399": 1}}


def test_the_texts_of_a_legacy_workbook_are_measured_across_its_records(tmp_path, monkeypatch):
    texts = [letter * size for size in (5, 8200, 9000, 1, 30_000) for letter in "aب"]
    path = xls(tmp_path, [(row, 0, text) for row, text in enumerate(texts)])
    size = sum(len(text) * (1 if text.isascii() else 2) for text in texts)
    for limit, is_refused in ((size, False), (size - 1, True)):
        monkeypatch.setattr(limits, "MAX_TEXT_BYTES", limit)
        assert ("MB of text" in refusal(path)) == is_refused


def test_a_binary_workbook_is_read_unless_a_figure_has_several_fonts(tmp_path):
    rows = {0: [(0, 0), (1, 1)], 1: [(0, 2), (1, 3)]}
    assert read(xlsb(tmp_path, rows, ["year", ["x"], "1399", "121"])) == {"x": {"1399": 121}}
    assert "may be a footnote mark" in refusal(xlsb(tmp_path, rows, ["year", "x", "1399", ["12", "1"]]))


@pytest.mark.parametrize(
    "text",
    [
        f"a: &a {LONG}\nb: [{'*a, ' * 1000}]",
        "a0: &a0 {x: 1}\n" + "".join(f"a{x + 1}: &a{x + 1} {{<<: [*a{x}, *a{x}]}}\n" for x in range(18)),
    ],
    ids=["long text", "merge keys"],
)
def test_aliases_in_settings(tmp_path, text):
    with pytest.raises(UserError, match=r"a\.yaml: expands to more than"):
        read_layer(csv_file(tmp_path, text, "a.yaml"))

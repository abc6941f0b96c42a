"""Write small tables of made-up figures, and read them back as plain dictionaries."""

import zipfile

import openpyxl
import pytest

from irandsge.data.readers.options import ReadOptions
from irandsge.data.readers.read import read_file
from irandsge.errors import UserError

QUARTERS = ["1399Q1", "1399Q2", "1399Q3", "1399Q4", "1400Q1", "1400Q2"]


def csv_file(folder, text, name="data.csv", encoding="utf-8"):
    """Lines are parted by newlines or, for short tables, by ` // `."""
    path = folder / name
    path.write_bytes((text.replace(" // ", "\n") + "\n").encode(encoding))
    return path


def workbook(folder, sheets, name="data.xlsx", merge=(), edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merge:
        book.worksheets[0].merge_cells(cells)
    if edit:
        edit(book.worksheets[0])
    book.save(folder / name)
    return folder / name


def zipped(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def ods(folder, rows, styles="", sheets=1):
    prefixes = " ".join(f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text", "style", "fo"))
    tables = "".join(f'<table:table table:name="S{at}">{rows}</table:table>' for at in range(sheets))
    content = (
        f"<office:document-content {prefixes}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<a/>"}
    return zipped(folder / "data.ods", parts | {"content.xml": content})


def ods_text(text, repeated=1):
    attributes = f'office:value-type="string" table:number-columns-repeated="{repeated}"'
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def read(path, **options):
    found = read_file(path, ReadOptions(**options))
    return {series.name: {str(period): value for period, value in series.values.items()} for series in found}


def notices(path, **options):
    found = read_file(path, ReadOptions(**options))
    return {each["code"]: each["text"] for series in found for each in series.notices}


def refusal(path, **options):
    with pytest.raises(UserError) as caught:
        read_file(path, ReadOptions(**options))
    assert caught.value.remedy
    assert path.name in str(caught.value)
    return str(caught.value)

"""Write small tables of made-up figures, and read them back as plain dictionaries."""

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

"""Result tables hold no formula, and read back as they were given."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irandsge.base.files import read_csv, write_csv


def as_a_spreadsheet_reads(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\tx", "\rx", "  =1", "\u00a0=1", "\n=1", "-", "'=1", "-1e"]
)
def test_a_formula_gains_an_apostrophe_in_the_file_alone(tmp_path, text):
    write_csv(tmp_path / "t.csv", [text, "value"], [[text, -1.5]])
    assert as_a_spreadsheet_reads(tmp_path / "t.csv") == [[f"'{text}", "value"], [f"'{text}", "-1.5"]]
    assert read_csv(tmp_path / "t.csv") == [{text: text, "value": "-1.5"}]


def test_numbers_and_ordinary_text_are_written_as_they_are(tmp_path):
    cells = [-1, -2.5e-9, float("-inf"), "-3", "-0.50", "-1e-05", "-.5", "a=b", "'tis", None]
    write_csv(tmp_path / "t.csv", list("abcdefghij"), [cells])
    expected = b"a,b,c,d,e,f,g,h,i,j\n-1,-2.5e-09,-inf,-3,-0.50,-1e-05,-.5,a=b,'tis,\n"
    assert (tmp_path / "t.csv").read_bytes() == expected


def test_a_carriage_return_inside_a_cell_starts_no_row(tmp_path):
    write_csv(tmp_path / "t.csv", ["note"], [["a\r=1+1"]])
    assert as_a_spreadsheet_reads(tmp_path / "t.csv") == [["note"], ["a\r=1+1"]]


def test_a_file_of_the_first_release_keeps_its_own_apostrophes(tmp_path):
    (tmp_path / "t.csv").write_text("id,note\n=1+1,'-' marks a gap\n")
    assert read_csv(tmp_path / "t.csv") == [{"id": "=1+1", "note": "'-' marks a gap"}]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.text("'=+-@\t\r\n ,\"1.eن", max_size=5), min_size=4, max_size=4, unique=True))
def test_any_text_reads_back_exactly(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    write_csv(path, cells[:2], [cells[2:]])
    assert read_csv(path) == [dict(zip(cells[:2], cells[2:], strict=True))]

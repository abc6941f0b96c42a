"""Other people's real files, read with no options and compared with a plain reading of each."""

import csv
import json
from collections import defaultdict
from pathlib import Path

import openpyxl
import pytest

from tests.readers.tables import read, refusal

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
FILES = sorted(path for path in DATA.rglob("*") if path.is_file() and path.suffix != ".md")

pytestmark = pytest.mark.skipif(not FILES, reason="the folder of real files, ../shared/data, is absent")


def from_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        lines = list(stream)
    for row in csv.DictReader(lines[4:] if path.name.startswith("API_") else lines):
        if "Indicator Code" in row:
            yield from ((row["Indicator Code"], year, row[year]) for year in row if year.isdigit())
        elif "variant_code" in row:
            yield row["variant_code"], row["year"], row["value"] if row["country_iso3"] == "IRN" else ""
        elif "fiscal_year_ah" in row:
            yield row["indicator_id"], row["fiscal_year_ah"], row["value"]
        elif "month_jalali" in row:
            yield row["series_id"], f"{row['year_jalali']}M{int(row['month_jalali']):02}", row["value"]
        elif "Price" in row:
            yield "Price", row["Date"][:7].replace("-", "M"), row["Price"]
        else:
            names = [name for name in row if name == "value" or "gdp" in name]
            yield from ((name, row["period"].replace("-", ""), row[name]) for name in names)


def from_json(path):
    for record in json.loads(path.read_text(encoding="utf-8"))[1]:
        yield record["indicator"]["id"], record["date"], record["value"]


def from_workbook(path):
    """Periods are counted from each sheet's first year, without reading the later dates."""
    sheets = {each.title: list(each.values) for each in openpyxl.load_workbook(path, data_only=True)}
    names = [name for rows in sheets.values() for name in rows[0]]
    for title, (heading, *rows) in sheets.items():
        start = next(index for index, row in enumerate(rows) if row[0] > 1300)
        for count, row in enumerate(rows[start:]):
            years, part = divmod(count, 4 if title == "Data" else 12)
            period = f"{int(rows[start][0]) + years}" + (
                f"Q{part + 1}" if title == "Data" else f"M{part + 1:02}"
            )
            for name, value in zip(heading[1:], row[1:], strict=True):
                yield f"{title} / {name}" if names.count(name) > 1 else name, period, value


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_value_matches_the_file(path):
    if path.stem.endswith("metadata"):
        assert "the World Bank's metadata" in refusal(path)
    elif path.stem.startswith("invalid"):
        assert "error reply" in refusal(path)
    else:
        expected = defaultdict(dict)
        for name, period, value in {".csv": from_csv, ".json": from_json, ".xlsx": from_workbook}[
            path.suffix
        ](path):
            if value not in ("", None):
                expected[name][period] = float(value)
        assert expected
        assert read(path) == expected

"""Other people's real files, read with no options and compared with a plain reading of each."""

import csv
import json
from collections import defaultdict

import openpyxl
import pandas as pd
import pytest

from tests.data.shared_study import SHARED
from tests.readers.tables import read, refusal

DATA = SHARED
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
            month = f"{row['year_jalali']}M{int(row['month_jalali']):02}"
            yield row["series_id"], month, row["value"]
            yield f"{row['series_id']} / month_end", month, row.get("month_end")
        elif "CPIAUCSL" in row:
            yield "CPIAUCSL", row["observation_date"][:7].replace("-", "M"), row["CPIAUCSL"]
        elif "Entity" in row:
            yield "Oil", row["Year"], row["Oil"] if row["Code"] == "IRN" else ""
        elif "indicator_id" in row:
            yield row["indicator_id"], row["year"][:6], row["value"]
        elif "iranian_quarter" in row:
            yield from (
                (name, row["iranian_quarter"][:6].upper(), row[name]) for name in row if "kbd" in name
            )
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
    elif path.stem.startswith("imf_sdmx"):
        assert "not a reply of the World Bank" in refusal(path)
    elif "daily" in path.stem:
        days = pd.read_csv(path)
        means = days.groupby(days["date_jalali"].str[:7].str.replace("/", "M"))["close"].mean()
        assert read(path)["close"] == pytest.approx(means.iloc[:-1].to_dict())
    else:
        expected = defaultdict(dict)
        for name, period, value in {".csv": from_csv, ".json": from_json, ".xlsx": from_workbook}[
            path.suffix
        ](path):
            if value not in ("", None):
                expected[name][period] = float(value)
        assert expected
        assert read(path) == expected

"""Other people's real files, read with no options and compared with a plain reading of each."""

import csv
import json
from collections import defaultdict

import openpyxl
import pandas as pd
import pytest

from tests.data.shared_study import SHARED, needs_shared_data
from tests.readers.tables import read, refusal

REPLIES = """
    FM.AST.CGOV.ZG.M3 FM.AST.DOMS.CN FM.AST.NFRG.CN FM.LBL.BMNY.CN FM.LBL.BMNY.GD.ZS FM.LBL.BMNY.ZG
    FP.CPI.TOTL.ZG FP.CPI.TOTL FR.INR.RINR FS.AST.CGOV.GD.ZS GC.NLD.TOTL.GD.ZS GC.REV.XGRT.GD.ZS
    GC.TAX.TOTL.GD.ZS GC.XPN.INTP.RV.ZS GC.XPN.TOTL.GD.ZS NE.CON.GOVT.ZS NE.EXP.GNFS.ZS NE.IMP.GNFS.ZS
    NY.GDP.DEFL.KD.ZG NY.GDP.MKTP.KD.ZG NY.GDP.PCAP.KD NY.GDP.PETR.RT.ZS PA.NUS.FCRF SL.UEM.TOTL.ZS
    SP.POP.TOTL TX.VAL.FUEL.ZS.UN multi_IRN_NE.GDI.FTOT.ZS multi_IRN_NE.GDI.TOTL.ZS multi_IRN_NE.IMP.GNFS.CD
    multi_IRN_NY.GDP.MKTP.CD multi_IRN_NY.GDP.MKTP.KD.ZG multi_IRN_NY.GDP.MKTP.KD
"""
LONG_TABLES = """
    FM.AST.PRVT.GD FM.LBL.BMNY FP.CPI.TOTL FP.CPI GC.NFN.TOTL GC.TAX.TOTL GC.XPN.TOTL MS.MIL.XPND
    NE.CON.GOVT NE.CON.PRVT NE.EXP.GNFS NE.GDI.FTOT NE.GDI.TOTL NE.IMP.GNFS NV.AGR.TOTL NY.GDP.MKTP
    NY.GDP.PETR.RT SL.AGR.EMPL SP.POP
"""
TABLES = [
    "brent-monthly.csv",
    "feeds/CPIAUCSL.csv",
    "iran/cbi_balance_of_payments_trade_oil_1375_1401.csv",
    "iran/cbi_macro_liquidity_q.csv",
    "iran/government_debt_to_central_bank_quarterly_1978_2016.csv",
    "iran/iran_gdp_quarterly_nominal_real_1399_1404.csv",
    "iran/oil-production-by-country.csv",
    "iran/oil_production_exports_quarterly_2000_2016.csv",
    "iran/quarterly_1369_1395.xlsx",
    "iran/tgju_monthly.csv",
    "iran/wb_inflation_monthly.csv",
    "worldbank/API_IRN_DS2_en_csv_v2_1237105.csv",
    "worldbank/replies/EG.USE.PCAP.KG.OE_normal.json",
    "worldbank/replies/FP.CPI.TOTL.ZG_normal.json",
    "worldbank/replies/FP.CPI.TOTL.ZG_page1.json",
    "worldbank/replies/FP.CPI.TOTL.ZG_page2.json",
    *(f"worldbank/api/worldbank_{code}.json" for code in REPLIES.split()),
    *(f"worldbank/long/wdi__{code}.csv" for code in LONG_TABLES.split()),
]
REFUSED = {
    "worldbank/replies/FP.CPI.TOTL.ZG_metadata.json": "the World Bank's metadata",
    "worldbank/replies/invalid_indicator.json": "error reply",
    "feeds/imf_sdmx30_gfs_one_series.json": "not a reply of the World Bank",
    "feeds/imf_sdmx30_no_match.json": "not a reply of the World Bank",
}

pytestmark = needs_shared_data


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


@pytest.mark.parametrize("name", TABLES)
def test_every_value_matches_the_file(name):
    path, expected = SHARED / name, defaultdict(dict)
    plainly = {".csv": from_csv, ".json": from_json, ".xlsx": from_workbook}[path.suffix]
    for series, period, value in plainly(path):
        if value not in ("", None):
            expected[series][period] = float(value)
    assert expected
    assert read(path) == expected


def test_the_daily_dollar_gives_the_means_of_its_whole_months():
    path = SHARED / "iran/usd_irr_parallel_rate_daily_2011_2026.csv"
    days = pd.read_csv(path)
    means = days.groupby(days["date_jalali"].str[:7].str.replace("/", "M"))["close"].mean()
    assert read(path)["close"] == pytest.approx(means.iloc[:-1].to_dict())


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_a_file_without_series_is_refused_by_its_cause(name, cause):
    assert cause in refusal(SHARED / name)

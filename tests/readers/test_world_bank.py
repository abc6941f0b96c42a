"""The World Bank's layouts, with made-up figures."""

import json
import re
import zipfile

import pytest

from irandsge.data.readers.read import read_series
from tests.readers.tables import csv_file, notices, read, refusal, workbook

IRAN = '"Iran, Islamic Rep."'
EXPECTED = {"NY.GDP": {"2019": 1.5, "2020": 2}, "SP.POP": {"2020": 80}}
DOWNLOAD = f"""\ufeff"Data Source","World Development Indicators",

"Last Updated Date","2024-06-28",

"Country Name","Country Code","Indicator Name","Indicator Code","2019","2020",
"Iraq","IRQ","GDP (US$)","NY.GDP","7","8",
{IRAN},"IRN","GDP (US$)","NY.GDP","1.5","2",
{IRAN},"IRN","Population, total","SP.POP","","80","""
FOOTER = " // ,,, // Data from database: World Development Indicators,,, // Last Updated: 06/28/2024,,,"
LAYOUTS = {
    "download": DOWNLOAD,
    "databank": "Series Name,Series Code,Country Name,Country Code,2019 [YR2019],2020 [YR2020] // "
    f"GDP,NY.GDP,{IRAN},IRN,1.5,2 // GDP,NY.GDP,Iraq,IRQ,7,8 // People,SP.POP,{IRAN},IRN,..,80{FOOTER}",
    "series across": "Country Name,Country Code,Time,Time Code,GDP (US$) [NY.GDP],People [SP.POP] // "
    f"Iraq,IRQ,2019,YR2019,7,40 // {IRAN},IRN,2019,YR2019,1.5,.. // {IRAN},IRN,2020,YR2020,2,80{FOOTER}",
    "countries across": 'Series Name,Series Code,Time,Time Code,Iraq [IRQ],"Iran, Islamic Rep. [IRN]" // '
    f"GDP,NY.GDP,2019,YR2019,7,1.5 // GDP,NY.GDP,2020,YR2020,8,2 // People,SP.POP,2020,YR2020,40,80{FOOTER}",
    "long": "country_iso3,country_name,year,value,unit,variant_code,variant_label,source_dataset // "
    "IRQ,Iraq,2019,7,,NY.GDP,GDP,wdi // IRN,Iran,2019,1.5,,NY.GDP,GDP,wdi // "
    "IRN,Iran,2020,2,,NY.GDP,GDP,wdi // "
    "IRN,Iran,2020,80,,SP.POP,People,wdi",
    "panel": "iso3c,year,NY.GDP,SP.POP // IRQ,2019,7,40 // IRN,2019,1.5,NA // IRN,2020,2,80",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_series_are_named_by_code_and_iran_is_the_default(tmp_path, layout):
    path = csv_file(tmp_path, LAYOUTS[layout])
    assert read(path) == EXPECTED
    assert "read_countries_aside" in notices(path)
    assert read(path, country="Iraq")["NY.GDP"]["2019"] == 7
    assert len([name for name in read(path, country="all") if name.endswith(" / NY.GDP")]) == 2
    assert "`country`" in refusal(path, country="TUR")


def test_a_series_also_answers_to_its_label(tmp_path):
    assert read_series(csv_file(tmp_path, DOWNLOAD), "Population, total").name == "SP.POP"


def test_a_databank_export_of_one_quarter(tmp_path):
    path = csv_file(tmp_path, "Country Name,Series Code,2021Q1 [YR2021Q1] // Iran,DP.DOD,5 // Iran,DP.X,6")
    assert read(path) == {"DP.DOD": {"2021Q1": 5}, "DP.X": {"2021Q1": 6}}


def test_the_zip_download_sets_its_metadata_aside(tmp_path):
    with zipfile.ZipFile(tmp_path / "API.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Metadata_Country_API_IRN.csv", "Country Code,Year,Weight\nIRN,2016,4\n")
        archive.writestr("API_IRN.csv", DOWNLOAD)
    assert read(tmp_path / "API.zip") == read(tmp_path / "API.zip", sheet="API_IRN.csv") == EXPECTED
    assert "Metadata_Country" in notices(tmp_path / "API.zip")["read_sheets_aside"]


def test_a_workbook_with_a_column_for_each_country(tmp_path):
    heading = [None, "Advanced Economies", "Ireland", "Iran, Islamic Rep.", "Iraq"]
    sheets = {
        "annual": [heading, [], [2019, 1, 2, 3, 4], [2020, 5, 6, 7, 8]],
        "quarterly": [heading, [], ["2019Q4", 1, 2, 30, 4], ["2020Q1", 5, 6, 70, 8]],
        "monthly": [[None, "Ireland", "Iraq"], [], ["2020M01", 1, 2]],
    }
    path = workbook(tmp_path, sheets, "GDP at market prices.xlsx")
    assert read(path, sheet="quarterly") == {"GDP at market prices": {"2019Q4": 30, "2020Q1": 70}}
    assert list(read(path)) == ["annual / GDP at market prices", "quarterly / GDP at market prices"]
    assert "nothing for the country 'IRN'" in refusal(path, sheet="monthly")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(path, path.name)
    assert read(tmp_path / "all.zip", sheet="quarterly") == read(path, sheet="quarterly")


def reply(folder, records, **paging):
    return csv_file(folder, json.dumps([{"page": 1, "pages": 1} | paging, records]), "reply.json")


def record(date, value):
    names = {"indicator": {"id": "FP.CPI", "value": "Prices"}, "country": {"id": "IR", "value": "Iran"}}
    return names | {"countryiso3code": "", "date": date, "value": value, "unit": "", "decimal": 1}


def test_an_api_reply(tmp_path):
    path = reply(tmp_path, [record("2003Q3", None), record("2003Q2", 1.234), record("2003Q1", 0)], pages="2")
    assert read(path) == {"FP.CPI": {"2003Q1": 0, "2003Q2": 1.234}}
    assert "page 1 of 2" in notices(path)["read_one_page"]


def test_a_reply_of_nulls_is_an_empty_series(tmp_path):
    path = reply(tmp_path, [record("2003", None), record("2002", None)])
    assert read(path) == {"FP.CPI": {}}
    assert "read_empty" in notices(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[{"message": [{"id": "175", "key": "Invalid format", "value": "Not found"}]}]', "error reply.*175"),
        ('[{"page": 0, "pages": 0}, null]', "holds no data"),
        ('[{"page": 1, "pages": 1}, [{"id": "FP.CPI", "name": "Prices"}]]', "metadata on FP.CPI"),
        ('[{"page": 1, "pages": 1}, [{"date": "2001"}]]', "record 1"),
        ('[{"page": 1, "pages": 1}, [{"date"', "cut short"),
        ('{"a": 1}', "not a reply"),
        ('<?xml version="1.0" encoding="utf-8"?><wb:data xmlns:wb="x"></wb:data>', "XML reply"),
    ],
)
def test_other_replies_are_recognised_for_what_they_are(tmp_path, text, cause):
    assert re.search(cause, refusal(csv_file(tmp_path, text, "reply.json")))


def test_a_closing_column_of_years_is_not_the_periods(tmp_path):
    heading = "ISO,WEO Subject Code,Units,Scale,2019,2020,Estimates Start After"
    path = csv_file(tmp_path, f"{heading} // IRN,NGDP,Rials,Billions,1.5,n/a,2020 // IRQ,NGDP,,,7,8,2019")
    assert read(path) == {"NGDP": {"2019": 1.5}}
    assert read_series(path).unit == "Rials Billions"


def test_countries_are_recognised_under_any_heading(tmp_path):
    path = csv_file(tmp_path, "Entity,Code,Year,Oil // Iran,IRN,2000,1 // Iran,IRN,2001,2 // Iraq,IRQ,2000,3")
    assert read(path) == {"Oil": {"2000": 1, "2001": 2}}

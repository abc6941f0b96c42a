"""Frequencies, countries and projections that a table states beside its figures."""

import pytest

from irandsge.data.readers.read import read_series
from tests.readers.tables import csv_file, notices, read, refusal


@pytest.mark.parametrize(("heading", "word"), [("Frequency", "Annual"), ("Type", "Annual"), ("Freq", "Year")])
@pytest.mark.parametrize("figures", [(1266, 1307, 1412), (27100, 27300, 27700), (42000, 42000, 42000)])
def test_figures_beside_a_word_of_frequency_are_not_dates(tmp_path, heading, word, figures):
    lines = [("Item", heading, 1988, 1989, 1990), ("Rate", word, *figures), ("Prices", word, 2.5, 2.75, 3.5)]
    years = ["1988", "1989", "1990"]
    for table in (lines, zip(*lines, strict=True)):
        found = read(csv_file(tmp_path, " // ".join(",".join(map(str, line)) for line in table)))
        assert list(found.values()) == [dict(zip(years, x, strict=True)) for x in (figures, (2.5, 2.75, 3.5))]


def test_a_word_of_frequency_may_still_head_the_periods(tmp_path):
    assert read(csv_file(tmp_path, "Monthly,x // 43831,5 // 43862,6")) == {"x": {"2020M01": 5, "2020M02": 6}}


@pytest.mark.parametrize(
    "name", ["Iran, Islamic Rep. of", "Iran (Islamic Republic of)", "IR Iran", "I.R. of Iran", "ج.ا. ایران"]
)
def test_iran_is_found_under_any_of_its_long_names(tmp_path, name):
    path = csv_file(tmp_path, f'Country,Indicator,2004,2005 // "{name}",GDP,1.5,2.5 // Iraq,GDP,7,8')
    assert read(path) == {"GDP": {"2004": 1.5, "2005": 2.5}}


@pytest.mark.parametrize(
    ("text", "country"),
    [
        (",Iraq,Iraq // ,GDP,CPI // 2010Q1,1.5,2.5 // 2010Q2,3.5,4.5", "Iraq"),
        ("Armenia: national accounts // year,GDP,CPI // 2010,1.5,2.5 // 2011,3.5,4.5", "Armenia"),
        ("Country:,Peru // year,GDP,CPI // 2010,1.5,2.5 // 2011,3.5,4.5", "Peru"),
        ("Chile // ,2010,2011,2012 // GDP,1.5,2.5,3 // CPI,3.5,4.5,5", "Chile"),
        ("LOCATION,year,GDP // TUR,2010,1.5 // TUR,2011,2.5", "TUR"),
    ],
)
def test_another_countrys_figures_are_never_read_without_a_word(tmp_path, text, country):
    path = csv_file(tmp_path, text)
    assert country in notices(path)["read_other_country"]
    assert "read_other_country" not in notices(path, country=country)
    assert "read_other_country" not in notices(csv_file(tmp_path, text.replace(country, "Iran")))


def test_other_countries_sections_are_set_aside_but_can_be_named(tmp_path):
    text = ",2013,2014,2015 // Iran,,, // Output,1.5,2.5,3.5 // Kiribati,,, // Output,{},5.5,6.5"
    path = csv_file(tmp_path, text.format("(s)"))
    assert list(read(path).values()) == [{"2013": 1.5, "2014": 2.5, "2015": 3.5}]
    assert "Kiribati" in notices(path)["read_countries_aside"]
    assert read_series(path, "Output").name == "Iran / Output"
    assert max(read_series(csv_file(tmp_path, text.format(4)), "Kiribati / Output").values.values()) == 6.5


@pytest.mark.parametrize(
    "text",
    [
        "ISO,Subject Code,2019,2020,2021,Estimates Start After // IRN,N,1.5,2.5,3.5,2020 // IRQ,N,7,8,9,2019",
        "ISO,Subject Code,2019,2020,2021,Estimates Start After // IRN,N,1.5,2.5,3.5, // IRQ,N,7,8,9,2020",
        "COUNTRY,INDICATOR,LATEST_ACTUAL_ANNUAL_DATA,2019,2020,2021 // IRN,N,FY2020/21,1.5,2.5,3.5",
        "year,N,Estimates Start After // 2019,1.5,2020 // 2020,2.5,2020 // 2021,3.5,2020",
        'Subject Code,2019,2020,2021,Estimates Start After // N,1.5,2.5,3.5,"2,020"',
        "year,N,OBS_STATUS // 2019,1.5,A // 2020,2.5,A // 2021,3.5,F",
    ],
)
def test_projections_are_left_out_unless_asked_for(tmp_path, text):
    path = csv_file(tmp_path, text)
    assert read(path) == {"N": {"2019": 1.5, "2020": 2.5}}
    assert "from 2021 on" in notices(path)["read_projections"]
    assert read(path, projections="keep")["N"]["2021"] == 3.5


def test_a_closing_column_is_set_aside_only_if_it_repeats_a_period(tmp_path):
    text = "Item,2020,2021,2022,{} (current prices) // GDP,1.5,2.5,3.5,9.5"
    assert read(csv_file(tmp_path, text.format(2022))) == {"GDP": {"2020": 1.5, "2021": 2.5, "2022": 3.5}}
    assert "not a period" in refusal(csv_file(tmp_path, text.format(2023)))


@pytest.mark.parametrize(
    ("text", "options", "periods"),
    [
        ("Item,2015/16,2016/17,2017/18 // x,1.5,2.5,3.5", {}, "2015 2016 2017"),
        ("Item,2001/02,2002/03,2003/04 // x,1.5,2.5,3.5", {}, "2001 2002 2003"),
        ("year,x // 99,1.5 // 100,2.5 // 101,3.5", {"calendar": "jalali"}, "1399 1400 1401"),
        ("t,x // 1380Q3_2001Q4,1.5 // 2002Q1 (1380Q4),2.5 // 1381Q1/2002Q2,3.5", {}, "1380Q3 1380Q4 1381Q1"),
    ],
)
def test_further_spellings_of_periods(tmp_path, text, options, periods):
    expected = dict(zip(periods.split(), (1.5, 2.5, 3.5), strict=True))
    assert read(csv_file(tmp_path, text), **options) == {"x": expected}


def test_the_30th_of_a_short_esfand_is_noted(tmp_path):
    assert "A3" in notices(csv_file(tmp_path, "date,x // 1404/11/30,1 // 1404/12/30,2"))["read_esfand"]
    assert "read_esfand" not in notices(csv_file(tmp_path, "date,x // 1403/11/30,1 // 1403/12/30,2"))

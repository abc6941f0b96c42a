"""The shipped catalogue on real files, as a mirror. No figure from them is written here."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from irandsge.data.periods import Period, quarters_of
from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.worldbank import indicators_of
from irandsge.data.readers.read import read_series
from irandsge.data.settings import Fetch, SeriesEntry, Source
from tests.data.helpers import copy_snapshot, shipped_settings
from tests.data.shared_study import SHARED, WORKBOOK, needs_shared_data, shared_wdi

pytestmark = needs_shared_data


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = copy_snapshot(tmp_path_factory.mktemp("study"))
    settings = shipped_settings().model_copy(update={"fetch": Fetch(mirror=str(SHARED))})
    fetch(settings, root)
    return cache(lambda name: load_series(name, settings, root).within(settings.sample))


def test_every_code_in_the_catalogue_is_a_real_indicator():
    sources = [source for entry in shipped_settings().series.values() for source in entry.sources]
    assert {code for source in sources for code in indicators_of(source)} <= shared_wdi().keys()


@pytest.mark.parametrize(
    ("name", "quarters"),
    [("cpi", 140), ("broad_money", 140), ("exchange_rate", 140), ("oil_price", 140), ("gdp", 125)],
)
def test_the_mirror_gives_long_quarterly_series(study, name, quarters):
    assert len(study(name).quarters) >= quarters


@pytest.mark.parametrize(
    ("name", "last"), [("cpi", "1404Q4"), ("broad_money", "1404Q4"), ("oil_price", "1405Q1")]
)
def test_the_mirror_reaches_the_present_with_no_gap(study, name, last):
    assert set(range(4 * 1369, quarters_of(last).stop)) <= study(name).quarters.keys()


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("interest_rate", "1399Q1", "1404Q4"),
        ("unemployment", "1384Q1", "1404Q1"),
        ("oil_output", "1382Q4", "1404Q3"),
    ],
)
def test_the_mirror_gives_rates_and_oil_output_with_no_gap(study, name, first, last):
    assert sorted(study(name).quarters) == list(range(quarters_of(first).start, quarters_of(last).stop))


def test_oil_output_is_near_the_central_banks(study):
    """At the median only: under the sanctions of 1391 the Bank reported far more than the EIA."""
    bank = pd.read_csv(SHARED / "iran/oil_production_exports_quarterly_2000_2016.csv")
    bank = bank.dropna(subset="oil_production_kbd")
    bank.index = [quarters_of(each[:6].upper()).start for each in bank["iranian_quarter"]]
    both = pd.concat([study("oil_output").quarterly, 1000 * bank["oil_production_kbd"]], axis=1).dropna()
    assert len(both) > 40
    assert (both.iloc[:, 0] / both.iloc[:, 1]).median() == pytest.approx(1, abs=0.1)


def test_bills_yielded_a_little_more_than_the_interbank_rate_in_the_spring_of_1400(study):
    page = SHARED / "iran/cbi_policyrates_20211206005423.html"
    interbank = read_series(page, "Interbank Market Rate(%)").values[Period(2021, "monthly", 5)]
    assert 0 < study("interest_rate").quarterly[4 * 1400] - interbank < 4


def test_unemployment_in_towns_is_a_little_above_the_nations(study):
    nation = json.loads((SHARED / "worldbank/api/worldbank_SL.UEM.TOTL.ZS.json").read_bytes())[1]
    nation = pd.Series({int(each["date"]) - 621: each["value"] for each in nation}, dtype=float)
    excess = (study("unemployment").annual - nation).dropna()
    assert len(excess) > 15 and excess.between(-0.5, 3).all()


def test_gdp_grows_as_the_workbook_and_across_its_gap_as_one_annual_source(study, tmp_path):
    gdp = study("real_gdp")
    column = pd.read_excel(WORKBOOK, "Data", engine="calamine")["GDP"].iloc[1:101].to_numpy(float)
    ratios = [gdp.quarters[4 * 1369 + k].raw for k in range(100)] / column
    for part in np.split(ratios, [4 * (1390 - 1369)]):
        np.testing.assert_allclose(part, part[0])
    imf = load_series("real_gdp", shipped_settings(), copy_snapshot(tmp_path)).annual
    bridge = (gdp.annual / imf).loc[1393:1399]
    np.testing.assert_allclose(bridge, bridge[1393])


def test_the_workbooks_last_dollar_is_not_used(study):
    assert np.log(study("exchange_rate").quarterly).diff().loc[4 * 1395 : 4 * 1396].abs().max() < 0.06


def test_wdi_and_the_snapshot_agree_on_government_spending(study, tmp_path):
    bundled = load_series("government_share", shipped_settings(), copy_snapshot(tmp_path)).annual
    assert (study("government_share").annual - bundled).abs().median() < 0.015


def test_inflation_to_1394_is_the_official_annual_figure(study, tmp_path):
    official = load_series("cpi", shipped_settings(), copy_snapshot(tmp_path)).annual.pct_change()
    gaps = (study("cpi").annual.pct_change() - official).loc[1380:1394]
    assert len(gaps) == 15 and gaps.abs().max() < 0.003


def test_the_annual_figure_mends_1390_if_the_world_banks_months_are_listed_first(tmp_path):
    """As they are in the config of earlier releases."""
    settings = shipped_settings().model_copy(update={"fetch": Fetch(mirror=str(SHARED))})
    months, workbook = (
        next(x for x in settings.series["cpi"].sources if x.series == name)
        for name in ("cpi_headline_wb", "CPI")
    )
    sources = (months.model_copy(update={"start": None}), workbook, Source(snapshot="weo.PCPI"))
    entry = SeriesEntry(measure="price", splice="growth", sources=sources)
    settings = settings.model_copy(update={"series": {"cpi": entry}})
    fetch(settings, copy_snapshot(tmp_path))
    series = load_series("cpi", settings, tmp_path)
    assert series.annual.pct_change()[1390] == pytest.approx(0.215, abs=0.001)
    (told,) = (each["args"] for each in series.notices if each["code"] == "source_overruled")
    assert (told["referee"], told["replaced"]) == ("IMF World Economic Outlook", "1390Q1-1390Q4")


def test_the_wider_coverage_of_1392_is_not_growth_of_money(study):
    growth = np.log(study("broad_money").quarterly).diff().loc[4 * 1390 : 4 * 1395]
    assert growth.min() < growth[4 * 1392 + 3] < growth.max()


def test_the_workbooks_splice_of_1390_leaves_no_swing_and_is_not_credited_to_the_bank(study):
    gdp = study("real_gdp")
    assert np.log(gdp.quarterly).diff().loc[4 * 1389 : 4 * 1391].abs().max() < 0.05
    assert ["Central Bank" in gdp.quarters[4 * 1390 + k].sources[0] for k in (-1, 0)] == [False, True]

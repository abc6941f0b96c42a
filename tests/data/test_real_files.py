"""The shipped catalogue on real files, as a mirror. No figure from them is written here."""

import numpy as np
import pandas as pd
import pytest

from irandsge.data.periods import quarters_of
from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.worldbank import indicators_of
from irandsge.data.settings import Fetch
from tests.data.helpers import copy_snapshot, shipped_settings
from tests.data.shared_study import SHARED, WORKBOOK, needs_shared_data, shared_wdi

pytestmark = needs_shared_data


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = copy_snapshot(tmp_path_factory.mktemp("study"))
    settings = shipped_settings().model_copy(update={"fetch": Fetch(mirror=str(SHARED))})
    fetch(settings, root)
    return lambda name: load_series(name, settings, root).within(settings.sample)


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

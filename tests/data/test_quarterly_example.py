"""The commented example in config.yaml, on real files. No figure from them is written here."""

import numpy as np
import pandas as pd
import pytest

from irandsge._core.files import read_csv, read_json
from irandsge.data.prepare import load_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.providers.worldbank import indicators_of
from irandsge.data.statistics.ratios import estimate_ratio
from irandsge.scaffold import init_study
from tests.data.helpers import REPO, copy_snapshot, settings_from, shipped_settings
from tests.data.shared_study import WORKBOOK, example_switched_on, needs_shared_data, shared_wdi
from tests.workflow.harness import SHORT_CHAINS, Study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("study")
    with example_switched_on(copy_snapshot(root)) as settings:
        fetch(settings, root)
    return lambda name: load_series(name, settings, root).within(settings.sample)


def test_the_example_puts_a_file_before_the_world_bank_and_the_snapshot():
    settings = settings_from((REPO / "config.yaml").read_text(encoding="utf-8").replace("#> ", ""))
    assert [settings.series[name].sources[0].series for name in ("real_gdp", "cpi", "base_money")] == [
        "GDP",
        "CPI",
        "MB",
    ]
    for entry in settings.series.values():
        ranks = [0 if each.file else 2 if each.snapshot else 1 for each in entry.sources]
        assert ranks == sorted(ranks)


@needs_shared_data
def test_every_code_in_the_catalogue_is_a_real_indicator():
    sources = [source for entry in shipped_settings().series.values() for source in entry.sources]
    assert {code for source in sources for code in indicators_of(source)} <= shared_wdi().keys()


@needs_shared_data
def test_gdp_is_the_workbook_by_quarter_and_grows_with_wdi_after_it(study):
    gdp, wdi = study("real_gdp"), shared_wdi()["NY.GDP.MKTP.KN"]
    column = pd.read_excel(WORKBOOK, "Data", engine="calamine")["GDP"].iloc[1:].dropna()
    assert min(gdp.quarters) == 4 * 1369
    np.testing.assert_allclose([point.unadjusted for point in gdp.quarters.values()], column)
    assert gdp.annual[1400] / gdp.annual[1394] == pytest.approx(wdi["2021"] / wdi["2015"])


@needs_shared_data
def test_the_defence_ratio_is_the_mean_of_wdi(study):
    percent = [value for value in shared_wdi()["MS.MIL.XPND.ZS"].values() if value]
    value, source = estimate_ratio(
        study("defence_share"), shipped_settings().sample, "mean", "share", "quarterly"
    )
    assert value == pytest.approx(np.mean(percent) / 100)
    assert source.startswith("World Bank WDI")


@needs_shared_data
def test_wdi_and_the_snapshot_agree_on_government_spending(study, tmp_path):
    bundled = load_series("government_share", shipped_settings(), copy_snapshot(tmp_path)).annual
    assert (study("government_share").annual - bundled).abs().max() < 0.015


@needs_shared_data
@pytest.mark.system
def test_config_alone_brings_quarterly_data_to_the_estimation(tmp_path):
    root = tmp_path / "study"
    init_study(root)
    with example_switched_on(root):
        workflow = Study(root)
        workflow.run("fetch", cores=1)
    workflow.set_key("estimation", SHORT_CHAINS)
    defence, agriculture = (f"results/{name}/data" for name in ("defence", "agriculture"))
    workflow.run(f"{defence}/posterior/summary.csv", f"{agriculture}/inputs/observables.json", cores=1)

    used = read_json(root / defence / "inputs/observables.json")["used"]
    quarterly, annual = (
        {each["series"] for each in used if each["frequency"] == f} for f in ("quarterly", "annual")
    )
    assert quarterly == {"gdp", "inflation", "money_growth"}
    assert annual >= {"consumption", "investment", "current_spending", "development_spending", "oil_price"}
    summary = {row["parameter"]: row for row in read_csv(root / defence / "posterior/summary.csv")}
    assert summary["stderr eps_a"]["implausible"] == "false"
    origins = {row["name"]: row["origin"] for row in read_csv(root / defence / "inputs/calibration.csv")}
    assert origins["gD_g"] == origins["oil_y"] == "data"
    farming = read_json(root / agriculture / "inputs/observables.json")
    assert (len(farming["used"]), farming["left_out"]) == (7, [])

"""The bundled data and the shipped catalogue."""

import numpy as np
import pytest

from irandsge.base.files import read_csv
from irandsge.data.prepare import load_series
from irandsge.data.providers.snapshot import SNAPSHOT, SNAPSHOT_REGISTER
from irandsge.data.series import Series
from irandsge.data.settings import Sample
from irandsge.data.statistics.ratios import estimate_ratio
from tests.data.helpers import REPO, copy_snapshot, shipped_settings


@pytest.fixture(scope="module")
def bundled(tmp_path_factory):
    root, settings = copy_snapshot(tmp_path_factory.mktemp("study")), shipped_settings()
    return lambda name: load_series(name, settings, root)


# Means for 1988-2017 of the same columns, computed apart from this package.
@pytest.mark.parametrize(
    ("name", "mean"),
    [
        ("consumption_share", 0.504),
        ("capital_formation_share", 0.362),
        ("government_consumption_share", 0.120),
        ("exports_share", 0.215),
        ("imports_share", 0.206),
    ],
)
def test_shares_at_national_prices(bundled, name, mean):
    value, source = estimate_ratio(bundled(name), Sample(start=1367, end=1396), "mean", "share", "quarterly")
    assert (round(value, 3), source) == (mean, "Penn World Table 9.1, 1367-1396")


def test_the_register_describes_every_series():
    register = {(row["file"], row["series"]): row for row in read_csv(REPO / SNAPSHOT_REGISTER)}
    periods = {}
    for path in set((REPO / SNAPSHOT).glob("*.csv")) - {REPO / SNAPSHOT_REGISTER}:
        for row in read_csv(path):
            periods.setdefault((path.stem, row["series"]), []).append(row["period"])
    assert {key: (row["first"], row["last"]) for key, row in register.items()} == {
        key: (min(each), max(each)) for key, each in periods.items()
    }
    assert all(all(row.values()) for row in register.values())
    assert max(row["last"] for (file, _), row in register.items() if file == "weo") == "2020"


def test_every_series_has_both_labels_and_builds_without_warnings(bundled):
    for name, entry in shipped_settings().series.items():
        assert entry.label.fa and entry.units.fa
        assert bundled(name).notices == []


def test_what_the_snapshot_lacks_is_unavailable(bundled):
    assert not any(bundled(name).available for name in ("oil_share", "farm_output", "money_growth"))


def test_year_on_year_inflation_keeps_its_gap_and_agrees_with_annual_prices(bundled):
    monthly, annual = bundled("inflation_yoy"), bundled("inflation").annual
    assert monthly.quarterly.loc[4 * 1365 + 1 : 4 * 1367 + 3].isna().all()
    assert (monthly.annual - annual).loc[1370:1399].abs().median() < 0.005


def test_the_oil_price_is_real(bundled):
    dollars = [
        row for row in read_csv(REPO / SNAPSHOT / "pink_sheet.csv") if "2010M04" <= row["period"] <= "2011M03"
    ]
    # US prices are 100 in 2010.
    assert bundled("oil_price").annual[1389] == pytest.approx(
        np.mean([float(row["value"]) for row in dollars])
    )


def test_oil_persistence_from_years_is_near_that_from_quarters(bundled):
    brent, sample = bundled("brent"), Sample(start=1352, end=1400)
    years_only = Series("brent", brent.years)
    quarterly, converted = (
        estimate_ratio(each, sample, "persistence", "share", "quarterly")[0] for each in (brent, years_only)
    )
    assert converted == pytest.approx(quarterly, abs=0.15)

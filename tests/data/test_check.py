import numpy as np
import pytest
from scipy.stats import f_oneway
from statsmodels.tsa.filters.hp_filter import hpfilter

from irandsge.base.files import read_csv, read_json
from irandsge.data.prepare import write_series
from irandsge.data.settings import DataSettings
from irandsge.data.statistics.check import write_check
from tests.data.helpers import codes, file_source

NOISE = np.random.default_rng(6).normal(0, 0.02, 100)
CLEAN = 100 * np.exp(np.cumsum(0.03 + NOISE))
SEASON = np.tile([0.8, 1.3, 1.0, 0.95], 25)
LATE = np.arange(100) >= 60


def check(root, values, start="1370Q1", sample=None, **keys):
    entry = {"measure": "flow", "sources": [file_source(root, "a", start, values)] if len(values) else []}
    settings = DataSettings.model_validate({"sample": sample or {}, "series": {"x": entry | keys}})
    write_series("x", settings, root, root, root)
    write_check("x", settings, root, root / "checks")
    return read_json(root / "checks/x.json"), read_csv(root / "checks/x.csv")


def test_a_clean_series_has_a_trend_a_cycle_and_no_warning(tmp_path):
    facts, rows = check(tmp_path, CLEAN, sample={"start": 1375})
    cycle, trend = hpfilter(np.log(CLEAN[20:]), 1600)
    quarters = [row for row in rows if "Q" in row["period"]]
    np.testing.assert_allclose([float(row["cycle"]) for row in quarters], cycle, atol=1e-9)
    np.testing.assert_allclose([float(row["trend"]) for row in quarters], np.exp(trend))
    assert [(each["start"], each["observations"]) for each in facts["coverage"]] == [
        ("1375", 20),
        ("1375Q1", 80),
    ]
    assert facts["notices"] == []


@pytest.mark.parametrize(("values", "stationary"), [(CLEAN, False), (np.exp(NOISE), True)])
def test_the_unit_root_test_tells_a_walk_from_noise(tmp_path, values, stationary):
    tests = {each["of"]: each["p_value"] for each in check(tmp_path, values)[0]["unit_root"]}
    assert (tests["level"] < 0.05) is stationary
    assert tests["difference"] < 0.05


@pytest.mark.parametrize(
    ("factor", "code"), [(1000, "unit_change"), (0.001, "unit_change"), (0.4, "jump"), (10, "jump")]
)
@pytest.mark.parametrize(("start", "period"), [("1370Q1", "1385Q1"), (1300, "1360")])
def test_a_break_is_named_once(tmp_path, factor, code, start, period):
    notices = check(tmp_path, CLEAN * np.where(LATE, factor, 1), start)[0]["notices"]
    assert [(each["code"], each["args"]["period"]) for each in notices] == [(code, period)]


def test_a_unit_change_inside_a_year_is_named_once(tmp_path):
    notices = check(tmp_path, CLEAN * np.where(np.arange(100) > 61, 1000, 1))[0]["notices"]
    assert [(each["code"], each["args"]["period"]) for each in notices] == [("unit_change", "1385Q3")]


def test_gaps(tmp_path):
    facts, _ = check(tmp_path, [None if k in (8, 9) else value for k, value in enumerate(CLEAN)])
    assert [each["args"]["periods"] for each in facts["notices"]] == ["1372", "1372Q1-1372Q2"]
    assert facts["coverage"][1]["missing"] == 2


def test_a_season_is_reported_until_it_is_adjusted_and_is_not_a_jump(tmp_path):
    (found,) = check(tmp_path, CLEAN * SEASON)[0]["notices"]
    changes = np.diff(np.log(CLEAN * SEASON))
    assert found["args"]["p_value"] == f"{f_oneway(*(changes[k::4] for k in range(4))).pvalue:.1g}"
    facts, rows = check(tmp_path, CLEAN * SEASON, seasonal="stl")
    assert facts["notices"] == []
    assert float(rows[-1]["raw"]) / float(rows[-1]["adjusted"]) == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize(
    ("values", "warnings"), [([], []), ([5.0] * 40, []), ([1, 2], ["too_short"]), (list(range(-20, 20)), [])]
)
def test_series_with_nothing_to_test_still_get_a_check(tmp_path, values, warnings):
    facts, _ = check(tmp_path, values)
    assert (facts["unit_root"], codes(facts["notices"])) == ([], warnings)


def test_a_sample_that_misses_the_series_is_reported(tmp_path):
    assert codes(check(tmp_path, CLEAN, sample={"start": 1400})[0]["notices"]) == ["outside_sample"]

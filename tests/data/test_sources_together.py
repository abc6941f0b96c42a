"""Which year a source uses, where sources disagree, and where their seasons differ."""

import numpy as np
import pytest

from irandsge.base.files import read_json
from irandsge.data.prepare import load_series, write_series
from irandsge.data.providers.fetch import fetch
from irandsge.data.settings import DataSettings
from irandsge.data.statistics.check import write_check
from irandsge.data.statistics.endings import uneven_ends
from irandsge.errors import UserError
from tests.data.helpers import build, codes, copy_snapshot, file_source, shipped_settings
from tests.data.server import forget_proxies, serving

TRUTH = 100 * np.exp(np.cumsum(np.random.default_rng(4).normal(0.01, 0.01, 96)))
STRONG, WEAK = (np.exp(np.tile(each, 24)) for each in ([-0.1, 0.16, 0.02, -0.08], [-0.03, 0.02, -0.02, 0.03]))


def test_calendar_years_do_not_outrank_iranian_years(tmp_path, monkeypatch):
    forget_proxies(monkeypatch)
    sources = [{"worldbank": "FP.CPI.TOTL"}, {"snapshot": "weo.PCPI"}, {"snapshot": "wdi.cpi"}]
    with serving({"FP.CPI.TOTL": {str(year): 1.18 ** (year - 2000) for year in range(2000, 2023)}}) as api:
        entry = {"measure": "price", "splice": "growth", "sources": sources}
        settings = DataSettings.model_validate({"fetch": {"base_url": api.url}, "series": {"x": entry}})
        fetch(settings, copy_snapshot(tmp_path))
    series = load_series("x", settings, tmp_path)
    assert series.annual.pct_change()[[1397, 1401]].tolist() == pytest.approx([0.302, 0.18], abs=5e-4)
    assert codes(series.notices) == ["calendar_years_last"]
    assert [each["year"] for each in series.origins] == ["iranian", "calendar", "calendar"]
    write_series("x", settings, tmp_path, tmp_path, tmp_path / "series")
    write_check("x", settings, tmp_path / "series", tmp_path / "checks")
    told = {each["code"]: each["text"] for each in read_json(tmp_path / "checks/x.json")["notices"]}
    assert "1400-1401" in told["calendar_years"]


@pytest.mark.parametrize(("year", "first"), [(None, 1), ("iranian", 1), ("calendar", 2)])
def test_a_file_may_say_which_year_it_uses(tmp_path, year, first):
    sources = [file_source(tmp_path, "a", 2000, [1], year=year), file_source(tmp_path, "b", 1379, [2])]
    assert build(tmp_path, {"sources": sources}).annual[1379] == first


@pytest.mark.parametrize(("error", "told"), [(1.01, []), (1.1, ["sources_disagree"])])
def test_a_disagreement_in_growth_is_reported_whatever_the_units(tmp_path, error, told):
    worse = 1000 * TRUTH[:8] * np.repeat([1, error], [6, 2])
    sources = [file_source(tmp_path, "a", 1372, TRUTH[2:10]), file_source(tmp_path, "b", 1370, worse)]
    series = build(tmp_path, {"measure": "flow", "splice": "growth", "sources": sources})
    (overlap,) = series.overlaps
    assert (overlap["largest_in"], codes(series.notices)) == ("1376", told)
    assert overlap["largest_gap"] == pytest.approx(100 * np.log(error), abs=1e-3)


def joined(root, earlier_season, overlap, method):
    later = file_source(root, "a", "1382Q1", (TRUTH * WEAK)[48:])
    earlier = file_source(root, "b", "1370Q1", (TRUTH * earlier_season)[: 48 + overlap])
    how = "growth" if overlap else "level"
    return build(root, {"measure": "flow", "splice": how, "seasonal": method, "sources": [later, earlier]})


@pytest.mark.parametrize(("overlap", "method"), [(0, "x13"), (1, "stl"), (12, "stl")])
def test_sources_with_different_seasons_are_adjusted_apart(tmp_path, overlap, method):
    series = joined(tmp_path, STRONG, overlap, method)
    assert "seasons_differ" in codes(series.notices)
    assert np.abs(np.log(series.quarterly / TRUTH)).max() < 0.025
    assert series.annual[1390] == pytest.approx((TRUTH * WEAK)[80:84].sum())


@pytest.mark.parametrize("overlap", [0, 12])
def test_sources_with_one_season_are_adjusted_as_one(tmp_path, overlap):
    whole = {
        "measure": "flow",
        "seasonal": "stl",
        "sources": [file_source(tmp_path, "c", "1370Q1", TRUTH * WEAK)],
    }
    series = joined(tmp_path, WEAK, overlap, "stl")
    np.testing.assert_allclose(series.quarterly, build(tmp_path, whole).quarterly)
    assert series.notices == []


@pytest.mark.parametrize("method", ["x13", "stl"])
def test_two_zeros_leave_the_other_quarters_as_they_were(tmp_path, method):
    def adjusted(values):
        source = file_source(tmp_path, "a", "1370Q1", values)
        return build(tmp_path, {"measure": "flow", "seasonal": method, "sources": [source]})

    spending = (TRUTH * STRONG**6 * np.exp(0.05 * np.arange(96)))[:60]
    zeros = np.isin(np.arange(60), [20, 44])
    series = adjusted(np.where(zeros, 0, spending))
    np.testing.assert_allclose(series.quarterly, np.where(zeros, 0, adjusted(spending).quarterly), rtol=0.02)
    assert "zero in 1375Q1, 1381Q1" in series.notices[0]["text"]


def test_a_stray_negative_figure_is_said_to_rule_out_logs(tmp_path):
    source = file_source(tmp_path, "a", "1370Q1", [*(TRUTH * STRONG), -1])
    series = build(tmp_path, {"measure": "flow", "seasonal": "stl", "sources": [source]})
    assert codes(series.notices) == ["additive_season"]


def test_a_formula_over_a_files_columns(tmp_path):
    (tmp_path / "a.csv").write_text("year,total,non oil\n1390,10,4\n1391,12,\n1392,9,5\n")
    series = build(tmp_path, {"sources": [{"file": "a.csv", "compute": "total - 'non oil'"}]})
    assert series.annual.dropna().to_dict() == {1390: 6, 1392: 4}


def test_percent_changes_are_chained_and_a_gap_is_refused(tmp_path):
    index = build(tmp_path, {"sources": [file_source(tmp_path, "a", 1390, [10, -50], chain=True)]})
    assert index.annual.to_dict() == pytest.approx({1389: 100, 1390: 110, 1391: 55})
    with pytest.raises(UserError, match="in 1391"):
        build(tmp_path, {"sources": [file_source(tmp_path, "a", 1390, [10, None, 5], chain=True)]})


def test_the_snapshots_exports_show_the_sanctions(tmp_path):
    growth = load_series("export_volume", shipped_settings(), copy_snapshot(tmp_path)).annual.pct_change()
    assert growth[[1391, 1397, 1398]].round(2).tolist() == [-0.28, -0.16, -0.22]


def test_figures_for_years_to_come_get_a_warning(tmp_path):
    assert codes(build(tmp_path, {"sources": [file_source(tmp_path, "a", 1490, [1])]}).notices) == [
        "future_periods"
    ]


def test_only_series_that_end_far_earlier_are_named():
    (told,) = uneven_ends({"a": ["1390", "1404Q1"], "b": ["1401"], "c": ["1394", "1395Q3"], "d": []})
    assert told["args"] == {"latest": "1404Q1", "names": "c (1395Q3)"}
    assert uneven_ends({"a": ["1404Q1"], "b": ["1401"]}) == []

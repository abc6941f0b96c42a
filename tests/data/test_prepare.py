import math

import pytest
from pydantic import ValidationError

from irandsge.base.files import read_json, write_json
from irandsge.data.catalogue import series_inputs, settings_for
from irandsge.data.month_files import read_with_months
from irandsge.data.prepare import load_series, write_series
from irandsge.data.series import read_saved_series
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.helpers import REPO, build, codes, copy_snapshot, file_source, shipped_settings


@pytest.mark.parametrize(
    ("measure", "quarters", "year"),
    [("flow", [6, 15, 24, 33], 78), ("stock", [3, 6, 9, 12], 12), ("price", [2, 5, 8, 11], 6.5)],
)
def test_months_make_quarters_and_years(tmp_path, measure, quarters, year):
    series = build(
        tmp_path, {"measure": measure, "sources": [file_source(tmp_path, "a", "1399M01", range(1, 14))]}
    )
    assert list(series.quarterly) == pytest.approx(quarters)
    assert series.annual.to_dict() == pytest.approx({1399: year})
    assert (series.to_pandas("monthly")["1400M01"], series.notices) == (13, [])


def test_months_need_a_measure(tmp_path):
    with pytest.raises(UserError, match="Add 'measure'"):
        build(tmp_path, {"sources": [file_source(tmp_path, "a", "1399M01", range(12))]})


def test_gregorian_months_start_the_year_in_april(tmp_path):
    series = build(
        tmp_path, {"measure": "flow", "sources": [file_source(tmp_path, "a", "2020M01", range(1, 7))]}
    )
    assert series.quarterly.to_dict() == {4 * 1398 + 3: 6, 4 * 1399: 15}


def test_deflating_comes_before_adding_up(tmp_path):
    prices = {"measure": "price", "sources": [file_source(tmp_path, "p", "1399Q1", [1, 2, 4, 8])]}
    nominal = file_source(tmp_path, "n", "1399Q1", [8] * 5, deflate="prices")
    series = build(tmp_path, {"measure": "flow", "sources": [nominal]}, prices=prices)
    assert list(series.quarterly) == [8, 4, 2, 1]
    assert series.annual[1399] == 15
    assert "1400Q1 left out, because prices has no value" in series.notices[0]["text"]


def test_quarters_per_head_have_no_steps(tmp_path):
    population = {"sources": [file_source(tmp_path, "p", 1398, [math.exp(0.04 * k) for k in range(3)])]}
    total = file_source(tmp_path, "t", "1398Q1", [math.exp(0.01 * (k - 1.5)) for k in range(12)])
    series = build(tmp_path, {"measure": "flow", "per_head": True, "sources": [total]}, population=population)
    assert list(series.quarterly) == pytest.approx([1] * 12)
    assert codes(series.notices) == ["population_interpolated"]


def test_a_formula_lags_by_each_frequency_and_never_across_a_gap(tmp_path):
    parent = {"measure": "stock", "sources": [file_source(tmp_path, "a", "1398Q4", [1, 2, None, 8, 16, 32])]}
    change = build(tmp_path, {"sources": [{"formula": "a / previous(a)"}]}, a=parent)
    assert change.describe("quarterly") == "a.csv: x, 1399Q1, 1399Q4-1400Q1"
    assert change.annual.to_dict() == {1399: 16}
    yearly = build(tmp_path, {"sources": [{"formula": "a / year_ago(a)"}]}, a=parent)
    assert list(yearly.quarterly) == [16, 16]


def test_an_undefined_formula_names_the_period(tmp_path):
    parent = {"sources": [file_source(tmp_path, "a", 1370, [1, 0])]}
    with pytest.raises(UserError, match=r"data.series.x: 'log\(a\)' has no value in 1371, where a is 0"):
        build(tmp_path, {"sources": [{"formula": "log(a)"}]}, a=parent)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"file": "b.csv"}, "does not exist. Did you mean 'a.csv'"),
        ({"file": "a.csv", "series": "y"}, "no series 'y'"),
        ({"file": "a.csv", "series": "x", "start": 1390}, "gives no whole year or quarter"),
        ({"snapshot": "pwt.popp"}, "Did you mean 'pop'"),
        ({"snapshot": "penn.pop"}, "the snapshot has no series 'penn.pop'"),
    ],
)
def test_a_source_that_names_nothing_is_refused_even_when_unused(tmp_path, source, message):
    with pytest.raises(UserError, match=message):
        build(copy_snapshot(tmp_path), {"sources": [file_source(tmp_path, "a", 1370, [1]), source]})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sample": {"start": 1991}}, "Gregorian 1991 is 1370"),
        ({"sample": {"start": 1380, "end": "1379Q4"}}, "before it starts"),
        ({"sample": {"start": 1399.1}}, "is not a period"),
        ({"series": {"gdp": {"sources": [{"formula": "2 * gpd"}]}}}, "Did you mean 'gdp'"),
        (
            {"series": {"a": {"sources": [{"formula": "b"}]}, "b": {"sources": [{"formula": "a"}]}}},
            "a -> b -> a",
        ),
        ({"series": {"a": {"per_head": True}}}, "uses 'population'"),
        ({"series": {"a": {"sources": [{"file": "a.csv", "snapshot": "pwt.pop"}]}}}, "exactly one of"),
        ({"series": {"a": {"sources": [{"url": "https://example.org/a.csv"}]}}}, "needs 'sha256'"),
        ({"series": {"a": {"sources": [{"snapshot": "pwt.pop", "series": "b"}]}}}, "goes with file or url"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValidationError, match=message):
        DataSettings.model_validate(settings)


def test_jobs_with_only_their_own_settings_give_the_same_series(tmp_path):
    settings, root, out = shipped_settings(), copy_snapshot(tmp_path), tmp_path / "series"

    def run(name):
        for parent in series_inputs(name, settings, root)[1]:
            run(parent)
        own = DataSettings.model_validate_json(settings_for(name, settings).model_dump_json())
        write_series(name, own, root, out, out)

    for name in ("consumption", "inflation_yoy", "money_growth"):
        run(name)
        assert read_with_months(out, name) == load_series(name, settings, root)
    assert read_json(out / "money_growth.json")["available"] is False


def test_a_series_does_not_depend_on_the_sample_or_on_other_files():
    settings = shipped_settings()
    moved = DataSettings.model_validate(settings.model_dump() | {"sample": {"start": 1380}})
    assert settings_for("gdp", moved) == settings_for("gdp", settings)
    assert [path.name for path in series_inputs("labour_share", settings, REPO)[0]] == [
        "pwt.csv",
        "register.csv",
    ]


def test_a_newer_format_is_refused(tmp_path):
    write_json(tmp_path / "x.json", {"format_version": 2})
    with pytest.raises(UserError, match="a newer irandsge"):
        read_saved_series(tmp_path, "x")

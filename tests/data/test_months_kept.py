"""A series' months and days. The figures are made up."""

import math
from datetime import date

import numpy as np
import pandas as pd
import pytest

import irandsge
from irandsge.base.files import read_csv, read_json
from irandsge.data.month_files import read_with_months
from irandsge.data.prepare import write_series
from irandsge.data.series import read_saved_series
from irandsge.data.settings import DataSettings
from irandsge.data.transform.aggregate import ESTIMATED
from irandsge.errors import UserError
from tests.data.helpers import build, codes, file_source, labelled

TRUTH = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0.02, 0.02, 72)))
OF_MONTHS = {"flow": np.sum, "stock": lambda x: x[-1], "price": np.mean, "rate": np.mean}


def months(root, name, first, last, factor=1.0, **keys):
    """A source with TRUTH from month `first` to before `last`, where month 0 is 1395M01."""
    start = f"{1395 + first // 12}M{first % 12 + 1:02d}"
    return file_source(root, name, start, factor * TRUTH[first:last], **keys)


def days(root, name, first, last, factor=1.0, **keys):
    dates = pd.date_range(first, last)
    values = factor * (1000.0 + (dates - pd.Timestamp("2020-01-01")).days)
    pd.Series(values, dates, name="x").to_csv(root / f"{name}.csv", index_label="date")
    return {"file": f"{name}.csv", **keys}


def monthly(series):
    return series.to_pandas("monthly")


@pytest.mark.parametrize("seed", range(60))
def test_months_make_up_their_quarter_whatever_the_sources(tmp_path, seed):
    rng = np.random.default_rng(seed)
    measure, splice = list(OF_MONTHS)[seed % 4], ("growth", "level")[seed // 4 % 2]
    sources = []
    for name in "abc":
        first, last = rng.integers(0, 22), rng.integers(34, 72)
        keys = {"scale": float(rng.choice([1, 10]))} | ({"start": "1396Q2"} if rng.random() < 0.2 else {})
        keys |= {"deflate": "prices"} if rng.random() < 0.3 else {}
        values = TRUTH[first:last] * rng.lognormal(0, 0.03, last - first) / keys["scale"]
        start = f"{1395 + first // 12}M{first % 12 + 1:02d}"
        if name != "c" and rng.random() < 0.4:
            start, values = f"{1395 + first // 12}Q{first % 12 // 3 + 1}", values[::3]
        sources.append(file_source(tmp_path, name, start, values) | keys)
    entry = {"measure": measure, "splice": splice, "sources": list(rng.permutation(sources))}
    entry |= {"per_head": bool(rng.random() < 0.4)}
    others = {
        "prices": {"measure": "price", "sources": [months(tmp_path, "p", 0, 72, 0.01)]},
        "population": {"sources": [file_source(tmp_path, "n", 1394, 80 * 1.02 ** np.arange(9))]},
    }
    series = build(tmp_path, entry, **others)
    whole = [k for k in series.quarters if all(3 * k + j in series.months for j in range(3))]
    assert len(whole) >= 3
    for quarter in whole:
        made = OF_MONTHS[measure]([series.months[3 * quarter + k].value for k in range(3)])
        assert made == pytest.approx(series.quarters[quarter].raw, rel=1e-11)


def test_months_keep_their_season_and_make_up_the_unadjusted_quarter(tmp_path):
    seasonal = (TRUTH * np.tile([1.2] * 3 + [0.9] * 9, 6))[:71]
    source = file_source(tmp_path, "a", "1395M01", seasonal)
    adjusted = {"measure": "price", "seasonal": "stl", "sources": [source]}
    series = build(tmp_path, adjusted)
    assert monthly(series).tolist() == seasonal.tolist()
    assert series.quarters[4 * 1396].value < 0.9 * series.quarters[4 * 1396].raw
    doubled = build(tmp_path, {"measure": "price", "sources": [{"formula": "2 * y"}]}, y=adjusted)
    assert monthly(doubled).tolist() == pytest.approx(2 * seasonal)
    formula = {"formula": "log(y / year_ago(y))", "frequency": "quarterly"}
    yearly = build(tmp_path, {"measure": "rate", "sources": [formula]}, y=adjusted)
    assert monthly(yearly).tolist() == pytest.approx(np.log(seasonal[12:] / seasonal[:-12]))
    assert max(yearly.quarters) == 4 * 1400 + 2


@pytest.mark.parametrize(
    ("splice", "ends", "starts"),
    [("level", 14, 14), ("growth", 14, 13), ("growth", 14, 12), ("growth", 15, 14)],
)
@pytest.mark.parametrize("measure", ["flow", "price"])
def test_two_editions_that_meet_in_a_quarter_are_one_series(tmp_path, measure, splice, ends, starts):
    rebased = months(tmp_path, "new", starts, 26, 0.4 if splice == "growth" else 1)
    entry = {"measure": measure, "splice": splice, "sources": [months(tmp_path, "old", 0, ends), rebased]}
    series = build(tmp_path, entry)
    quarters = [OF_MONTHS[measure](each) for each in TRUTH[:24].reshape(-1, 3)]
    assert (series.quarterly.tolist(), series.notices) == (pytest.approx(quarters), [])
    assert monthly(series).tolist() == pytest.approx(TRUTH[:26])
    assert list(series.years) == [1395, 1396]


def test_two_editions_that_meet_in_a_month_are_one_series(tmp_path):
    parts = [days(tmp_path, "a", "2020-03-20", "2020-05-03"), days(tmp_path, "b", "2020-05-04", "2020-07-04")]
    series = build(tmp_path, {"measure": "flow", "splice": "level", "sources": parts})
    one = build(tmp_path, {"measure": "flow", "sources": [days(tmp_path, "c", "2020-03-20", "2020-07-04")]})
    assert monthly(series).to_dict() == pytest.approx(monthly(one).to_dict())
    assert series.quarterly.tolist() == pytest.approx(one.quarterly.tolist())
    parts[1] = days(tmp_path, "b", "2020-05-06", "2020-07-04")
    series = build(tmp_path, {"measure": "flow", "splice": "level", "sources": parts})
    assert (series.quarters, monthly(series).count()) == ({}, 2)


def test_a_better_source_of_quarters_sets_the_level_of_a_worse_one_s_months(tmp_path):
    quarters = file_source(tmp_path, "q", "1395Q1", [10, 30])
    entry = {"measure": "price", "splice": "growth", "sources": [quarters, months(tmp_path, "m", 0, 8)]}
    series = build(tmp_path, entry)
    expected = [*(10 * TRUTH[:3] / TRUTH[:3].mean()), *(30 * TRUTH[3:8] / TRUTH[3:6].mean())]
    assert (series.quarterly.tolist(), monthly(series).tolist()) == ([10, 30], pytest.approx(expected))


def test_a_file_with_only_the_newest_months_extends_the_series(tmp_path):
    sources = [months(tmp_path, "a", 0, 13), months(tmp_path, "b", 12, 14, 7)]
    series = build(tmp_path, {"measure": "price", "splice": "growth", "sources": sources})
    assert (monthly(series).tolist(), series.notices) == (pytest.approx(TRUTH[:14]), [])
    assert (len(series.quarters), series.months[max(series.months)].sources) == (4, ("b.csv: x",))
    sources[1] = months(tmp_path, "b", 13, 14, 7)
    series = build(tmp_path, {"measure": "price", "splice": "growth", "sources": sources})
    assert (len(series.months), codes(series.notices)) == (13, ["months_unlinked"])


def test_a_gap_is_a_warning_unless_another_source_fills_it(tmp_path):
    holed = file_source(tmp_path, "a", "1395M01", [None if k == 16 else x for k, x in enumerate(TRUTH[:47])])
    entry = {"measure": "price", "splice": "level", "sources": [holed]}
    assert [x["text"] for x in build(tmp_path, entry).notices] == [
        "x: 1396Q2 left out, for want of some months."
    ]
    entry["sources"].append(months(tmp_path, "b", 16, 17))
    series = build(tmp_path, entry)
    assert (series.notices, series.quarters[4 * 1396 + 1].value) == ([], pytest.approx(TRUTH[15:18].mean()))


def test_months_go_through_chain_scale_and_end(tmp_path):
    source = file_source(tmp_path, "a", "1395M02", [10] * 9, chain=True, scale=2, end="1395Q2")
    series = build(tmp_path, {"measure": "price", "sources": [source]})
    assert monthly(series).to_dict() == pytest.approx(labelled("1395M01", 200 * 1.1 ** np.arange(6)))


def test_an_estimated_month_is_labelled_also_in_what_is_derived(tmp_path):
    holed = file_source(tmp_path, "a", "1395M01", [1, None, 4, 8])
    prices = {"measure": "price", "fill_months": True, "sources": [holed]}
    series = build(tmp_path, {"measure": "price", "sources": [{"formula": "3 * y"}]}, y=prices)
    assert monthly(series).tolist() == pytest.approx([3, 6, 12, 24])
    assert [ESTIMATED in x.sources for x in series.months.values()] == [False, True, False, False]


def test_a_month_in_which_a_formula_has_no_value_is_a_gap(tmp_path):
    balance = {"measure": "flow", "sources": [file_source(tmp_path, "a", "1395M01", [5, -1, 4])]}
    series = build(tmp_path, {"sources": [{"formula": "log(y)"}]}, y=balance)
    assert (series.quarterly.tolist(), monthly(series).count()) == ([math.log(8)], 2)


def test_gregorian_days_go_to_their_jalali_month_and_follow_a_better_source(tmp_path):
    source = days(tmp_path, "d", "2020-03-10", "2020-07-04")
    series = build(tmp_path, {"measure": "price", "sources": [source]})
    daily = series.to_pandas("daily")
    assert monthly(series)["1399M01"] == daily["2020-03-20":"2020-04-19"].mean()
    assert (list(monthly(series).index), daily.index[-1]) == (
        [*labelled("1399M01", "abc")],
        pd.Timestamp("2020-07-04"),
    )
    assert codes(series.notices) == ["read_daily"]
    better = file_source(tmp_path, "q", "1399Q1", [2 * series.quarterly.iloc[0]])
    spliced = build(tmp_path, {"measure": "price", "splice": "growth", "sources": [better, source]})
    assert spliced.to_pandas("daily").tolist() == pytest.approx(2 * daily)


def saved(root, text):
    (root / "a.csv").write_text(text)
    own = {"measure": "stock", "units": "Billion rials", "sources": [{"file": "a.csv"}]}
    settings = DataSettings(series={"x": own, "y": {"measure": "stock", "sources": [{"formula": "2 * x"}]}})
    for name in "xy":
        write_series(name, settings, root, root / "out", root / "out")
    return {x.relative_to(root / "out").as_posix(): x.read_bytes() for x in (root / "out").rglob("*.*")}


def test_a_new_provisional_month_changes_only_the_files_of_months(tmp_path):
    text = "period,value,unit,status\n" + "".join(
        f"1404M0{k},{k},thousand billion rials,{'preliminary' * (k > 2)}\n" for k in range(1, 6)
    )
    before, after = saved(tmp_path, text.rsplit("1404M05")[0]), saved(tmp_path, text)
    assert {x for x in after if after[x] != before[x]} == {"months/x.csv", "months/y.csv"}
    out = tmp_path / "out"
    rows = [(x["value"], x["provisional"]) for x in read_csv(out / "months/y.csv")]
    assert [(float(value), mark) for value, mark in rows] == [(2e3 * k, str(int(k > 2))) for k in range(1, 6)]
    facts = read_json(out / "x.json")
    assert (facts["provisional"], facts["sources"][0]["unit"]) == (["1404Q1"], "thousand billion rials")
    assert (len(read_with_months(out, "x").months), read_saved_series(out, "x").months) == (5, {})


def test_python_gives_months_as_text_and_days_as_real_dates(tmp_path):
    days(tmp_path, "d", "2020-03-20", "2020-07-25")
    file_source(tmp_path, "q", "1399Q1", [1])
    (tmp_path / "config.yaml").write_text(
        "data:\n  sample: {end: 1399Q1}\n  series:\n    q: {sources: [{file: q.csv}]}\n"
        "    x: {measure: stock, sources: [{file: d.csv}]}\n"
    )
    with pytest.warns(irandsge.ResultWarning, match="daily or weekly"):
        by_month = irandsge.study_series("x", tmp_path, frequency="monthly")
        by_day = irandsge.study_series(["x"], tmp_path, frequency="daily", within_sample=True)
    assert by_month["1399M03":].to_dict() == {"1399M03": 1171, "1399M04": 1202}
    assert (by_day.index[-1].date(), by_day["x"].iloc[-1]) == (date(2020, 6, 20), 1171)
    with pytest.raises(UserError, match="has no monthly figures"):
        irandsge.study_series("q", tmp_path, frequency="monthly")

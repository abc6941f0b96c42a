"""Daily figures, running totals and Stata files."""

import numpy as np
import pandas as pd
import pytest

from tests.data.helpers import build
from tests.readers.tables import csv_file, notices, read, refusal

DAYS = pd.bdate_range("2020-01-20", "2020-07-10")
PRICES = pd.Series(np.random.default_rng(1).uniform(50, 60, len(DAYS)).round(2), DAYS, name="x")


def daily_file(folder):
    frame = PRICES.to_frame().assign(move=np.where(PRICES.diff() > 0, "up", "down"))
    frame.to_csv(folder / "d.csv", index_label="date")
    return folder / "d.csv"


@pytest.mark.parametrize(("daily", "how"), [(None, "mean"), ("sum", "sum"), ("last", "last")])
def test_days_make_months_as_pandas_makes_them(tmp_path, daily, how):
    expected = PRICES.groupby(DAYS.strftime("%YM%m")).agg(how).iloc[0 if how == "last" else 1 : -1]
    assert read(daily_file(tmp_path), daily=daily) == {"x": pytest.approx(expected.to_dict())}
    assert "2020M07" in notices(daily_file(tmp_path), daily=daily)["read_incomplete"]


def test_days_can_make_jalali_months(tmp_path):
    farvardin = read(daily_file(tmp_path), calendar="jalali")["x"]["1399M01"]
    assert farvardin == pytest.approx(PRICES["2020-03-20":"2020-04-19"].mean())


@pytest.mark.parametrize(("measure", "how"), [("flow", np.sum), ("stock", lambda x: x.iloc[-1])])
def test_in_a_study_the_measure_says_how_days_add_up(tmp_path, measure, how):
    series = build(tmp_path, {"measure": measure, "sources": [{"file": daily_file(tmp_path).name}]})
    assert series.quarterly[4 * 1399] == pytest.approx(how(PRICES["2020-03-20":"2020-06-20"]))


@pytest.mark.parametrize(
    ("step", "end", "whole"),
    [
        ("D", 31, True),
        ("D", 30, False),
        ("B", 29, True),
        ("B", 28, False),
        ("W-MON", 25, True),
        ("W-SUN", 24, False),
    ],
)
def test_the_last_month_is_whole_only_if_no_figure_is_still_due(tmp_path, step, end, whole):
    # 29 May 2020 was a Friday.
    days = pd.date_range("2020-01-01", f"2020-05-{end}", freq=step)
    path = csv_file(tmp_path, pd.Series(1.5, days, name="x").to_csv(index_label="date"))
    assert ("2020M05" in read(path)["x"]) == whole


def test_two_values_for_one_day_are_refused(tmp_path):
    path = csv_file(tmp_path, PRICES.to_csv(index_label="date") + "2020-03-02,1")
    assert "two different values" in refusal(path)


@pytest.mark.parametrize(
    "text",
    [
        "دوره,x // سه ماهه اول 1398,10 // شش ماهه 1398,23 // نه ماهه 1398,39 // دوازده ماهه 1398,60",
        "سال,دوره,x // 1398,سه ماهه,10 // ,شش ماهه اول,23 // ,نه ماهه,39 // ,دوازده ماهه,60",
        "item,3 months 1398,H1 1398,9M 1398,1398 // x,10,23,39,60",
        "period,x // 1398Q1,10 // 1398Q2,23 // 1398Q3,39 // 1398Q4,60",
    ],
)
def test_running_totals_become_quarters(tmp_path, text):
    found = read(csv_file(tmp_path, text), cumulative=True)["x"]
    assert found.pop("1398", 60) == 60
    assert found == {"1398Q1": 10, "1398Q2": 13, "1398Q3": 16, "1398Q4": 21}


def test_a_total_with_none_before_it_gives_no_quarter(tmp_path):
    path = csv_file(tmp_path, "period,x // 1398Q1,10 // 1398Q3,39 // 1398Q4,60 // 1399Q1,7")
    assert read(path, cumulative=True) == {"x": {"1398Q1": 10, "1398Q4": 21, "1399Q1": 7}}
    assert "1398Q3" in notices(path, cumulative=True)["read_incomplete"]


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("year", [1399, 2020])
def test_stata_quarters_and_single_precision(tmp_path, version, year):
    dates = np.array([f"{year}-{month}-01" for month in ("04", "07", "10")], dtype="datetime64[s]")
    frame = pd.DataFrame({"qdate": dates, "x": np.array([101.3, np.nan, 0.1], dtype=np.float32)})
    frame.to_stata(tmp_path / "d.dta", convert_dates={"qdate": "tq"}, write_index=False, version=version)
    assert read(tmp_path / "d.dta") == {"x": {f"{year}Q2": 101.3, f"{year}Q4": 0.1}}
    (tmp_path / "d.dta").write_bytes((tmp_path / "d.dta").read_bytes()[:150])
    assert "damaged" in refusal(tmp_path / "d.dta")

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from irandsge.data.detrend import detrend
from irandsge.data.frames import load_frame
from irandsge.data.observed.table import read_table
from irandsge.data.period_index import continue_index, index_from_labels, labels_from_index
from irandsge.data.series import Series
from irandsge.data.settings import DataSettings
from irandsge.errors import UserError
from tests.data.helpers import file_source, series_of


def test_a_series_is_sliced_differenced_and_written_by_jalali_quarter():
    series = series_of("1389Q4", [1, 2, None, 8, 16, 32]).to_pandas()
    assert series.loc["1390Q3"] == 8
    assert series["1390Q3":"1391Q1"].tolist() == [8, 16, 32]
    assert series.diff().dropna().to_csv().split() == ["period,x", "1390Q1,1.0", "1390Q4,8.0", "1391Q1,16.0"]


def test_a_plot_is_marked_in_jalali_years():
    axes = Figure().subplots()
    series_of("1370Q1", range(100)).to_pandas().plot(ax=axes)
    axes.figure.draw_without_rendering()
    assert {"1375", "1390"} <= {each.get_text() for each in axes.get_xticklabels()}


def test_the_finest_frequency_is_the_default():
    series = series_of("1390Q1", [1, 2])
    series.years = series_of(1380, [5]).years
    assert labels_from_index(series.to_pandas().index) == ("1390Q1", "1390Q2")
    assert series.to_pandas("annual").loc["1380"] == 5
    assert Series("none").to_pandas().empty
    with pytest.raises(UserError, match="no frequency 'weekly'"):
        series.to_pandas("weekly")


def test_detrending_keeps_the_dates_and_the_gaps():
    series = series_of("1390Q1", [1, 4, 2, None, 8, 5, 7, 12])
    dated = series.to_pandas().dropna()
    cycle = detrend(dated, "hp", "quarterly")
    assert cycle.index.equals(dated.index)
    np.testing.assert_array_equal(cycle, detrend(series.quarterly, "hp", "quarterly").dropna())


@pytest.mark.parametrize(
    ("index", "labels", "following"),
    [
        (pd.period_range("1399Q3", periods=2, freq="Q"), "1399Q3 1399Q4", "1400Q1 1400Q2"),
        (pd.period_range("1399-01", periods=2, freq="M"), "1399M01 1399M02", "1399-03 1399-04"),
        (pd.period_range("1399", periods=1, freq="Y"), "1399", "1400 1401"),
        (pd.to_datetime(["2020-06-30", "2020-09-30"]), "2020Q2 2020Q3", "2020-12-31 2021-03-31"),
        (pd.to_datetime(["2020-11-01", "2020-12-01"]), "2020M11 2020M12", "2021-01-01 2021-02-01"),
        (pd.date_range("2019", periods=2, freq="YS"), "2019 2020", "2021-01-01 2022-01-01"),
        (pd.Index(["1399q3", "۱۳۹۹Q۴"]), "1399Q3 1399Q4", "1400Q1 1400Q2"),
        (pd.Index(["1399/09/30", "1399/12/30"]), "1399Q3 1399Q4", "1400Q1 1400Q2"),
        (pd.MultiIndex.from_tuples([(1399, 4), (1400, 1)]), "1399Q4 1400Q1", "1400Q2 1400Q3"),
        (pd.Index([1398, 1399]), "1398 1399", "1400 1401"),
        (pd.Index([1398.0, 1399.0]), "1398 1399", "1400 1401"),
        (pd.RangeIndex(3), "1 2 3", "3 4"),
        (pd.RangeIndex(5, 7), "5 6", "7 8"),
        (pd.Index([1990.25, 1990.5]), "1990.25 1990.5", "3 4"),
    ],
)
def test_any_index_is_labelled_and_continued(index, labels, following):
    assert labels_from_index(index) == tuple(labels.split())
    assert list(continue_index(index, 2).astype(str)) == following.split()
    assert labels_from_index(index_from_labels(labels.split())) == tuple(labels.split())


def test_labels_become_periods_or_row_numbers():
    assert index_from_labels(["1399Q4", "1400Q1"]).equals(pd.period_range("1399Q4", periods=2, freq="Q"))
    assert index_from_labels(["2020-03-31", "2020-06-30"])[0] == pd.Period("2020Q1")
    counted = list(range(1, 1400))
    assert index_from_labels(list(map(str, counted))).tolist() == counted


@pytest.mark.parametrize(
    "index",
    [
        pd.PeriodIndex(["1399Q1", "1399Q3"], freq="Q"),
        pd.Index(["1399Q1", "1399Q1"]),
        pd.Index([1400, 1399]),
        pd.Index([0, 1, 3]),
        pd.Index(["1399Q1", "1399Q2", "Mean"]),
        pd.Index([1398, 1399, None]),
        pd.to_datetime(["2020-01-01", "2020-04-01", "2020-07-01", "2021-01-01"]),
        pd.date_range("2020-01-01", periods=2, freq="D"),
    ],
)
def test_a_broken_index_is_refused_in_the_words_that_a_file_gets(index, tmp_path):
    pd.DataFrame({"y": 0.5}, index=index).to_csv(tmp_path / "d.csv", index_label="period")
    with pytest.raises(UserError) as of_file:
        read_table(tmp_path / "d.csv", ["y"])
    with pytest.raises(UserError, match=f"the DataFrame, row {len(index)} of the index") as of_index:
        labels_from_index(index)
    assert (of_index.value.cause, of_index.value.remedy) == (of_file.value.cause, of_file.value.remedy)


@pytest.fixture
def settings(tmp_path):
    starts = {"late": ("1391Q2", [7, 8]), "early": ("1390Q1", [1, 2, 3, 4]), "yearly": (1389, [5, 6])}
    series = {
        name: {"measure": "flow", "sources": [file_source(tmp_path, name, *starts[name])]} for name in starts
    }
    return DataSettings.model_validate({"sample": {"start": "1390Q4"}, "series": series | {"none": {}}})


def test_a_frame_has_every_period_in_order(settings, tmp_path):
    frame = load_frame(["late", "early"], settings, tmp_path, within_sample=True)
    assert frame.to_csv().split() == [
        "period,late,early",
        "1390Q4,,4.0",
        "1391Q1,,",
        "1391Q2,7.0,",
        "1391Q3,8.0,",
    ]
    frame = load_frame(["early", "yearly"], settings, tmp_path)
    assert frame.to_csv().split() == ["period,early,yearly", "1389,,5.0", "1390,10.0,6.0"]


def test_a_frame_has_no_empty_column(settings, tmp_path):
    with pytest.raises(UserError, match="data.series.yearly: .* no quarterly figures. It has .*1389-1390"):
        load_frame(["early", "yearly"], settings, tmp_path, frequency="quarterly")
    with pytest.raises(UserError, match="data.series.none: .*Fetch or add a source"):
        load_frame("none", settings, tmp_path)

"""A series may declare a change of coverage, which then is no growth."""

import numpy as np
import pytest
from pydantic import ValidationError

from irandsge.data.as_known import SeriesAsKnown
from irandsge.data.settings import Break, DataSettings
from tests.data.helpers import build, codes, file_source

# Steady growth with a season, from 1385M01 to 1394M12.
MONTHS = 100 * np.exp(np.cumsum(np.tile(0.02 + 0.015 * np.sin(np.arange(12)), 10)))
MAKE = {"stock": lambda x: x[:, -1], "flow": lambda x: x.sum(axis=1), "price": lambda x: x.mean(axis=1)}


def widened(month):
    """8% more is counted from this month of 1392 on."""
    return MONTHS * np.where(np.arange(120) >= 84 + month - 1, 1.08, 1)


def made_of(months, measure, length):
    return MAKE[measure](months.reshape(-1, length))


@pytest.mark.parametrize("measure", MAKE)
@pytest.mark.parametrize("month", [1, 8, 12])
@pytest.mark.parametrize("size", [None, 8])
def test_months_quarters_and_years_come_out_on_the_new_basis(tmp_path, measure, month, size):
    source = file_source(tmp_path, "a", "1385M01", widened(month))
    breaks = [{"period": f"1392M{month:02d}", "size": size}]
    series = build(tmp_path, {"measure": measure, "sources": [source], "breaks": breaks})
    for frequency, length in [("monthly", 1), ("quarterly", 3), ("annual", 12)]:
        np.testing.assert_allclose(series.to_pandas(frequency), made_of(1.08 * MONTHS, measure, length))
    assert codes(series.notices) == ["break_adjusted" if size else "break_estimated"]
    assert series.notices[0]["args"]["factor"] == "1.08"
    marked = [len(series.quarters[4 * year].sources) for year in (1391, 1393)]
    assert marked == [2, 1]


@pytest.mark.parametrize("measure", MAKE)
@pytest.mark.parametrize("month", [7, 8])
def test_a_month_may_be_named_where_there_are_only_quarters(tmp_path, measure, month):
    source = file_source(tmp_path, "a", "1385Q1", made_of(widened(month), measure, 3))
    series = build(tmp_path, {"measure": measure, "sources": [source], "breaks": [f"1392/{month}"]})
    # The quarter that is cut in two is taken to have equal months, which these nearly are.
    np.testing.assert_allclose(series.quarterly, made_of(1.08 * MONTHS, measure, 3), rtol=1e-3)


@pytest.mark.parametrize("period", ["1392Q4", 1392])
def test_the_month_in_which_a_stock_breaks_is_found(tmp_path, period):
    source = file_source(tmp_path, "a", "1385M01", widened(11))
    series = build(tmp_path, {"measure": "stock", "sources": [source], "breaks": [period]})
    np.testing.assert_allclose(series.to_pandas("monthly"), 1.08 * MONTHS)
    assert series.notices[0]["args"]["period"] == "1392M11"


def test_a_source_that_ends_before_the_break_is_rescaled_too(tmp_path):
    quarters = made_of(widened(12), "stock", 3)
    sources = [
        file_source(tmp_path, "a", "1390Q1", quarters[20:]),
        file_source(tmp_path, "b", "1385Q1", quarters[:24]),
    ]
    series = build(
        tmp_path, {"measure": "stock", "splice": "level", "sources": sources, "breaks": ["1392Q4"]}
    )
    np.testing.assert_allclose(series.quarterly, made_of(1.08 * MONTHS, "stock", 3))


def test_later_figures_do_not_change_the_estimate(tmp_path):
    faster = widened(12) * np.exp(0.05 * np.clip(np.arange(120) - 95, 0, None))
    source = file_source(tmp_path, "a", "1385M01", faster)
    series = build(tmp_path, {"measure": "stock", "sources": [source], "breaks": ["1392M12"]})
    assert series.notices[0]["args"]["factor"] == "1.08"


@pytest.mark.parametrize("period", [1370, 1400])
def test_a_break_outside_the_figures_changes_nothing(tmp_path, period):
    source = file_source(tmp_path, "a", 1385, [1, 2, 3])
    series = build(tmp_path, {"measure": "stock", "sources": [source], "breaks": [period]})
    assert (series.annual.tolist(), series.notices) == ([1, 2, 3], [])


@pytest.mark.parametrize("figures", [[None, None, 1, 2, 30, 31], [1, 2, 3, None, 30, 31]])
def test_figures_before_a_break_of_unknown_size_are_left_out(tmp_path, figures):
    source = file_source(tmp_path, "a", 1383, figures)
    series = build(tmp_path, {"measure": "stock", "sources": [source], "breaks": [1387]})
    assert (series.annual.to_dict(), codes(series.notices)) == ({1387: 30, 1388: 31}, ["break_unknown"])


@pytest.mark.parametrize("derived", [False, True])
def test_a_past_forecast_sees_no_jump_either(tmp_path, derived):
    source = file_source(tmp_path, "a", "1385Q1", made_of(widened(12), "stock", 3))
    entries = {
        "raw": {"measure": "stock", "sources": [source]},
        "x": {
            "measure": "stock",
            "sources": [{"formula": "raw"} if derived else source],
            "breaks": ["1392Q4"],
        },
    }
    known = SeriesAsKnown(DataSettings.model_validate({"series": entries}), tmp_path)("x", "1393Q2")
    np.testing.assert_allclose(known.quarterly, made_of(1.08 * MONTHS, "stock", 3)[:34])


@pytest.mark.parametrize("typed", ["1392M02", "1392m02", "1392/2", "1392-02", " 1392/02 "])
def test_a_month_is_read_as_people_type_it(typed):
    assert Break.model_validate(typed).period == "1392M02"


@pytest.mark.parametrize("typed", [1392.1, "1392/13", "2014M03", "Esfand"])
def test_what_is_no_jalali_period_is_refused(typed):
    with pytest.raises(ValidationError, match="is not a"):
        Break.model_validate(typed)

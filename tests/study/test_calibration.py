import pytest

from irandsge.errors import UserError
from irandsge.study.calibration import Measured, calibrate, calibration_entries, steady_values
from irandsge.study.model_yaml import Guard, Parameter, Ratio
from tests.study.fixtures import growth

GUARDS = [Guard(condition="c > 0", meaning="Consumption is positive")]
RATIOS = {"i_y": Ratio(series="investment"), "g_y": Ratio(series="government")}
WITH_FALLBACKS = {name: Ratio(series=name, fallback={"reason": "Too large."}) for name in RATIOS}


def run(ratios, **values):
    result = calibrate(
        growth, ratios, {name: Measured(value, "test") for name, value in values.items()}, GUARDS
    )
    entries = calibration_entries(result, growth(), {"g_y": Parameter(origin="paper")}, ratios, {})
    return result, {each.name: each for each in entries}


def test_ratios_come_from_data_or_else_from_the_paper():
    result, entries = run(RATIOS, i_y=0.25)
    steady = steady_values(result.model)
    assert steady["i"] / steady["y"] == pytest.approx(0.25)
    assert (entries["i_y"].origin, entries["i_y"].paper_value) == ("data", 0.3)
    assert (entries["g_y"].origin, entries["g_y"].value) == ("paper", 0.2)
    assert "Needs data for government" in entries["g_y"].note
    assert entries["delta"].origin == "derived"
    assert [each["code"] for each in result.notices] == ["ratios_without_data"]


def test_only_the_ratio_that_breaks_a_guard_falls_back():
    result, entries = run(WITH_FALLBACKS, i_y=0.25, g_y=0.9)
    assert result.fell_back == ("g_y",)
    assert (entries["g_y"].value, entries["g_y"].data_value, entries["g_y"].origin) == (0.2, 0.9, "paper")
    assert "Too large." in entries["g_y"].note
    assert entries["i_y"].value == 0.25


def test_a_ratio_falls_back_with_one_that_it_requires():
    ratios = {"i_y": Ratio(series="investment", requires="g_y"), "g_y": WITH_FALLBACKS["g_y"]}
    assert set(run(ratios, i_y=0.25, g_y=0.9)[0].fell_back) == {"i_y", "g_y"}
    assert run(ratios, i_y=0.25)[1]["i_y"].value == 0.3


def test_a_ratio_may_use_one_listed_after_it():
    ratios = {"i_y": Ratio(series="both", expression="value - g_y"), "g_y": RATIOS["g_y"]}
    assert run(ratios, i_y=0.5, g_y=0.15)[1]["i_y"].value == pytest.approx(0.35)


def test_data_that_break_a_guard_are_refused_by_name():
    with pytest.raises(UserError, match=r"with g_y = 0.9 \(test\) from the data, .* guard c > 0"):
        run(RATIOS, i_y=0.25, g_y=0.9)


def test_data_that_admit_no_steady_state_are_refused_by_name():
    with pytest.raises(UserError, match=r"with i_y = 0.5 \(test\) from the data, there is no steady state"):
        run(RATIOS, i_y=0.5, g_y=0.1)

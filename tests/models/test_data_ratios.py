"""Each model under data like Iran's, and the guards that stop data it cannot take."""

import pytest

from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.solve.solution import solve_model
from irandsge.study.calibration import Measured, broken_guards, calibrate
from tests.models.shipped import CASES, PAPERS, description, load, model_file

# Round numbers made up for the test, at the model's frequency.
ACCOUNTS = {
    "consumption_share": 0.5,
    "investment_share": 0.31,
    "government_share": 0.19,
    "government_consumption_share": 0.12,
    "oil_price": 0.6,
    "government": 0.6,
}
SECTORS = {
    "oil_share": 0.2,
    "defence_share": 0.15,
    "tax_share": 0.06,
    "farm_share": 0.1,
    "farm_employment_share": 0.2,
    "credit_share": 1.4,
    "development_spending_share": 0.05,
}


def calibrated(name, series):
    described = description(name)
    series = series | {"gross_inflation": 1.2 if described.frequency == "annual" else 1.05}
    statistics = {
        parameter: Measured(series[ratio.series], "made up")
        for parameter, ratio in described.ratios.items()
        if ratio.series in series
    }
    return calibrate(
        lambda overrides: load_model(model_file(name), None, overrides),
        described.ratios,
        statistics,
        described.guards,
    )


@pytest.mark.parametrize(("name", "scenario"), CASES)
def test_published_values_break_no_guard(name, scenario):
    assert broken_guards(load(name, scenario), description(name).guards) == []


FALLBACKS = {
    "oil_fund": ({"c_ss", "gc_ss"}, {"c_ss", "gc_ss", "yoil_ss", "yno_ss"}),
    "bank_credit": (set(), {"by"}),
    "monetary_regimes": ({"i_y"}, {"i_y", "oil_y"}),
}


@pytest.mark.parametrize("name", PAPERS)
def test_data_gives_a_stable_model_with_only_the_expected_fallbacks(name):
    for series, expected in zip(
        (ACCOUNTS, ACCOUNTS | SECTORS), FALLBACKS.get(name, (set(), set())), strict=True
    ):
        calibration = calibrated(name, series)
        assert set(calibration.fell_back) == expected
        assert calibration.model.parameter_values != load(name).parameter_values
        assert solve_model(calibration.model).largest_stable_root < 1


def test_marginal_cost_reaches_one_at_an_investment_ratio_of_0_297():
    """Dynare solves the model above this ceiling without complaint."""
    guards = description("monetary_regimes").guards
    below, above = (
        load_model(model_file("monetary_regimes"), None, {"i_y": share}) for share in (0.296, 0.298)
    )
    assert broken_guards(below, guards) == []
    assert "mc < 1" in broken_guards(above, guards)[0]["text"]


@pytest.mark.parametrize(
    ("name", "change", "culprit"),
    [
        ("defence", {"defence_share": 0.8}, "gD_g"),
        ("bank_credit", {"investment_share": 0.5}, "iy"),
        ("agriculture", {"farm_share": 0.95}, "gam_ag"),
    ],
)
def test_data_with_no_fallback_is_refused(name, change, culprit):
    with pytest.raises(UserError, match=culprit):
        calibrated(name, ACCOUNTS | change)

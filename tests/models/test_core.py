"""What our own model promises whatever the data: at its prior means, and in limiting cases."""

import numpy as np
import pytest

from irandsge.analyses.claims.compute import judge
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from tests.models.shipped import description, load, measurer


def responses(shock, periods=40, **parameters):
    """Each variable's deviation after a shock of size one."""
    model = load("core")
    solved = solve_model(model, parameters | {f"stderr {shock}": 1})
    paths = impulse_responses(solved, periods)[solved.shocks.index(shock)]
    return dict(zip(solved.variables, paths, strict=True))


def test_checks_on_responses_hold_and_those_on_data_are_untestable():
    outcomes = [judge(claim, measurer("core"), "paper").outcome for claim in description("core").claims]
    assert outcomes == ["holds"] * 4 + ["untestable"] * 4


def test_ten_years_on_most_of_one_depreciation_is_left_and_none_of_another():
    lasting, passing = responses("e_q")["q"], responses("e_xi")["q"]
    assert lasting[-1] > 0.5 * lasting.max() > 0
    assert abs(passing[-1]) < 0.05 * passing.max()


@pytest.mark.parametrize("shock", ["e_s", "e_po", "e_q", "e_m", "e_d", "e_pe"])
def test_flexible_domestic_prices_close_the_output_gap(shock):
    sticky, flexible = (np.abs(responses(shock, kd=slope)["ygap"]).max() for slope in (0.15, 1e5))
    assert flexible < 1e-3 * sticky


def test_an_accommodated_energy_price_raises_the_price_level_by_its_weight():
    """With nothing else moving money, prices end up where the rule's one injection puts them."""
    paths = responses("e_pe", 400, phi_gap=0, k_e=0, energy=0.05)
    assert paths["dp"].sum() == pytest.approx(0.05, abs=1e-4)


def test_a_depreciation_does_not_pay_the_governments_bills():
    paths = responses("e_xi")
    assert paths["q"][0] > 0
    assert abs(paths["gap"][0]) < 0.01 * paths["q"][0]

"""The oil fund's policy comparison against a separate calculation on Dynare's perfect-foresight paths."""

import pytest

from irandsge.analyses.transitions.compute import compare_policies
from irandsge.analyses.transitions.settings import Welfare
from irandsge.base.files import read_csv
from tests.models.shipped import description, load

# Percent of consumption: measure A, measure B, and A from steady states alone.
GAINS = {
    ("phi_f", 0): (-1.21, 4.96, 5.17),
    ("phi_f", 0.1): (-0.50, 2.78, 2.93),
    ("phi_f", 0.3): (0.21, -3.52, -3.90),
    ("phi_f", 0.4): (0.01, -8.05, -9.36),
    ("alpha_f", 0.05): (-4.73, -5.47, 0.35),
    ("alpha_f", 0.3): (1.71, 2.01, -0.08),
    ("theta", 20): (7.93, 9.47, 17.67),
    ("theta", 60): (-5.19, -6.13, -11.73),
    ("omega", 0.65): (9.58, 8.32, 22.82),
}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    out = tmp_path_factory.mktemp("welfare")
    compare_policies(load("oil_fund"), Welfare.model_validate(description("oil_fund").welfare)).write_files(
        out
    )
    return {
        (row["parameter"], float(row["value"]), row["measure"]): row for row in read_csv(out / "welfare.csv")
    }


@pytest.mark.parametrize("policy", GAINS)
def test_gains(table, policy):
    a, b = table[*policy, "A"], table[*policy, "B"]
    found = [float(gain) for gain in (a["gain"], b["gain"], a["steady_state_gain"])]
    assert found == pytest.approx(GAINS[policy], abs=0.02)


def test_negative_investment_is_flagged(table):
    flagged = {key[:2] for key, row in table.items() if row["flag"] == "negative_investment"}
    assert flagged == {("phi_f", 0.3), ("phi_f", 0.4), ("alpha_f", 0.3)}

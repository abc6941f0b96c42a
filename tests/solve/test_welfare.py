import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.analyses.transitions.compute import Comparison, compare_policies
from irandsge.analyses.transitions.settings import Welfare
from irandsge.base.files import read_csv, read_json
from irandsge.errors import UserError
from irandsge.results.tables import column
from tests.solve.models import load

# Output is taxed and the proceeds are wasted. `scale` is backed out so that output is 1 in the baseline.
TAXED = """
var c k y;
varexo e;
parameters alpha beta tax scale persistence target;
alpha = 0.3; beta = 0.95; tax = 0.2; persistence = 0; target = 1;
model;
1/c = beta*(1-tax)*alpha*y(+1)/k/c(+1);
c + k = (1-tax)*y;
y = scale*exp(e)*k(-1)^alpha*(y(-1)/y)^persistence;
end;
steady_state_model;
y = target; k = alpha*beta*(1-tax)*y; c = (1-tax)*y - k; scale = y/k^alpha;
end;
"""


def settings(**changes):
    base = {
        "discount": "beta",
        "consumption": "c",
        "measures": {"log": {"utility": "log(c)"}},
        "policies": {"tax": [0.1, 0.2, 0.6]},
        "periods": 60,
    }
    return Welfare(**(base | changes))


def test_gains_match_the_closed_form(tmp_path):
    flags = {"poor": {"when": "c < 0.9*STEADY_STATE(c)"}, "falling": {"when": "k < k(-1) - 1e-9"}}
    compare_policies(load(tmp_path, TAXED), settings(flags=flags)).write_files(tmp_path)
    rows = read_csv(tmp_path / "welfare.csv")
    # log c moves by d(1 + alpha + ... + alpha^t), where d is the change in log(1 - tax).
    kept = (1 - np.array([0.1, 0.2, 0.6])) / 0.8
    assert_allclose(
        [float(row["gain"]) for row in rows], 100 * (kept ** (1 / (1 - 0.3 * 0.95)) - 1), atol=1e-9
    )
    assert_allclose(
        [float(row["steady_state_gain"]) for row in rows], 100 * (kept ** (1 / 0.7) - 1), atol=1e-9
    )
    assert [row["flag"] for row in rows] == ["", "", "poor;falling"]
    assert read_json(tmp_path / "welfare.json")["baseline"] == {"tax": 0.2}


def test_gain_is_in_consumption_for_any_utility(tmp_path):
    measures = {"power": {"utility": "-(c - 0.5*c(-1))^(-2)"}}
    outcome = Comparison(load(tmp_path, TAXED), settings(measures=measures)).outcome("tax", 0.1)
    growth = (0.9 / 0.8) ** np.cumsum([0, *0.3 ** np.arange(2000)])
    mean = 0.05 * 0.95 ** np.arange(2000) @ ((growth[1:] - 0.5 * growth[:-1]) / 0.5) ** -2
    assert_allclose(outcome.gains["power"], 100 * (mean**-0.5 - 1), rtol=1e-9)


def test_policy_without_a_solution_is_flagged_and_has_no_number(tmp_path):
    compare_policies(
        load(tmp_path, TAXED), settings(policies={"tax": [1.5], "persistence": [-0.9]})
    ).write_files(tmp_path)
    rows = read_csv(tmp_path / "welfare.csv")
    assert [(row["gain"], row["flag"]) for row in rows] == [
        ("", "no_steady_state"),
        ("", "no_unique_solution"),
    ]
    assert "Blanchard-Kahn" in read_json(tmp_path / "welfare.json")["notices"][1]["text"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"policies": {"taxx": [0]}}, "'taxx' is not a parameter. Did you mean 'tax'"),
        ({"policies": {"target": [2]}}, "'target' is in no equation"),
        ({"policies": {"beta": [0.9]}}, "'beta' is part of the preferences"),
        ({"discount": "1/beta"}, "discount factor must be a constant between 0 and 1"),
        ({"consumption": "C"}, "'C' is not a variable. Did you mean 'c'"),
        ({"measures": {"A": {"utility": "log(k)"}}}, "measures.A: .* does not rise with consumption"),
        ({"measures": {"A": {"utility": "log(cc)"}}}, "measures.A.utility: 'cc' is neither"),
        ({"flags": {"low": {"when": "c <"}}}, "flags.low.when"),
    ],
)
def test_bad_settings(tmp_path, changes, message):
    with pytest.raises(UserError, match=message):
        Comparison(load(tmp_path, TAXED), settings(**changes))


def test_steady_state_must_follow_from_the_equations(tmp_path):
    text = TAXED.replace(
        "y = scale*exp(e)*k(-1)^alpha", "y = STEADY_STATE(y)*exp(e)*(k(-1)/STEADY_STATE(k))^alpha"
    )
    with pytest.raises(UserError, match="equations leave the steady state of . open"):
        Comparison(load(tmp_path, text), settings())


def test_a_short_horizon_is_lengthened(tmp_path):
    model = load(tmp_path, TAXED.replace("persistence = 0", "persistence = 5"))
    short, long = (compare_policies(model, settings(periods=x, policies={"tax": [0.3]})) for x in (2, 2000))
    gains = [column(result.tables["welfare"].rows, "gain") for result in (short, long)]
    assert gains[0] == pytest.approx(gains[1], rel=1e-6)
    assert short.notices == []

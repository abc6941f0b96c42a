"""Models that are badly scaled, have many steady states or none, or use a habit of Dynare's users."""

import numpy as np
import pytest

import irandsge
from irandsge.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
SHOCK = "shocks; var e; stderr 0.01; end; stoch_simul(order=1);"


def solved(folder, text):
    (folder / "m.mod").write_text(text)
    return irandsge.load(folder / "m.mod").solve()


@pytest.mark.parametrize(("level", "aversion"), [(3e3, 2), (1e9, 2), (30, 10)])
def test_relative_responses_do_not_depend_on_units(level, aversion, tmp_path):
    def relative(level):
        solution = solved(
            tmp_path,
            f"""var c k m; varexo e; parameters A s; A = {level}; s = {aversion};
            model; m = c^(-s); m = 0.95*m(+1)*(0.3*A*k^(-0.7) + 0.9);
            k = A*exp(e)*k(-1)^0.3 - c + 0.9*k(-1); end;
            steady_state_model; k = (0.3*A/(1/0.95 - 0.9))^(1/0.7); c = A*k^0.3 - 0.1*k;
            m = c^(-s); end; {SHOCK}""",
        )
        return (solution.irf()["e"] / solution.steady_state).to_numpy()

    np.testing.assert_allclose(relative(level), relative(1), rtol=1e-9)


@pytest.mark.parametrize("order", ["c b", "b c"])
def test_debt_with_a_unit_root_keeps_its_initval(order, tmp_path):
    solution = solved(
        tmp_path,
        f"var {order}; varexo e; model; 1/c = 1/c(+1); b = 1.05*b(-1) + exp(e) - c; end;"
        f"initval; b = -2; c = 0.5; end; {SHOCK}",
    )
    assert solution.steady_state.to_dict() == pytest.approx({"b": -2, "c": 0.9})
    assert solution.notices[0]["args"] == {"values": "b = -2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "var k; varexo e; model; k = k(-1)^2*exp(e); end; initval; k = 1.1; end;",
            "found from initval: k = 1\\.",
        ),
        (
            "var y k a; varexo e; model; y = a*k(-1)^0.3; 1 = 3*y/k;\na = 0.9*a(-1) + e; end;"
            "initval; y = 1; k = 3; a = 1; end;",
            r"equation 3 \(line 2\) sets a to 0",
        ),
    ],
)
def test_a_failure_names_its_cause(text, message, tmp_path):
    with pytest.raises(UserError, match=message):
        solved(tmp_path, text + SHOCK)


def test_a_drift_is_solved_under_nocheck_only(tmp_path):
    text = "var p g; varexo e; model; p = p(-1) + g; g = 0.5*g(-1) + 1 + e; end;"
    text += "steady_state_model; g = 2; p = 0; end;"
    solution = solved(tmp_path, text + "steady(nocheck);" + SHOCK)
    assert solution.irf(3)["e", "p"].tolist() == pytest.approx([0.01, 0.015, 0.0175])
    assert solution.notices[0]["code"] == "steady_state_unchecked"
    with pytest.raises(UserError, match="does not solve"):
        solved(tmp_path, text + SHOCK)


def test_a_path_starts_from_the_steady_state_of_the_earlier_parameter(tmp_path):
    text = """var k; varexo e; parameters s; s = 0.2; model; k = s*k(-1)^0.5 + 0.9*k(-1) + e; end;
    initval; k = 3; end; steady; s = 0.3; endval; k = 8; end; steady;
    shocks; var e; periods 0:1; values 1; end; simul(periods=50);"""
    assert solved(tmp_path, text).path["k"].iloc[[0, 1, -1]].tolist() == pytest.approx([4, 5.2, 9])


def test_macro_scope_and_declarations_in_passing(tmp_path):
    text = """@#define k = 3
    @#define inner(x) = x + k
    @#define outer(k) = inner(1) + k
    model; y|e = @{outer(2)}*e|x; [endogenous='c'] c = y/2; end;"""
    assert solved(tmp_path, text + SHOCK).irf(1)["e"].iloc[0].to_dict() == pytest.approx(
        {"y": 0.06, "c": 0.03}
    )

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.base.files import read_csv, read_json
from irandsge.solve.perturbation import decision_rules
from tests.solve.models import (
    ALPHA,
    CAPITAL,
    GROWTH,
    GROWTH_EQUATIONS,
    RHO,
    SIGMA,
    load,
    small,
    write_solution,
)


def solve(folder, text, **options):
    write_solution(load(folder, text), folder / "out", **options)
    return read_json(folder / "out/solution.json")


def rows(folder, name, **wanted):
    return [row for row in read_csv(folder / f"out/{name}.csv") if wanted.items() <= row.items()]


@pytest.mark.parametrize(
    ("command", "options", "order", "periods"),
    [
        ("", {}, 1, 40),
        ("stoch_simul;", {}, 2, 40),
        ("stoch_simul(order=1, irf=7);", {}, 1, 7),
        ("stoch_simul(irf=0);", {}, 2, 0),
        ("stoch_simul(order=3, irf=7);", {"order": 1, "periods": 3}, 1, 3),
    ],
)
def test_order_and_periods(tmp_path, command, options, order, periods):
    description = solve(tmp_path, GROWTH + command, **options)
    assert (description["order"], description["periods"]) == (order, periods)
    responses = rows(tmp_path, "irf", variable="k")
    assert [int(row["period"]) for row in responses] == list(range(1, periods + 1))
    if periods:
        assert_allclose(float(responses[0]["value"]), CAPITAL * (SIGMA + (order - 1) * SIGMA**2 / 2))


def test_description_and_variable_list(tmp_path):
    description = solve(tmp_path, GROWTH + "stoch_simul(order=1) k c;")
    assert description["shown"] == ["k", "c"]
    assert [each["unit"] for each in description["variables"]] == ["percent", "percent", "level"]
    assert description["shocks"][0]["stderr"] == SIGMA
    assert description["largest_stable_root"] == pytest.approx(RHO)
    assert [row["variable"] for row in rows(tmp_path, "moments")] == ["c", "k", "a"]


def test_decision_rules_are_the_taylor_expansion(tmp_path):
    solve(tmp_path, GROWTH + "stoch_simul;")
    at = {"": 1, "steady_state": 1, "risk_correction": 1, "k(-1)": 1e-4, "a(-1)": -5e-4, "e": 1e-3}
    terms = rows(tmp_path, "decision_rules", variable="k")
    total = sum(float(row["coefficient"]) * at[row["first"]] * at[row["second"]] for row in terms)
    exact = CAPITAL * (1 + at["k(-1)"] / CAPITAL) ** ALPHA * np.exp(RHO * at["a(-1)"] + at["e"])
    assert abs(total - exact) < 1e-10


def test_long_rules_are_shortened_aloud(tmp_path, monkeypatch):
    monkeypatch.setattr(decision_rules, "MOST_PRODUCTS", 10)
    description = solve(tmp_path, GROWTH + "stoch_simul c;")
    assert {row["variable"] for row in rows(tmp_path, "decision_rules") if row["second"]} == {"c"}
    assert [each["code"] for each in description["notices"]] == ["decision_rules_shortened"]


def test_auxiliary_variables_stay_out_of_sight(tmp_path):
    solve(tmp_path, small("x", "x = 0.5*x(-3) + 2*e(-2);"))
    assert {row["variable"] for row in rows(tmp_path, "irf")} == {"x"}
    slopes = {row["first"]: float(row["coefficient"]) for row in rows(tmp_path, "decision_rules")}
    assert {term: slope for term, slope in slopes.items() if slope} == {"x(-3)": 0.5, "e(-2)": 2}


def test_loglinear(tmp_path):
    text = small(
        "x", "log(x/5) = 0.6*log(x(-2)/5) + e;", rest="initval; x = 4; end; stoch_simul(order=1, loglinear);"
    )
    assert solve(tmp_path, text)["variables"][0]["unit"] == "points"
    assert_allclose([float(row["value"]) for row in rows(tmp_path, "irf")[:3]], [1, 0, 0.6], atol=1e-14)
    (moments,) = rows(tmp_path, "moments")
    assert_allclose([float(moments["mean"]), float(moments["std"])], [np.log(5), 1.25])
    assert_allclose(float(rows(tmp_path, "steady_state")[0]["value"]), 5)


def test_unit_root_leaves_empty_cells_and_a_notice(tmp_path):
    description = solve(tmp_path, small("p x", "p = p(-1) + x;\nx = e;"))
    assert rows(tmp_path, "moments")[0] == {"variable": "p", "mean": "", "std": "", "autocorrelation": ""}
    assert [(each["code"], each["args"]) for each in description["notices"]] == [
        ("unit_root", {"variables": "p"})
    ]


@pytest.mark.parametrize("command", ["stoch_simul(order=1, hp_filter=1600);", "stoch_simul(pruning);"])
def test_model_without_shocks(tmp_path, command):
    solve(tmp_path, f"var x; model; log(x) = 0.5*log(x(-1)); end; initval; x = 2; end; {command}")
    assert rows(tmp_path, "moments") == [
        {"variable": "x", "mean": "1.0", "std": "0.0", "autocorrelation": ""}
    ]


def test_perfect_foresight_files(tmp_path):
    commands = "initval; k = 0.2; c = 0.4; end; steady;"
    commands += "shocks; var e; periods 1; values 0.1; end; simul(periods=90);"
    solve(tmp_path, GROWTH_EQUATIONS + commands)
    path = rows(tmp_path, "path", variable="k")
    assert [int(row["period"]) for row in path] == list(range(92))
    assert_allclose(float(path[1]["value"]), CAPITAL * np.exp(0.1))
    assert (
        rows(tmp_path, "irf") == rows(tmp_path, "moments") == rows(tmp_path, "variance_decomposition") == []
    )


def test_kinks_in_variables_are_reported(tmp_path):
    equations = "x = 1 + max(STEADY_STATE(x), 0)*e;\n[name='Floor'] y = 2*max(x, 0);"
    (found,) = solve(tmp_path, small("x y", equations, rest="stoch_simul;"))["notices"]
    assert (found["code"], found["args"]) == ("kinks_ignored", {"equations": "Floor"})

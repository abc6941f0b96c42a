"""Perturbation follows one branch of a kink, so what would cross it is refused, unless Dynare is asked."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import irandsge
from irandsge.analyses.answer import answer
from irandsge.analyses.subjects import Models
from irandsge.errors import UserError
from irandsge.results.tables import column
from irandsge.solve.outlook.projection import Restrictions, project
from irandsge.solve.solution import solve_model
from tests.solve import policy_models, test_occbin
from tests.solve.models import load

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
FLOOR = "r = max(0, 0.01 + x);"


def text(rule=FLOOR, size=0.01, command="stoch_simul(order=2, irf=4);"):
    return f"""var r x; varexo e;
    model; x = 0.8*x(-1) + e;
    {rule} end;
    initval; r = 0.01; end; shocks; var e; stderr {size}; end; {command}"""


def model(folder, *args, **named):
    (folder / "m.mod").write_text(text(*args, **named))
    return irandsge.load(folder / "m.mod")


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize(
    "rule",
    [
        FLOOR,
        "r = min(0.02, 0.01 + x);",
        "r = abs(0.01 + x(-2));",
        "r = 0.01*sign(0.01 + e);",
        "r = 0.01*(x(+1) > -0.01);",
        "r = 0.01*(x <= 0.01);",
        "r = max(0, 0.01 - 100*x^2);",
        "[mcp='r > 0'] r = 0.01 + x;",
    ],
)
def test_a_simulation_is_refused_only_if_it_crosses(rule, order, tmp_path):
    with pytest.raises(UserError, match=r"line 3: the simulation would be past the kink(.|\n)*OccBin"):
        model(tmp_path, rule).solve(order).simulate(5000, seed=1)
    assert model(tmp_path, rule, 0.0005).solve(order).simulate(500, seed=1)["r"].min() > 0


@pytest.mark.parametrize("rule", ["r = abs(x);", "r = max(x, 0);", "r = max(0, x);"])
def test_any_shock_crosses_a_kink_at_the_steady_state(rule, tmp_path):
    with pytest.raises(UserError, match="past the kink"):
        model(tmp_path, rule, 1e-15).solve().simulate(50, seed=1)
    assert not model(tmp_path, rule, 0).solve().simulate(50, seed=1)["r"].any()


def test_a_constraint_of_occbin_is_a_kink(tmp_path):
    rest = test_occbin.REST.partition("\n")[0] + "shocks; var e; stderr 1; end; stoch_simul(order=1);"
    solution = test_occbin.load(
        tmp_path, test_occbin.MODEL.replace("RULE", test_occbin.REGIMES) + rest
    ).solve()
    with pytest.raises(UserError, match="constraint 'zlb'"):
        solution.simulate(200, seed=1)


def test_under_loglinear_the_gap_is_of_levels(tmp_path):
    def solved(size):
        path = tmp_path / "m.mod"
        path.write_text(
            "var r y; varexo e; model; log(y/50) = e; r = max(45, y); end; initval; y = 50; r = 50; end;"
            f"shocks; var e; stderr {size}; end; stoch_simul(order=1, loglinear);"
        )
        return irandsge.load(path).solve()

    assert solved(0.02).simulate(500, seed=1)["r"].min() > 45
    assert np.exp(solved(0.02).forecast(2).table["r", "low"]).min() > 45
    for ask in (lambda x: x.simulate(500, seed=1), lambda x: x.forecast(2)):
        with pytest.raises(UserError, match="past the kink"):
            ask(solved(0.1))


def test_a_dynare_command_simulates_through_the_kink_and_says_so(tmp_path):
    (solution,) = model(tmp_path, command="stoch_simul(order=1, irf=0, periods=500);").run().values()
    assert solution.extras["simulation"].frame().query("variable == 'r'")["value"].min() < 0
    assert [each["code"] for each in solution.notices] == ["kinks_ignored"]


def test_a_dynare_command_simulates_from_histval(tmp_path):
    command = "histval; x(0) = 10; end; stoch_simul(order=1, irf=0, periods=3, drop=0);"
    (solution,) = model(tmp_path, "r = x;", 1e-12, command).run().values()
    simulated = solution.extras["simulation"].frame().query("variable == 'x'")["value"]
    assert simulated.tolist() == pytest.approx([8, 6.4, 5.12])


def test_moments_that_no_command_asked_for_are_refused(tmp_path):
    with pytest.raises(UserError, match="with a chance of 27%"):  # Phi(-0.6)
        model(tmp_path, command="").solve()
    assert model(tmp_path, command="").solve(order=1).notices[0]["code"] == "kinks_ignored"
    assert model(tmp_path, size=0.001, command="").solve().moments()["std"]["r"] == pytest.approx(0.001 / 0.6)


def test_forecasts_and_replays(tmp_path):
    solution = model(tmp_path, size=0.002).solve()
    assert solution.forecast(8).table["r", "low"].min() > 0
    assert solution.replay(pd.DataFrame({"e": [-0.009, 0]}))["r"].tolist() == pytest.approx([0.001, 0.0028])
    for ask in (
        lambda: solution.forecast(8, coverage=0.9999),
        lambda: solution.forecast(8, start={"x": -0.02}),
        lambda: solution.forecast(8, {"x": [None, -0.011]}),
        lambda: solution.replay(pd.DataFrame({"e": [-0.009, -0.004]})),
    ):
        with pytest.raises(UserError, match="past the kink"):
            ask()


def test_the_chance_of_crossing_is_that_of_the_unbounded_variable(tmp_path):
    def forecast(rule):
        solution = solve_model(load(tmp_path, text(rule).replace("0.8*x(-1)", "0.5*x(-1) + 0.3*x(+1)")))
        news = replace(Restrictions.none(solution, 4), announced=True)
        news.shocks[2] = -0.01
        return project(solution, np.array([0.005]), np.zeros((1, 1)), news)

    gap = "0.01 + x(+1) - 0.2*x(-1) + 0.1*e"
    free = forecast(f"r = {gap};")
    chances = norm.cdf(0, 0.01 + free.mean[:, 0], free.sd[:, 0])
    np.testing.assert_allclose(forecast(f"r = max(0, {gap});").past_kinks[:, 0], chances)


def test_rules_are_not_judged_past_a_kink(tmp_path):
    def rule(floor):
        bounded = policy_models.TAYLOR.replace("(linear)", "").replace("phi*pi", f"max({floor}, phi*pi)")
        return load(tmp_path, bounded)

    table = answer("loss", Models({"far": rule(-50), "near": rule(-0.1)}), {"pi": 1})
    far, near = column(table.tables["loss"].rows, "loss")
    assert far > 0 and np.isnan(near)
    assert "past the kink" in table.notices[0]["text"]

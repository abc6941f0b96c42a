"""Welfare, losses, optimal policy and multipliers against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import irandsge
from irandsge import UserError
from irandsge.analyses.transitions.compute import compare_policies
from irandsge.analyses.transitions.settings import Welfare
from irandsge.modfile.load import load_model
from irandsge.modfile.write import write_model
from tests.solve.policy_models import (
    BETA,
    FILES,
    KAPPA,
    PLANNED,
    RAMSEY_FORMULAS,
    RHO,
    SIZE,
    STICKY_RULE,
    TAYLOR,
    UTILITY,
    WEIGHT,
    write,
)

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

# Policy damps a shock to consumption by the share phi.
ENDOWMENT = """
var c z; varexo e; parameters phi rho level h gamma; phi = 0; rho = 0.8; level = 1; h = 0.6; gamma = 3;
model; z = rho*z(-1) + e; c = level*exp((1 - phi)*z); end;
steady_state_model; z = 0; c = level; end;
shocks; var e; stderr 0.02; end;
"""
POWER = {"utility": "c^(1 - gamma)/(1 - gamma)", "discount": 0.96, "consumption": "c"}
VARIANCE = 0.02**2 / (1 - 0.8**2)


@pytest.fixture
def load(tmp_path):
    return lambda text, name="model": irandsge.load(write(tmp_path, name, text))


def codes(result):
    return [each["code"] for each in result.notices]


def test_gains_under_power_utility_are_those_of_lucas(load):
    ranking = load(ENDOWMENT).rank_rules({"half": {"phi": 0.5}, "richer": {"level": 1.01}}, **POWER)
    # From a known state, the variance builds up from period 2 on.
    variances = {"unconditional": VARIANCE, "conditional": VARIANCE * (1 - 0.04 / (1 - 0.96 * 0.64))}
    for measure, variance in variances.items():
        gain = ((1 + 2 * 0.25 * variance) / (1 + 2 * variance)) ** -0.5 - 1
        assert_allclose(ranking.table["gain", measure], [0, 100 * gain, 1], atol=1e-9)
    assert codes(ranking) == ["rule_moves_steady_state"]


def test_habit_is_scaled_with_consumption(load):
    tastes = POWER | {"utility": "log(c - h*c(-1))"}
    gain = load(ENDOWMENT).rank_rules({"calm": {"phi": 1}}, **tastes).table.loc["calm", "gain"]
    cost = 0.6 * (1 - 0.8) * VARIANCE / (1 - 0.6) ** 2
    assert_allclose(gain["unconditional"], 100 * np.expm1(cost), rtol=1e-9)


def test_conditional_welfare_counts_the_way_to_a_new_steady_state(load):
    model = load(
        "var c; varexo e; parameters aim; aim = 0; model; c = 0.9*c(-1) + 0.1*aim + e; end;"
        " shocks; var e = 1e-4; end;"
    )
    tastes = {"utility": "c", "discount": 0.96, "consumption": "c", "consumption_in_logs": True}
    gain = model.rank_rules({"up": {"aim": 0.02}}, **tastes).table.loc["up", "gain"]
    assert_allclose(gain, 100 * np.expm1([0.02 * (1 - 0.04 * 0.9 / (1 - 0.96 * 0.9)), 0.02]))


def test_rules_without_a_figure_are_named(load):
    ranking = load(ENDOWMENT).rank_rules({"wild": {"rho": 1.2}, "braver": {"gamma": 2}}, **POWER)
    assert ranking.table.iloc[1:].isna().all(axis=None)
    wild, braver = (each["text"] for each in ranking.notices)
    assert "explosive" in wild and "preferences (gamma)" in braver
    walk = load(ENDOWMENT).rank_rules({"walk": {"rho": 1}}, **POWER)
    assert codes(walk) == ["welfare_unit_root"] and walk.table.loc["walk", "gain"].isna().tolist() == [
        False,
        True,
    ]


def test_the_planner_beats_the_best_rule_which_beats_its_neighbours(load):
    model, tastes = load(STICKY_RULE), {"utility": UTILITY, "discount": "beta", "consumption": "c"}
    best = model.optimal_rule({"phi": (1.1, 20)}, welfare=tastes)
    rules = {str(phi): {"phi": phi} for phi in np.linspace(1.1, 20, 5)} | {"best": best.parameters}
    rules["ramsey"] = load(FILES["ramsey_second"], "ramsey")
    gains = model.rank_rules(rules, **tastes).table["gain", "conditional"]
    assert gains["ramsey"] > gains["best"] >= gains.iloc[:-2].max() - 1e-10
    assert_allclose(best.gain, gains["best"])


def test_the_welfare_table_without_shocks_flags_rules_that_share_a_steady_state(tmp_path):
    settings = Welfare(
        discount="0.96",
        consumption="c",
        measures={"log": {"utility": "log(c)"}},
        policies={"phi": [0.5, 0], "level": [1.1]},
        periods=20,
    )
    table = compare_policies(load_model(write(tmp_path, "m", ENDOWMENT)), settings)
    assert [row["flag"] for row in table.tables["welfare"].rows] == ["same_steady_state", "", ""]
    assert codes(table) == ["welfare_same_steady_state"]


def variances(phi):
    """Of pi and x under the Taylor rule, by undetermined coefficients."""
    slope = (phi - RHO) / (1 - RHO)
    pi = 1 / (1 - BETA * RHO + KAPPA * slope)
    demand = 0.1**2 / (1 + KAPPA * phi) ** 2
    return np.array([1, slope**2]) * pi**2 * SIZE**2 / (1 - RHO**2) + np.array([KAPPA**2, 1]) * demand


def test_losses(load):
    table = load(TAYLOR).loss_table({"tough": {"phi": 3}, "lax": {"phi": 0.5}}, {"pi": 1, "x": WEIGHT}).table
    assert_allclose(table["loss"], [variances(1.5) @ [1, WEIGHT], variances(3) @ [1, WEIGHT], np.nan])
    assert_allclose(table.loc["tough", ["std pi", "std x"]], np.sqrt(variances(3)))
    change = load(TAYLOR).loss_table({}, {"u - u(-1)": 1, "u, u(-1)": 2, "max(u, -9)": -2}).table
    assert_allclose(change["loss"], 0, atol=1e-14)


def best_phi(weight):
    return brentq(lambda phi: (variances(phi + 1e-5) - variances(phi - 1e-5)) @ [1, weight], 1.001, 50)


def test_the_best_rule_and_the_frontier(load):
    model = load(TAYLOR)
    for bounds in ((0, 10), (None, None)):
        rule = model.optimal_rule({"phi": bounds}, loss={"pi": 1, "x": 0.05})
        assert_allclose(rule.parameters, [best_phi(0.05)], rtol=1e-6)
        assert not rule.notices
    frontier = model.frontier({"phi": (0, 10)}, ["pi", "x"], [0.02, 0.05]).table
    for weight, row in frontier.iterrows():
        assert_allclose(row, [*np.sqrt(variances(best_phi(weight))), best_phi(weight)], rtol=1e-6)


@pytest.mark.parametrize(
    ("bounds", "loss", "code", "value"),
    [
        ({"phi": (1.1, 4)}, {"pi": 1}, "rule_on_bound", 4),
        ({"phi": (0, 4)}, {"x": 1}, "rule_at_edge", 1),
        ({"phi": (None, None)}, {"pi": 1}, "rule_unbounded", None),
        ({"phi": (1.1, 4)}, {"u": 1}, "rule_flat", None),
    ],
)
def test_a_doubtful_optimum_says_so(load, bounds, loss, code, value):
    rule = load(TAYLOR).optimal_rule(bounds, loss=loss)
    assert codes(rule) == [code]
    assert value is None or rule.parameters["phi"] == pytest.approx(value, abs=1e-4)


def test_what_the_file_computes_from_a_rule_follows_it(load):
    model = load(TAYLOR.replace("phi = 1.5; phi_x = 0;", "phi_x = 0; phi = 1.5 + weight;"))
    rule = model.optimal_rule({"weight": (-1, 5)}, loss={"pi": 1, "x": 0.05})
    assert_allclose(rule.parameters, [best_phi(0.05) - 1.5], atol=1e-5)


def test_the_map_shows_the_taylor_principle(load):
    table = load(TAYLOR).determinacy({"phi": (0.01, 1.5), "phi_x": (0, 5)}, points=7).table
    holds = KAPPA * (table.index.to_numpy()[:, None] - 1) + (1 - BETA) * table.columns.to_numpy() > 0
    assert (table == np.where(holds, "determinate", "indeterminate")).all(axis=None)
    assert codes(load(TAYLOR).determinacy({"phi": (0, 0.9)}, points=3)) == ["nowhere_determinate"]


def test_commitment_and_discretion_are_those_of_the_textbook(load):
    share = WEIGHT / (WEIGHT * (1 + BETA) + KAPPA**2)
    root = (1 - np.sqrt(1 - 4 * BETA * share**2)) / (2 * share * BETA)
    committed = load(FILES["ramsey_linear"]).solve().irf(3)["e"]
    assert_allclose(committed["x"][1], -KAPPA * root / (WEIGHT * (1 - root * BETA * RHO)) * SIZE)
    assert_allclose(committed["pi"], -WEIGHT / KAPPA * np.diff(committed["x"], prepend=0))
    solution, value = load(FILES["discretion"]).run().values()
    pi = WEIGHT / (KAPPA**2 + WEIGHT * (1 - BETA * RHO)) * SIZE
    assert_allclose(solution.irf(2)["e"][["pi", "x"]], np.outer([pi, RHO * pi], [1, -KAPPA / WEIGHT]))
    loss = pi**2 * (1 + KAPPA**2 / WEIGHT) / (1 - RHO**2) / (1 - BETA)
    assert_allclose(value.table["value"], [loss, loss * BETA * (1 - RHO**2) / (1 - BETA * RHO**2)])


@pytest.mark.parametrize("name", ["ramsey_first", "ramsey_guessed"])
def test_the_ramsey_steady_state_has_no_inflation(load, name):
    assert_allclose(load(FILES[name]).solve().steady_state[["pi", "n"]], [1, np.sqrt(5 / 3)], rtol=1e-11)


@pytest.mark.parametrize("name", ["ramsey_second", "discretion", "rule", "outlook"])
def test_the_flat_text_reads_back(tmp_path, name):
    flat = write_model(load_model(write(tmp_path, name)))
    assert write_model(load_model(write(tmp_path, "flat", flat))) == flat


def test_multipliers(load):
    model = load(
        "var y g; varexo e u; model; y = 0.5*y(-1) + 0.8*g + u; log(g) = 0.7*log(g(-1)) + e; end;"
        " initval; g = 1; end; shocks; var e = 1; var u = 1; corr e, u = 0.5; end;"
    )
    table = model.multipliers("e", "g", "y", discount=0.9, horizons=[1, 2, 500]).table
    assert_allclose(table["impact"], 0.8)
    assert_allclose(table["cumulative"], [0.8, 0.8 * (1 + 1.2) / 1.7, 0.8 / 0.5])
    assert_allclose(table["present_value"].iloc[-1], 0.8 / (1 - 0.9 * 0.5))
    assert codes(model.multipliers("e", "log(g)", "y", discount=0.9)) == ["multiplier_units"]


def test_variance_by_horizon(load):
    model = load(
        "var y a; varexo e u; model; y = a(-1) + u; a = 0.5*a(-1) + e; end;"
        " shocks; var e = 4; var u = 1; end;"
    )
    table = model.solve().variance_by_horizon([1, 2, 3]).table
    assert_allclose(table.loc["y", "e"], [0, 80, 500 / 6])


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (
            lambda m: m.optimal_rule({"phi": (0, 0.9)}, loss={"pi": 1}),
            "none of the 65 values of phi.*indeterminate",
        ),
        (lambda m: m.optimal_rule({"phi": (2, 1)}, loss={"pi": 1}), "must be below its upper bound"),
        (lambda m: m.optimal_rule({"phy": (1, 2)}, loss={"pi": 1}), "Did you mean 'phi'"),
        (lambda m: m.optimal_rule({"phi": (1, 2)}), "either loss or welfare"),
        (lambda m: m.optimal_rule({"phi": (1, 2)}, welfare={"utility": "x"}), "discount: this is missing"),
        (lambda m: m.loss_table({}, {"pie": 1}), "'pie' is neither"),
        (lambda m: m.loss_table({"a": 3}, {"pi": 1}), "each rule must be"),
        (lambda m: m.rank_rules({}, utility="-pi^2", discount="beta", consumption="x"), "does not rise"),
        (lambda m: m.rank_rules({}, utility="x", discount=1, consumption="x"), "between 0 and 1"),
        (lambda m: m.frontier({"phi": (1, 2)}, ["x", "x"]), "two different variables"),
        (lambda m: m.multipliers("d", "u", "x", discount="beta"), "does not move 'u'"),
        (lambda m: m.solve().planner_objective(), "no planner"),
    ],
)
def test_an_impossible_request_gets_one_message(load, ask, message):
    with pytest.raises(UserError, match=message):
        ask(load(TAYLOR))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TAYLOR + "osr;", "osr needs osr_params"),
        (TAYLOR + "planner_objective x^2; ramsey_model;", "leaves the planner no choice"),
        (PLANNED.replace("planner_objective", "//") + "ramsey_model;", "needs a planner_objective"),
        (PLANNED + "discretionary_policy;", "room for 1 instrument, not 0"),
        (PLANNED + "ramsey_model(planner_discount=2);", "planner_discount is 2"),
        (PLANNED + "ramsey_model; discretionary_policy;", "both commitment and discretion"),
        (PLANNED + "ramsey_model; stoch_simul; evaluate_planner_objective;", "no finite sum"),
        (PLANNED + "ramsey_model; varobs x; estimation;", "estimation under optimal policy"),
        (PLANNED.replace("x^2", "x^4") + "discretionary_policy(instruments=(r));", "must be quadratic"),
        (PLANNED.replace("x^2", "(x - 1)^2") + "discretionary_policy(instruments=(r));", "has a slope"),
        (PLANNED.replace("x^2", "x(-1)^2") + "ramsey_model;", "this period's variables"),
        (RAMSEY_FORMULAS + "ramsey_model;", "'r' is used before steady_state_model sets it"),
        (FILES["ramsey_first"].replace("pi = beta*r;", "pi = 1.01;"), "no Ramsey steady state"),
        (TAYLOR + "forecast;", "needs a stoch_simul"),
        (FILES["outlook"].replace("(u, e)", "(u)"), r"2 variable\(s\) but 1 controlling"),
        (FILES["outlook"].replace("=calibration", "=posterior_mean"), "needs an estimation"),
    ],
    ids=lambda each: each[-30:],
)
def test_an_impossible_file_gets_one_message(load, text, message):
    with pytest.raises(UserError, match=message) as caught:
        load(text).run()
    assert "line" in caught.value.place


def test_the_planners_objective_is_that_of_dynare(load):
    """The figures are Dynare 5.3's, for the same file."""
    value = load(FILES["ramsey_command"]).solve().planner_objective().table["value"]
    assert_allclose(
        value[["unconditional", "conditional"]], [-127.11381209, -127.11373510], atol=1e-8, rtol=0
    )


@pytest.mark.parametrize("name", ["ramsey_linear", "discretion"])
def test_a_planner_can_take_the_place_of_a_rule(load, name):
    model, written = load(TAYLOR, "rule"), load(FILES[name]).solve()
    settings = {"discount": "beta", "instruments": "r", "discretion": name == "discretion"}
    planned = model.optimal_policy("pi^2 + weight*x^2", replaces="equation 4", **settings)
    assert_allclose(planned.irf(6), written.irf(6), atol=1e-12)
    with pytest.raises(UserError, match="no equations are named 'rule'"):
        model.optimal_policy("pi^2", replaces="rule", **settings)


def test_a_planner_with_habit_in_its_objective(load):
    planned = load(STICKY_RULE, "rule").optimal_policy(
        UTILITY, discount="beta", replaces="equation 6", order=2
    )
    written = load(FILES["ramsey_second"]).solve()
    assert_allclose(planned.irf(6)["u"][["c", "pi"]], written.irf(6)["u"][["c", "pi"]], atol=1e-10)


def test_commitment_holds_the_price_level_though_it_has_no_steady_state(load):
    text = FILES["ramsey_linear"].replace("var x", "var p x").replace("u = rho", "p = p(-1) + pi; u = rho")
    responses = load(text).solve().irf(5)["e"]
    assert_allclose(responses["p"], -WEIGHT / KAPPA * responses["x"])

"""No result depends on the units of a variable, a shock or an equation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.analyses.answer import answer
from irandsge.analyses.best_rule.compute import best_values
from irandsge.analyses.best_rule.settings import RuleSearch
from irandsge.analyses.projection.compute import from_state
from irandsge.analyses.projection.settings import ForecastSettings
from irandsge.analyses.shared.settings import Preferences
from irandsge.analyses.subjects import Models
from irandsge.analyses.transitions.compute import compare_policies
from irandsge.analyses.transitions.settings import Welfare
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values
from irandsge.results.tables import column
from irandsge.solve.solution import solve_model
from irandsge.solve.stoch_simul import stoch_simul
from tests.models import shipped
from tests.solve import policy_models, test_occbin
from tests.solve.models import load, solve
from tests.solve.rescaling import Rescaling

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
SEEDS = range(4)

ENDOWMENT = """
var u ce c z sdf bond; varexo e; parameters beta gamma psi rho level;
beta = 0.98; gamma = 30; psi = 2; rho = 0.9; level = LEVEL;
model;
u = ((1 - beta)*c^(1 - 1/psi) + beta*ce^((1 - 1/psi)/(1 - gamma)))^(1/(1 - 1/psi));
ce = u(+1)^(1 - gamma);
sdf = beta*(c/c(-1))^(-1/psi)*(u/ce(-1)^(1/(1 - gamma)))^(1/psi - gamma);
bond = sdf(+1);
c = level*exp(z);
z = rho*z(-1) + e;
end;
steady_state_model; z = 0; c = level; u = c; ce = u^(1 - gamma); sdf = beta; bond = beta; end;
shocks; var e; stderr 0.02; end;
stoch_simul(order=2, irf=0);
"""
# Recursive preferences. `ce` rests near 1e-17, `z`, `g` and `nx` at zero, and only risk moves `spread`.
PRODUCTION = """
var u ce c k y z g nx spread rf; varexo e v; parameters beta gamma psi alpha delta tax;
beta = 0.99; gamma = 40; psi = 1.5; alpha = 0.36; delta = 0.025; tax = 0;
model;
# sdf = beta*(c(+1)/c)^(-1/psi)*(u(+1)/ce^(1/(1 - gamma)))^(1/psi - gamma);
u = ((1 - beta)*c^(1 - 1/psi) + beta*ce^((1 - 1/psi)/(1 - gamma)))^(1/(1 - 1/psi));
ce = u(+1)^(1 - gamma);
1 = sdf*((1 - tax)*alpha*y(+1)/k + 1 - delta);
1 = sdf*rf;
y = exp(z)*k(-1)^alpha;
nx = y - c - k + (1 - delta)*k(-1);
nx = g - 0.5*g(-2);
z = 0.95*z(-1) + e;
g = 0.7*g(-1) + v;
spread = 0.5*spread(-1) + z^2;
end;
shocks; var e; stderr 0.01; var v; stderr 0.02; corr e, v = 0.3; end;
"""
FORMULAS = """steady_state_model; k = ((1 - tax)*alpha/(1/beta - 1 + delta))^(1/(1 - alpha)); y = k^alpha;
c = y - delta*k; u = c; ce = u^(1 - gamma); rf = 1/beta; nx = y - c - k + (1 - delta)*k; end;
"""
GUESSES = "initval; k = 35; y = 3.5; c = 2.7; u = 2.7; ce = 2.7^(-39); rf = 1; z = 0.01; nx = 0.1; end;\n"
# A price level with a unit root, a shock with no variance, and a variable whose moves cancel.
LINEAR = """
var x pi r u d p dp none; varexo e w;
model(linear);
x = x(+1) - (r - pi(+1)) + d; pi = 0.99*pi(+1) + 0.1*x + u; r = 0.5*r(-1) + 0.8*pi;
u = 0.6*u(-1) + e; d = 0.8*d(-1) + w; p = p(-1) + pi; dp = p - p(-1); none = dp - pi;
end;
shocks; var e; stderr 0.2; end;
"""
# Debt has a unit root, and keeps its initval.
DEBT = """var c b y; varexo e;
model; 1/c^2 = 0.96*(1/0.96)/c(+1)^2; b = b(-1)/0.96 + y - c; log(y) = 0.8*log(y(-1)) + e; end;
initval; b = -2; c = 0.5; y = 1.2; end; shocks; var e; stderr 0.01; end;
"""
PERTURBED = {
    "formulas, order 1": (PRODUCTION + FORMULAS, 1),
    "guesses, order 2": (PRODUCTION + GUESSES, 2),
    "pruned, order 2": (PRODUCTION + FORMULAS + "stoch_simul(pruning);", 2),
    "order 3": (PRODUCTION + FORMULAS, 3),
    "filtered": (PRODUCTION + FORMULAS + "stoch_simul(hp_filter=1600);", 1),
    "linear": (LINEAR, 1),
    "linear, filtered": (LINEAR + "stoch_simul(hp_filter=1600);", 1),
    "unit root, order 2": (DEBT, 2),
    "sticky prices": (policy_models.STICKY_RULE, 2),
    "Ramsey, formulas": (policy_models.FILES["ramsey_command"], 2),
    "Ramsey, guesses": (policy_models.RAMSEY_GUESSED, 2),
    "Ramsey, linear": (policy_models.PLANNED + "ramsey_model(planner_discount=beta);", 1),
    "discretion": (policy_models.FILES["discretion_inertia"], 1),
}
_FORESEEN = (
    "steady; shocks; var e; periods 2:4; values 0.02; var v; periods 1; values -0.1; end; simul(periods=60);"
)
_BOUND = "shocks; var e; periods 1; values -3; end; perfect_foresight_setup(periods=60);"
PATHS = {
    "shocks": PRODUCTION + GUESSES + _FORESEEN,
    "a new steady state": PRODUCTION + GUESSES + "steady; endval; e = 0.005; end; steady; simul(periods=60);",
    "a floor": test_occbin.MODEL.replace("RULE", "r = max(n, low);") + _BOUND + "perfect_foresight_solver;",
    "complementarity": test_occbin.MODEL.replace("RULE", "[mcp='r > -1'] r = n;")
    + _BOUND
    + "perfect_foresight_solver(lmmcp);",
    "OccBin": test_occbin.TEXT,
    "Ramsey": policy_models.FILES["ramsey_path"],
}


def assert_same(new, old, factors, what):
    """The last axis is of variables. Errors are judged against each variable's own largest value."""
    new, old = new[..., : len(factors)] / factors, old[..., : len(factors)]
    size = np.nan_to_num(np.abs(old)).reshape(-1, len(factors)).max(axis=0) + 1e-5
    assert_allclose(new / size, old / size, rtol=0, atol=1e-8, err_msg=what)


@pytest.mark.parametrize("level", [1, 5, 1e3, 1e-3])
def test_a_tiny_expectation_leaves_the_means_as_dynare_has_them_in_other_units(level, tmp_path):
    means = solve(load(tmp_path, ENDOWMENT.replace("LEVEL", str(level)))).moments()["mean"]
    found = [means["sdf"], means["bond"], means["u"] / level]
    assert_allclose(found, [0.98111463, 0.98111463, 0.99223635], rtol=1e-8)


@pytest.mark.parametrize("name", PERTURBED)
def test_perturbation(name, tmp_path):
    text, order = PERTURBED[name]
    model = load(tmp_path, text)
    old = stoch_simul(model, order)
    draws = np.random.default_rng(0).standard_normal((30, len(model.shocks)))
    for seed in SEEDS:
        other = Rescaling(model, seed)
        new, factors = stoch_simul(other.model, order), other.of_variables
        assert [x["code"] for x in new.notices] == [x["code"] for x in old.notices]
        assert (new.steady.values == 0)[: len(factors)].tolist() == (old.steady.values == 0)[
            : len(factors)
        ].tolist()
        assert_same(new.steady.values, old.steady.values, factors, "steady state")
        assert_same(new.moments.mean, old.moments.mean, factors, "means")
        assert_same(new.moments.std, old.moments.std, factors, "standard deviations")
        assert_same(new.moments.autocorrelation, old.moments.autocorrelation, factors**0, "autocorrelations")
        assert_same(new.moments.shares.T, old.moments.shares.T, factors**0, "shares")
        assert_same(*(x.responses(12).transpose(0, 2, 1) for x in (new, old)), factors, "responses")
        assert_same(new.simulate(draws), old.simulate(draws), factors, "simulation")


@pytest.mark.parametrize("name", shipped.MODELS)
def test_shipped_models(name):
    model = shipped.load(name)
    old = stoch_simul(model, 2)
    for seed in SEEDS[:1]:
        other = Rescaling(model, seed)
        new = stoch_simul(other.model, 2)
        assert_same(new.moments.mean, old.moments.mean, other.of_variables, "means")
        assert_same(new.moments.std, old.moments.std, other.of_variables, "standard deviations")


@pytest.mark.parametrize("name", PATHS)
def test_paths(name, tmp_path):
    model = load(tmp_path, PATHS[name])
    old = solve(model)
    for seed in SEEDS:
        other = Rescaling(model, seed)
        new = solve(other.model)
        assert [x["code"] for x in new.notices] == [x["code"] for x in old.notices]
        assert_same(new.path.to_numpy(), old.path.to_numpy(), other.of_variables, "path")


def test_a_conditional_forecast(tmp_path):
    def forecast(model, factors):
        settings = ForecastSettings(periods=6, conditions={"c": [2.76 * factors["c"]] * 2}, announced=True)
        solution = solve_model(model)
        return from_state(solution, np.zeros(len(solution.states)), settings)

    model = load(tmp_path, PRODUCTION + FORMULAS)
    old = forecast(model, {"c": 1})
    for seed in SEEDS:
        other = Rescaling(model, seed)
        new = forecast(other.model, other.factors)
        assert_same(new.band(0.9)[2].T, old.band(0.9)[2].T, other.of_variables, "band")
        assert_allclose(new.sizes, old.sizes, atol=1e-8)


def test_welfare(tmp_path):
    def gains(model, consumption):
        common = {"discount": "beta", "consumption": "c"}
        utility = f"-1/{consumption}"
        lasting = Welfare(
            **common, measures={"u": {"utility": utility}}, policies={"tax": [0.1]}, periods=100
        )
        taxed = at_values(model, {"tax": 0.01})
        ranked = answer(
            "welfare", Models({"none": model, "tax": taxed}), Preferences(**common, utility=utility)
        )
        rows = [
            *compare_policies(model, lasting).tables["welfare"].rows,
            *ranked.tables["welfare_ranking"].groups("rule")["tax"],
        ]
        return column(rows, "gain")

    model = load(tmp_path, PRODUCTION + FORMULAS)
    old = gains(model, "c")
    assert np.abs(old).min() > 1e-3
    for seed in SEEDS:
        other = Rescaling(model, seed)
        # Utility is in the new units too.
        assert_allclose(gains(other.model, "c"), old, rtol=1e-7)


def test_the_best_rule(tmp_path):
    def best(model, inflation, gap, rate):
        loss = {inflation: 1, gap: 0.25, rate: 0.2}
        return answer(
            "best_rule", Models({"own": model}), RuleSearch(parameters={"phi": (1.1, 8)}, loss=loss)
        )

    model = load(tmp_path, policy_models.TAYLOR)
    other = Rescaling(model, 0)
    old, new = best(model, "pi", "x", "r"), best(other.model, *map(other.text, ("pi", "x", "r")))
    assert new.facts["value"] == pytest.approx(old.facts["value"], rel=1e-10)
    assert best_values(new) == pytest.approx(best_values(old), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PRODUCTION + FORMULAS.replace("ce = u^", "ce = 1.1*u^"), "does not solve"),
        (PRODUCTION + FORMULAS.replace("rf =", "g = 0.01; rf ="), "does not solve"),
        (LINEAR.replace("0.8*pi", "0.2*pi"), "indeterminate"),
        (LINEAR.replace("none = dp - pi", "dp + 0*none = pi"), "singular"),
    ],
    ids=["a tiny level", "a zero", "indeterminate", "singular"],
)
def test_a_mistake_is_one_in_any_units(text, message, tmp_path):
    for seed in SEEDS:
        with pytest.raises(UserError, match=message):
            solve(Rescaling(load(tmp_path, text), seed).model)


def test_a_tiny_level_is_shown_in_percent_and_a_rounded_zero_is_not(tmp_path):
    text = """var tiny zero; varexo e; parameters rest; rest = 0.1 + 0.2 - 0.3;
    model; tiny = 1e-20*exp(e); zero = rest + e; end; shocks; var e; stderr 0.01; end;"""
    solution = solve(load(tmp_path, text))
    assert [each["unit"] for each in solution.facts["variables"]] == ["percent", "level"]
    assert solution.steady_state.tolist() == [1e-20, 0]


@pytest.mark.parametrize("level", [1e4, 1e-4])
def test_a_size_whose_derivatives_overflow_is_refused(level, tmp_path):
    model = load(tmp_path, ENDOWMENT.replace("LEVEL", str(level)))
    assert solve(model).moments()["mean"]["sdf"] == pytest.approx(0.98111463)
    with pytest.raises(UserError, match="ce is of the order of .* between 1e-100 and 1e.100"):
        solve(model, order=3)

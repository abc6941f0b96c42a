"""Each broken model, with what its message must say."""

import pytest

from irandsge.errors import UserError
from tests.solve.models import GROWTH, GROWTH_EQUATIONS, load, small, write_solution

NEW_KEYNESIAN = """gap = gap(+1) - (rate - inflation(+1)) + e;
inflation = 0.99*inflation(+1) + 0.1*gap;
rate = 0.8*inflation;"""
MISDATED = """1/c = 0.99/c(+1)*(0.3*k(+1)^(-0.7) + 0.9);
[name='Capital'] k(+1) = 0.9*k + i;
c + i = exp(e)*k^0.3;"""

CASES = {
    "wrong formula": (
        GROWTH.replace("c = k^alpha - k", "c = k^alpha"),
        ["line 7: steady_state_model does not solve", "equation 'Resources' (line 7): residual 0.1798"],
    ),
    "variable left out of the formulas": (
        small("x y", "x = 1 + e;\ny = 2*x;", rest="steady_state_model; x = 1; end;"),
        ["equation 2 (line 5): residual -2", "does not set y"],
    ),
    "wrong formula with tiny terms": (
        small("c", "c^(-5) = 1000^(-5)*exp(e);", rest="steady_state_model; c = 900; end;"),
        ["steady_state_model does not solve"],
    ),
    "formula gives NaN": (
        GROWTH.replace("k = (alpha*beta)", "k = (alpha - beta)"),
        [
            "line 13: no steady state",
            "cannot compute k",
            "(alpha - beta)^(1/(1 - alpha)) is (-0.63)^1.49254",
            "NaN",
        ],
    ),
    "formula divides by zero": (
        GROWTH.replace("a = 0;", "a = 1/(rho - 0.8);"),
        ["line 12", "cannot compute a", "is 1/0, which gives an infinite value"],
    ),
    "equation gives NaN at the formulas": (
        small("x y", "x = -1 + e;\ny = log(x);", rest="steady_state_model; x = -1; y = 0; end;"),
        ["line 5", "log(x) is log(-1), which gives NaN"],
    ),
    "equation gives NaN in the search": (
        small("x y", "x = -1 + e;\ny = sqrt(x);"),
        ["line 5: no steady state", "sqrt(x) is sqrt(-1), which gives NaN"],
    ),
    "no root": (
        small("x y", "y = 1 + e;\n[name='Impossible'] x^2 + y = 0;", rest="initval; x = 2; end;"),
        ["line 5: no steady state was found", "equation 'Impossible' (line 5): residual 1"],
    ),
    "drift": (
        small("price growth", "growth = 0.02 + e;\n[name='Level'] price = price(-1) + growth;"),
        ["line 5: no steady state: price drifts", "equation 'Level' (line 5)", "-0.02 every period"],
    ),
    "drift, in another order": (
        small("growth price", "price = price(-1) + growth;\ngrowth = 0.02 + e;"),
        ["line 4: no steady state: price drifts"],
    ),
    "geometric trend": (
        small("a y", "a = a(-1)*exp(0.02 + e);\ny = log(a);", rest="initval; a = 1; end;"),
        ["line 4: no steady state: a drifts. It grows by 2.02% a period in equation 1"],
    ),
    "no root, with a growth rate that is not to blame": (
        small("x y", "x/x(-1) + y^2 + 1 = e;\nx + y^3 = 3*exp(y - x);", rest="initval; x = 1; y = 1; end;"),
        ["no steady state was found", "equation 1 (line 4): residual 2"],
    ),
    "drift in logs": (
        small("a", "log(a) = 0.01 + log(a(-1)) + e;", rest="initval; a = 1; end;"),
        ["no steady state: a drifts"],
    ),
    "runaway": (
        small("k", "1 = 1 + 0.3*k^(-0.7) + e;", rest="initval; k = 1; end;"),
        ["line 4: no steady state: k drifts without limit"],
    ),
    "runaway to minus infinity": (small("x", "exp(x) = e;"), ["x drifts without limit"]),
    "no derivative": (
        small("x y", "x = e;\ny = sqrt(x);", rest="steady_state_model; x = 0; y = 0; end;"),
        ["line 5: equation 2 (line 5) has no derivative in x", "is 0.5/0"],
    ),
    "no second derivative": (
        small("x y", "x = e;\ny = x^1.5;", rest="stoch_simul;"),
        ["equation 2 (line 5) has no second derivative in x", "order 1"],
    ),
    "redundant": (
        small(
            "a y c s",
            "a = 0.5*a(-1) + e;\ny = a;\n[name='Market'] y = c + s;\n[name='Budget'] 2*s = 2*(a - c);",
        ),
        ["redundant", "equation 2 (line 5)", "'Market' (line 6)", "'Budget' (line 7)", "undetermined: c, s."],
    ),
    "redundant one period later": (
        small("x y", "x + y = e(-1);\nx(+1) + y(+1) = e;"),
        ["redundant", "equation 1 (line 4)", "equation 2 (line 5)", "undetermined: x, y."],
    ),
    "flat equation": (
        small("x y", "x = e;\nx*y = 0;"),
        ["line 5: the model is singular", "all its derivatives are zero, so nothing determines y"],
    ),
    "indeterminate": (
        small("gap inflation rate", NEW_KEYNESIAN),
        [
            "line 4: Blanchard-Kahn: the model is indeterminate",
            "1 root(s) outside the unit circle for 2",
            "root 0.90295",
            "inflation",
        ],
    ),
    "explosive": (
        small("debt x", "debt = 1.05*debt(-1) + x;\nx = 0.5*x(+1) + e;"),
        [
            "the model is explosive",
            "2 root(s) outside the unit circle for 1",
            ":\n  root 1.05, mostly in debt\n",
        ],
    ),
    "explosive cycle": (
        small("x", "x = -1.21*x(-2) + e;"),
        ["explosive", "+/- 1.1i (modulus 1.1), mostly in x"],
    ),
    "rank": (
        small("debt price", "debt = 2*debt(-1) + e;\nprice = 2*price(+1);"),
        ["rank condition fails", "keep debt stable", "root 2, mostly in debt", "root 0.5, mostly in price"],
    ),
    "stock with a lead": (
        small("c k i", MISDATED, rest="initval; c = 1; k = 4; i = 0.4; end;"),
        ["indeterminate", "k looks like a stock", "'Capital' (line 5)", "predetermined_variables k;"],
    ),
    "redundant on a path": (
        small(
            "x y",
            "x + y = e;\n2*x + 2*y = 2*e;",
            rest="steady; shocks; var e; periods 1; values 1; end; simul(periods=9);",
        ),
        ["redundant", "undetermined: x, y."],
    ),
    "not linear": (
        small("x", "x = 0.5*x(-1)^2 + e;").replace("model;", "model(linear);"),
        ["line 4: the model is declared linear, but equation 1 (line 4) is not"],
    ),
    "order 4": (GROWTH + "stoch_simul(order=4);", ["line 17: perturbation at order 4", "--order 2"]),
    "logs of zero": (
        GROWTH + "stoch_simul(order=1, loglinear);",
        ["line 17: loglinear needs a positive", "a = 0"],
    ),
    "logs at order 2": (GROWTH + "stoch_simul(loglinear);", ["loglinear works at order 1 only"]),
    "impossible correlations": (
        small(
            "x", "x = e + u + v;", "e u v", "shocks; corr e, u = 0.9; corr e, v = 0.9; corr u, v = -0.9; end;"
        ),
        ["not positive semidefinite"],
    ),
    "parameter never set": (GROWTH_EQUATIONS.replace("rho = 0.8;", ""), ["rho"]),
}


def message(folder, text):
    with pytest.raises(UserError) as caught:
        write_solution(load(folder, text), folder / "out")
    assert not (folder / "out").exists()
    return str(caught.value)


@pytest.mark.parametrize("name", CASES)
def test_message(tmp_path, name):
    text, phrases = CASES[name]
    found = message(tmp_path, text)
    assert "model.mod" in found
    assert [phrase for phrase in phrases if phrase not in found] == [], found


def test_messages_blame_only_what_is_at_fault(tmp_path):
    assert "Euler" not in message(tmp_path, CASES["wrong formula"][0])
    assert "equation 1 " not in message(tmp_path, CASES["redundant"][0])
    assert "Timing" not in message(tmp_path, CASES["indeterminate"][0])
    assert "c looks like" not in message(tmp_path, CASES["stock with a lead"][0])


def test_following_the_timing_hint_solves_the_model(tmp_path):
    text = CASES["stock with a lead"][0].replace("model;", "predetermined_variables k;\nmodel;")
    write_solution(load(tmp_path, text), tmp_path)
    assert (tmp_path / "irf.csv").exists()


def test_an_economy_that_shrinks_to_nothing_is_not_a_steady_state(tmp_path):
    # With a discount factor of 1.1 the return on capital would have to be negative.
    text = """var y c k r; varexo e;
    model; c^-2 = 1.1*c(+1)^-2*(0.975 + r(+1)); y = exp(e)*k(-1)^0.33;
    k = y - c + 0.975*k(-1); r = 0.33*y/k(-1); end;
    initval; k = 28; c = 2.3; y = 3; r = 0.03; end;"""
    with pytest.raises(UserError, match="no steady state"):
        write_solution(load(tmp_path, text), tmp_path)


def test_a_failure_at_a_steady_state_far_from_the_guess_says_so(tmp_path):
    text = "var x; varexo e; model; log(x - 2) = 2*log(x(-1) - 2) + e; end; initval; x = 1.9; end;"
    with pytest.raises(UserError, match="(?s)explosive.*near the initval guesses for x"):
        write_solution(load(tmp_path, text), tmp_path)

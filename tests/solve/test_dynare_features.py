"""Our own models against Dynare, for the features that its examples do not use."""

import pytest

from tests.solve.dynare import Job, assert_same_path, assert_same_solution, run_dynare
from tests.solve.models import load, write_solution

pytestmark = pytest.mark.dynare

ECONOMY = """
var c k a q;
varexo e u;
parameters alpha beta delta;
alpha = 0.3; beta = 0.97; delta = 0.1;
model;
c^(-2) = beta*c(+1)^(-2)*(alpha*exp(a(+1))*k^(alpha-1) + 1 - delta);
c + k = exp(a)*k(-1)^alpha + (1-delta)*k(-1);
a = 0.6*a(-1) + 0.2*a(-{lag}) + e;
q = {extra};
end;
initval; c = 1; k = 3; q = 1; end;
"""
RISK = "shocks; var e; stderr 0.05; var u; stderr 0.1; corr e, u = -0.4; end;\n"
# Dynare's own search fails when there is a unit root.
EXACT = """
steady_state_model;
a = 0; q = 1; k = (alpha/(1/beta - 1 + delta))^(1/(1-alpha)); c = k^alpha - delta*k;
end;
"""
PATH = "perfect_foresight_setup(periods=80);\nperfect_foresight_solver;\n"
LONG = "beta^3*(c(+3)/c)^(-2)*exp(u(+2) + e(+1)) + u(-2)*k(-3) + exp(e(-1))*c(+2)/k(+1)"
FUNCTIONS = (
    "sin(c) + cos(k)*tan(u + 0.2) + asin(c/3) + acos(a + 0.1)*atan(k) + sqrt(c)*cbrt(k) + log10(k) + ln(c)"
    " + abs(a - 1)*sign(k) + max(c, k)*min(c, k^2) + normcdf(c, a, k) + normpdf(c, 0.5, k) + erf(c) + c^k"
    " + (c < k)*c^2 + (c >= k)*k + STEADY_STATE(c)*c"
)


def economy(extra, commands, lag=2):
    return ECONOMY.format(extra=extra, lag=lag) + commands


CASES = {
    "long_timing": (economy(LONG, f"steady; {RISK} stoch_simul;", lag=4), (1, 2)),
    "functions": (economy(FUNCTIONS, f"steady; {RISK} stoch_simul;"), (1, 2)),
    "pruned": (economy("exp(u)*c(+1)^3*k(-1)", f"steady; {RISK} stoch_simul(order=2, pruning);"), (2,)),
    "unit_root": (economy("q(-1) + a - a(-1) + u", f"{EXACT} {RISK} stoch_simul(order=1);"), (1,)),
    "filtered": (economy("q(-1) + a + u", f"{EXACT} {RISK} stoch_simul(order=1, hp_filter=100);"), (1,)),
    "permanent": (
        economy(
            LONG,
            "steady(tolf=1e-13); endval; e = 0.05; end; steady(tolf=1e-13);"
            " shocks; var u; periods 1 3:5; values 0.2 -0.1; end;" + PATH,
            3,
        ),
        (),
    ),
    "given_ends": (economy("c(+1)*u", "endval; c = 1.1; u = 2; end;" + PATH), ()),
    "history": (
        economy(
            "a(-2) + u(-1)",
            "steady(tolf=1e-13); histval; k(0) = 1; a(0) = 0.1; a(-1) = -0.3; u(0) = 2; end;" + PATH,
        ),
        (),
    ),
}


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    loaded = {name: load(tmp_path_factory.mktemp(name), text) for name, (text, _) in CASES.items()}
    run_dynare(
        [Job(loaded[name].path, orders) for name, (_, orders) in CASES.items()],
        tmp_path_factory.mktemp("run"),
    )
    return loaded


@pytest.mark.parametrize(
    ("name", "order"), [(name, order) for name in CASES for order in CASES[name][1] or [None]]
)
def test_matches_dynare(models, tmp_path, name, order):
    model = models[name]
    write_solution(model, tmp_path, order)
    if order:
        assert_same_solution(model, tmp_path, model.path.parent, order)
    else:
        assert_same_path(model, tmp_path, model.path.parent)

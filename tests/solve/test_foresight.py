import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.errors import UserError
from irandsge.solve.paths.foresight import perfect_foresight
from tests.solve.models import ALPHA, BETA, CAPITAL, GROWTH_EQUATIONS, RHO, load

GUESS = "initval; k = 0.2; c = 0.4; end; steady;\n"
SOLVE = "perfect_foresight_setup(periods=150); perfect_foresight_solver;"


def exact_capital(start, shocks):
    capital, technology = [start], 0.0
    for shock in shocks:
        technology = RHO * technology + shock
        capital.append(ALPHA * BETA * np.exp(technology) * capital[-1] ** ALPHA)
    return capital


@pytest.mark.parametrize("size", [0.1, -4, 6])
def test_announced_shocks_follow_the_closed_form(tmp_path, size):
    shocks = f"shocks; var e; periods 2:3 7; values ({size}) 0.05; end;\n"
    path = perfect_foresight(load(tmp_path, GROWTH_EQUATIONS + GUESS + shocks + SOLVE), 150)
    expected = exact_capital(CAPITAL, [0, size, size, 0, 0, 0, 0.05] + [0] * 143)
    assert_allclose(path.values[:-1, 1], expected, rtol=1e-9)
    assert path.notices == ()


def test_permanent_change_ends_at_the_new_steady_state(tmp_path):
    model = load(tmp_path, GROWTH_EQUATIONS + GUESS + "endval; e = 0.1; end; steady;\n" + SOLVE)
    path = perfect_foresight(model, 150)
    assert_allclose(path.values[:, 1], exact_capital(CAPITAL, [0.1] * 151), rtol=1e-10)
    assert [each["code"] for each in perfect_foresight(model, 5).notices] == ["horizon_short"]


def test_start_with_almost_no_capital(tmp_path):
    model = load(tmp_path, GROWTH_EQUATIONS + GUESS + "histval; k(0) = 1e-6; end;\n" + SOLVE)
    assert_allclose(perfect_foresight(model, 150).values[:-1, 1], exact_capital(1e-6, [0] * 150), rtol=1e-9)


def test_long_leads_and_lags_read_the_right_dates(tmp_path):
    text = """
    var x y; varexo e;
    model; x = e(+2) + 10*e(-2); y = x(-3) + x(+2); end;
    initval; e = 1; x = 7; end;
    endval; e = 2; x = 5; end;
    shocks; var e; periods 3; values 3; end;
    """
    path = perfect_foresight(load(tmp_path, text + SOLVE), 5)
    assert_allclose(path.values[:, 0], [7, 13, 12, 22, 22, 32, 5])
    assert_allclose(path.values[1:-1, 1], [7 + 22, 7 + 22, 7 + 32, 13 + 5, 12 + 5])
    assert [each["code"] for each in path.notices] == ["terminal_values_as_given"]


def test_floor_on_a_rate_binds_and_lets_go(tmp_path):
    text = """
    var gap rate; varexo e;
    model; gap = 0.5*gap(+1) - rate + e; rate = max(-1, gap); end;
    steady; shocks; var e; periods 2; values -3; end;
    """
    assert_allclose(
        perfect_foresight(load(tmp_path, text + SOLVE), 3).values[1:4],
        [[-0.5, -0.5], [-2, -1], [0, 0]],
        atol=1e-12,
    )


def test_infeasible_shock_names_the_equation_and_period(tmp_path):
    text = "var x; varexo e;\nmodel;\n[name='Root'] x^2 = 1 + e;\nend;\ninitval; x = 1; end; steady;\n"
    model = load(tmp_path, text + "shocks; var e; periods 4; values -2; end;\n" + SOLVE)
    with pytest.raises(
        UserError,
        match=r"(?s)line 3: no perfect-foresight path.* (50\.0|49\.9)% .*'Root' \(line 3\), period 4",
    ):
        perfect_foresight(model, 10)


def test_shock_after_the_horizon_is_refused(tmp_path):
    model = load(tmp_path, GROWTH_EQUATIONS + GUESS + "shocks; var e; periods 20; values 1; end;\n" + SOLVE)
    with pytest.raises(UserError, match="e has a value in period 20, outside the path's periods 1 to 10"):
        perfect_foresight(model, 10)

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from tests.solve.models import ALPHA, CAPITAL, CONSUMPTION, GROWTH, RHO, SIGMA, load, small


def test_growth_model_matches_its_closed_form(tmp_path):
    solution = solve_model(load(tmp_path, GROWTH))
    assert_allclose(solution.steady_state, [CONSUMPTION, CAPITAL, 0], rtol=1e-14)
    expected = [[0, ALPHA * CONSUMPTION / CAPITAL, RHO * CONSUMPTION], [0, ALPHA, RHO * CAPITAL], [0, 0, RHO]]
    assert_allclose(solution.transition, expected, atol=1e-14)
    assert_allclose(solution.impact[:, 0], [CONSUMPTION, CAPITAL, 1], rtol=1e-13)

    t = np.arange(1, 21)
    log_capital = SIGMA * (RHO**t - ALPHA**t) / (RHO - ALPHA)
    assert_allclose(impulse_responses(solution, 20)[0, 1], CAPITAL * log_capital, rtol=1e-12)


def test_values_replace_parameters_and_shock_sizes(tmp_path):
    solution = solve_model(load(tmp_path, GROWTH), {"rho": 0.5, "stderr e": 3.0})
    assert_allclose(impulse_responses(solution, 3)[0, 2], [3, 1.5, 0.75])


def test_hybrid_equation_takes_its_stable_root(tmp_path):
    solution = solve_model(load(tmp_path, small("x", "x = 0.3*x(-1) + 0.6*x(+1) + e;")))
    root = (1 - np.sqrt(1 - 4 * 0.3 * 0.6)) / (2 * 0.6)
    assert_allclose([solution.transition[0, 0], solution.impact[0, 0]], [root, 1 / (1 - 0.6 * root)])


@pytest.mark.parametrize(
    ("equation", "response"),
    [
        ("x = 2*e;", [2, 0, 0, 0]),
        ("x = 0.5*x(+1) + e;", [1, 0, 0, 0]),
        ("x = 0.5*x(-3) + e;", [1, 0, 0, 0.5]),
        ("x = e(-2) + 7*e(+1) + 9*e(+3);", [0, 0, 1, 0]),
        ("x = 0.5*x(+2) + e(-3);", [0, 0.5, 0, 1]),
        ("x = EXPECTATION(-1)(e + 3*e(-1));", [0, 3, 0, 0]),
        ("x = x(-1) + e;", [1, 1, 1, 1]),
    ],
)
def test_every_kind_of_timing(tmp_path, equation, response):
    solution = solve_model(load(tmp_path, small("x", equation)))
    assert_allclose(impulse_responses(solution, 4)[0, 0], response, atol=1e-14)


def test_steady_state_operator_is_a_constant_in_the_dynamics(tmp_path):
    text = small("x gap", "x = 1 + 0.5*x(-1) + e;\ngap = x/STEADY_STATE(x) - 1;", rest="initval; x = 1; end;")
    assert_allclose(solve_model(load(tmp_path, text)).impact[:, 0], [1, 0.5])


def test_correlated_shocks_are_ordered_as_declared(tmp_path):
    text = small("x y", "x = e;\ny = 2*u;", "e u").replace("var u = 1;", "var u = 1; corr e, u = 0.6;")
    assert_allclose(impulse_responses(solve_model(load(tmp_path, text)), 1)[:, :, 0], [[1, 1.2], [0, 1.6]])


def test_units_do_not_matter(tmp_path):
    scale = 1e15  # output in rials
    text = GROWTH.replace("exp(a(+1))", f"{scale}^(1-alpha)*exp(a(+1))")
    text = text.replace("exp(a)*", f"{scale}^(1-alpha)*exp(a)*")
    text = text.replace("k = (alpha", f"k = {scale}*(alpha").replace("c = k^", f"c = {scale}^(1-alpha)*k^")
    solution = solve_model(load(tmp_path, text))
    assert_allclose(solution.impact[:, 0], [scale * CONSUMPTION, scale * CAPITAL, 1], rtol=1e-12)

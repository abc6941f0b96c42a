import numpy as np
from numpy.testing import assert_allclose

from irandsge.solve.compile.program import compile_model
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.perturbation.second_order import (
    SecondOrder,
    pruned_mean,
    pruned_responses,
    with_pruned_variance,
)
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from tests.solve.models import ALPHA, CAPITAL, GROWTH, RHO, SIGMA, load, small


def second_order(folder, text):
    model = load(folder, text)
    return SecondOrder(compile_model(model), find_steady_state(model), solve_model(model))


def test_growth_model_matches_its_closed_form(tmp_path):
    second = second_order(tmp_path, GROWTH)
    slopes = np.array([ALPHA / CAPITAL, RHO, 1])  # of log k, in k(-1), a(-1) and e
    expected = CAPITAL * (np.outer(slopes, slopes) - np.diag([ALPHA / CAPITAL**2, 0, 0]))
    assert_allclose(second.forms(np.array([1]))[0], expected, rtol=1e-11)
    assert_allclose(second.risk, 0, atol=1e-15)


def test_pruned_growth_model_is_the_square_expansion_of_log_capital(tmp_path):
    # log k is a Gaussian AR(2), x, so the pruned k is CAPITAL * (1 + x + x^2/2).
    second = second_order(tmp_path, GROWTH)
    t = np.arange(1, 401)
    x = SIGMA * (RHO**t - ALPHA**t) / (RHO - ALPHA)
    variance, autocovariance = x @ x, x[1:] @ x[:-1]
    assert_allclose(pruned_responses(second, 20)[0, 1], CAPITAL * (x + x**2 / 2)[:20], rtol=1e-11)
    assert_allclose(pruned_mean(second)[1], CAPITAL * (1 + variance / 2), rtol=1e-13)
    moments = with_pruned_variance(second, unconditional_moments(second.first))
    total = variance + variance**2 / 2
    assert_allclose(moments.std[1], CAPITAL * np.sqrt(total), rtol=1e-11)
    assert_allclose(moments.autocorrelation[1], (autocovariance + autocovariance**2 / 2) / total, rtol=1e-11)


def test_long_leads_keep_the_risk_of_every_period_between(tmp_path):
    equations = "x = 0.5*x(-1) + e;\nfar = exp(x(+3));\nshock = exp(e(+1) + 2*e(+2));\nsquare = x(+2)*x(+1);"
    second = second_order(tmp_path, small("x far shock square", equations))
    assert_allclose(second.risk[:4], [0, 1 + 0.25 + 0.25**2, 1 + 4, 2 * 0.5], atol=1e-13)


def test_linear_model_has_no_second_order_terms(tmp_path):
    second = second_order(tmp_path, small("x", "x = 0.3*x(-1) + 0.6*x(+1) + e;"))
    assert_allclose(pruned_responses(second, 5), impulse_responses(second.first, 5))
    assert pruned_mean(second)[0] == 0


def test_model_without_states(tmp_path):
    second = second_order(tmp_path, small("x", "x = exp(0.1*e);"))
    assert_allclose(pruned_mean(second), 1.005)
    assert_allclose(
        with_pruned_variance(second, unconditional_moments(second.first)).std ** 2, 0.01 + 0.01**2 / 2
    )


def test_unit_root_spoils_only_the_means_it_reaches(tmp_path):
    equations = (
        "p = p(-1) + x;\nx = 0.5*x(-1) + e;\ngross = exp(p - p(-1));\nsquare = p^2;\nlater = square(-1);"
    )
    mean = pruned_mean(second_order(tmp_path, small("p x gross square later", equations)))
    assert_allclose(mean, [np.nan, 0, 1 + 0.5 / 0.75, np.nan, np.nan], atol=1e-13)

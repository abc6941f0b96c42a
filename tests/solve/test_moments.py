import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from irandsge.solve.moments import (
    filtered_moments,
    unconditional_covariance,
    unconditional_moments,
)
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from irandsge.solve.spectral import hp_squared_gain
from tests.solve.models import load, small

CYCLE = small("x y z", "x = 1.2*x(-1) - 0.7*x(-2) + e;\ny = 0.9*y(-1) + x(-1) + 2*u;\nz = y - x + e;", "e u")
PRICES = small(
    "p inflation growth", "p = p(-1) + inflation;\ninflation = 0.5*inflation(-1) + e;\ngrowth = p - p(-1);"
)


@pytest.mark.parametrize("rho", [0.0, -0.6, 0.9, 0.9999])
def test_autoregression_in_both_domains(tmp_path, rho):
    solution = solve_model(load(tmp_path, small("x", f"x = 1 + ({rho})*x(-1) + 2*e;")))
    for moments in (unconditional_moments(solution), filtered_moments(solution, np.ones_like)):
        assert_allclose(moments.mean, 1 / (1 - rho), rtol=1e-10)
        assert_allclose(moments.std, 2 / np.sqrt(1 - rho**2), rtol=1e-10)
        assert_allclose(moments.autocorrelation, rho, atol=1e-10)


def test_moments_are_sums_over_responses(tmp_path):
    solution = solve_model(load(tmp_path, CYCLE))
    responses = impulse_responses(solution, 600)
    by_shock = (responses**2).sum(axis=2).T
    variance = by_shock.sum(axis=1)
    moments = unconditional_moments(solution)
    assert_allclose(moments.std**2, variance)
    assert_allclose(moments.shares, 100 * by_shock / variance[:, None], atol=1e-12)
    assert_allclose(
        moments.autocorrelation * variance, (responses[..., 1:] * responses[..., :-1]).sum(axis=(0, 2))
    )
    assert_allclose(unconditional_covariance(solution), np.einsum("kit,kjt->ij", responses, responses))


def test_unit_root_has_no_moments_but_its_difference_has(tmp_path):
    solution = solve_model(load(tmp_path, PRICES))
    moments = unconditional_moments(solution)
    assert np.isnan([moments.mean[0], moments.std[0], moments.autocorrelation[0], moments.shares[0, 0]]).all()
    assert_allclose(moments.std[1:], 1 / np.sqrt(0.75))
    assert_allclose(filtered_moments(solution, np.ones_like).std, moments.std)


def test_hp_filter_removes_a_unit_root(tmp_path):
    def density(w):
        penalty = 4 * 1600 * (1 - np.cos(w)) ** 2
        return (penalty / (1 + penalty)) ** 2 / (2 - 2 * np.cos(w)) / (1.25 - np.cos(w)) / np.pi

    moments = filtered_moments(solve_model(load(tmp_path, PRICES)), hp_squared_gain(1600))
    assert_allclose(
        moments.std[0] ** 2, quad(density, 0, np.pi, points=[0.1, 0.3], epsrel=1e-12)[0], rtol=1e-10
    )
    assert np.isnan(moments.mean[0])


def test_constant_has_no_autocorrelation_or_shares(tmp_path):
    text = small("x y ratio", "x = 1 + 0.7*x(-1) + e;\ny = 0.3*x;\nratio = y/x;", rest="initval; x = 3; end;")
    solution = solve_model(load(tmp_path, text))
    for moments in (unconditional_moments(solution), filtered_moments(solution, hp_squared_gain(1600))):
        assert moments.std[2] < 1e-15
        assert np.isnan([moments.autocorrelation[2], moments.shares[2, 0]]).all()

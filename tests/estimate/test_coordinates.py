import numpy as np
import pytest
from scipy import stats

from irandsge.estimate.coordinates import Coordinates
from tests.estimate.analytic import Known, Prior

DISTRIBUTIONS = {
    "normal": stats.norm(-1.7, 0.05),
    "beta": stats.beta(1.7, 63),
    "beta piled on its bound": stats.beta(3, 0.3),
    "tight gamma": stats.gamma(1e6, scale=5e-5),
    "inverse gamma": stats.invgamma(2, scale=0.01),
    "uniform": stats.uniform(-3, 10),
    "bounded above": stats.weibull_max(2, loc=4),
}


@pytest.fixture(params=DISTRIBUTIONS.values(), ids=DISTRIBUTIONS)
def case(request):
    prior = request.param
    return prior, Coordinates(Known(["x"], [Prior(prior)], lambda theta: prior.logpdf(theta[0])))


def test_the_prior_becomes_a_standard_normal(case):
    _, space = case
    grid = np.linspace(-3.1, 3.1, 23)
    densities = [space.log_density(np.array([z])) for z in grid]
    np.testing.assert_allclose(densities, stats.norm.logpdf(grid), atol=0.02)


def test_slopes_are_the_derivative_even_beyond_the_knots(case):
    _, space = case
    z = np.linspace(-7.03, 3.03, 40)[:, None]
    differences = (space.parameters(z + 1e-5) - space.parameters(z - 1e-5)) / 2e-5
    np.testing.assert_allclose(space.with_slopes(z)[1], differences, rtol=1e-4, atol=1e-9)


def test_locate_inverts_parameters(case):
    _, space = case
    z = np.linspace(-5.5, 3, 18)[:, None]
    np.testing.assert_allclose(space.locate(space.parameters(z)), z, atol=1e-6)


def test_extreme_points_stay_inside_the_support(case):
    prior, space = case
    low, high = prior.support()
    theta = space.parameters(np.array([[-1e6], [-40.0], [40.0], [1e6]]))
    assert np.all(np.isfinite(theta) & (theta >= low) & (theta <= high))

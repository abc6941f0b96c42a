import math

import numpy as np
import pytest
from scipy import integrate, stats

from irandsge.errors import UserError
from irandsge.estimate.priors import make_prior, prior_notices
from irandsge.modfile.model import EstimatedParameter, Place, WrittenPrior


def line(*fields, name="x", lower=None, upper=None):
    return EstimatedParameter(name, WrittenPrior(*fields), Place("m.mod", 7), lower=lower, upper=upper)


@pytest.mark.parametrize(
    "fields",
    [
        ("beta", 0.7, 0.1),
        ("beta", -0.2, 0.3, -1, 1),
        ("gamma", 2, 0.5),
        ("gamma", 2, 0.5, 1),
        ("normal", -1, 2),
        ("inv_gamma", 0.1, 0.02),
        ("inv_gamma", 3, 0.001),
        ("inv_gamma2", 0.1, 0.02),
        ("uniform", 1, 0.2),
        ("weibull", 0.5, 0.2),
        ("weibull", 1.5, 0.2, 1),
    ],
)
def test_the_density_has_the_mean_and_deviation_asked_for(fields):
    prior = make_prior(line(*fields), truncation=1e-15)

    def expected(function, upper=prior.upper):
        return integrate.quad(lambda x: function(x) * np.exp(prior.logpdf(x)), prior.lower, upper)[0]

    assert expected(lambda x: 1) == pytest.approx(1, abs=1e-7)
    assert expected(lambda x: x) == pytest.approx(fields[1], rel=1e-6)
    assert math.sqrt(expected(lambda x: (x - fields[1]) ** 2)) == pytest.approx(fields[2], rel=1e-5)
    assert expected(lambda x: 1, upper=prior.ppf(0.3)) == pytest.approx(0.3, abs=1e-7)


def test_bounds_cut_the_quantiles_but_do_not_rescale_the_density():
    prior = make_prior(line("normal", 1, 2, lower=0, upper=2))
    levels = np.array([0.0, 0.2, 0.9, 1.0])
    np.testing.assert_allclose(prior.ppf(levels), stats.truncnorm(-0.5, 0.5, 1, 2).ppf(levels), atol=1e-12)
    np.testing.assert_allclose(prior.cdf(prior.ppf(levels)), levels, atol=1e-12)
    np.testing.assert_allclose(
        prior.logpdf([-0.1, 0.5, 2.1]), [-np.inf, stats.norm(1, 2).logpdf(0.5), -np.inf]
    )


def test_sizes_and_correlations_keep_their_natural_limits():
    assert make_prior(line("normal", 0.1, 1, name="stderr e")).lower == 0
    assert make_prior(line("normal", 0.1, 1, name="corr a, b")).upper == 1
    assert make_prior(line("normal", 0.1, 1, name="corr")).upper > 6


@pytest.mark.parametrize(
    ("estimated", "message"),
    [
        (line("beta", 0.9, 0.4), "standard deviation below 0.3 "),
        (line("beta", 1.2, 0.1), "mean below its upper limit, 1"),
        (line("gamma", -1, 0.1), "mean above its lower limit, 0"),
        (line("gamma", 1, math.inf), "finite standard deviation"),
        (line("normal", 1, 0), "positive standard deviation"),
        (line("uniform", 0.5, 0.1, 0, 1), "leave one pair empty"),
        (line("uniform", None, None, 1, 0), "the lower one first"),
        (line("beta", 0.5, 0.1, lower=2, upper=3), "no weight between its bounds"),
    ],
)
def test_an_impossible_prior_is_refused_at_its_line(estimated, message):
    with pytest.raises(UserError, match=f"m.mod, line 7: .*'x'.*{message}"):
        make_prior(estimated)


def test_surprising_third_and_fourth_fields_get_a_notice():
    lines = [
        line("inv_gamma", 1, 1, 0.5),
        line("weibull", 1, 1, 0.5),
        line("normal", 1, 1, 0),
        line("gamma", 1, 1, 0),
    ]
    codes = [each["code"] for each in prior_notices(lines)]
    assert codes == ["prior_shifted", "prior_weibull_shift", "prior_limit_unused"]

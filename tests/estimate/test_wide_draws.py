"""The compiled likelihood against the QZ solver and the textbook filter, far from any mode."""

import numpy as np
import pytest

from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.statespace.likelihoods import KalmanLikelihood
from tests.estimate.cases import load_case
from tests.estimate.defence import simulated_problem

ECONOMIES = ("gaps", "numerical", "wide_logs", "unit_root")


def wide_draws(problem, count):
    """Wider than the priors: shares anywhere, shock sizes over three orders, the rest times e^(0.6 z)."""
    rng = np.random.default_rng(0)
    columns = []
    for name, prior in zip(problem.names, problem.priors, strict=True):
        if name.startswith("stderr"):
            columns.append(prior.mean * 10 ** rng.uniform(-1, 2, count))
        elif name.startswith("corr") or prior.family in ("beta", "uniform"):
            columns.append(rng.uniform(prior.lower, prior.upper, count))
        else:
            columns.append(prior.mean * np.exp(rng.normal(0, 0.6, count)))
    return np.column_stack(columns)


def check_agreement(problem, count):
    draws = wide_draws(problem, count)
    statuses, values = np.array([problem.likelihood.evaluate(theta) for theta in draws]).T
    expected = np.array([KalmanLikelihood(problem).log_density(theta) for theta in draws])
    decided = statuses != Status.UNDECIDED
    # Rounding in either filter reaches a few parts in 1e7 where shock sizes differ by orders of magnitude.
    np.testing.assert_allclose(values[decided], expected[decided], rtol=1e-6, atol=1e-6)
    solved = np.isfinite(expected)
    assert solved.mean() > 0.3
    assert decided[solved].mean() > 0.95


@pytest.mark.parametrize("name", ECONOMIES)
def test_small_models_agree_on_a_few_draws(name, tmp_path):
    check_agreement(load_case(name, tmp_path), 40)


@pytest.mark.parametrize("kind", ["mixed", "complete"])
def test_the_defence_model_agrees_on_a_few_draws(kind, tmp_path):
    check_agreement(simulated_problem(kind, 40, tmp_path), 30)


@pytest.mark.system
@pytest.mark.parametrize(("kind", "periods"), [("mixed", 120), ("complete", 60)])
def test_the_defence_model_agrees_on_2000_draws(kind, periods, tmp_path):
    check_agreement(simulated_problem(kind, periods, tmp_path), 2000)


@pytest.mark.system
@pytest.mark.parametrize("name", ["gaps", "unit_root"])
def test_small_models_agree_on_2000_draws(name, tmp_path):
    check_agreement(load_case(name, tmp_path), 2000)

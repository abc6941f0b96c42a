"""Estimation on simulated data, from model file to summary, finds the values that generated the data."""

import numpy as np

from irandsge.base.files import read_csv, read_json
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.run.estimation import estimate_problem
from tests.estimate.three_equations import TRUTH, simulated_problem


def test_estimation_recovers_the_true_parameters(tmp_path):
    mod = simulated_problem(tmp_path, 600).model.path
    settings = EstimationSettings(
        chains=2, draws=1500, warmup=100, starts=3, tuning=2000, posterior_sample=10
    )
    estimate_problem(load_problem(mod), tmp_path / "out", settings)

    rows = read_csv(tmp_path / "out" / "summary.csv")
    mean, sd = (np.array([float(row[column]) for row in rows]) for column in ("mean", "sd"))
    assert np.all(np.abs(mean - TRUTH) < 3 * sd)
    assert np.all(sd < 0.25 * TRUTH)
    posterior = read_json(tmp_path / "out" / "posterior.json")
    assert posterior["converged"]
    # With 600 quarters the posterior is nearly normal, so the two routes to the evidence must meet.
    assert abs(posterior["log_marginal_laplace"] - posterior["log_marginal_mhm"]) < 0.25

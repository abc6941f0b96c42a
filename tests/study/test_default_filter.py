"""A config that names no filter must not bias the estimates."""

import numpy as np
import pytest
from scipy import linalg

from irandsge.data.series import Point, Series
from irandsge.data.settings import DataSettings, Filters
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.study.estimation_sample import sample_from_series
from irandsge.study.model_yaml import Observable

MODEL = """
var y; varexo e; parameters rho; rho = 0.2; model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 0.01; end; estimated_params; rho, uniform_pdf, , , 0, 1; end;
"""
LENGTH, RHO = 120, 0.95
GRID = np.arange(0.405, 1, 0.01)


def posteriors(folder, filters, samples):
    """[sample, GRID], exactly, for SIMULATED samples of the model itself."""
    (folder / "m.mod").write_text(MODEL)
    model, found = load_model(folder / "m.mod", for_estimation=True), []
    root = np.linalg.cholesky(linalg.toeplitz(RHO ** np.arange(LENGTH)) * 0.01**2 / (1 - RHO**2))
    for logs in np.random.default_rng(0).normal(size=(samples, LENGTH)) @ root.T:
        quarters = {4 * 1370 + t: Point(100 * np.exp(x), ("simulated",)) for t, x in enumerate(logs)}
        link, series = Observable(series="gdp", variable="y"), Series("gdp", quarters=quarters)
        sample = sample_from_series(model, {"gdp": link}, {"gdp": series}, "quarterly", filters)
        problem = Problem(sample.model, sample.values, sample.periods)
        heights = np.array([problem.log_likelihood(np.array([rho])) for rho in GRID])
        found.append(np.exp(heights - heights.max()))
    return np.array(found) / np.sum(found, axis=1, keepdims=True)


def covered(weights):
    below = weights[:, GRID < RHO].sum(axis=1)
    return np.mean((below > 0.05) & (below < 0.95))


def test_the_default_interval_holds_the_true_persistence_about_nine_times_in_ten(tmp_path):
    weights = posteriors(tmp_path, DataSettings().filters, 200)
    # Three standard errors of a share in 200 samples.
    assert covered(weights) == pytest.approx(0.9, abs=0.064)
    assert (weights @ GRID).mean() > 0.9


def test_a_filter_on_the_data_alone_does_not(tmp_path):
    assert covered(posteriors(tmp_path, Filters(estimation="one_sided_hp"), 10)) < 0.3

import warnings

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy import signal

import irandsge

matplotlib.use("agg")

# No varobs: the data's columns are the observables.
AUTOREGRESSION = """
var y; varexo e; parameters rho mu;
rho = 0.5; mu = 2;
model; y - mu = rho * (y(-1) - mu) + e; end;
steady_state_model; y = mu; end;
shocks; var e; stderr 1; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 1; end;
"""
QUICK = {"chains": 2, "draws": 100, "warmup": 100, "starts": 1, "tuning": 0, "posterior_sample": 20}


@pytest.fixture(autouse=True)
def quietly():
    with warnings.catch_warnings(action="ignore", category=irandsge.ResultWarning):
        yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "model.mod").write_text(text, encoding="utf-8")
        return irandsge.load(tmp_path / "model.mod")

    return from_text


@pytest.fixture(scope="session")
def data():
    """SIMULATED, on Jalali quarters from 1380."""
    values = 2 + signal.lfilter([1], [1, -0.7], np.random.default_rng(0).standard_normal(60))
    return pd.DataFrame({"y": values}, index=[f"{1380 + t // 4}Q{t % 4 + 1}" for t in range(60)])


@pytest.fixture(scope="session")
def ar_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "ar.mod"
    path.write_text(AUTOREGRESSION)
    return path


@pytest.fixture(scope="session")
def posterior(ar_file, data):
    with warnings.catch_warnings(action="ignore", category=irandsge.ResultWarning):
        return irandsge.load(ar_file).estimate(data, **QUICK | {"draws": 1000, "tuning": 1500})

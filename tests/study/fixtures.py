from pathlib import Path

import numpy as np

from irandsge.data.series import Point, Series
from irandsge.modfile.load import load_model

GROWTH = Path(__file__).with_name("growth.mod")


def growth(overrides=None):
    return load_model(GROWTH, None, overrides)


def autoregression(folder, rho=0.8, sd=0.1):
    """log x and log z are AR(1)s with the same innovation, z with half the persistence."""
    path = folder / "ar.mod"
    path.write_text(
        f"var x z; varexo e; parameters rho; rho = {rho};"
        "model; log(x/2) = rho*log(x(-1)/2) + e; log(z) = rho/2*log(z(-1)) + e; end;"
        f"steady_state_model; x = 2; z = 1; end; shocks; var e; stderr {sd}; end;"
    )
    return load_model(path)


def simulated_series(name="x", years=(), quarters=(), seed=0):
    rng = np.random.default_rng(seed)

    def points(indices):
        return {index: Point(float(np.exp(rng.normal(0, 0.1))), ("simulated",)) for index in indices}

    return Series(name, points(years), points(quarters))

"""An update where revised data change which of two peaks holds the mass. Data are SIMULATED."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import irandsge

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

MODEL = """
var y x; varexo e u; parameters mu; mu = 1;
model; y = mu^2 + e; x = 0.25*mu + u; end;
steady_state_model; y = mu^2; x = 0.25*mu; end;
shocks; var e; stderr 1; var u; stderr 1; end;
estimated_params; mu, normal_pdf, 0, 2; end;
varobs y x;
"""
NOISE = np.random.default_rng(0).standard_normal((40, 2))
SHORT = {"chains": 2, "draws": 2000, "warmup": 100, "starts": 8, "tuning": 3000, "posterior_sample": 20}


def data(mean_of_x):
    return pd.DataFrame(NOISE - NOISE.mean(axis=0) + [4, mean_of_x], columns=["y", "x"])


def share_below_zero(frame):
    mu = np.linspace(-4, 4, 4000)[:, None]
    heights = stats.norm.logpdf(frame["y"].to_numpy(), mu**2) + stats.norm.logpdf(
        frame["x"].to_numpy(), mu / 4
    )
    return special.softmax(heights.sum(axis=1) + stats.norm.logpdf(mu[:, 0], 0, 2))[:2000].sum()


@pytest.mark.parametrize(
    ("revised", "is_reweighted"), [(-0.5, False), (0, False), (0.04, False), (0.45, True)]
)
def test_an_update_gives_each_peak_its_new_mass(tmp_path, revised, is_reweighted):
    (tmp_path / "m.mod").write_text(MODEL)
    model = irandsge.load(tmp_path / "m.mod")
    assert (model.estimate(data(0.5), out=tmp_path / "out", **SHORT).draws["mu"] > 0).all()
    posterior = model.estimate(data(revised), out=tmp_path / "out", update=True, **SHORT)
    assert (posterior.draws["mu"] < 0).mean() == pytest.approx(share_below_zero(data(revised)), abs=0.06)
    assert ("updated" in {each["code"] for each in posterior.notices}) == is_reweighted

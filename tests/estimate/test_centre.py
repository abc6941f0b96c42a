"""The point that stands for a posterior, and the mode, where there are two peaks. Data are SIMULATED."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import irandsge
from irandsge.estimate import mode

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")

MODEL = """
var y; varexo e; parameters mu; mu = 1;
model; y = FORM + e; end;
steady_state_model; y = FORM; end;
shocks; var e; stderr 1; end;
estimated_params; mu, normal_pdf, 0.3, 1; end;
varobs y;
"""
DATA = pd.DataFrame({"y": 4 + np.random.default_rng(0).standard_normal(40)})
SHORT = {"chains": 2, "draws": 1500, "warmup": 100, "starts": 8, "tuning": 3000, "posterior_sample": 100}


def estimate(folder, text, data=DATA, **settings):
    (folder / "m.mod").write_text(text)
    return irandsge.load(folder / "m.mod").estimate(data, **SHORT | settings)


def codes(result):
    return {each["code"] for each in result.notices}


def test_a_mean_between_two_peaks_gives_way_to_a_point_on_one(tmp_path):
    posterior = estimate(tmp_path, MODEL.replace("FORM", "mu^2"))
    assert abs(posterior.mean["mu"]) < 1.6
    solution, band = posterior.solve(), posterior.moments().loc["y", "mean"]
    assert 3.5 < band["low"] < solution.parameters["mu"] ** 2 < band["high"] < 4.5
    assert solution.parameters["mu"] == posterior.centre["mu"]
    assert posterior.centre.name != "mean" and "mean_unsupported" in codes(solution)
    assert abs(posterior.smoothed_shocks()["e"].mean()) < 0.1


def test_a_likely_mean_gives_way_if_the_model_there_is_unlike_every_draw(tmp_path):
    """The data say nothing of the b's, whose mean is their mode. But no draw has them all near it."""
    names = [f"b{n}" for n in range(6)]
    form = " + ".join(f"{name}^2" for name in names)
    text = f"""var y z; varexo e; parameters {" ".join(names)}; {" ".join(f"{x} = 0;" for x in names)}
    model; y = 4 + e; z = {form}; end; steady_state_model; y = 4; z = {form}; end;
    shocks; var e = 1; end; varobs y;
    estimated_params; {" ".join(f"{x}, normal_pdf, 0, 1;" for x in names)} end;"""
    posterior = estimate(tmp_path, text)
    assert posterior.centre.name == "draw"
    assert (posterior.centre**2).sum() == pytest.approx(stats.chi2.median(6), abs=1)


def test_an_ordinary_posterior_keeps_its_mean(tmp_path):
    posterior = estimate(tmp_path, MODEL.replace("FORM", "exp(mu)"))
    assert posterior.centre.name == "mean" and "mean_unsupported" not in codes(posterior)
    assert posterior.centre["mu"] == pytest.approx(posterior.mean["mu"], rel=1e-12)


def test_a_mode_that_the_chains_exceed_is_found_again(tmp_path, monkeypatch):
    """The search is made to report the lesser of its two peaks."""
    find = mode.find_mode
    monkeypatch.setattr(
        mode,
        "find_mode",
        lambda space, peaks, rng, *above: find(space, peaks if above else peaks[-1:], rng, *above),
    )
    posterior = estimate(tmp_path, MODEL.replace("FORM", "mu^2"), out=tmp_path / "out")

    def height(mu):
        return stats.norm.logpdf(DATA["y"], mu**2).sum() + stats.norm.logpdf(mu, 0.3)

    best = optimize.minimize_scalar(lambda mu: -height(mu), bounds=(0, 4), method="bounded").x
    assert pd.read_json(next(tmp_path.glob("out/**/mode.json")), typ="series")["mode"]["mu"] < 0
    assert posterior.mode["mu"] == pytest.approx(best, abs=1e-3)
    curvature = 1 + 40 * (6 * best**2 - 2 * DATA["y"].mean())
    laplace = height(best) + np.log(2 * np.pi / curvature) / 2
    assert posterior.log_marginal["laplace"] == pytest.approx(laplace, abs=0.01)

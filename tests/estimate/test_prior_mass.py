"""A marginal likelihood is compared under a proper prior. All data are SIMULATED."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import irandsge
from irandsge.analyses.fit.compute import log_prior_mass
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model

FILE = Path(__file__).parent / "models" / "simulated_ar.csv"
DATA = np.genfromtxt(FILE, names=True, delimiter=",")["y"]
AR = "y = rho*y(-1) + e;"


def written(folder, prior, equation=AR, more=""):
    (folder / "m.mod").write_text(
        f"var y; varexo e; parameters rho; rho = 0.5; model; {equation} end;\n"
        f"shocks; var e; stderr 1; end; varobs y; estimated_params; rho, {prior}; end; {more}"
    )
    return folder / "m.mod"


def responds(low, high):
    return f"irf_calibration; y(2), e, [{low}, {high}]; end;"


@pytest.mark.parametrize(
    ("prior", "equation", "more", "share"),
    [
        ("uniform_pdf, , , 0, 1", AR, "", 1),
        ("0.5, 0, 1, uniform_pdf, , , 0, 10", AR, "", 0.1),
        ("0.5, 0.4, 0.9, normal_pdf, 0.5, 0.2", AR, "", stats.norm.cdf(2) - stats.norm.cdf(-0.5)),
        ("0.5, , , uniform_pdf, , , 0, 10", AR, "", 0.1),
        ("0.5, 0, 2, uniform_pdf, , , 0, 10", "y = rho*y(+1) + e;", "", 0.1),
        (
            "0.5, , , uniform_pdf, , , -3, 1",
            "y = sqrt(rho) + e;",
            "steady_state_model; y = sqrt(rho); end;",
            0.25,
        ),
        ("uniform_pdf, , , 0, 1", AR, responds(0.1, 0.9), 0.8),
        ("0.5, , , uniform_pdf, , , -2000, 2000", AR, "", 5e-4),
        ("0.5, , , uniform_pdf, , , 0, 1e7", AR, "", 1e-7),
    ],
    ids=[
        "whole",
        "bound",
        "two bounds",
        "explosive",
        "indeterminate",
        "no steady state",
        "response",
        "few",
        "none at first",
    ],
)
def test_the_mass_that_is_left_has_its_closed_form(prior, equation, more, share, tmp_path):
    model = load_model(written(tmp_path, prior, equation, more), for_estimation=True)
    sample = np.linspace(0.4, 0.7, 200)[:, None]
    found = log_prior_mass(Problem(model, DATA[:, None]), sample, np.random.default_rng(0))
    assert found.error < 0.03
    assert found.value == pytest.approx(math.log(share), abs=3 * found.error + 1e-8)


@pytest.mark.parametrize("prior", ["uniform_pdf, , , 0, 1", "0.5, 0, 1, uniform_pdf, , , 0, 10"])
def test_two_ways_of_writing_one_prior_get_one_verdict(prior, tmp_path):
    def likelihood(rho):
        errors = [DATA[0] * math.sqrt(1 - rho**2), *(DATA[1:] - rho * DATA[:-1])]
        return math.exp(stats.norm.logpdf(errors).sum() + 120) * math.sqrt(1 - rho**2)

    exact = math.log(integrate.quad(likelihood, 0, 1)[0]) - 120
    settings = {"chains": 2, "draws": 1000, "starts": 1, "tuning": 1000, "posterior_sample": 10}
    posterior = irandsge.load(written(tmp_path, prior)).estimate(FILE, **settings)
    found = posterior.fit()["log_marginal"]
    assert found["model"] == pytest.approx(exact, abs=0.05)
    assert exact - 1 < found["ar"] < exact
    assert "loses_to_ar" not in [each["code"] for each in posterior.notices]
    dynares = exact - math.log(10) * ("10" in prior)
    assert posterior.log_marginal["harmonic_mean"] == pytest.approx(dynares, abs=0.05)
    posterior.write(tmp_path / "out")
    stored = json.loads((tmp_path / "out" / "fit.json").read_text())["model"]
    assert (stored["value"], stored["unscaled"]) == pytest.approx((exact, dynares), abs=0.05)

"""Every shipped model and variant against Dynare 5.3 on the same file."""

import numpy as np
import pytest

from irandsge.solve.moments import unconditional_moments
from irandsge.solve.responses import impulse_responses
from tests.estimate.dynare import is_installed
from tests.models.make_references import PERIODS, REFERENCES, run_dynare, thinned
from tests.models.shipped import CASES, load, solution

TOLERANCE = 1e-8
QUANTITIES = ("steady_state", "irf", "std", "autocorrelation")


def ours(name, scenario):
    solved, count = solution(name, scenario), len(load(name, scenario).variables)
    moments = unconditional_moments(solved)
    return {
        "steady_state": solved.steady_state[:count],
        "irf": impulse_responses(solved, PERIODS)[:, :count],
        "std": moments.std[:count],
        "autocorrelation": moments.autocorrelation[:count],
    }


def assert_same(found, dynare, case):
    # A constant has no autocorrelation, and Dynare reports the ratio of two rounding errors.
    varies = dynare["std"] > TOLERANCE
    for quantity in QUANTITIES:
        rows = varies if quantity == "autocorrelation" else slice(None)
        np.testing.assert_allclose(
            found[quantity][rows],
            dynare[quantity][rows],
            rtol=0,
            atol=TOLERANCE,
            equal_nan=False,
            err_msg=f"{case}, {quantity}. If the model changed, run python -m tests.models.make_references",
        )


@pytest.mark.parametrize(("name", "scenario"), CASES)
def test_matches_stored_dynare_numbers(name, scenario):
    found = ours(name, scenario)
    with np.load(REFERENCES / f"{name}.npz") as stored:
        dynare = {quantity: stored[f"{scenario}.{quantity}"] for quantity in QUANTITIES}
    assert_same(found | {"irf": thinned(found["irf"])}, dynare, (name, scenario))


@pytest.mark.dynare
@pytest.mark.skipif(not is_installed(), reason="Dynare is not installed")
def test_matches_dynare_in_every_period(tmp_path):
    for case, dynare in run_dynare(CASES, tmp_path).items():
        assert_same(ours(*case), dynare, case)

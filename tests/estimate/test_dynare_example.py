"""Dynare's own fs2000 on its own data. The files are under the GPL, so they are not copied here."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from irandsge.estimate.at_point import evaluate_likelihood
from irandsge.estimate.problem import load_problem
from tests.estimate.cases import prior_draws
from tests.estimate.dynare import density_script, run_octave

EXAMPLES = Path(os.environ.get("DYNARE_EXAMPLES", "/usr/share/doc/dynare/examples"))


@pytest.mark.dynare
def test_the_likelihood_of_fs2000_matches_dynare(tmp_path):
    for name in ("fs2000.mod", "fsdat_simul.m"):
        shutil.copy(EXAMPLES / name, tmp_path)
    problem = load_problem(tmp_path / "fs2000.mod")
    points = np.vstack([problem.initial, prior_draws(problem, 4, seed=0, central=0.9)])
    kept = run_octave(tmp_path, density_script("fs2000", problem, points))
    assert [problem.log_likelihood(x) for x in points] == pytest.approx(kept["fs2000_likelihood"], abs=1e-6)
    assert [problem.log_prior(x) for x in points] == pytest.approx(kept["fs2000_prior"], abs=1e-8)
    result = evaluate_likelihood(tmp_path / "fs2000.mod")
    assert result["log_likelihood"] == pytest.approx(kept["fs2000_likelihood"][0], abs=1e-6)
    assert result["notices"] == []

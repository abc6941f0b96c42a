import os
import subprocess
import sys

import pytest

from irandsge.base.files import read_json
from tests.estimate.cases import REFERENCES, write_case

JOB = """
import sys
from irandsge.estimate.kernels import dense
from irandsge.estimate.problem import load_problem
problem = load_problem(sys.argv[1])
print(problem.log_likelihood(problem.initial), len(dense.matrix.signatures), dense.LANES)
"""


@pytest.mark.system
def test_jobs_that_start_together_compile_once_and_need_no_wide_vectors(tmp_path):
    """Compiles for the plainest processor of this kind, into an empty cache."""
    settings = {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
    }
    command = [sys.executable, "-c", JOB, write_case("gaps", tmp_path)]
    jobs = [subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.PIPE) for _ in range(3)]
    values, compiled, lanes = zip(*(map(float, job.communicate()[0].split()) for job in jobs), strict=True)
    expected = read_json(REFERENCES / "densities.json")["gaps"]["log_likelihood"][0]
    assert values == pytest.approx([expected] * 3, abs=1e-8)
    assert sum(map(bool, compiled)) == 1
    assert lanes == (4, 4, 4)

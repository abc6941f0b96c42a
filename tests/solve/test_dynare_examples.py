"""Dynare's own examples, from Debian's dynare-doc. They are under the GPL, so they are run, not kept here."""

import os
import re
import shutil
from pathlib import Path

import pytest

from irandsge.modfile.load import load_model
from tests.solve.dynare import Job, assert_same_path, assert_same_solution, run_dynare
from tests.solve.models import write_solution

pytestmark = pytest.mark.dynare

EXAMPLES = Path(os.environ.get("DYNARE_EXAMPLES", "/usr/share/doc/dynare/examples"))
MATCHED = {
    "example1": (1, 2),
    "example2": (1, 2),
    "bkk": (1, 2),
    "agtrend": (1, 2),
    "ramst": (),
    "example1_reporting": (1, 2),
    "Gali_2015": (1,),
    "fs2000": (1,),
    "fs2000_nonstationary": (1, 2),
    "NK_baseline": (1,),
    "example3": (1, 2),
}
# These are compared in test_occbin and test_policy_against_dynare.
ELSEWHERE = {"Occbin_example", "Ramsey_Example", "Ramsey_steady_file"}
# Dynare need not plot, estimate or typeset for this comparison, so its copies of these end early.
ENDINGS = {
    "ramst": (r"(?ms)^rplot.*", ""),
    "example1_reporting": (r"(?ms)^(stoch_simul[^;]*;).*", r"\1"),
    "Gali_2015": (r"(?ms)^(stoch_simul[^;]*;).*", r"\1"),
    "fs2000": (r"(?ms)^estimation\(.*", "stoch_simul(order=1, loglinear);"),
}


@pytest.fixture(scope="module")
def examples():
    assert EXAMPLES.is_dir(), f"{EXAMPLES} does not exist: unpack dynare-doc and set DYNARE_EXAMPLES"
    return EXAMPLES


@pytest.fixture(scope="module")
def dynare_runs(examples, tmp_path_factory):
    root = tmp_path_factory.mktemp("examples")
    jobs = []
    for name, orders in MATCHED.items():
        path = shutil.copytree(examples, root / name) / f"{name}.mod"
        if name in ENDINGS:
            path.write_text(re.sub(*ENDINGS[name], path.read_text("latin-1")) + "\n", "latin-1")
        for code in path.parent.glob(f"{name}_steadystate.m"):
            # Octave's fzero stops short of the tolerance of this comparison unless it is told not to.
            code.write_text(code.read_text("latin-1").replace("optimset()", "optimset('TolX', 0)"), "latin-1")
        jobs.append(Job(path, orders))
    run_dynare(jobs, root)
    return root


@pytest.mark.parametrize(
    ("name", "order"), [(name, order) for name in MATCHED for order in MATCHED[name] or [None]]
)
def test_example_matches(examples, dynare_runs, tmp_path, name, order):
    model = load_model(examples / f"{name}.mod")
    write_solution(model, tmp_path, order, periods=40 if order else None)
    if order:
        assert_same_solution(model, tmp_path, dynare_runs / name, order)
    else:
        assert_same_path(model, tmp_path, dynare_runs / name)


def test_no_example_is_left_out(examples):
    assert {path.stem for path in examples.glob("*.mod")} == MATCHED.keys() | ELSEWHERE

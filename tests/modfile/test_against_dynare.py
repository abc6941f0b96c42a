"""Dynare runs each case as written and as this package rewrites it. Any misreading shows as a difference."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from irandsge.modfile.load import load_model
from irandsge.modfile.macro.expand import expand
from irandsge.modfile.write import write_model
from tests.modfile.helpers import CASES, content, load_text
from tests.modfile.test_macros import EXPRESSIONS

pytestmark = pytest.mark.dynare
NAMES = sorted(path.stem for path in CASES.glob("*.mod"))
EXAMPLES = Path(os.environ.get("DYNARE_EXAMPLES", "/usr/share/doc/dynare/examples"))
# No search for the mode; Dynare keeps the posterior density at the start only when debugging.
AT_STARTING_VALUES = "options_.debug = true; options_.mode_compute = 0; options_.cova_compute = 0;\n"
RECORD = """
global M_ oo_
found = struct('parameters', M_.params(:), 'covariance', M_.Sigma_e(:), 'steady', oo_.steady_state(:));
if isfield(oo_.dr, 'ghx') && isempty(bayestopt_), found.rules = [oo_.dr.ghx(:); oo_.dr.ghu(:)]; end
if isfield(oo_, 'endo_simul'), found.paths = [oo_.endo_simul(:); oo_.exo_simul(:)]; end
if isfield(oo_, 'likelihood_at_initial_parameters')
  found.fit = oo_.likelihood_at_initial_parameters;
end
if isfield(bayestopt_, 'p6'), found.priors = [bayestopt_.p6; bayestopt_.p7]; end
file = fopen([M_.fname '.json'], 'w'); fputs(file, jsonencode(found)); fclose(file);
"""


def up_to_command(path):
    """The text as far as its first computing command, which is where the model is taken."""
    lines = path.read_text().splitlines(keepends=True)
    last = load_model(path).command.place.line - 1
    while ";" not in lines[last]:
        last += 1
    return "".join(lines[: last + 1])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dynare")
    (folder / "keep_numbers.m").write_text(RECORD)
    rows = np.random.default_rng(0).normal(size=(12, 2))
    savemat(folder / "sample.mat", {"y": rows[:, :1], "c": rows[:, 1:]})
    for name in NAMES:
        head = AT_STARTING_VALUES * (name == "priors")
        (folder / f"{name}_original.mod").write_text(head + up_to_command(CASES / f"{name}.mod"))
        (folder / f"{name}_flat.mod").write_text(head + write_model(load_model(CASES / f"{name}.mod")))
    script = "".join(
        f"dynare {path.stem} nograph nolog; keep_numbers; " for path in sorted(folder.glob("*.mod"))
    )
    run = subprocess.run(["octave-cli", "--eval", script], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-1500:] + run.stderr[-1500:]
    return {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}


@pytest.mark.parametrize("name", NAMES)
def test_dynare_finds_the_same_numbers_in_the_rewritten_file(results, name):
    original, flat = results[f"{name}_original"], results[f"{name}_flat"]
    assert original.keys() == flat.keys()
    assert any(original.get(key) for key in ("rules", "paths", "fit"))
    assert ("fit" in original) == (name == "priors")
    for key, values in original.items():
        np.testing.assert_allclose(flat[key], values, rtol=1e-10, atol=1e-12, err_msg=key)


def test_macro_expressions_expand_as_in_dynare(tmp_path):
    path = tmp_path / "m.mod"
    path.write_text("".join(f"@{{{text}}}\n" for text, _ in EXPRESSIONS))
    command = ["dynare-preprocessor", "m.mod", "onlymacro", "savemacro=out.txt"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    theirs = [row for row in (tmp_path / "out.txt").read_text().splitlines() if row and row[:2] != "@#"]
    assert [line.text for line in expand(path, {})[0] if line.text] == theirs


@pytest.mark.parametrize(
    "name", ["Gali_2015", "agtrend", "bkk", "example1", "example1_reporting", "example2", "fs2000", "ramst"]
)
def test_dynares_other_examples_load_and_read_back(tmp_path, name):
    model = load_model(EXAMPLES / f"{name}.mod")
    assert content(load_text(tmp_path, write_model(model))) == content(model)

"""Files with several commands, compared at each command with what Dynare 5.3 holds there.

`sequences/dynare.json` is what `run_dynare` returned. The estimates that are handed on are Dynare's own,
taken from its tables of results, so the later commands also show which point it leaves behind.
"""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from irandsge.modfile.tasks import read_mod_file
from irandsge.solve.paths.foresight import perfect_foresight
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import in_logs, solve_model

FOLDER = Path(__file__).parent / "sequences"
NAMES = sorted(path.stem for path in FOLDER.glob("*.mod"))
PERIODS = 40
DEFAULTS = {
    "stoch_simul": {"order": 2, "irf": 40, "hp_filter": 0, "loglinear": False, "pruning": False},
    "perfect_foresight": {"periods": 0},
    "estimation": {"datafile": "", "first_obs": 1, "presample": 0, "irf": 40},
}
TIGHT = "options_.solve_tolf = 1e-12; options_.dynatol.f = 1e-9; options_.dynatol.x = 1e-9;\n"
RECORD = """
function keep_numbers(command, shown)
global M_ oo_ options_ estim_params_ bayestopt_
found = struct('command', command, 'parameters', M_.params(:)', 'covariance', M_.Sigma_e);
for name = strsplit(shown), found.options.(name{1}) = options_.(name{1}); end
if strcmp(command, 'stoch_simul')
  found.variables = oo_.var_list;
  if options_.irf, found.responses = oo_.irfs; end
  oo_.irfs = struct();
elseif strcmp(command, 'estimation')
  found.nobs = options_.nobs; found.draws = options_.mh_replic; found.starts = estim_params_.param_vals(:, 2);
  if ~any(bayestopt_.pshape), found.estimates = oo_.mle_mode;
  elseif options_.mh_replic, found.estimates = oo_.posterior_mean;
  else, found.estimates = oo_.posterior_mode; end
else
  assert(oo_.deterministic_simulation.status == 1);
  found.paths = oo_.endo_simul;
end
file = fopen([M_.fname '.found'], 'a'); fputs(file, [jsonencode(found) "\\n"]); fclose(file);
"""


def run_dynare(folder):
    (folder / "keep_numbers.m").write_text(RECORD)
    y, c = np.random.default_rng(0).normal(size=(2, PERIODS)).tolist()
    (folder / "sample.m").write_text(f"y = {y}';\nc = {c}' + y;\n")
    for name in NAMES:
        lines = (FOLDER / f"{name}.mod").read_text().splitlines()
        for command in read_mod_file(FOLDER / f"{name}.mod").commands:
            shown = " ".join(DEFAULTS[command.name])
            lines[command.place.line - 1] += f"\nkeep_numbers('{command.name}', '{shown}');"
        (folder / f"{name}.mod").write_text(TIGHT + "\n".join(lines) + "\n")
    script = "".join(f"dynare {name} nograph nolog; " for name in NAMES)
    run = subprocess.run(["octave-cli", "--eval", script], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-1500:] + run.stderr[-1500:]
    return {
        name: [json.loads(line) for line in (folder / f"{name}.found").read_text().splitlines()]
        for name in NAMES
    }


def close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-9)


def check_simulation(task, theirs):
    model, options = task.model, theirs["options"]
    solution = solve_model(model)
    task.hand_on(steady_state=dict(zip(solution.variables, solution.steady_state, strict=True)))
    close([solution.parameters[name] for name in model.parameters], theirs["parameters"])
    close(solution.shock_covariance, theirs["covariance"])
    assert list(model.command.variables or model.variables) == theirs["variables"]
    assert bool(theirs.get("responses")) == bool(options["irf"])
    ours = impulse_responses(in_logs(model, solution) if options["loglinear"] else solution, options["irf"])
    for name, response in theirs.get("responses", {}).items():
        variable, shock = name.split("_")
        position = solution.shocks.index(shock), solution.variables.index(variable)
        # At order 2 Dynare's responses are averages of random simulations.
        if options["order"] == 1:
            np.testing.assert_allclose(ours[position], response, atol=1e-6)


def check_path(task, theirs):
    model = task.model
    path = perfect_foresight(model, int(model.command.options["periods"]))
    close(list(path.parameters.values()), theirs["parameters"])
    close(path.values.T, theirs["paths"])
    task.hand_on(
        steady_state=dict(zip(path.variables, path.steady.values, strict=True)),
        start=dict(zip(path.variables, path.values[0], strict=True)),
    )


def check_estimation(task, theirs):
    model, found = task.model, theirs["estimates"]
    options = model.command.options
    assert options.get("nobs", PERIODS + 1 - options["first_obs"]) == theirs["nobs"]
    assert (options["mh_replic"] if model.estimated[0].prior else 0) == theirs["draws"]
    close([each.initial for each in model.estimated if " " not in each.name], theirs["starts"])
    values = {}
    for each in model.estimated:
        kind, *names = each.name.replace(",", "").split()
        table = {"stderr": "shocks_std", "corr": "shocks_corr"}.get(kind, "parameters")
        values[each.name] = found[table]["_".join(names) or kind]
    for name, value in zip(model.parameters, theirs["parameters"], strict=True):
        if name in model.parameter_values:
            close((model.parameter_values | values)[name], value)
    task.hand_on(values, observations=theirs["nobs"])


def compare(name, records):
    checks = {
        "stoch_simul": check_simulation,
        "perfect_foresight": check_path,
        "estimation": check_estimation,
    }
    assert len(records) > 2
    for task, theirs in zip(read_mod_file(FOLDER / f"{name}.mod").tasks(), records, strict=True):
        command = task.model.command
        assert command.name == theirs["command"]
        options = {key: command.options.get(key, value) for key, value in DEFAULTS[command.name].items()}
        assert options == theirs["options"], command.place
        checks[command.name](task, theirs)


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    return run_dynare(tmp_path_factory.mktemp("sequences"))


@pytest.mark.dynare
@pytest.mark.parametrize("name", NAMES)
def test_each_command_agrees_with_dynare(name, live):
    compare(name, live[name])


@pytest.mark.parametrize("name", NAMES)
def test_each_command_agrees_with_what_dynare_gave(name):
    compare(name, json.loads((FOLDER / "dynare.json").read_text())[name])

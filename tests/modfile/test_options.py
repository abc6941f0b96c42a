"""Options that look like a choice of method or of output, and yet change numbers in Dynare."""

import pytest

import irandsge
from irandsge.errors import UserError
from irandsge.modfile.tasks import read_mod_file
from tests.estimate.dynare import run_octave
from tests.modfile.helpers import BASE, load_text, message

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
# The steady states are a - 1, a and a + 1, and the outer two are stable.
WELLS = """var y z; varexo e; parameters a; a = 0;
model; y = y(-1) - 0.1*((y(-1) - a)^3 - (y(-1) - a)) + e; z = y^2; end;
initval; y = 1; z = 1; end;
shocks; var e; stderr 0.01; end;
"""
SOLVE = "stoch_simul(order=1, irf=0, nograph, noprint);\n"
LEVEL = """var y; varexo e; parameters rho; rho = 0.9;
model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end; varobs y;
estimated_params; stderr e, 1, 0.01, 9; end;
"""
ESTIMATE = "estimation(datafile=d, mode_compute=0, nograph, smoother{}) y;\n"
WALK = LEVEL.replace("0.9", "1")
# The mean of z, in Dynare 5.3.
MEANS = {
    "homotopy without a mode": (f"{WELLS}homotopy_setup; a, 0, 4; end; steady;\n{SOLVE}", 1),
    "homotopy": (
        f"{WELLS}homotopy_setup; a, 0, 4; end; steady(homotopy_mode=1, homotopy_steps=40);\n{SOLVE}",
        25,
    ),
    "homotopy by fields": (
        f"{WELLS}options_.homotopy_mode = 2;\nhomotopy_setup; a, 4; end; steady(homotopy_steps=40);\n{SOLVE}",
        25,
    ),
    "linear": (f"{WELLS}options_.linear = 1;\nstoch_simul(order=2, irf=0, nograph);\n", 1),
}
# The first smoothed shock, in Dynare 5.3.
SHOCKS = {
    "kalman_algo": (WALK + ESTIMATE.format(", kalman_algo=3"), 0),
    "kalman_algo that lasts": (
        WALK + ESTIMATE.format(", kalman_algo=4") + ESTIMATE.format(", kalman_algo=0, first_obs=2, nobs=3"),
        0,
    ),
    "sample of a command that is not run": (
        LEVEL + "bvar_density(datafile=d, first_obs=3, nobs=6) 1;\n" + ESTIMATE.format(""),
        0.19 * 4,
    ),
}


def run(folder, text):
    (folder / "m.mod").write_text(text)
    (folder / "d.m").write_text("y = [3 5 4 6 7 5 8 6]';")
    return list(irandsge.load(folder / "m.mod").run().values())


def commands(folder, text):
    (folder / "m.mod").write_text(BASE + text)
    for task in read_mod_file(folder / "m.mod").tasks():
        yield task.model


@pytest.mark.parametrize("name", MEANS)
def test_means(tmp_path, name):
    text, expected = MEANS[name]
    assert run(tmp_path, text)[-1].moments().loc["z", "mean"] == pytest.approx(expected)


@pytest.mark.parametrize("name", SHOCKS)
def test_smoothed_shocks(tmp_path, name):
    text, expected = SHOCKS[name]
    assert run(tmp_path, text)[-1].tables["smoothed_shocks"]["value"][0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.dynare
@pytest.mark.parametrize("name", [*MEANS, *SHOCKS])
def test_against_dynare(tmp_path, name):
    text, expected = (MEANS | SHOCKS)[name]
    run(tmp_path, text)
    value = "oo_.mean(2)" if name in MEANS else "oo_.SmoothedShocks.e(1)"
    theirs = run_octave(tmp_path, f"dynare m nolog\nkeep('x', {value})", prepare_only=False)
    assert theirs["x"][0] == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_a_homotopy_whose_steady_state_vanishes_is_an_error(tmp_path):
    text = "var y; parameters a; model; y^2 = a; end; initval; y = 1; end;\nhomotopy_setup; a, 1, -1; end;\n"
    assert "line 3: no steady state was found on the path" in message(
        tmp_path, text + "steady(homotopy_mode=3);"
    )


def test_an_estimation_takes_the_sample_that_a_smoother_above_it_chose(tmp_path):
    text = LEVEL + "calib_smoother(datafile=d, first_obs=3, diffuse_filter);\nestimation;"
    options = load_text(tmp_path, text, for_estimation=True).command.options
    assert options == {"datafile": "d", "first_obs": 3, "diffuse_filter": True}


def test_identification_leaves_no_option_behind(tmp_path):
    text = (
        "varobs y; estimated_params; rho, 0.5; end;\nidentification(diffuse_filter);\nestimation(datafile=d);"
    )
    assert list(commands(tmp_path, text))[-1].command.options == {"datafile": "d"}


def test_a_decomposition_keeps_the_parameter_set_of_the_last(tmp_path):
    priors = LEVEL.replace("stderr e, 1, 0.01, 9", "rho, 0.7, beta_pdf, 0.5, 0.1")
    later = "shock_decomposition(parameter_set=prior_mean);\nshock_decomposition;"
    assert run(tmp_path, priors + ESTIMATE.format("") + later)[-1].facts["parameter_values"]["rho"] == 0.5


def test_fields_of_options_count_like_options(tmp_path):
    fields = (
        "drop = 7",
        "periods = 30",
        "conditional_variance_decomposition = 4:4:12",
        "forecasts.conf_sig = 0.5",
    )
    text = (
        "".join(f"options_.{each};\n" for each in fields)
        + "options_.conf_sig = 0.1;\nstoch_simul;\nforecast;"
    )
    solved, forecast = (each.command for each in commands(tmp_path, text))
    assert (solved.simulation, solved.horizons) == ((30, 7), (4, 8, 12))
    assert forecast.options["conf_sig"] == 0.5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("stoch_simul(order=3, drop=0);", "order 3 over histories of only drop=0 periods is not supported"),
        ("stoch_simul(periods=1.5);", "in 'periods=1.5', the value must be a whole number"),
        ("stoch_simul(periods=500, drop=some);", "in 'drop=some', the value must be a whole number"),
        ("stoch_simul(conditional_variance_decomposition=[0 4]);", "'0' is no horizon from 1 up"),
        ("estimation(kalman_algo=3, lik_init=2);", "kalman_algo=3 and lik_init=2 ask for different starts"),
        ("stoch_simul(hp_filter=1600);\nestimation(moments_varendo);", "moments_varendo under the hp_filter"),
        ("options_.linear = 1;\nsimul(periods=5);", "linear, for a model that is not declared"),
    ],
)
def test_refusals(tmp_path, text, expected):
    with pytest.raises(UserError, match=expected):
        list(commands(tmp_path, text))


@pytest.mark.parametrize(
    ("code", "refused"),
    [
        ("addpath('lib');\ntune(1);", "tune.m"),
        ("addpath(genpath('.'))\nx = tune(1);", "tune.m"),
        ("addpath lib\nouter(1);", "tune.m"),
        ("dynare_estimation({});", "dynare_estimation"),
        ("addpath lib\nshow(1);", ""),
    ],
)
def test_a_call_that_can_change_a_parameter_is_refused_wherever_its_file_is(tmp_path, code, refused):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/tune.m").write_text("function x = tune(x)\nset_param_value('rho', x);\nend\n")
    (tmp_path / "lib/show.m").write_text("function show(x)\ntune = 2;\ndisp(tune*x)\nend\n")
    (tmp_path / "outer.m").write_text("function outer(x)\ntune(x);\nend\n")
    if refused:
        assert refused in message(tmp_path, BASE + code)
    else:
        assert not load_text(tmp_path, BASE + code).notices


def test_a_smoother_that_is_not_run_names_the_option(tmp_path):
    (model,) = commands(tmp_path, "varobs y;\nshock_decomposition(init_state=1);\nstoch_simul;")
    assert model.skipped[0].reason.endswith("init_state=1 is not supported")


def test_equations_are_not_dropped_by_the_first_line(tmp_path):
    assert "the option exclude_eqs=[a]" in message(tmp_path, "// --+ options: exclude_eqs=[a] +--\n" + BASE)


@pytest.mark.parametrize(
    ("periods", "reason"), [(50, "drop=100 leaves fewer than 3"), (10**9, "a limit of 10,000,000 values")]
)
def test_a_simulation_that_is_left_out_says_why(tmp_path, periods, reason):
    (model,) = commands(tmp_path, f"stoch_simul(periods={periods});")
    assert model.command.simulation is None
    assert reason in model.skipped[0].reason

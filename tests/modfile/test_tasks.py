from dataclasses import replace

import pytest

from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.modfile.tasks import read_mod_file
from tests.modfile.helpers import BASE, CASES

FIRST = "stoch_simul(order=1);\n"
ESTIMATION = (
    "varobs y; estimated_params; rho, beta_pdf, 0.5, 0.1; stderr e, inv_gamma_pdf, 1, 1; end; "
    "estimation(datafile=d);\n"
)
ESTIMATES = {"rho": 0.7, "stderr e": 0.2}
PATH = "simul(periods=3);\n"


def read(folder, text, **options):
    (folder / "m.mod").write_text(BASE + text)
    return read_mod_file(folder / "m.mod", **options)


def models(folder, text, **options):
    return [task.model for task in read(folder, text, **options).tasks()]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.mod")), ids=lambda path: path.stem)
def test_the_first_task_has_the_values_of_load_model(path):
    first, loaded = next(read_mod_file(path).tasks()).model, load_model(path)
    apart = {"skipped": (), "notices": (), "estimated": (), "command": loaded.command.place}
    assert first.command.place == loaded.command.place
    assert replace(first, **apart) == replace(loaded, **apart)


def test_a_file_without_a_command_is_one_task(tmp_path):
    mod = read(tmp_path, "rho = 0.1;\nfigure")
    assert not mod.commands
    assert [task.model for task in mod.tasks()] == [load_model(tmp_path / "m.mod")]


def test_each_task_lists_what_was_skipped_since_the_last(tmp_path):
    text = "figure\nx = 0.1;\nstoch_simul(periods=99, nograph);\ntune(1)\nrho = x;\nstoch_simul;\nplot(y_e)"
    mod = read(tmp_path, text)
    assert [(each.name, each.place.line) for each in mod.commands] == [
        ("stoch_simul", 8),
        ("stoch_simul", 11),
    ]
    first, second = (task.model for task in mod.tasks())
    assert [each.text for each in first.skipped] == [
        "figure",
        "stoch_simul(periods=99)",
        "stoch_simul(nograph)",
    ]
    assert [each.text for each in second.skipped] == ["tune(1)", "stoch_simul(periods=99)"]
    assert (len(first.notices), len(second.notices)) == (0, 1)
    assert [each.text for each in mod.trailing.skipped] == ["plot(y_e)"]


@pytest.mark.parametrize(
    ("between", "message"),
    [
        ("x = oo_.var(1, 1);\nrho = x;", "line 7: taking a value from the MATLAB code 'x = oo_.var"),
        ("rho = y_e(1);", "line 7: taking a value from the MATLAB code"),
        ("x = y_e;\nrho = x;", "'y_e', the result of an earlier command"),
        ("rho = oo_.dr.ys(1);", "line 7: taking a value from the MATLAB code"),
        ("if oo_.var(1) > 1\nshocks; var e = 1; end;\nend", "inside the MATLAB 'if' of line 7"),
        ("shoks;", "line 7: 'shoks' is not a Dynare statement"),
        ("x = 1; steady;", "follows MATLAB code on its line"),
        ("x = ۱;", "line 7: the character"),
        ("unseen", "line 7: the MATLAB script or command 'unseen'"),
        ("eval(unknown)", "line 7: the MATLAB code 'eval"),
        ("extended_path;", r"line 7: the extended path method \(extended_path\)"),
        ("while rand\nstoch_simul;\nend", "inside the MATLAB 'while' of line 7"),
        (PATH, "line 7: simul cannot share a file with the stoch_simul on line 6"),
        ("estimated_params; rho, 0.2; end; identification;", "line 7: identification, which can leave"),
    ],
)
def test_what_cannot_be_followed_is_refused_when_its_task_is_reached(between, message, tmp_path):
    tasks = read(tmp_path, FIRST + between + "\nstoch_simul;").tasks()
    assert next(tasks).model.parameter_values["rho"] == 0.5
    with pytest.raises(UserError, match=message):
        next(tasks)


@pytest.mark.parametrize(
    ("after", "more"), [("", []), ("stoch_simul;", [0.7]), ("if 0\nstoch_simul;\nend", [])]
)
def test_a_loop_gives_a_task_for_each_turn(after, more, tmp_path):
    found = models(tmp_path, "for r = [0.1 0.2]\nrho = r;\nstoch_simul;\nrho = 0.7;\nend\n" + after)
    assert [model.parameter_values["rho"] for model in found] == [0.1, 0.2, *more]


def test_a_later_turn_that_reads_a_result_is_refused(tmp_path):
    tasks = read(tmp_path, "for i = 1:2\nstoch_simul;\nrho = oo_.var(1);\nend").tasks()
    next(tasks)
    with pytest.raises(UserError, match="taking a value from"):
        next(tasks)


def test_a_macro_loop_gives_a_task_for_each_turn(tmp_path):
    found = models(tmp_path, "@#for r in [0.1, 0.2]\nrho = @{r};\nstoch_simul;\n@#endfor")
    assert [model.parameter_values["rho"] for model in found] == [0.1, 0.2]


@pytest.mark.parametrize(
    "code", ["unseen", "eval('x')", "shoks;", "rho = oo_.var(1);", "title('estimation')", "broken", "return"]
)
@pytest.mark.parametrize("frame", ["{first}{code}", "if 1\n{first}{code}\nelse\n{first}end"])
def test_matlab_after_the_last_command_is_harmless(code, frame, tmp_path):
    (tmp_path / "broken.m").write_text("x = 1;\nx = [")
    mod = read(tmp_path, frame.format(first=FIRST, code=code))
    assert len(list(mod.tasks())) == 1
    assert mod.trailing.skipped[0].text.rstrip(";") == code.rstrip(";")
    assert not mod.trailing.notices


@pytest.mark.parametrize(
    "code", ["stoch_simull(order=1);", "[info, oo_] = stoch_simul(M_, options_, oo_, mine);"]
)
def test_a_command_that_is_left_to_matlab_brings_a_notice(code, tmp_path):
    (notice,) = read(tmp_path, FIRST + code).trailing.notices
    assert notice["text"].startswith("Line 7 calls the MATLAB function stoch_simul")


def test_a_script_between_commands_is_read(tmp_path):
    (tmp_path / "reform.m").write_text("set_param_value('rho', 0.25)")
    assert models(tmp_path, FIRST + "reform\n" + FIRST)[1].parameter_values["rho"] == 0.25


def test_an_override_holds_until_it_is_estimated(tmp_path):
    overrides = {"rho": 0.1, "stderr e": 3}
    tasks = read(tmp_path, FIRST + "rho = 0.2;\n" + ESTIMATION + FIRST, overrides=overrides).tasks()
    next(tasks)
    estimation = next(tasks)
    assert estimation.model.parameter_values["rho"] == 0.1
    estimation.hand_on(ESTIMATES)
    last = next(tasks).model
    assert (last.parameter_values["rho"], last.shock_values) == (0.7, {"stderr e": 0.2})


@pytest.mark.parametrize(
    ("after", "values", "message"),
    [
        (FIRST, None, "line 6: a later command needs the result of this estimation"),
        ("estimation(first_obs=2);", ESTIMATES, "keeping the sample's length from the estimation on line 6"),
        ("beta = y;\n" + FIRST, ESTIMATES, "reading the steady state after an estimation"),
        (
            "rho = 0.1; realtime_shock_decomposition;\n" + FIRST,
            ESTIMATES,
            "shock_decomposition, which can leave",
        ),
        ("shock_decomposition(parameter_set=prior_mode);\n" + FIRST, ESTIMATES, "which can leave"),
        ("bvar_density(noconstant) 2;\nestimation;", ESTIMATES, "noconstant, which bvar_density leaves on"),
    ],
)
def test_refusals_after_an_estimation(after, values, message, tmp_path):
    tasks = read(tmp_path, ESTIMATION + after).tasks()
    next(tasks).hand_on(values)
    with pytest.raises(UserError, match=message):
        next(tasks)


def test_a_later_estimation_names_values_that_will_not_follow_it(tmp_path):
    text = FIRST + "beta = rho/2;\n" + ESTIMATION + "shock_decomposition;\n" + FIRST
    tasks = read(tmp_path, text).tasks()
    next(tasks)
    estimation = next(tasks)
    assert [each["args"] for each in estimation.model.notices] == [{"parameter": "rho", "names": "beta"}]
    estimation.hand_on(ESTIMATES)
    assert next(tasks).model.parameter_values == {"rho": 0.7, "beta": 0.25}


def test_hand_on_checks_what_it_is_given(tmp_path):
    tasks = read(tmp_path, ESTIMATION + FIRST).tasks()
    task = next(tasks)
    with pytest.raises(ValueError, match="finite value for stderr e"):
        task.hand_on({"rho": 0.7})
    with pytest.raises(ValueError, match="does not estimate beta"):
        task.hand_on(ESTIMATES | {"beta": 1})
    task.hand_on(ESTIMATES)
    next(tasks)
    with pytest.raises(RuntimeError, match="before the next task"):
        task.hand_on(ESTIMATES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("endval; e = 1; end; steady;\n" + PATH + "initval; e = 2; end;\n" + PATH, "a second initval block"),
        (PATH + "endval; e = 1; end;\nperfect_foresight_solver;", "solving the earlier paths again"),
    ],
)
def test_a_second_path_is_refused_where_its_ends_are_unknown(text, message, tmp_path):
    tasks = read(tmp_path, text).tasks()
    next(tasks)
    with pytest.raises(UserError, match=message):
        next(tasks)

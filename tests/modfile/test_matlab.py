import pytest
from scipy.io import savemat

from irandsge.modfile.load import load_model
from tests.modfile.helpers import BASE, CASES, load_text, message


def test_values_pass_through_matlab_as_in_dynare():
    model = load_model(CASES / "matlab.mod")
    # MATLAB reads 2^3^2 as 64. Its copy of f stays 1 after M_.params is edited, and h = 2 sets only a copy.
    expected = {"a": 0.64, "b": 1.7, "c": 1, "d": 2.34, "f": 5, "g": 6, "h": 1}
    assert model.parameter_values == pytest.approx(expected)
    assert model.shock_values == {"stderr e": 12}
    assert model.command.options == {"irf": 0}  # Dynare ignores options_.order
    assert [(each["code"], each["args"]) for each in model.notices] == [
        ("parameter_assigned_in_matlab", {"line": "24", "parameter": "h"})
    ]


@pytest.mark.parametrize(
    "code",
    [
        "clc; close all; clear x\nformat long",
        "disp('rho = 0.1; end; /* %')",
        "x = [1 2\n3 4]'; z = x'*x;",
        "names = {'a', ...\n'b'};",
        "for i = 1:3\n  table(i) = i^2;\nend",
        "if exist('OCTAVE_VERSION', 'builtin'), warning off, end",
        "if rho > 1, error('explosive'); end",
        "switch computer\ncase 'x'\n  x = 1;\notherwise\n  x = 2;\nend",
        "try\n  mkdir out\ncatch problem\n  disp(problem)\nend",
        "if 0\nrho = 0.1;\nstoch_simul(order=3);\nend",
        "options_.nograph = 1; options_.steady.maxit = 100;",
        "[a, b] = size(M_.params); M_.endo_names_tex{1} = 'Y'; oo_.mine = 1;",
        "data = xlsread('x.xls');\nsigma_e = 0.1;",
        "verbatim;\nif true\n  figure\nend\nend;",
        "load old_values",
        "stoch_simul;\neval('rho = 1');\nrho = fzero(fun, 1);\nosr;\nmy_script",
    ],
)
def test_harmless_code_is_skipped_and_listed(tmp_path, code):
    model = load_text(tmp_path, BASE + code + "\nshocks; var e = 4; end;")
    assert model.parameter_values == {"rho": 0.5, "beta": 0.9}
    assert model.shock_values == ({} if code.startswith("stoch_simul") else {"stderr e": 2})
    assert model.skipped and all(each.place.line >= 6 for each in model.skipped)
    assert not model.notices


@pytest.mark.parametrize(
    ("code", "rho"),
    [
        ("x = -2^2/-8;\nrho = x;", 0.5),
        ("x = 2^-1^2;\nrho = x;", 0.25),
        ("x = 3 > 2 > 1;\nrho = x;", 0),
        ("x = pi/10 + round(-0.5);\nrho = x + 1;", pytest.approx(0.314159265)),
        ("if beta < 0.5 x = 1; else x = 0.2; end\nrho = x;", 0.2),
        ("M_.params(1) = M_.params(2)/3;", 0.3),
        ("x = 1; rho = 0.1;\nset_param_value('rho', rho)", 0.1),
        ("rho = mean(x);\nrho = 0.7;", 0.7),
        ("load values\nx = 0.6;\nrho = x;", 0.6),
        ("grid = [1 2];\ngrid(2) = 3;\nrho = grid(2);", 3),
        ("x = [1 2\n3 4];\nrho = x(2);", 3),
        ("x = [5 6]; clear x\nx(2) = 1;\nrho = sum(x);", 1),
        ("x = 1; [x, z] = deal(2, 3); x += z;\nrho = x;", 5),
        ("p.a = 0.2; p.b = rand;\nrho = p.a;", 0.2),
        (
            "x = 0;\nfor i = 1:9\nif i == 2, continue, end\nif i == 5, break, end\nx = x + i;\nend\nrho = x;",
            8,
        ),
        ("x = 1;\nwhile x > 0.2\nx = x/2;\nend\nrho = x;", 0.125),
        ("r = roots([1 0 0 -8]);\nx = r(imag(r) == 0);\nrho = x;", pytest.approx(2)),
        ("x = 2;\nswitch x\ncase 1\nrho = 0.1;\ncase {2, 3}\nrho = 0.2;\ncase 2\nrho = 0.3;\nend", 0.2),
        ("x = 'peg';\nswitch x\ncase 'float'\nrho = 0.1;\notherwise\nrho = 0.3;\nend", 0.3),
        ("if 0\nswitch 1\ncase 1\nrho = 0.1;\nend\nend", 0.5),
        ("for i = 1:3\nswitch i\ncase 2\nbreak\nend\nrho = i/10;\nend", 0.1),
        ("if ~exist('x', 'var')\nx = 0.7;\nend\nif ~exist('x', 'var')\nx = 0.8;\nend\nrho = x;", 0.7),
        ("rho = fminsearch(@(x) exp(x) - 2*x, 0);", pytest.approx(0.69314718, abs=1e-7)),
        ("for i = 2:1\nrho = 0.1;\nend", 0.5),
        ("rho = norminv(0.7, 0, 1);", pytest.approx(0.5244005127080407)),
        ("addpath C:\\dynare\\5.3\\matlab", 0.5),
        ("initval; e = 1; end; steady;\nrho = oo_.steady_state(1)/10;", pytest.approx(0.2)),
    ],
)
def test_plain_code_is_followed(tmp_path, code, rho):
    model = load_text(tmp_path, BASE + code)
    assert model.parameter_values["rho"] == rho
    assert not model.notices


def test_a_variance_can_be_set_in_matlab(tmp_path):
    assert load_text(tmp_path, BASE + "M_.Sigma_e(2, 2) = 9;").shock_values == {"stderr u": 3}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        (
            "x = fzero(@f, 1);\nrho = x;",
            "line 6: taking a value from the MATLAB code 'x = fzero(@f, 1)' is not",
        ),
        ("rho = mode(1);", "line 6: taking a value from the MATLAB code 'mode(1)'"),
        ("x = 0;\nfor i = 1:3\nx = i;\nif rand > 0.5, break, end\nend\nrho = x;", "inside the MATLAB 'for'"),
        ("x = 1;\nwhile x\nx = rand;\nend\nrho = x;", "inside the MATLAB 'while'"),
        ("x = fzero(@(x) 1/x, 1);\nrho = x;", "calls fzero, which finds no solution"),
        ("x = fsolve(@(x) x^2 + 1, 1);\nrho = x;", "calls fsolve, which finds no solution"),
        ("x = [1 2];\nx(1)++\nrho = x(1);", "line 7: taking a value from the MATLAB code 'x(1)++'"),
        ("x = zeros(1e5);\nrho = x(1);", "more than 5,000,000 numbers"),
        ("x = sqrt([-1 4]);\nrho = x(2);", "not a finite real number"),
        ("switch rand\ncase 1\nrho = 0.1;\nend", "inside the MATLAB 'switch'"),
        ("switch 1\ncase rand\nx = 1;\notherwise\nrho = 0.1;\nend", "inside the MATLAB 'switch'"),
        ("if rand > 0.5\nx = 1;\nend\nif exist('x', 'var')\nrho = 0.1;\nend", "inside the MATLAB 'if'"),
        ("x1 = 1; clear x*\nif exist('x1', 'var')\nrho = 0.1;\nend", "inside the MATLAB 'if'"),
        ("x = 1; clearvars\nif exist('x', 'var')\nrho = 0.1;\nend", "inside the MATLAB 'if'"),
        ("x = system('ls');\nrho = x;", "uses 'system'"),
        (
            "x = 0.1;\nload values.mat\nrho = x;",
            "line 7: taking a value from the MATLAB code 'load values.mat'",
        ),
        ("p.a = 1; p = load('f'); x = p.a;\nrho = x;", "taking a value from the MATLAB code"),
        (
            "x = 0;\nfor i = randperm(2)\nx = x + 1;\nend\nrho = x;",
            "line 8: 'x = x + 1' inside the MATLAB 'for' of line 7",
        ),
        ("if rand > 0.5\nrho = 0.1;\nend", "line 7: 'rho = 0.1;' inside the MATLAB 'if' of line 6"),
        (
            "x = 0;\nfor i = randperm(2)\nif x\nrho = 0.1;\nend\nx = 1;\nend",
            "line 9: 'rho = 0.1;' inside the MATLAB 'for'",
        ),
        (
            "for i = randperm(2)\nstoch_simul;\nend",
            "line 7: 'stoch_simul;' inside the MATLAB 'for' of line 6",
        ),
        ("eval('if 1, end')", "line 6: the MATLAB code 'eval('if 1, end')' is not supported"),
        ("set_param_value(name, 1)", "the MATLAB code 'set_param_value(name, 1)' is not supported"),
        ("set_param_value('rh', 1)", "line 6: 'rh' is not a declared parameter. Did you mean 'rho'?"),
        ("M_.params = [1; 2];", "the MATLAB code 'M_.params = [1; 2]' is not supported"),
        ("M_.params(3) = 1;", "the MATLAB code 'M_.params(3) = 1' is not supported"),
        ("M_.Sigma_e(1, 2) = 1;", "the MATLAB code 'M_.Sigma_e(1, 2) = 1' is not supported"),
        ("oo_.exo_simul(2) = 1;", "the MATLAB code 'oo_.exo_simul(2) = 1' is not supported"),
        ("[oo_, M_] = f(1);", "the MATLAB code '[oo_, M_] = f(1)' is not supported"),
        ("load m_results", "the MATLAB code 'load m_results' is not supported"),
        ("options_.relative_irf = 1;\nstoch_simul;", "line 6: the stoch_simul option 'relative_irf=1'"),
        ("calibrate", "line 6: the MATLAB script or command 'calibrate' is not supported"),
        ("return", "line 6: the file stops at 'return'"),
        ("end;", "line 6: this 'end' belongs to no block"),
        ("x = [1 2\nstoch_simul;", "line 6: this '[' is never closed"),
        ("x = 1 /* note\nstoch_simul;", "line 6: this comment is never closed"),
        ("verbatim;\nx = 1", "line 6: this verbatim block is never closed"),
        ("x = 1; stoch_simul;", "line 6: 'stoch_simul' follows MATLAB code on its line"),
    ],
)
def test_code_that_could_change_the_numbers_is_refused(tmp_path, code, expected):
    assert expected in message(tmp_path, BASE + code)


def test_a_script_beside_the_model_is_read(tmp_path):
    (tmp_path / "calibrate.m").write_text("x = 0.25;\n%{\nx = 9;\n%}\nbeta = 2*x;\n")
    model = load_text(tmp_path, BASE + "calibrate;\nrho = x;\nset_param_value('beta', beta);")
    assert model.parameter_values == {"rho": 0.25, "beta": 0.5}
    assert model.sources[1].name == "calibrate.m"
    (tmp_path / "calibrate.m").write_text("calibrate")
    assert "this script calls itself" in message(tmp_path, BASE + "calibrate")


def test_a_function_beside_the_model_is_refused_only_if_it_can_reach_the_model(tmp_path):
    (tmp_path / "show.m").write_text("function show(x)\n% not global\ndisp(x)\n")
    assert not load_text(tmp_path, BASE + "show(1)").notices
    (tmp_path / "show.m").write_text("function show(x)\nglobal M_\nM_.params(1) = x;\n")
    assert "line 6: calling show.m, which can reach the model's values," in message(
        tmp_path, BASE + "show(1)"
    )


def test_a_call_to_an_unseen_function_leaves_a_notice(tmp_path):
    (notice,) = load_text(tmp_path, BASE + "tune(3)").notices
    assert notice["text"].startswith("Line 6 calls the MATLAB function tune, which was not run.")


def test_a_mistyped_reassignment_is_listed_with_a_hint(tmp_path):
    (skipped,) = load_text(tmp_path, BASE + "betta = 0.5;").skipped
    assert skipped.reason == "'betta' is not a parameter and nothing uses it. Did you mean 'beta'?"


@pytest.mark.parametrize(
    ("loop", "rho"),
    [
        ("v = [0.2 0.7];\nfor i = 1:length(v)\nrho = v(i);", 0.2),
        ("v = 0.1:0.2:0.7;\nfor (i = numel(v):-1:1)\nset_param_value('rho', v(i));", 0.7),
        ("v = linspace(0, 0.9, 4);\nfor i = 1:2\nfor j = 2:3\nset_param_value('rho', v(end - i*j));", 0.3),
        ("for r = [0.3, 0.4]\nif r < 0.35\nrho = r;\nend", 0.3),
        ("v = [0.6 0.7];\nfor r = v\nrho = r;", 0.6),
    ],
)
def test_a_loop_around_the_command_is_taken_at_its_first_turn(loop, rho, tmp_path):
    model = load_text(tmp_path, BASE + loop + "\nstoch_simul;\nrho = 0;" + "\nend" * loop.count("for"))
    assert model.parameter_values["rho"] == pytest.approx(rho)
    assert "only irandsge run takes the later turns of this loop" in [each.reason for each in model.skipped]


def test_an_estimation_after_a_loop_has_the_values_of_its_last_turn(tmp_path):
    text = BASE + "for r = [0.3 0.4]\nrho = r;\nstoch_simul;\nend\nvarobs y;\nestimation(datafile=d);"
    assert load_text(tmp_path, text, for_estimation=True).parameter_values["rho"] == 0.4


def test_values_are_loaded_from_files(tmp_path):
    savemat(tmp_path / "values.mat", {"r": 0.25, "p": {"b": [[0.1, 0.7]]}})
    (tmp_path / "sizes.txt").write_text("% sizes\n1 2\n3, 4\n")
    code = "load values\nload('sizes.txt')\nrho = r; beta = p.b(2);\nshocks; var e; stderr sizes(2, 1); end;"
    model = load_text(tmp_path, BASE + code)
    assert (model.parameter_values, model.shock_values) == ({"rho": 0.25, "beta": 0.7}, {"stderr e": 3})
    assert [path.name for path in model.sources] == ["m.mod", "values.mat", "sizes.txt"]
    assert "may have written" in message(tmp_path, BASE + "r = 1; save values r\n" + code)


def test_parameters_and_a_steady_state_are_loaded_by_name(tmp_path):
    (tmp_path / "saved.txt").write_text("rho 0.25\ny 2\ngone 1\n")
    model = load_text(tmp_path, BASE + "load_params_and_steady_state('saved.txt');")
    assert (model.parameter_values["rho"], model.initval) == (0.25, {"y": 2})


def test_a_function_that_never_ends_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("irandsge.modfile.limits.MATLAB_STEPS", 1000)
    (tmp_path / "spin.m").write_text("function x = spin(x)\nwhile true\nend\n")
    assert "Line 2 of spin.m takes more steps" in message(tmp_path, BASE + "rho = spin(1);")

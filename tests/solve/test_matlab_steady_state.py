"""Steady states from MATLAB code, against the growth model's closed form and against Dynare."""

import numpy as np
import pytest

import irandsge
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_model
from irandsge.solve.solution import solve_model
from tests.solve.dynare import Job, assert_same_solution, run_dynare

# The code sets `scale` so that output is 1, which makes capital alpha*beta.
MODEL = """var k c; varexo e; parameters alpha beta scale; alpha = 0.3; beta = 0.95;
model;
1/c = beta/c(+1)*alpha*scale*exp(e(+1))*k^(alpha - 1);
c + k = scale*exp(e)*k(-1)^alpha;
end;
shocks; var e; stderr 0.01; end;
"""
BODY = """
for i = 1:M_.param_nbr
  eval([M_.param_names{i} ' = M_.params(' int2str(i) ');']);
end
check = 0;
k = fzero(@(k) beta*alpha/k - 1, 0.3, optimset('TolX', 1e-15));
scale = k^-alpha;
ys = [k; 1 - k];
"""
FILES = {
    "five": {
        "m_steadystate.m": f"function [ys, params, check] = m_steadystate(ys, exo, M_, options_){BODY}"
        "params = [alpha; beta; scale];\nend\n"
    },
    "four": {
        "m_steadystate.m": f"function [ys, check] = m_steadystate(ys, exo)\nglobal M_{BODY}"
        "M_.params(3) = scale;\n"
    },
    "habits": {
        "share.txt": "1\n",
        "m_steadystate.m": "function [ys, check] = m_steadystate(ys, exo)\nglobal M_\nstart = tic;\n"
        "p = cell2struct(num2cell(M_.params), cellstr(M_.param_names), 1);\nload share.txt\n"
        "[k, gap, flag, output] = fzero(@(k) get_param_by_name('beta')*p.alpha/k - share, 0.3);\n"
        "set_param_value('scale', k^-p.alpha);\nc = 1 - k; check = flag < 1;\n"
        "for i = 1:M_.orig_endo_nbr\n  eval(strcat('ys(i) = ', M_.endo_names{i, :}, ';'));\nend\n"
        "fprintf('%f', toc(start))\n",
    },
    "block": {
        "capital.m": "function [k, c] = capital(a, b)\n"
        "x = fsolve(@(x) [x(1) - a*b; sum(x) - 1], [1; 1], "
        "optimset('TolFun', 1e-14, 'TolX', 1e-14));\nk = x(1); c = x(2);\n"
    },
}
BLOCK = "steady_state_model; [k, c] = capital(alpha, beta); scale = k^(-alpha); end;\n"


def write(folder, style, rest="steady; check; stoch_simul(order=1);"):
    folder.mkdir(exist_ok=True)
    for name, text in FILES[style].items():
        (folder / name).write_text(text)
    (folder / "m.mod").write_text(MODEL + BLOCK * (style == "block") + rest)
    return folder / "m.mod"


@pytest.mark.parametrize("style", FILES)
def test_the_code_follows_the_parameters_also_from_the_flat_file(style, tmp_path):
    path = write(tmp_path / "own", style)
    (tmp_path / "flat.mod").write_text(irandsge.load(path).to_dynare())
    for file in (path, tmp_path / "flat.mod"):
        solution = solve_model(load_model(file), {"alpha": 0.4})
        assert solution.steady_state[:2] == pytest.approx([0.38, 0.62])
        assert solution.parameters["scale"] == pytest.approx(0.38**-0.4)
        assert solution.transition[0, 0] == pytest.approx(0.4)


def test_the_likelihood_is_that_of_the_formulas(tmp_path):
    rest = "varobs c; estimated_params; alpha, beta_pdf, 0.3, 0.05; end;"
    formulas = "steady_state_model; k = alpha*beta; c = 1 - k; scale = k^(-alpha); end;"
    (tmp_path / "plain.mod").write_text(MODEL + formulas + rest)
    data = 0.7 + 0.01 * np.sin(np.arange(20.0))[:, None]
    ours, plain = (
        Problem(load_model(x, for_estimation=True), data)
        for x in (write(tmp_path, "five", rest), tmp_path / "plain.mod")
    )
    assert ours.log_likelihood([0.32]) == pytest.approx(plain.log_likelihood([0.32]), rel=1e-10)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("check = 0", "check = 1", "check is not 0"),
        ("1 - k]", "2 - k]", "m_steadystate.m does not solve the model"),
        ("check = 0", "check = isfield(options_, 'loglinear')", "whether Dynare has set 'loglinear'"),
        ("check = 0", "check = system('ls')", "m_steadystate.m, line 5: .*'system'"),
        ("check = 0", "check = 0; beta = beta/2", "changes the parameter 'beta' each time"),
    ],
)
def test_faulty_code_is_named(old, new, message, tmp_path):
    path, code = write(tmp_path, "five"), tmp_path / "m_steadystate.m"
    code.write_text(code.read_text().replace(old, new))
    with pytest.raises(UserError, match=message):
        irandsge.load(path).solve()


def test_a_file_that_the_code_reads_is_a_source_and_must_not_be_stale(tmp_path):
    assert tmp_path / "share.txt" in load_model(write(tmp_path, "habits")).sources
    with pytest.raises(UserError, match="m_steadystate.m reads, and that code above may have written"):
        load_model(write(tmp_path, "habits", "share = 2; save share.txt share -ascii\nsteady;"))


def test_what_the_code_saves_is_not_loaded_from_an_earlier_run(tmp_path):
    path, code = write(tmp_path, "four", "steady;\nload z.txt\nbeta = z;"), tmp_path / "m_steadystate.m"
    code.write_text(code.read_text() + "save z.txt k -ascii\n")
    (tmp_path / "z.txt").write_text("0.9\n")
    with pytest.raises(UserError, match="may have written"):
        load_model(path)
    assert (tmp_path / "z.txt").read_text() == "0.9\n"


def test_a_planner_chooses_the_instrument_that_the_code_takes_as_given(tmp_path):
    (tmp_path / "m_steadystate.m").write_text(
        "function [ys, params, check] = m_steadystate(ys, exo, M_, options_)\n"
        "r = ys(strmatch(options_.instruments{1}, M_.endo_names, 'exact'));\n"
        "ys = [2*r; r]; params = M_.params; check = 0;"
    )
    (tmp_path / "m.mod").write_text(
        "var y r; varexo e; model; y = 2*r + e; end; shocks; var e = 1; end;\n"
        "planner_objective (y - 5)^2 + r^2; ramsey_model(instruments=(r)); stoch_simul(order=1);"
    )
    assert irandsge.load(tmp_path / "m.mod").solve().steady_state[:2].tolist() == pytest.approx([4, 2])


@pytest.mark.dynare
def test_dynare_agrees(tmp_path):
    paths = [write(tmp_path / style, style) for style in ("five", "block")]
    (tmp_path / "flat").mkdir()
    paths.append(tmp_path / "flat/m.mod")
    paths[-1].write_text(irandsge.load(paths[0]).to_dynare())
    run_dynare([Job(path, (1,)) for path in paths], tmp_path)
    for path in paths:
        irandsge.load(path).solve().write(path.parent / "out")
        assert_same_solution(load_model(path), path.parent / "out", path.parent, 1)

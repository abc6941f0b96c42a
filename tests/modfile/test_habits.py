"""Ways of writing that replication files favour."""

import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

import irandsge
from irandsge.modfile.tasks import read_mod_file

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
HEAD = "var y z; varexo e; parameters rho mu;\nrho = 0.5; mu = 1;\n"
MODEL = """model; y = mu + rho*(y(-1) - mu) + e; z = y^2; end;
initval; y = 1; z = 1; end;
shocks; var e = 1; end;
"""
SOLVE = "stoch_simul(order=1, irf=3, noprint, nograph) z;\n"
CALL = "[info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, var_list_);"
LOOP = f"for r = [0.2 1.5 0.8]\n set_param_value('rho', r);\n {CALL}\n if info(1)\n disp('none')\n end\nend\n"
WALK = HEAD + MODEL.replace("y = mu + rho*(y(-1) - mu) + e;", "[dynamic] y = y(-1) + e; [static] y = 3*mu;")
FILES = {
    "loop": HEAD + MODEL + SOLVE + LOOP,
    "eval": f"{HEAD}new_rho = 0.7; new_mu = 2;\nfor i = 1:2\n"
    f" eval(['M_.params(i) = new_' M_.param_names{{i}} ';'])\nend\n{MODEL}{SOLVE}",
    "covariance": f"{HEAD}{MODEL}M_.Sigma_e = 4*eye(1);\n{SOLVE}",
    "homotopy": f"{HEAD}{MODEL}homotopy_setup; mu, 1, 3; e, 0.5; end;\n"
    f"steady(homotopy_mode=1, homotopy_steps=5);\n{SOLVE}",
    "static": f"{WALK}steady;\n{SOLVE}",
}


def run(folder, text):
    (folder / "m.mod").write_text(text)
    return list(irandsge.load(folder / "m.mod").run().values())


@pytest.mark.parametrize(
    ("name", "impact", "rho"),
    [("loop", 2, 0.8), ("eval", 4, 0.7), ("covariance", 4, 0.5), ("homotopy", 8, 0.5), ("static", 6, 1)],
)
def test_the_last_response(tmp_path, name, impact, rho):
    np.testing.assert_allclose(run(tmp_path, FILES[name])[-1].irf()["e", "z"], impact * rho ** np.arange(3))


@pytest.mark.dynare
@pytest.mark.parametrize("name", FILES)
def test_dynare_ends_with_the_same_response(tmp_path, name):
    ours = run(tmp_path, FILES[name])[-1].irf()["e", "z"]
    script = "dynare m nolog; z_e = oo_.irfs.z_e; save('-v6', 'out.mat', 'z_e')"
    subprocess.run(["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, check=False)
    np.testing.assert_allclose(ours, loadmat(tmp_path / "out.mat")["z_e"].ravel(), rtol=1e-6)


def test_a_loop_keeps_the_order_and_goes_on_past_a_failure(tmp_path):
    _, first, failed, last = run(tmp_path, FILES["loop"])
    assert (first.order, last.order, last.facts["shown"]) == (1, 1, ["z"])
    assert failed.facts["outcome"].startswith("No solution")
    assert not first.notices and not last.notices


@pytest.mark.parametrize(
    "code",
    [
        f"set_param_value('rho', oo_.var(1, 1));\n{CALL}\n",
        f"while oo_.var(1, 1) > 1\n{CALL}\nend\n",
        f"if feval('ready')\n{CALL}\nend\n",
        f"for r = 1:2\n M_.Correlation_matrix = 1;\n{CALL}\nend\n",
    ],
)
def test_a_call_that_cannot_be_followed_is_left_out_with_a_notice(tmp_path, code):
    (tmp_path / "m.mod").write_text(HEAD + MODEL + SOLVE + code)
    file = read_mod_file(tmp_path / "m.mod")
    assert len(list(file.tasks())) == 1
    assert [each["code"] for each in file.trailing.notices] == ["matlab_call_skipped"]


def test_static_equations_survive_a_flat_copy_and_need_their_partners(tmp_path):
    run(tmp_path, FILES["static"])
    assert run(tmp_path, irandsge.load(tmp_path / "m.mod").to_dynare())[0].steady_state["y"] == pytest.approx(
        3
    )
    with pytest.raises(irandsge.UserError, match=r"1 equation with the tag \[static\], but 0"):
        run(tmp_path, FILES["static"].replace("[dynamic]", ""))

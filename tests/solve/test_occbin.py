"""OccBin against perfect foresight, which is exact for a model that is linear but for its bound."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import irandsge
from irandsge.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
MODEL = """var y r n d; varexo e; parameters low; low = -1;
model;
y = 0.5*y(+1) - 0.5*r + d; d = 0.7*d(-1) + 0.1*d(-2) + e; n = 2*y + 0.3*r(-1);
RULE
end;
"""
REGIMES = "[name='rule', relax='zlb'] r = n;\n[name='rule', bind='zlb'] r = low;"
REST = """occbin_constraints; name 'zlb'; bind n < low; end;
shocks(surprise); var e; periods 1 6; values -3 2; end;
occbin_setup; occbin_solver(simul_periods=20);
"""
TEXT = MODEL.replace("RULE", REGIMES) + REST


def load(folder, text):
    (folder / "m.mod").write_text(text)
    return irandsge.load(folder / "m.mod")


def test_the_path_is_the_foreseen_one_until_the_next_surprise(tmp_path):
    model = load(tmp_path, TEXT)
    solved, flat = model.solve(), model.to_dynare()
    foreseen = "shocks; var e; periods 1; values -3; end; simul(periods=200);"
    exact = load(tmp_path, MODEL.replace("RULE", "r = max(n, low);") + foreseen).solve().path
    np.testing.assert_allclose(solved.path[:6], exact[:6], atol=1e-9)
    assert solved.path["d"][6] == pytest.approx(exact["d"][6] + 2)
    assert solved.extras["regimes"].frame()["binds"][:7].tolist() == [1] * 5 + [0] * 2
    assert load(tmp_path, flat).solve().path.equals(solved.path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("low = -1", "low = 1", "still binds"),
        ("bind='zlb'", "bind='zb'", "versions for when zlb binds"),
        ("bind n < low", "bind n(-1) < low", "only parameters and today's variables"),
        ("occbin_setup; ", "", "needs occbin_setup"),
    ],
)
def test_mistakes_are_named(old, new, message, tmp_path):
    with pytest.raises(UserError, match=message):
        load(tmp_path, TEXT.replace(old, new)).solve()


@pytest.mark.dynare
@pytest.mark.parametrize("example", [False, True])
def test_dynare_agrees(example, tmp_path):
    model = load(tmp_path, TEXT)
    if example:
        examples = Path(os.environ.get("DYNARE_EXAMPLES", "/usr/share/doc/dynare/examples"))
        model = irandsge.load(shutil.copy(examples / "Occbin_example.mod", tmp_path / "example.mod"))
        (tmp_path / "m.mod").write_text(model.to_dynare())
    script = "dynare m nolog; printf('\\nVALUE %.15g', oo_.occbin.simul.piecewise(:, 1:M_.orig_endo_nbr)')"
    done = subprocess.run(
        ["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    theirs = np.array(re.findall(r"VALUE (\S+)", done.stdout), float)
    assert len(theirs), done.stderr
    np.testing.assert_allclose(model.solve().path[1:-1].to_numpy().ravel(), theirs, atol=1e-9)

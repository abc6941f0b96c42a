"""varexo_det: a known path beside random shocks."""

import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

import irandsge

MODEL = """var p k; varexo_det tax; varexo e;
model; p = 0.5*p(+1) + tax + 0.1*k; k = 0.8*k(-1) + 0.05*p + e; end;
initval; tax = 1; end; steady;
shocks; var e; stderr 0.1; var tax; periods 3:4 8; values 2 0; end;
stoch_simul(order=1, irf=0); forecast(periods=6);
"""


def run(folder, text):
    (folder / "m.mod").write_text(text)
    return list(irandsge.load(folder / "m.mod").run().values())


def mean(forecast, name):
    return forecast.tables["forecast"].frame().query("variable == @name")["mean"].to_numpy()


def test_people_act_ahead_of_the_path(tmp_path):
    solution, forecast = run(tmp_path, MODEL.replace(" + 0.1*k", ""))
    assert solution.notices == forecast.notices == []
    extra = {3: 1, 4: 1, 8: -1}
    expected = [2 + sum(x * 0.5 ** (at - t) for at, x in extra.items() if at >= t) for t in range(1, 7)]
    np.testing.assert_allclose(mean(forecast, "p"), expected)


def test_a_flat_copy_keeps_the_declaration_and_a_variance_is_refused(tmp_path):
    run(tmp_path, MODEL)
    assert "varexo_det\n  tax\n" in irandsge.load(tmp_path / "m.mod").to_dynare()
    with pytest.raises(irandsge.UserError, match="'tax' is in varexo_det"):
        run(tmp_path, MODEL.replace("var e;", "var tax; stderr 1; var e;"))


@pytest.mark.dynare
def test_dynare_forecasts_the_same(tmp_path):
    _, forecast = run(tmp_path, MODEL)
    script = "dynare m nolog nograph; means = oo_.forecast.Mean; save('-v6', 'out.mat', '-struct', 'means')"
    subprocess.run(["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, check=False)
    theirs = loadmat(tmp_path / "out.mat")
    for name in "pk":
        np.testing.assert_allclose(mean(forecast, name), theirs[name].ravel(), atol=1e-8)

"""`forecast` at order 2, with paths of varexo_det."""

import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat

import irandsge
from irandsge.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
WINDFALL = """var c k; varexo e; varexo_det oil; parameters al be de;
al = 0.35; be = 0.96; de = 0.08;
model;
1/c = be/c(+1)*(al*k^(al-1) + 1 - de);
k = k(-1)^al + (1-de)*k(-1) - c + oil + e;
end;
initval; k = 5; c = 1.3; end;
steady(tolf=1e-12);
shocks; var e; stderr 0.01; var oil; periods 2:5; values 0.5; end;
stoch_simul(irf=0);
forecast(periods=8);
"""
TWO_PATHS = """var c k a q; varexo e; varexo_det oil tax; parameters al be de size;
al = 0.35; be = 0.96; de = 0.08; size = 1;
model;
1/c = be/c(+1)*((1-tax)*al*exp(a(+1))*k^(al-1) + 1 - de);
k = exp(a)*k(-1)^al + (1-de)*k(-1) - c*(1+tax) + oil^2;
a = 0.7*a(-1) + e;
q = 0.5*q(+1)^0.9*c(+1)/c + 0.2*q(-1) + oil*tax + 0.3;
end;
initval; k = 5; c = 1.3; q = 1; oil = 0.4; tax = 0.1; end;
steady(tolf=1e-12);
shocks; var e; stderr 0.03;
var oil; periods 1 3:5; values (0.4 + 0.1*size) (0.4 + 0.2*size);
var tax; periods 2:4 9; values (0.1 + 0.05*size) (0.1 - 0.05*size); end;
stoch_simul(irf=0, pruning);
forecast(periods=9);
"""
_START = "histval; k(0) = 4; a(0) = 0.05; q(0) = 1.1; end;\nshocks;"
FILES = {
    "windfall": WINDFALL,
    "two paths": TWO_PATHS.replace("shocks;", _START),
    "no path": WINDFALL.replace(" var oil; periods 2:5; values 0.5;", ""),
    "no varexo_det": WINDFALL.replace("; varexo_det", "").replace(
        "var oil; periods 2:5; values 0.5;", "end; histval; k(0) = 3;"
    ),
}
FILES["order 3"] = FILES["no varexo_det"].replace("irf=0", "order=3, pruning, irf=0")


def last_result(folder, text):
    (folder / "m.mod").write_text(text)
    return list(irandsge.load(folder / "m.mod").run().values())[-1]


def forecast(folder, text):
    table = last_result(folder, text).tables["forecast"].frame()
    return table.astype({"period": int}).set_index(["variable", "period"])


def test_the_mean_is_dynares_and_the_complete_path_stands_beside_it(tmp_path):
    found = forecast(tmp_path, WINDFALL).loc["c", 5]
    assert found["mean"] == pytest.approx(1.532511, abs=1e-6)  # Dynare 5.3
    assert found["complete"] == pytest.approx(1.54023, abs=5e-4)  # perfect foresight
    first = forecast(tmp_path, WINDFALL.replace("irf=0", "order=1")).loc["c", 5]
    assert first["mean"] == pytest.approx(1.543965, abs=1e-6)
    assert found["high"] - found["mean"] == pytest.approx(first["high"] - first["mean"])


def test_the_error_of_the_complete_path_is_of_third_order(tmp_path):
    def error(size):
        text = TWO_PATHS.replace("size = 1", f"size = {size}").replace("0.03", "1e-9")
        certain = text.replace("; varexo_det", "").partition("stoch_simul")[0] + "simul(periods=400);"
        exact = last_result(tmp_path, certain).path.loc[1:9]
        complete = forecast(tmp_path, text)["complete"].unstack("variable")
        return np.abs(complete[exact.columns].to_numpy() - exact.to_numpy()).max()

    assert error(0.1) / error(0.01) == pytest.approx(1000, rel=0.05)


def test_order_three_is_refused_as_in_dynare(tmp_path):
    with pytest.raises(UserError, match="line 11: .* needs order 1 or 2"):
        last_result(tmp_path, WINDFALL.replace("irf=0", "order=3"))


@pytest.mark.dynare
@pytest.mark.parametrize("name", FILES)
def test_dynare_gives_the_same_means(name, tmp_path):
    ours = forecast(tmp_path, FILES[name])
    script = "dynare m nolog nograph; f = oo_.forecast; save('-v6', 'out.mat', '-struct', 'f')"
    subprocess.run(["octave-cli", "--eval", script], cwd=tmp_path, capture_output=True, check=False)
    theirs = loadmat(tmp_path / "out.mat", simplify_cells=True)
    for variable, mean in theirs["Mean"].items():
        assert_allclose(ours.loc[variable, "mean"], mean, atol=1e-8)
        # Dynare's band is wrong from period 2, and with varexo_det its ends are the wrong way round.
        high = max(theirs["HPDinf"][variable][0], theirs["HPDsup"][variable][0])
        assert_allclose(ours.loc[(variable, 1), "high"], high, atol=1e-8)

"""Maximum likelihood, smoothers, identification, simulations, trends and bounds, under `run`."""

import re
import subprocess

import numpy as np
import pytest

import irandsge
from irandsge.cli import main
from irandsge.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
DATA = 2 + np.convolve(np.random.default_rng(3).standard_normal(82), [1, 0.6, 0.3], "valid")
WHITE = "var y; varexo e; parameters mu; mu = 1;\nmodel; y = mu + e; end; varobs y;\n"
AR = """var y x; varexo e u; parameters mu rho; mu = 2; rho = 0.3;
model; y = mu + x + u; x = rho*x(-1) + e; end;
steady_state_model; y = mu; x = 0; end;
shocks; var e; stderr 1; var u; stderr 0.3; end; varobs y;
"""
FREE = "estimated_params; mu, 1.5; rho, 0.5, -0.99, 0.99; stderr e, 0.8, 0.01, 9; end;\n"
BOUND = """var y r; varexo e;
model; y = 0.5*y(+1) - 0.5*r + e;
[mcp='r > -1']
r = 2*y; end;
shocks; var e; periods 1:2 5; values -3 1; end;
perfect_foresight_setup(periods=10);
perfect_foresight_solver(lmmcp);
"""
TREND = """var g; trend_var(growth_factor=g) A; var(deflator=A) k c; varexo e;
model; g = 1.02*exp(e); c + k = k(-1)^0.3*A^0.7; c(+1)/c = 0.9*0.3*(k/A(+1))^(-0.7); end;
initval; g = 1.02; k = 0.15; c = 0.4; end;
shocks; var e; stderr 0.01; end; stoch_simul(order=1);
"""


def write(folder, text):
    (folder / "d.m").write_text(f"y = [{'; '.join(map(repr, DATA.tolist()))}];")
    (folder / "m.mod").write_text(text)
    return folder / "m.mod"


def run(folder, text):
    return irandsge.load(write(folder, text)).run(out=folder / "out", starts=2)


def test_maximum_likelihood_has_the_textbook_estimates_and_errors(tmp_path, capsys):
    text = WHITE + "estimated_params; mu; stderr e, 0.5; end;\nestimation(datafile=d, forecast=1);\n"
    path = write(tmp_path, text + "dynare_sensitivity;\n" + "figure;\n" * 9)
    assert not main(["estimate", str(path), "--out", str(tmp_path / "out")])
    table = np.loadtxt(tmp_path / "out/estimates.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    sd, n = DATA.std(), len(DATA)
    assert table == pytest.approx(np.array([[DATA.mean(), sd / n**0.5], [sd, sd / (2 * n) ** 0.5]]), rel=1e-4)
    first, second = capsys.readouterr().err.splitlines()
    assert first.startswith("NOT RUN: m.mod, line 5: dynare_sensitivity")
    assert "lines 6 to 14: 9 statements" in second


def test_an_estimate_on_its_bound_has_no_standard_error(tmp_path):
    text = WHITE + "estimated_params; mu, 1, 0, 1.5; stderr e, 0.5; end;\nestimation(datafile=d);"
    estimates = irandsge.load(write(tmp_path, text)).maximise_likelihood(starts=1)
    size = np.mean((DATA - 1.5) ** 2) ** 0.5
    assert estimates.mode.tolist() == pytest.approx([1.5, size], rel=1e-4)
    assert estimates.table["sd"].tolist() == pytest.approx([np.nan, size / 160**0.5], rel=1e-3, nan_ok=True)


def test_a_decomposition_is_at_the_estimates_and_sums_to_the_data(tmp_path):
    found = run(tmp_path, AR + FREE + "estimation(datafile=d);\nshock_decomposition y;")
    parts = found["02_shock_decomposition"].table.query("variable == 'y'")
    total = parts.groupby("period", sort=False)["value"].sum().to_numpy()
    assert total + found["01_estimation"].mode["mu"] == pytest.approx(DATA)


def test_identification_names_what_cancels(tmp_path):
    text = WHITE.replace("mu + e", "mu*e") + "estimated_params; mu, 1; stderr e, 2; end;\nidentification;"
    assert set(run(tmp_path, text)["01_identification"].table["status"]) == {"cancels within mu; stderr e"}
    assert set(run(tmp_path, AR + FREE + "identification;")["01_identification"].table["status"]) == {
        "identified"
    }


@pytest.mark.parametrize("option", ["", ", hp_filter=1600"])
def test_simulated_moments_approach_the_exact_ones(option, tmp_path):
    solution = run(tmp_path, AR + f"stoch_simul(order=1, periods=20000{option});")["01_stoch_simul"]
    simulated = solution.extras["simulated_moments"].frame().set_index("variable").iloc[:, :3]
    assert simulated.to_numpy() == pytest.approx(solution.moments().to_numpy(), abs=0.03)
    assert len((tmp_path / "out/01_stoch_simul/simulation.csv").read_text().splitlines()) == 40001


def test_a_bound_holds_only_under_lmmcp(tmp_path):
    path = run(tmp_path, BOUND)["01_perfect_foresight"].path
    assert path["r"][1:6].tolist() == pytest.approx([-1, -1, 1 / 16, 1 / 4, 1])
    assert path["y"][2] == pytest.approx(1 / 64 + 0.5 - 3)
    assert run(tmp_path, BOUND.replace("(lmmcp)", ""))["01_perfect_foresight"].path["r"][2] < -2


def test_trends_are_removed_if_growth_is_balanced(tmp_path):
    solution = run(tmp_path, TREND)["01_stoch_simul"]
    capital = (0.27 * 1.02**-0.3) ** (1 / 0.7)
    assert solution.steady_state["k"] == pytest.approx(capital)
    assert solution.irf(1)["e", "k"].item() == pytest.approx(-0.003 * capital)
    with pytest.raises(UserError, match="line 2: the trend A does not cancel"):
        run(tmp_path, TREND.replace("A^0.7", "A"))


def dynare(folder, values):
    script = f"dynare m nolog nograph; printf('\\nVALUE %.12g', {values})"
    done = subprocess.run(
        ["octave-cli", "--eval", script], cwd=folder, capture_output=True, text=True, check=False
    )
    return np.array(re.findall(r"VALUE (\S+)", done.stdout), float)


@pytest.mark.dynare
def test_dynare_has_the_same_estimates_and_decomposition(tmp_path):
    found = run(tmp_path, AR + FREE + "estimation(datafile=d) y;\nshock_decomposition(nograph) y;")
    fields = ("parameters.mu", "parameters.rho", "shocks_std.e")
    names = [f"oo_.{kind}.{field}" for field in fields for kind in ("mle_mode", "mle_std_at_mode")]
    theirs = dynare(tmp_path, ", ".join(names) + ", oo_.shock_decomposition(1, 1:3, :)")
    assert found["01_estimation"].table[["value", "sd"]].to_numpy().ravel() == pytest.approx(
        theirs[:6], rel=1e-3
    )
    assert found["02_shock_decomposition"].table["value"][:240].tolist() == pytest.approx(
        theirs[6:], abs=1e-4
    )


@pytest.mark.dynare
@pytest.mark.parametrize("priors", ["", FREE])
def test_dynare_has_the_same_smoother(priors, tmp_path):
    ours = run(tmp_path, AR + priors + "calib_smoother(datafile=d, first_obs=3) x;")[
        "01_calib_smoother"
    ].table
    assert ours["level"].tolist() == pytest.approx(
        dynare(tmp_path, "oo_.SmoothedVariables.y, oo_.SmoothedVariables.x"), abs=1e-8
    )


@pytest.mark.dynare
@pytest.mark.parametrize("text", [BOUND, BOUND.replace("r > -1", "r < 0.5")])
def test_dynare_has_the_same_bounded_path(text, tmp_path):
    ours = run(tmp_path, text)["01_perfect_foresight"].path.loc[1:10].to_numpy().ravel()
    assert ours == pytest.approx(dynare(tmp_path, "oo_.endo_simul(:, 1:10)"), abs=1e-6)


@pytest.mark.dynare
def test_dynare_takes_the_same_turns_of_a_loop(tmp_path):
    loop = "for r = cumprod([0.9 0.5 0.5])\nif r < 0.3, break, end\nset_param_value('rho', r);\n"
    loop += "stoch_simul(order=1, irf=0);\nprintf('\\nVALUE %.12g\\n', oo_.var(1))\nend\n"
    ours = [each.moments()["std"]["y"] ** 2 for each in run(tmp_path, AR + loop).values()]
    assert ours == pytest.approx(dynare(tmp_path, "[]"))

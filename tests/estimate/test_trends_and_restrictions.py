"""Estimated trends and restricted priors: against closed forms, and against Dynare's posterior kernel."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import irandsge
from irandsge.errors import UserError
from irandsge.estimate.problem import load_problem
from irandsge.modfile.write import write_model

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
MODEL = """var y x; varexo e; parameters rho g; rho = 0.5; g = 0.2;
model; y = rho*y(-1) + e; x = y(-1); end;
shocks; var e; stderr 2; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; g, normal_pdf, 0.2, 0.5; end;
varobs y;
"""
TREND = "observation_trends; y(g/2); end;"
DATA = 2 * np.sin(np.arange(40.0) ** 2) + 0.3 * np.arange(1, 41)
CODE = """function value = m_prior_restrictions(M_, oo_, options_, dataset_, dataset_info)
for i = 1:M_.param_nbr
  eval([M_.param_names{i} ' = M_.params(' int2str(i) ');']);
end
value = log(normpdf(rho*g, 0.1, 0.05));
"""
THETA = np.array([0.6, 0.5])


def write(folder, extra, options=""):
    (folder / "d.m").write_text(f"y = {DATA.tolist()}';")
    command = f"estimation(datafile=d, mode_compute=0, mh_replic=0, nograph, plot_priors=0{options});"
    (folder / "m.mod").write_text(f"{MODEL}{extra}\n{command}\n")
    return folder / "m.mod"


def by_hand(net, rho=0.6):
    return norm.logpdf(net[0], 0, 2 / np.sqrt(1 - rho**2)) + norm.logpdf(net[1:], rho * net[:-1], 2).sum()


def test_an_estimated_slope_counts_from_the_first_row_or_from_the_middle(tmp_path):
    net = (DATA - 0.25 * np.arange(1, 41))[2:]
    assert load_problem(write(tmp_path, TREND, ", first_obs=3")).log_likelihood(THETA) == pytest.approx(
        by_hand(net)
    )
    demeaned = load_problem(write(tmp_path, TREND, ", first_obs=3, prefilter=1"))
    assert demeaned.log_likelihood(THETA) == pytest.approx(by_hand(net - net.mean()))


@pytest.mark.parametrize("slope", ["g/2", "0.3"])
def test_a_study_reads_its_copy_of_the_data_as_the_file_does(tmp_path, slope):
    from irandsge.study.estimation_sample import DATA_FILE, sample_from_datafile

    direct = load_problem(write(tmp_path, TREND.replace("g/2", slope), ", first_obs=3, nobs=30"))
    sample = sample_from_datafile(direct.model, None)
    pd.DataFrame(sample.rows, columns=["period", "y"]).to_csv(tmp_path / DATA_FILE, index=False)
    (tmp_path / "copy.mod").write_text(write_model(sample.model))
    assert load_problem(tmp_path / "copy.mod").log_likelihood(THETA) == pytest.approx(
        direct.log_likelihood(THETA)
    )


def test_levels_have_the_mean_and_the_trend_put_back(tmp_path):
    model = irandsge.load(write(tmp_path, TREND, ", prefilter=1, forecast=12"))
    posterior = model.estimate(draws=100, chains=1, starts=1, tuning=500, warmup=50, posterior_sample=20)
    assert not [each for each in posterior.notices if each["code"].startswith("not_identified")]
    np.testing.assert_allclose(posterior.smooth()["y"], DATA)
    stored = posterior.tables.forecast.frame().query("variable == 'y'")
    assert stored["level"].iloc[-1] == pytest.approx(0.3 * 52, abs=1.5)
    np.testing.assert_allclose(
        posterior.forecast(12)["y"], stored[["level", "level_low", "level_high"]], atol=1e-6
    )
    np.testing.assert_allclose(
        posterior.outlook(12).table.loc["baseline", "y", "level"]["mean"], stored["level"]
    )


RESTRICTIONS = [
    # At rho = 0.6, y responds by 2, 1.2 and 0.72. Its variance is 6.25, and x is its lag.
    ("irf_calibration; y(1:3), e, [0.7, 0.8]; x(2), e, +; end;", True),
    ("irf_calibration; y(1:3), e, [0.8, 1.1]; end;", False),
    ("irf_calibration; y, e, -; end;", False),
    ("moment_calibration; y, y, [6.2, 6.3]; y, x(1), [0.99, 1.01]; y, y(-(1:2)), [0.35, 0.37]; end;", True),
    ("moment_calibration; y, x(-1), [0.37, 1.01]; end;", False),
]


@pytest.mark.parametrize(("block", "holds"), RESTRICTIONS)
def test_a_range_cuts_the_posterior_off(tmp_path, block, holds):
    (tmp_path / "copy.mod").write_text(write_model(load_problem(write(tmp_path, block)).model))
    for problem in (load_problem(tmp_path / name) for name in ("m.mod", "copy.mod")):
        assert problem.log_likelihood(THETA) == pytest.approx(by_hand(DATA) if holds else -np.inf)
        assert holds or "_calibration wants" in problem.failure(THETA)


def test_a_range_that_no_draw_meets_is_named(tmp_path):
    with pytest.raises(UserError, match=r"irf_calibration wants y\(1\) after e between -inf and 0"):
        irandsge.load(write(tmp_path, "irf_calibration; y, e, -; end;")).estimate()


def test_the_code_of_a_prior_is_added_and_travels_with_a_flat_copy(tmp_path):
    (tmp_path / "m_prior_restrictions.m").write_text(CODE)
    (tmp_path / "copy.mod").write_text(write_model(load_problem(write(tmp_path, "")).model))
    for problem in (load_problem(tmp_path / name) for name in ("m.mod", "copy.mod")):
        assert problem.log_likelihood(THETA) == pytest.approx(by_hand(DATA) + norm.logpdf(0.3, 0.1, 0.05))
    (tmp_path / "m_prior_restrictions.m").write_text(CODE.replace("rho*g", "oo_.dr.ys(1)"))
    with pytest.raises(UserError, match="m_prior_restrictions.m, line 5"):
        irandsge.load(tmp_path / "m.mod").estimate()


@pytest.mark.parametrize("saving", ["datatomfile('sim', {'y'});", "save sim y;", "save('sim.mat', 'y');"])
def test_a_saved_simulation_is_the_next_commands_data(tmp_path, saving):
    commands = f"stoch_simul(order=1, periods=30, drop=0);\n{saving}\ncalib_smoother(datafile=sim) x;"
    (tmp_path / "m.mod").write_text(MODEL + commands)
    simulated, smoothed = irandsge.load(tmp_path / "m.mod").run(out=tmp_path / "o", figures=True).values()
    ours, theirs = (
        x.query("variable == 'y'")["value"] for x in (simulated.extras["simulation"].frame(), smoothed.table)
    )
    np.testing.assert_allclose(ours, theirs)
    assert [each["code"] for each in smoothed.notices] == ["data_simulated"]
    assert list((tmp_path / "o/02_calib_smoother/figures").glob("decomposition.*"))


@pytest.mark.dynare
@pytest.mark.parametrize(
    ("extra", "options"),
    [(TREND, ", first_obs=3"), (TREND, ", first_obs=3, prefilter=1"), *((x, "") for x, _ in RESTRICTIONS)],
)
def test_dynare_has_the_same_posterior_kernel(tmp_path, extra, options):
    (tmp_path / "m_prior_restrictions.m").write_text(CODE)
    path = write(tmp_path, extra, options)
    path.write_text(
        path.read_text().replace("rho, beta", "rho, 0.6, beta").replace("g, normal", "g, 0.5, normal")
    )
    done = subprocess.run(
        ["octave-cli", "--eval", "dynare m nolog"], cwd=tmp_path, capture_output=True, text=True
    )
    printed = done.stdout.partition("Initial value of the log posterior (or likelihood):")[2].split()
    assert printed or "endogenous prior restriction(s)" in done.stderr
    assert load_problem(path).log_posterior(THETA) == pytest.approx(
        float(printed[0]) if printed else -np.inf, abs=1e-4
    )

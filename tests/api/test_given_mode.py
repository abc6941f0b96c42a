"""`mode_compute=0`, `mode_file`, and what an estimation passes on to later commands."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import irandsge
from irandsge.cli import main
from irandsge.errors import UserError
from tests.estimate.dynare import run_octave

pytestmark = pytest.mark.filterwarnings("ignore::irandsge.ResultWarning")
MODEL = """var y p i u; varexo eu ed; parameters fp ru;
fp = 1.5; ru = 0.5;
model(linear);
y = y(+1) - 0.5*(i - p(+1)) + ed;
p = 0.98*p(+1) + 0.15*y + u;
i = fp*p;
u = ru*u(-1) + eu;
end;
shocks; var eu; stderr 0.4; var ed; stderr 0.6; end;
varobs y p;
"""
DATA = """y = [-1.1916 0.3015 -0.0824 -0.7848 -0.0074 0.7135 0.0568 0.5730 1.3294 0.4577 -0.5846 0.0553 ...
0.2752 1.2364 -0.6664 -0.9948 -1.3356 -2.4018 -1.0745 -0.0094 -0.7435 1.0139 1.3289 1.2918 1.0476 1.4795 ...
-0.5922 0.3178 0.7617 -1.3869]';
p = [-0.4910 0.6140 1.5826 -0.1173 -0.4154 0.1729 1.0514 0.8835 0.0824 0.2277 0.1267 -0.0462 -0.4684 ...
-0.0487 0.1555 0.0375 -0.1105 -0.8373 -0.7941 0.2474 0.0341 -0.8433 0.2947 0.4950 1.5618 0.9746 0.3079 ...
-0.6838 0.3840 1.7721]';
"""
ONE = "estimated_params; ru, 0.2, , , beta_pdf, 0.5, 0.2; end;\n"
PRIORS = "estimated_params; ru, 0.2, , , beta_pdf, 0.5, 0.2; stderr eu, 0.3, , , gamma_pdf, 0.4, 0.2; end;\n"
FREE = "estimated_params; ru, 0.2, 0, 0.95; stderr eu, 0.3, 0.01, 5; end;\n"
ONE_FREE = "estimated_params; ru, 0.2, 0, 0.95; end;\nshocks; var eu; stderr 0.2; end;\n"
OWN = "mode_compute=0, mode_file='m/Output/m_mode'"
FEW = {"draws": 40, "chains": 2, "starts": 2, "tuning": 500, "warmup": 20, "posterior_sample": 10}
HESSIAN = np.array([[400.0, 30, 1], [30, 100, 2], [1, 2, 9]])


def estimation(options):
    return f"estimation(datafile='obs.m', nograph, plot_priors=0, {options}) y p;\n"


# The response of p to eu in period 2, in Dynare 5.3, after each.
RESPONSES = {
    "start": (ONE + estimation("mode_compute=0, mh_replic=0, smoother"), 0.08640475),
    "start with draws asked for": (ONE + estimation("mode_compute=0, mh_replic=200"), 0.08640475),
    "start without priors": (FREE + estimation("mode_compute=0"), 0.06480356),
    "field": (ONE + "options_.mode_compute = 0;\n" + estimation("mh_replic=0"), 0.08640475),
    "no estimated_params": (estimation("mode_compute=0, smoother"), 0.3030303),
    "file": (PRIORS + estimation("mode_compute=0, mh_replic=0, mode_file=saved"), 0.72320276),
    "file without priors": (FREE + estimation("mode_compute=0, mode_file='saved.mat'"), 0.72320276),
    "file without names": (FREE + estimation("mode_compute=0, mode_file=unnamed"), 0.72320276),
    "file that lasts": (
        FREE + estimation("mode_compute=0, mode_file=saved") + "ru = 0.1;\n" + estimation("nobs=20"),
        0.72320276,
    ),
    "search from a file": (ONE_FREE + estimation("mode_file=saved"), 0.2147906),
    "earlier maximum": (ONE_FREE + estimation("mh_replic=0") + estimation(f"nobs=12, {OWN}"), 0.2147906),
    "earlier mode": (PRIORS + estimation("mh_replic=0") + estimation(f"nobs=12, {OWN}"), 0.113439),
    "draws look for the mode": (
        ONE + estimation("mh_posterior_mode_estimation, mh_replic=200, mh_nblocks=1"),
        0.08640475,
    ),
}


def write(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "obs.m").write_text(DATA)
    names = np.array([["eu"], ["ru"], ["fp"]], dtype=object)
    savemat(folder / "saved.mat", {"xparam1": [[0.7], [0.6], [2]], "parameter_names": names, "hh": HESSIAN})
    savemat(folder / "unnamed.mat", {"xparam1": [[0.7], [0.6]], "hh": HESSIAN[:2, :2]})
    (folder / "m.mod").write_text(MODEL + text + "stoch_simul(order=1, irf=6, nograph);\n")
    return folder / "m.mod"


def run(folder, text, **options):
    return list(irandsge.load(write(folder, text)).run(**FEW | options).values())


def response(results):
    return results[-1].irf()["eu"]["p"][2]


def codes(result):
    return [each["code"] for each in result.notices]


@pytest.mark.parametrize("name", RESPONSES)
def test_later_responses_are_dynares(tmp_path, name):
    text, expected = RESPONSES[name]
    assert response(run(tmp_path, text)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.dynare
@pytest.mark.parametrize("name", RESPONSES)
def test_the_stored_responses_against_dynare(tmp_path, name):
    text, expected = RESPONSES[name]
    write(tmp_path, text)
    theirs = run_octave(tmp_path, "dynare m nolog\nkeep('p', oo_.irfs.p_eu(2))", prepare_only=False)
    assert theirs["p"][0] == pytest.approx(expected, rel=1e-4)


AT_SAVED = PRIORS + estimation(
    "mode_compute=0, mh_replic=0, mode_file=saved, smoother, forecast=2, conf_sig=0.5"
)


@pytest.mark.dynare
def test_results_at_a_saved_mode_against_dynare(tmp_path):
    ours = run(tmp_path, AT_SAVED)[0]
    script = """dynare m nolog
    keep('laplace', oo_.MarginalDensity.LaplaceApproximation); keep('shocks', oo_.SmoothedShocks.eu);
    keep('sd', [oo_.posterior_std_at_mode.parameters.ru, oo_.posterior_std_at_mode.shocks_std.eu]);
    keep('mean', oo_.forecast.Mean.p); keep('high', oo_.forecast.HPDsup.p(1));"""
    theirs, tables = run_octave(tmp_path, script, prepare_only=False), ours.tables
    assert ours.facts["log_marginal_laplace"] == pytest.approx(theirs["laplace"][0])
    assert ours.table["sd"].tolist() == pytest.approx(theirs["sd"])
    assert tables["smoothed_shocks"].query("shock == 'eu'")["value"].tolist() == pytest.approx(
        theirs["shocks"]
    )
    forecast = tables["forecast"].query("variable == 'p'")
    assert forecast["mean"].tolist() == pytest.approx(theirs["mean"][-2:])
    assert forecast["high"].iloc[0] == pytest.approx(theirs["high"][0])


def test_errors_come_from_the_saved_hessian_and_bands_from_conf_sig(tmp_path):
    at_mode, later, _ = run(tmp_path, AT_SAVED + "forecast(periods=1);\n")
    assert at_mode.table["sd"].tolist() == pytest.approx(
        np.linalg.inv(HESSIAN[:2, :2]).diagonal()[::-1] ** 0.5
    )
    # The data reveal u, whose shock has the saved size 0.7; half of a normal lies within 0.67449 of its sd.
    for table in (at_mode.tables["forecast"], later.tables["forecast"].frame()):
        first = table.query("variable == 'u'").iloc[0]
        assert first["high"] - first["mean"] == pytest.approx(0.6744898 * 0.7)


def test_draws_from_a_saved_mode_are_of_the_whole_posterior(tmp_path):
    for options in ("mh_replic=40", "mh_replic=0, load_mh_file"):
        posterior, solution = run(
            tmp_path, PRIORS + estimation(f"mode_compute=0, mode_file=saved, {options}")
        )
        assert solution.parameters["ru"] == posterior.centre["ru"] != posterior.mode["ru"]


@pytest.mark.parametrize("block", [ONE_FREE, PRIORS])
def test_the_mode_of_an_earlier_run_is_found_again_and_again(tmp_path, block):
    found = response(run(tmp_path, block + estimation("mh_replic=0"), out=tmp_path / "o"))
    for _ in range(2):
        text = block + estimation("mh_replic=0, nobs=12, mode_compute=0, mode_file=m_mode")
        assert response(run(tmp_path, text, out=tmp_path / "o")) == pytest.approx(found, rel=1e-9)


def test_without_draws_the_smoother_and_the_forecast_are_also_given_at_the_mode(tmp_path):
    out, options = tmp_path / "o", "smoother, forecast=2, conf_sig=0.5"
    mode = run(tmp_path, ONE + estimation(f"mh_replic=0, {options}"), out=out)[0].mode["ru"]
    given = run(tmp_path, ONE.replace("0.2,", f"{mode:.17g},", 1) + estimation(f"mode_compute=0, {options}"))
    for name in ("forecast", "smoothed_shocks"):
        written = pd.read_csv(out / f"01_estimation/at_mode/{name}.csv")
        assert written.iloc[:, -1].tolist() == pytest.approx(given[0].tables[name].iloc[:, -1].tolist())
    run(tmp_path, ONE + estimation("mh_replic=40"), out=out)
    assert not (out / "01_estimation/at_mode").exists()


def test_starting_values_are_never_taken_for_a_mode(tmp_path):
    stayed = run(tmp_path, ONE + estimation("mode_compute=0"), out=tmp_path / "o")
    assert all("not_estimated" in codes(each) for each in stayed)
    with pytest.raises(UserError, match="there is no mode file 'm_mode'"):
        run(tmp_path, ONE + estimation("mode_compute=0, mode_file=m_mode"), out=tmp_path / "o")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ONE + estimation("mode_compute=0, mode_file=absent"), "line 12: there is no mode file 'absent'"),
        (FREE + estimation("mode_file=absent"), "there is no mode file 'absent'"),
        (ONE + estimation("mode_compute=0, mode_file='obs.m'"), "obs.m: this is no mode file"),
        (ONE + estimation("mode_compute=0, mode_file=unnamed"), "a value for each estimated parameter"),
        (FREE.replace("eu", "ed") + estimation("mode_compute=0, mode_file=saved"), "no value for stderr ed"),
        (FREE.replace("0.95", "0.3") + estimation("mode_compute=0, mode_file=saved"), "ru = 0.6 is outside"),
        (FREE + "save saved xparam1\n" + estimation("mode_file=saved"), "line 12 may have written"),
    ],
)
def test_a_mode_that_cannot_be_used(tmp_path, text, message):
    with pytest.raises(UserError, match=message):
        run(tmp_path, text)


def test_an_unconverged_estimate_is_flagged_in_every_command_that_rests_on_it(tmp_path, capsys):
    later = "shock_decomposition;\nforecast;\nru = ru/2;\n"
    file, out = write(tmp_path, ONE + estimation("mh_replic=30, mh_nblocks=2") + later), tmp_path / "o"
    assert (
        main(["run", str(file), "--out", str(out), "--no-figures", "--starts", "2", "--tuning", "500"]) == 0
    )
    first = json.loads((out / "01_estimation/posterior.json").read_text())["notices"]
    (doubt,) = (each for each in first if each["code"] == "unconverged")
    for name in ("02_*/shock_decomposition", "03_*/forecast", "04_*/solution"):
        assert doubt in json.loads(next(out.glob(f"{name}.json")).read_text())["notices"]
    assert capsys.readouterr().err.count(doubt["text"]) == 4


@pytest.mark.parametrize(
    ("later", "rests"),
    [
        ("ru = 0.9;\n", False),
        ("fp = 1 + ru; ru = 0.9;\n", True),
        (ONE.replace("0.2, , ,", "0.3, , ,") + estimation("mode_compute=0, mh_replic=0"), False),
        ("estimated_params; fp, 2, 1, 3; end;\n" + estimation("mode_compute=0"), True),
    ],
)
def test_the_notice_lasts_as_long_as_the_estimate(tmp_path, later, rests):
    results = run(tmp_path, ONE + estimation("mh_replic=30") + later)
    assert ("unconverged" in codes(results[-1])) == rests

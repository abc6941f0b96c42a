import numpy as np
import pytest

from irandsge.base.files import read_json, write_json
from irandsge.errors import UserError
from irandsge.estimate.mode import mode_of, read_mode, search
from irandsge.estimate.problem import load_problem
from irandsge.estimate.settings import EstimationSettings
from irandsge.run.chains import Estimation
from tests.estimate.analytic import Known, cliff, conjugate, normal_log_density, two_peaks
from tests.estimate.cases import MODELS, REFERENCES
from tests.estimate.references.regenerate_laplace import dynare_laplace
from tests.estimate.three_equations import TEXT, simulated_problem

QUICK = EstimationSettings(starts=2, tuning=0)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    problem = load_problem(MODELS / "three_equations.mod", REFERENCES / "simulated_three_equations.csv")
    folder = tmp_path_factory.mktemp("mode")
    write_json(folder / "mode.json", mode_of(problem, QUICK, 1))
    return problem, folder / "mode.json"


def assert_matches_dynare(ours, theirs):
    assert ours["log_posterior"] == pytest.approx(theirs["log_posterior"], abs=1e-5)
    np.testing.assert_allclose(list(ours["mode"].values()), theirs["mode"], rtol=1e-3)
    # Both Hessians are finite differences, with different steps.
    np.testing.assert_allclose(list(ours["sd"].values()), theirs["sd"], rtol=2e-3)
    assert ours["log_marginal_laplace"] == pytest.approx(theirs["log_marginal_laplace"], abs=2e-3)


def test_mode_and_laplace_value_match_dynares(written):
    assert_matches_dynare(read_json(written[1]), read_json(REFERENCES / "laplace.json"))


@pytest.mark.dynare
def test_mode_and_laplace_value_match_a_live_dynare(written, tmp_path):
    assert_matches_dynare(read_json(written[1]), dynare_laplace(tmp_path))


def spike():
    """The highest point is on a spike that holds a thousandth of the mass."""

    def log_posterior(theta):
        narrow = np.log(1e-3) + normal_log_density(theta[0], 0.0, 1e-5)
        return np.logaddexp(narrow, normal_log_density(theta[0], 1, 0.1)) + normal_log_density(theta[1])

    return Known(["x", "y"], cliff().priors, log_posterior)


def flat():
    priors = [conjugate().priors[0]] * 2
    return Known(["x", "y"], priors, lambda theta: normal_log_density(theta[1], 0.5, 0.1))


@pytest.mark.parametrize(
    ("case", "codes"),
    [
        (conjugate, []),
        (cliff, ["mode_at_edge"]),
        (two_peaks, ["several_modes"]),
        (spike, ["several_modes"]),
        (flat, ["hessian_repaired"]),
    ],
)
def test_an_awkward_mode_gets_a_notice_that_names_the_parameter(case, codes):
    notices = search(case(), EstimationSettings(tuning=0), seed=1)["notices"]
    assert [each["code"] for each in notices] == codes
    assert all(each["args"]["parameters"] == "x" for each in notices)


def test_singularity_is_refused_before_anything_is_written(tmp_path):
    problem = simulated_problem(tmp_path, 20, text=TEXT.replace("phi * pi + e_rate", "phi * pi + 0 * e_rate"))
    with pytest.raises(UserError, match="pi.*r"):
        Estimation(problem, QUICK, 1, tmp_path / "out").find_mode()
    assert not list(tmp_path.glob("out/[!.]*"))


def test_notices_of_the_checks_are_kept(tmp_path):
    text = TEXT.replace("parameters kappa", "parameters idle kappa")
    problem = simulated_problem(
        tmp_path, 20, text=text.replace("params;", "params;\nidle, beta_pdf, 0.5, 0.1;")
    )
    mode = mode_of(problem.with_data(problem.data + 100), QUICK, 1)
    notices = {each["code"]: each["text"] for each in mode["notices"]}
    assert "idle" in notices["not_identified"]
    assert "units_mean" in notices


def test_a_mode_of_other_data_or_a_newer_format_is_refused(written, tmp_path):
    problem, path = written
    with pytest.raises(UserError, match="other data"):
        read_mode(path, problem.with_data(2 * problem.data))
    write_json(tmp_path / "mode.json", read_json(path) | {"format_version": 2})
    with pytest.raises(UserError, match="newer version"):
        read_mode(tmp_path / "mode.json", problem)

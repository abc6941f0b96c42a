import numpy as np
import pytest

from irandsge.errors import UserError
from irandsge.estimate.checks import refuse_singular
from tests.estimate.cases import load_case, problem_from_text

MODEL = """
var x z w total sum3 still; varexo e u v; parameters a; a = 0.5;
model(linear);
  x = a * x(-1) + e;  z = 0.9 * z(-1) + u;  w = v;
  total = x + x(-1) + x(-2) + x(-3);  sum3 = x(-1) + 2 * a * z;  still = 0.5 * still(-1);
end;
varobs {observables};
shocks; var e; stderr 1; var u; stderr 0.001; var v; stderr 50; {errors} end;
estimated_params; a, {initial}normal_pdf, 0.5, 0.1; end;
"""


def problem(folder, observables, data=None, errors="", initial=""):
    data = np.ones((12, len(observables.split()))) if data is None else data
    return problem_from_text(
        folder, MODEL.format(observables=observables, errors=errors, initial=initial), data
    )


def annual_and_quarterly():
    data = np.ones((12, 3))
    data[np.arange(12) % 4 != 3, 2] = np.nan
    return data


def test_only_the_observables_that_are_tied_are_named(tmp_path):
    tied = problem(tmp_path, "x w z sum3")
    with pytest.raises(
        UserError, match="stochastic singularity: the model ties the observables x, z and sum3 "
    ):
        refuse_singular(tied)
    assert tied.log_likelihood([0.5]) == -np.inf


def test_a_series_given_quarterly_and_as_its_annual_total_is_refused(tmp_path):
    with pytest.raises(UserError, match="observables x and total together.*annual total"):
        refuse_singular(problem(tmp_path, "x z total", annual_and_quarterly()))


def test_an_observable_that_never_moves_is_refused(tmp_path):
    with pytest.raises(UserError, match="no shock moves the observable still"):
        refuse_singular(problem(tmp_path, "x still"))


def test_regular_problems_pass(tmp_path):
    spliced = annual_and_quarterly()
    spliced[:6, 0] = spliced[8:, 2] = np.nan
    for regular in (
        load_case("gaps", tmp_path),
        problem(tmp_path, "x z total", spliced),
        problem(tmp_path, "x z total", annual_and_quarterly(), errors="var total; stderr 0.01;"),
        problem(tmp_path, "x sum3", initial="0, "),  # singular at its initial value alone
    ):
        refuse_singular(regular)
        assert np.isfinite(regular.log_likelihood([prior.mean for prior in regular.priors]))


def test_demeaned_data_need_a_zero_steady_state(tmp_path):
    text = "var y; varexo e; model; y = 1 + e; end; shocks; var e = 1; end; varobs y;"
    with pytest.raises(UserError, match="prefilter=1 .* steady state of y is not zero"):
        refuse_singular(problem_from_text(tmp_path, text + "estimation(datafile=d, prefilter=1);", [1, 2]))

import numpy as np
import pytest

from irandsge.estimate.checks import check_problem, unidentified_groups
from tests.estimate.cases import load_case, problem_from_text
from tests.estimate.defence import simulated_problem

CONFOUNDED = """
var x y z; varexo e u; parameters rho load m1 m2 unused;
model;
  x = rho * x(-1) + e;  y = m1 + m2 + load * x;  z = unused * z(-1) + u;
end;
varobs y;
shocks; var u = 1; end;
estimated_params;
  rho, beta_pdf, 0.9, 0.05;  load, gamma_pdf, 2, 1;  m1, normal_pdf, 0, 1;  m2, normal_pdf, 0.1, 0.01;
  unused, beta_pdf, 0.5, 0.1;  stderr e, inv_gamma_pdf, 0.5, inf;
end;
"""

MOVING_AVERAGE = """
var y; varexo e; parameters b;
model; y = e + b * e(-1); end;
varobs y;
estimated_params; b, beta_pdf, 0.5, 0.1; stderr e, gamma_pdf, 1, 0.3; end;
"""


def test_parameters_and_combinations_that_the_data_cannot_determine_are_named(tmp_path):
    problem = problem_from_text(tmp_path, CONFOUNDED, np.random.default_rng(0).normal(size=30))
    assert [(each["code"], each["args"]["parameters"]) for each in check_problem(problem)] == [
        ("not_identified_jointly", "load; stderr e"),
        ("not_identified_jointly", "m1; m2"),
        ("not_identified", "unused"),
    ]


def test_identification_depends_on_which_periods_are_seen(tmp_path):
    data = np.ones(24)
    problem = problem_from_text(tmp_path, MOVING_AVERAGE, data)
    assert unidentified_groups(problem, problem.initial) == []
    data[np.arange(24) % 4 != 3] = np.nan
    assert unidentified_groups(problem.with_data(data), problem.initial) == [["b", "stderr e"]]


@pytest.mark.parametrize("name", ["gaps", "loglinear", "unit_root"])
def test_a_sound_problem_gets_no_notice(name, tmp_path):
    assert check_problem(load_case(name, tmp_path)) == []


def test_a_fiscal_share_that_no_observable_depends_on_is_found_in_the_defence_model(tmp_path):
    problem = simulated_problem("mixed", 60, tmp_path)
    text = problem.model.path.read_text().replace(
        "estimated_params;", "estimated_params; om_g, beta_pdf, 0.6, 0.1;"
    )
    problem = problem_from_text(tmp_path, text, problem.data)
    assert unidentified_groups(problem, problem.calibrated) == [["om_g"]]


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        (lambda x: x - 1, ["units_mean"]),
        (lambda x: 100 * x, ["units_mean", "units_scale"]),
        (lambda x: 1.08 + 100 * (x - np.nanmean(x)), ["units_scale"]),
        (lambda x: 1.08 + (x - np.nanmean(x)) / 100, ["units_scale"]),
    ],
    ids=["net for gross", "percent", "too large", "too small"],
)
def test_data_in_other_units_get_a_warning(change, codes, tmp_path):
    problem = load_case("gaps", tmp_path)
    data = problem.data.copy()
    data[:, 1] = change(data[:, 1])
    found = check_problem(problem.with_data(data))
    assert [(each["code"], each["args"]["observable"]) for each in found] == [
        (code, "obs_pi") for code in codes
    ]

import pytest

from tests.modfile.helpers import BASE, load_text

PRIOR = "\nvarobs y; estimated_params; rho, beta_pdf, 0.5, 0.1; end;\n"


def frozen(folder, text, for_estimation=True):
    model = load_text(folder, BASE + text, for_estimation=for_estimation)
    return [each["args"] for each in model.notices if each["code"] == "frozen_values"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("beta = 1/(1 + rho);", "beta"),
        ("rho = 0; beta = 1/(1 + rho);", "beta"),
        ("half = rho/2;\nset_param_value('beta', half);", "beta"),
        ("shocks; var e; stderr rho; var u = 1; end;", "stderr e"),
    ],
)
def test_a_value_computed_once_from_an_estimated_parameter_is_named(text, names, tmp_path):
    assert frozen(tmp_path, text + PRIOR) == [{"parameter": "rho", "names": names}]
    assert not frozen(tmp_path, text + PRIOR, for_estimation=False)


@pytest.mark.parametrize(
    "text",
    [
        PRIOR,
        "beta = rho; beta = 0.9;" + PRIOR,
        "parameters spare; spare = 2*rho;" + PRIOR,
        "beta = rho; steady_state_model; beta = rho; y = 0; c = 0; end;" + PRIOR,
        "beta = rho;" + PRIOR.replace("end;", "beta, beta_pdf, 0.5, 0.1; end;"),
    ],
)
def test_a_value_that_follows_or_does_not_matter_is_not(text, tmp_path):
    assert not frozen(tmp_path, text)

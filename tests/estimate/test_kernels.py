"""Models of unusual shape, where the compiled solver must agree with QZ or hand the draw over."""

import numpy as np
import pytest
from scipy import stats

from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.statespace.likelihoods import KalmanLikelihood
from tests.estimate.cases import problem_from_text

DATA = np.random.default_rng(0).normal(size=12)


def problem(folder, variables, equations, blocks="", command=""):
    text = f"""
    var {variables}; varexo e u; parameters a; a = 0.5;
    model; {equations} end;
    {blocks}
    shocks; var e; stderr 1; var u; stderr 0.7; end;
    varobs y;
    estimated_params; a, normal_pdf, 0.5, 1; end;
    {command}
    """
    return problem_from_text(folder, text, DATA)


SHAPES = {
    "no dynamics": ("y", "y = a * e + u;"),
    "no states": ("y", "y = a * y(+1) + e;"),
    "no leads": ("y", "y = a * y(-1) - 0.3 * y(-2) + e;"),
    "a moving average that is not invertible": ("y", "y = e + 3 * a * e(-1);"),
    "only the past is observed": ("y x", "y = x(-1); x = a * x(-1) + e;"),
    "an equation of leads and lags only": ("y x", "y(+1) - a * y(-1) = x(-1); x = 0.5 * y + 3 * x(+1) + e;"),
    "debt that pins down inflation": ("y b", "y(+1) = a * y + e; b = 1.05 * b(-1) - y + u;"),
    "complex roots": (
        "y x",
        "y = a * y(+1) - 0.6 * x(+1) + 0.3 * y(-1) + e; x = 0.6 * y(+1) + a * x(+1) + u;",
    ),
    "very different units": ("y x", "y = a * y(+1) + 1e-9 * x; x = 0.9 * x(-1) + 1e8 * y(-1) + 1e9 * e;"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_compiled_solver_agrees_with_qz(shape, tmp_path):
    case = problem(tmp_path, *SHAPES[shape])
    results = [
        (case.likelihood.evaluate([a]), KalmanLikelihood(case).log_density([a]))
        for a in np.linspace(-1.93, 1.91, 13)
    ]
    for (status, value), expected in results:
        assert status != Status.UNDECIDED
        assert value == pytest.approx(expected, rel=1e-9)
    assert any(np.isfinite(expected) for _, expected in results)


def test_every_function_runs_as_it_does_in_numpy(tmp_path):
    names = ["exp", "log", "log10", "sqrt", "cbrt", "abs", "sign", "sin", "cos", "tan", "asin", "acos"]
    names += ["atan", "erf", "normcdf", "normpdf"]
    terms = [f"{i + 1} * {name}(a + x)" for i, name in enumerate(names)]
    terms += ["min(a + x, 0.4)", "max(a + x, 0.4)", "(a + x)^(2 + x)", "x * (a < 0.4)", "2 * x * (a >= 0.4)"]
    terms += ["4 * x * (a == 0.3)", "8 * x * (a != 0.3)"]
    case = problem(tmp_path, "y x", f"y = {' + '.join(terms)}; x = 0.5 * x(-1) + e;")
    for a in (0.3, 0.6):
        assert case.likelihood.evaluate([a]) == (
            Status.OK,
            pytest.approx(KalmanLikelihood(case).log_density([a]), rel=1e-12),
        )


def test_a_steady_state_out_of_newtons_reach_is_followed_in_steps(tmp_path):
    case = problem(tmp_path, "y", "sqrt(y - 100 * a) = 1 + e;", "initval; y = 52; end;")
    exact = stats.norm(56, 2).logpdf(DATA).sum()
    assert case.likelihood.evaluate([0.55]) == (Status.OK, pytest.approx(exact, rel=1e-12))
    assert case.solution([0.55]).steady_state == pytest.approx([56])


@pytest.mark.parametrize(
    ("equation", "start", "a"),
    [("y^2 + a = 1 + e;", 0.7, 1.2), ("exp(2 * y) = (1 - a) * exp(y) + e;", -0.5, 1.2)],
    ids=["its branch ends", "it drifts to minus infinity"],
)
def test_a_steady_state_that_is_lost_has_no_likelihood(equation, start, a, tmp_path):
    case = problem(tmp_path, "y", equation, f"initval; y = {start}; end;")
    assert case.likelihood.evaluate([a]) == (Status.NO_STEADY_STATE, -np.inf)
    assert "steady state at the initial values is lost" in case.failure([a])


def test_a_steady_state_that_is_not_isolated_goes_to_the_general_solver(tmp_path):
    equations = "x = x(-1) + u; y = a + x - x(-1) + e;"
    case = problem(tmp_path, "y x", equations, command="estimation(datafile=d, lik_init=2, presample=1);")
    assert case.likelihood.evaluate([0.9])[0] == Status.UNDECIDED
    assert case.log_likelihood([0.9]) == pytest.approx(stats.norm(0.9, 1.49**0.5).logpdf(DATA[1:]).sum())


def test_a_wrong_steady_state_has_no_likelihood(tmp_path):
    case = problem(tmp_path, "y", "y = a + e;", "steady_state_model; y = 0.5; end;")
    assert case.likelihood.evaluate([0.5])[0] == Status.OK
    assert case.likelihood.evaluate([0.6]) == (Status.NO_STEADY_STATE, -np.inf)

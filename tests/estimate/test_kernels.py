"""Models of unusual shape, where the compiled solver must agree with QZ or hand the draw over."""

import numpy as np
import pytest

from irandsge.estimate.layout_types import Status
from tests.estimate.cases import problem_from_text

DATA = np.random.default_rng(0).normal(size=12)


def problem(folder, variables, equations, blocks=""):
    text = f"""
    var {variables}; varexo e u; parameters a; a = 0.5;
    model; {equations} end;
    {blocks}
    shocks; var e; stderr 1; var u; stderr 0.7; end;
    varobs y;
    estimated_params; a, normal_pdf, 0.5, 1; end;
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
    results = [(case.evaluate([a]), case.reference_log_likelihood([a])) for a in np.linspace(-1.93, 1.91, 13)]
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
        assert case.evaluate([a]) == (Status.OK, pytest.approx(case.reference_log_likelihood([a]), rel=1e-12))


def test_a_steady_state_that_newton_misses_goes_to_the_general_solver(tmp_path):
    case = problem(tmp_path, "y", "y^3 - 2 * y + 4 * a = e;", "initval; y = 1.3; end;")
    case.steady_guess = np.array([np.sqrt(2 / 3) + 1e-3])  # beside a local minimum of the residual
    assert case.evaluate([0.5])[0] == Status.UNDECIDED
    root = min(np.roots([1, 0, -2, 2]).real)
    scale = 1 / (3 * root**2 - 2)
    exact = -0.5 * np.sum(np.log(2 * np.pi * scale**2) + ((DATA - root) / scale) ** 2)
    assert case.log_likelihood([0.5]) == pytest.approx(exact, rel=1e-9)


def test_a_wrong_steady_state_has_no_likelihood(tmp_path):
    case = problem(tmp_path, "y", "y = a + e;", "steady_state_model; y = 0.5; end;")
    assert case.evaluate([0.5])[0] == Status.OK
    assert case.evaluate([0.6]) == (Status.NO_STEADY_STATE, -np.inf)

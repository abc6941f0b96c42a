"""The adjoint gradient against differences of the log posterior, which other tests hold against Dynare."""

import numpy as np
import pytest

from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.kernels.layout import make_layout
from tests.estimate.cases import CASES, load_case, prior_draws, problem_from_text
from tests.estimate.defence import MODEL, simulated_problem
from tests.estimate.test_kernels import SHAPES, problem


def differences(density, point, steps):
    """Richardson's five-point rule."""
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    sums = [sum(w * density(point + k * move) for k, w in weights.items()) for move in np.diag(steps)]
    return np.array(sums) / (12 * steps)


def assert_gradient(case, theta, generic=False):
    theta = np.array(theta, dtype=float)
    value, gradient = case.with_gradient(theta, generic)
    assert np.isfinite(value) and value == pytest.approx(case.log_posterior(theta), rel=1e-12)
    sizes = np.where(theta == 0, 0.1, np.abs(theta))
    expected = differences(case.log_posterior, theta, 1e-4 * sizes)
    assert gradient * sizes == pytest.approx(expected * sizes, rel=1e-6, abs=1e-8 * abs(value) + 1e-6)


MANY_STEADY_STATES = ("demeaned", "unit_root")


@pytest.mark.parametrize("name", [each for each in CASES if each not in MANY_STEADY_STATES])
def test_every_option_of_the_filter(name, tmp_path):
    case = load_case(name, tmp_path)
    for theta in prior_draws(case, 3, seed=1, central=0.6):
        assert_gradient(case, theta)
        assert_gradient(case, theta, generic=True)


@pytest.mark.parametrize("name", MANY_STEADY_STATES)
def test_a_numerical_steady_state_that_is_not_unique_has_no_derivative(name, tmp_path):
    case = load_case(name, tmp_path)
    value, gradient = case.with_gradient(case.initial)
    assert value == case.log_posterior(case.initial) and np.isnan(gradient).all()


def test_core_whose_states_all_count_but_are_found_out_of_order(tmp_path):
    text = (MODEL.parents[1] / "core" / "model.mod").read_text(encoding="utf-8")
    text = text[: text.index("stoch_simul")] + "varobs dy dp dm ds dpo dox;"
    blank = problem_from_text(tmp_path, text, np.zeros((1, 6)))
    data = blank.likelihood.simulate_forward(blank.initial, 40, np.random.default_rng(0))
    assert_gradient(blank.with_data(data), prior_draws(blank, 1, seed=1, central=0.3)[0], generic=True)


@pytest.mark.parametrize("blocking", [(1, 0), (3, 1), (4, 3), (12, 5)])
def test_any_cut_into_blocks(blocking, tmp_path):
    case = load_case("window", tmp_path)
    case.layout = make_layout(case.program, case.data, case.options, case.anchor, blocking)
    assert_gradient(case, case.initial)


@pytest.mark.parametrize("shape", SHAPES)
def test_models_of_unusual_shape(shape, tmp_path):
    case = problem(tmp_path, *SHAPES[shape])
    solvable = [a for a in np.linspace(-1.93, 1.91, 13) if np.isfinite(case.log_posterior([a]))]
    for a in solvable:
        assert_gradient(case, [a])
    assert solvable


def test_every_function(tmp_path):
    names = ["exp", "log", "log10", "sqrt", "cbrt", "abs", "sign", "sin", "cos", "tan", "asin", "acos"]
    names += ["atan", "erf", "normcdf", "normpdf"]
    terms = [f"{i + 1} * {name}(a + x)" for i, name in enumerate(names)]
    terms += ["min(a + x, 0.4)", "2 * max(a + x, 0.4)", "(a + x)^(2 + x + a)", "a * x^2", "x * (a < 0.4)"]
    case = problem(tmp_path, "y x", f"y = {' + '.join(terms)}; x = 0.5 * x(-1) + e;")
    for a in (0.3, 0.6):
        assert_gradient(case, [a])


def test_a_state_that_a_zero_coefficient_hides_still_counts(tmp_path):
    case = problem(tmp_path, "y x", "y = a * x(-1) + e; x = 0.9 * x(-1) + 0.2 * y + e;")
    assert_gradient(case, [0.0])


def test_in_the_samplers_coordinates_on_a_large_model(tmp_path):
    space = Coordinates(simulated_problem("mixed", 60, tmp_path))
    z = space.locate(space.target.initial) + 0.1 * np.random.default_rng(0).normal(size=space.size)
    value, gradient = space.with_gradient(z)
    assert value == pytest.approx(space.log_density(z), rel=1e-12)
    expected = differences(space.log_density, z, np.full(space.size, 1e-3))
    assert gradient == pytest.approx(expected, rel=1e-5, abs=1e-7 * np.abs(expected).max())


def test_where_there_is_no_solution_there_is_no_gradient(tmp_path):
    value, gradient = problem(tmp_path, *SHAPES["no states"]).with_gradient([1.5])
    assert value == -np.inf and np.isnan(gradient).all()

"""Roots near the unit circle, and variables in any units, in every filter. All data are SIMULATED."""

import math
import re

import numpy as np
import pytest
from scipy.stats import norm

from irandsge.estimate.checks import refuse_singular
from irandsge.estimate.problem import Problem, load_problem
from irandsge.estimate.statespace.likelihoods import (
    CompiledFilterLikelihood,
    CompiledLikelihood,
    KalmanLikelihood,
)
from irandsge.modfile.load import load_model
from tests.estimate.dynare import run_octave

INFLATION = """0.000 1.020 -0.666 -0.190 -0.398 -0.465 -0.387 -1.242 -0.861 -0.949 1.092 0.768
0.285 0.030 -0.316 -0.717 -0.626 -0.134 -0.200 0.359 0.115 0.081 0.822 0.766"""
DEPRECIATION = """0.798 1.947 0.551 1.584 0.494 0.437 1.014 -0.597 0.022 0.404 2.324 1.805
1.553 -0.101 1.093 -0.101 -0.293 0.976 1.080 1.181 0.685 1.092 1.801 2.328"""
DATA = np.array([INFLATION.split(), DEPRECIATION.split()], float).T
ROOTS = [0.999999, 0.9999999, 1 - 1e-10, 1, 1.0000001]
# In each, the observable b is a + u, whatever the root r.
UNSEEN = {
    "level": "p = r*p(-1) + a; b = p - p(-1) + u;",
    "near -1": "p = -r*p(-1) + a; b = p + p(-1) + u;",
    "complex": "p = r*p(-1) - r^2*p(-2) + a; b = p - p(-1) + p(-2) + u;",
    "repeated": "p = r*p(-1) + g; g = r*g(-1) + a; b = p - p(-1) - g(-1) + u;",
    "two levels": "p = r*p(-1) + a; s = r*s(-1) + u; b = p - p(-1) + s - s(-1);",
}
SEEN = {
    "level": "p = r*p(-1) + a; b = p + u;",
    "near -1": "p = -r*p(-1) + a; b = p + u;",
    "complex": "p = r*p(-1) - r^2*p(-2) + a; b = p + u;",
    "repeated": "p = r*p(-1) + g; g = r*g(-1) + a; b = p + u;",
    "slope only": "p = r*p(-1) + g; g = r*g(-1) + a; b = p - p(-1) + u;",
    "one of two": "p = r*p(-1) + a; s = r*s(-1) + u; b = p - p(-1) + s;",
}


def problem(folder, equations, root, options="diffuse_filter", data=DATA, units=None):
    """With `units`, each variable is that many times as large, and each equation has a factor too."""
    equations = f"a = 0.6*a(-1) + e; {equations}"
    names, units = re.findall(r"(\w+) =", equations), units or {}
    if units:
        equations = re.sub(r"\b([a-dgpsx])\b(\([+-]\d\))?", lambda x: f"({x[0]}/{units[x[1]]!r})", equations)
        sides = [each.split("=") for each in equations.split(";")[:-1]]
        equations = " ".join(
            f"0 = {x!r}*({a} - ({b}));" for x, (a, b) in zip([*units.values()][::-1], sides, strict=False)
        )
    columns = (data * [units.get("a", 1), units.get("b", 1)]).T.tolist()
    (folder / "d.m").write_text("a = [{}]';\nb = [{}]';\n".format(*(" ".join(map(repr, x)) for x in columns)))
    (folder / "m.mod").write_text(
        f"var {' '.join(names)}; varexo e u; parameters r; r = {root!r};\nmodel; {equations} end;\n"
        "shocks; var e; stderr 0.5; var u; stderr 0.4; end; varobs a b;\n"
        "estimated_params; stderr u, 1, 0.01, 5; end;\n"
        f"estimation(datafile=d, mode_compute=0, nograph, smoother, {options}) a;"
    )
    return load_problem(folder / "m.mod")


def likelihoods(case, theta=(1.0,)):
    """By the route that an estimation takes, the plain filter and the compiled one."""
    routes = (case.likelihood, KalmanLikelihood(case), CompiledFilterLikelihood(case))
    return np.array([route.log_density(theta) for route in routes])


def of_inflation():
    errors = [DATA[0, 0] * 0.8, *(DATA[1:, 0] - 0.6 * DATA[:-1, 0])]
    return norm.logpdf(errors, scale=0.5).sum() + math.log(0.8)


@pytest.mark.parametrize("root", ROOTS)
def test_a_price_level_with_a_root_near_one_leaves_the_estimate_as_it_is(root, tmp_path):
    """Dynare 5.3 gives 1.074475 and -58.0564 at 0.9999999."""
    case = problem(tmp_path, UNSEEN["level"], root)
    sizes = np.linspace(1.07, 1.08, 11)
    slope, curve = np.polyfit(sizes, [case.log_likelihood([x]) for x in sizes], 2)[1::-1]
    assert -slope / curve / 2 == pytest.approx(1.074475, abs=1e-4)
    assert case.log_likelihood([1.074475]) == pytest.approx(-58.0564, abs=5e-4)
    if root > 0.999999:
        assert case.likelihood.smooth([1.0]).variables[:, 1] == pytest.approx(DATA[:, 0].cumsum(), abs=1e-4)


@pytest.mark.parametrize("options", ["diffuse_filter", "lik_init=1"])
@pytest.mark.parametrize("root", ROOTS[1:])
@pytest.mark.parametrize("kind", UNSEEN)
def test_a_root_that_cancels_from_the_observables_changes_nothing(kind, root, options, tmp_path):
    case, shocks = problem(tmp_path, UNSEEN[kind], root, options), DATA[:, 1] - DATA[:, 0]
    assert likelihoods(case) == pytest.approx(of_inflation() + norm.logpdf(shocks).sum(), abs=1e-3)
    assert case.likelihood.smooth([1.0]).shocks[:, 1] == pytest.approx(shocks, abs=1e-4)


@pytest.mark.parametrize("root", [0.9999999, 1.0000001])
@pytest.mark.parametrize("kind", SEEN)
def test_a_root_that_is_seen_gives_what_a_unit_root_does(kind, root, tmp_path):
    near, exact = (problem(tmp_path, SEEN[kind], each) for each in (root, 1))
    assert likelihoods(near) == pytest.approx(likelihoods(exact), abs=2e-3)
    assert near.likelihood.smooth([1.0]).variables == pytest.approx(
        exact.likelihood.smooth([1.0]).variables, abs=1e-3
    )


@pytest.mark.parametrize("options", ["diffuse_filter", "lik_init=1"])
@pytest.mark.parametrize("root", [0.99, 0.999, 0.9999, 0.99999, -0.99999, 0.999998])
def test_a_repeated_stationary_root_has_its_closed_form(root, options, tmp_path):
    shocks = DATA[:, 1].copy()
    levels = [300.0, 302.0 * np.sign(root)]
    for shock in shocks[2:]:
        levels.append(2 * root * levels[-1] - root**2 * levels[-2] + shock)
    data = np.column_stack([DATA[:, 0], levels])
    case = problem(tmp_path, "b = r*b(-1) + g; g = r*g(-1) + u;", root, options, data)
    expected = (
        norm.logpdf(levels[0], scale=math.sqrt((1 + root**2) / (1 - root**2) ** 3))
        + norm.logpdf(levels[1], 2 * root / (1 + root**2) * levels[0], (1 - root**4) ** -0.5)
        + norm.logpdf(shocks[2:]).sum()
    )
    assert likelihoods(case) == pytest.approx(of_inflation() + expected, abs=1e-5)
    assert case.likelihood.smooth([1.0]).shocks[2:, 1] == pytest.approx(shocks[2:], abs=1e-6)
    refuse_singular(case)


@pytest.mark.parametrize("size", [1e-3, 1e-9, 0])
def test_a_trend_is_seen_however_little_it_moves(size, tmp_path):
    case = problem(tmp_path, f"p = p(-1) + {size}*e; b = p + u;", 1, data=DATA + [0, 1400])
    assert case.likelihood.smooth([1.0]).variables[:, 1] == pytest.approx(1400 + DATA[:, 1].mean(), abs=0.01)


MODELS = {
    "stationary": ("x = 0.9*x(+1) + 0.1*a + 0.2*g; g = r*g(-1) + u; b = x + 0.5*g(-1);", 0.8, "lik_init=1"),
    "moving average": ("g = u; x = g(-1); b = 0.5*x(-1) + g;", 0, "lik_init=1"),
    "nonlinear": ("g = r*log(g(-1) + 1) + u; x = 0.5*(x(+1) + 1)^0.5 + g + 2; b = x + a;", 0.5, "lik_init=1"),
    "unseen": (UNSEEN["two levels"], 0.9999999, "lik_init=1"),
    **{name: (each, 1, "diffuse_filter, presample=4") for name, each in SEEN.items()},
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", MODELS)
def test_the_units_of_variables_and_equations_change_nothing(name, seed, tmp_path):
    """After a presample, even a diffuse likelihood is a density of the data."""
    factors = 10.0 ** np.random.default_rng(seed).integers(-12, 13, 7)
    units = dict(zip("abcgpsx", factors.tolist(), strict=True))
    plain, scaled = problem(tmp_path, *MODELS[name]), problem(tmp_path, *MODELS[name], units=units)
    jacobian = (len(DATA) - plain.options.presample) * math.log(units["a"] * units["b"])
    assert likelihoods(scaled) + jacobian == pytest.approx(plain.log_likelihood([1.0]), abs=1e-6)
    assert type(scaled.likelihood) is type(plain.likelihood)
    if isinstance(plain.likelihood, CompiledLikelihood):
        assert scaled.likelihood.evaluate([1.0])[0] == plain.likelihood.evaluate([1.0])[0]
    ours, theirs = scaled.likelihood.smooth([1.0]), plain.likelihood.smooth([1.0])
    assert ours.shocks == pytest.approx(theirs.shocks, abs=1e-6)
    sizes = [units[each] for each in plain.model.variables]
    assert ours.variables[:, : len(sizes)] / sizes == pytest.approx(
        theirs.variables[:, : len(sizes)], abs=1e-5
    )
    refuse_singular(scaled)


@pytest.mark.parametrize("unit", [1e-14, 1, 1e14])
def test_a_numerical_steady_state_follows_a_parameter_in_any_units(unit, tmp_path):
    (tmp_path / "m.mod").write_text(
        f"var k y; varexo e; parameters m; m = 1;"
        f"model; k^3/{unit**2!r} = m*{unit!r}; y = k/{unit!r} + e; end;"
        f"initval; k = {unit!r}; y = 1; end; shocks; var e = 1; end; varobs y; estimated_params; m, 1; end;"
    )
    case = Problem(load_model(tmp_path / "m.mod", for_estimation=True), DATA[:, :1])
    assert case.likelihood.evaluate([8.0]) == (0, pytest.approx(norm.logpdf(DATA[:, 0], 2).sum(), abs=1e-8))


@pytest.mark.dynare
def test_dynare_agrees(tmp_path):
    cases, script = {}, ""
    for kinds in (UNSEEN, SEEN):
        for kind, equations in kinds.items():
            for root in (0.99999, 0.999999, 1.0000001) if kind == "level" else (0.9999999,):
                name = f"m{len(cases)}"
                cases[name] = kinds is SEEN, problem(tmp_path, equations, root)
                (tmp_path / "m.mod").rename(tmp_path / f"{name}.mod")
                script += f"""dynare {name} nolog
options_.qz_criterium = 1 + 1e-6;
keep('{name}', [-dsge_likelihood(1, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, ...
  struct('lb', 0, 'ub', 5), oo_); oo_.SmoothedShocks.u; oo_.SmoothedVariables.p]);\n"""
    kept = run_octave(tmp_path, script, prepare_only=False)
    for name, (is_seen, case) in cases.items():
        found = case.likelihood.smooth([1.0])
        ours = [case.log_likelihood([1.0]), *found.shocks[:, 1], *found.variables[:, 1]]
        # Dynare's path of an unseen level whose root is not exactly 1 breaks that level's own equation.
        compared = 1 + len(DATA) + (len(DATA) if is_seen else 1)
        assert ours[:compared] == pytest.approx(kept[name][:compared], abs=1e-5)

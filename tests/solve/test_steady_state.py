import numpy as np
from numpy.testing import assert_allclose

from irandsge.solve.compile.program import compile_model
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.steady.steady_state import steady_state_from
from tests.solve.models import CAPITAL, CONSUMPTION, GROWTH, GROWTH_EQUATIONS, load, small

LABOUR = small(
    "y c k n w r",
    """
    c^(-2) = 0.99*c(+1)^(-2)*(r(+1) + 0.975);
    w*c^(-2) = 3/(1 - n);
    y = exp(e)*k(-1)^0.36*n^0.64;
    r = 0.36*y/k(-1);
    w = 0.64*y/n;
    y = c + k - 0.975*k(-1);
    """,
)


def codes(steady):
    return [each["code"] for each in steady.notices]


def test_search_reaches_rounding_error(tmp_path):
    steady = find_steady_state(load(tmp_path, GROWTH_EQUATIONS + "initval; k = 1; c = 1; end;"))
    assert_allclose(steady.values, [CONSUMPTION, CAPITAL, 0], rtol=1e-14)
    assert codes(steady) == []


def test_search_without_initval_says_that_it_guessed(tmp_path):
    steady = find_steady_state(load(tmp_path, GROWTH_EQUATIONS))
    assert_allclose(steady.values, [CONSUMPTION, CAPITAL, 0], rtol=1e-13)
    assert codes(steady) == ["steady_state_far_from_guess"]


def test_search_survives_guesses_wrong_by_orders_of_magnitude(tmp_path):
    program = compile_model(load(tmp_path, LABOUR))
    rental = 1 / 0.99 - 0.975
    for guess in 10 ** np.random.default_rng(1).uniform(-2, 2, (15, 6)):
        guess[3] = guess[3] / (1 + guess[3])
        y, c, k, n, w, r = steady_state_from(program, np.empty(0), guess, np.zeros(1)).values
        assert_allclose(
            [r, k / n, w / c**2], [rental, (0.36 / rental) ** (1 / 0.64), 3 / (1 - n)], rtol=1e-11
        )


def test_guess_chooses_among_several_steady_states(tmp_path):
    for guess, root in ((-3, -2), (3, 2)):
        model = load(tmp_path, small("x", "x*x(-1) = 4 + e;", rest=f"initval; x = {guess}; end;"))
        assert_allclose(find_steady_state(model).values, root)


def test_economy_without_capital_is_not_taken_for_the_steady_state(tmp_path):
    # Newton's method runs down to the root at zero from any guess left of the peak of k^0.3 - 0.1 k.
    model = load(tmp_path, small("k", "0.1*k = exp(e)*k(-1)^0.3;", rest="initval; k = 3; end;"))
    assert_allclose(find_steady_state(model).values, 10 ** (1 / 0.7))


def test_unit_root_keeps_its_initval(tmp_path):
    text = small("p gross", "p = p(-1)*gross;\nlog(gross) = e;", rest="initval; p = 7; gross = 1.1; end;")
    assert_allclose(find_steady_state(load(tmp_path, text)).values, [7, 1])


def test_large_values_are_not_mistaken_for_drift(tmp_path):
    text = small("y", "log(y) = 0.5*log(y(-1)) + 0.5*log(4e15) + e;", rest="initval; y = 1; end;")
    assert_allclose(find_steady_state(load(tmp_path, text)).values, 4e15, rtol=1e-12)


def test_exogenous_values_of_initval_count(tmp_path):
    text = small("x", "x = 0.5*x(-1) + e(-2);", rest="initval; e = 3; end;")
    assert_allclose(find_steady_state(load(tmp_path, text)).values[0], 6)


def test_formulas_may_use_temporaries_and_set_parameters(tmp_path):
    text = "var x; varexo e; parameters level;\nmodel; x = level + e; end;\n"
    text += "steady_state_model; half = 2; half = half + 1; level = 2*half; x = level; end;"
    assert find_steady_state(load(tmp_path, text)).named() == {"level": 6, "x": 6}


def test_rounded_formulas_are_refined_unless_the_likelihood_takes_them_as_they_are(tmp_path):
    text = GROWTH.replace("c = k^alpha - k", f"c = {CONSUMPTION:.6f}")
    steady = find_steady_state(load(tmp_path, text))
    assert codes(steady) == ["steady_state_refined"]
    assert_allclose(steady.values, [CONSUMPTION, CAPITAL, 0], rtol=1e-13)
    steady = find_steady_state(load(tmp_path, text + "estimated_params; rho, 0.8; end;"))
    assert codes(steady) == ["steady_state_inexact"]
    assert steady.values[0] == round(CONSUMPTION, 6)


def test_rounding_is_judged_in_the_units_of_the_equation(tmp_path):
    text = small("y", "3*y = 1e15 + e;", rest="steady_state_model; y = 3.333333e14; end;")
    assert_allclose(find_steady_state(load(tmp_path, text)).values, 1e15 / 3, rtol=1e-14)


def test_very_long_equation(tmp_path):
    terms = 3000
    text = small("x", "x = e + " + " + ".join(f"{i}/(1 + x(-1)^2)*1e-9" for i in range(terms)) + ";")
    x = find_steady_state(load(tmp_path, text)).values[0]
    assert_allclose(x * (1 + x**2), 1e-9 * terms * (terms - 1) / 2)

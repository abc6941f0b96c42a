import math

import pytest

from irandsge.errors import UserError
from irandsge.modfile.expression import Symbol, evaluate, shifted, symbols
from irandsge.modfile.load import load_model, parse_expression
from irandsge.modfile.model import DatedShock, Declaration, WrittenPrior
from irandsge.modfile.tex import equation_tex
from irandsge.modfile.write import expression_text
from tests.modfile.helpers import BASE, CASES, load_text


def equations(model):
    return [f"{expression_text(each.left)} = {expression_text(each.right)}" for each in model.equations]


def test_precedence_and_functions():
    normal = (1 + math.erf(0.3 / math.sqrt(2))) / 2 + math.exp(-1 / 18) / (3 * math.sqrt(2 * math.pi))
    g = 7.1 + math.log(2) + normal + 2 + math.erf(0.2) - 1
    expected = {"a": -4, "b": 1.5, "c": 0.5, "d": -3, "f": 1, "g": g, "h": -16, "k": 1}
    assert load_model(CASES / "precedence.mod").parameter_values == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/0", math.inf),
        ("-1/0", -math.inf),
        ("log(0)", -math.inf),
        ("exp(1e3)", math.inf),
        ("0^-1", math.inf),
    ]
    + [("(-10)^401", -math.inf)]
    + [(text, math.nan) for text in ("0/0", "log(-1)", "(-8)^(1/3)", "max(0/0, 1)", "asin(2)")],
)
def test_arithmetic_never_raises(text, value):
    assert evaluate(parse_expression(text), {}) == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2D-1*3", 0.6),
        ("cosh(2) - sinh(2)", math.exp(-2)),
        ("atanh(tanh(0.3))", 0.3),
        ("erf(1) + erfc(1)", 1),
    ],
)
def test_exponents_with_d_and_newer_functions(text, value):
    assert evaluate(parse_expression(text), {}) == pytest.approx(value)


def test_expression_helpers():
    expression = parse_expression("a*x(-1) + steady_state(x) + x(-1)")
    assert symbols(expression) == (Symbol("a"), Symbol("x", -1), Symbol("x"))
    assert shifted(expression, 2, {"x"}) == parse_expression("a*x(1) + steady_state(x) + x(1)")
    assert shifted(parse_expression("expectation(-1)(x)"), -1) == parse_expression("expectation(-2)(x(-1))")
    assert evaluate(expression, {"a": 2, "x": 3}) == 12
    with pytest.raises(UserError, match="'x' has no value. Did you mean 'X'"):
        evaluate(expression, {"a": 2, "X": 3})
    with pytest.raises(UserError, match=r"^in 'a b', expected an operator but found 'b'$"):
        parse_expression("a b")


def test_labels_tags_and_comments(tmp_path):
    model = load_text(
        tmp_path,
        """var y ${Y_\\%}$ (long_name='Output // in % /* real */', unit='points'), /* one; two
        */ k_t; % three
        model(linear, use_dll); // four
        [name='Supply (1)', source="p. 3"] y = k_t(-1);
        k_t - y(+1);
        end;""",
    )
    assert model.variables == {
        "y": Declaration("y", "Output // in % /* real */", r"{Y_\%}", {"unit": "points"}),
        "k_t": Declaration("k_t", "k_t", r"k\_t"),
    }
    assert [(each.name, each.tags, each.place.line) for each in model.equations] == [
        ("Supply (1)", {"source": "p. 3"}, 4),
        ("equation 2", {}, 5),
    ]
    assert equations(model) == ["y = k_t(-1)", "k_t - y(+1) = 0"]
    assert model.linear


def test_predetermined_variables_and_recomputed_parameters():
    model = load_model(CASES / "calibrated.mod")
    assert expression_text(model.local_variables["output"]) == "exp(e)*k(-1)^alpha"
    assert equations(model)[1] == "k = (1 - delta)*k(-1) + saving*y"
    saving = 0.1 * (2 / math.exp(0.1)) ** (1 / 0.3) / 2
    assert model.shock_values == pytest.approx({"stderr e": saving / 10})


def test_shock_blocks_accumulate():
    # Covariances of 0.5*1*2 and 0.3 were fixed before the sizes of b and c became 4 and 6.
    expected = {"stderr a": 1, "stderr b": 4, "stderr c": 6, "corr a, b": 1 / 4, "corr a, c": 0.3 / 6}
    assert load_model(CASES / "shock_blocks.mod").shock_values == pytest.approx(expected)


def test_transition():
    model = load_model(CASES / "transition.mod")
    assert (model.initval, model.endval) == ({"y": 1, "x": 1, "z": 0.5}, {"x": 2})
    assert model.steady_after_initval and model.steady_after_endval
    spans = [("x", 1, 3, 1), ("x", 5, 5, -2), ("x", 6, 6, 1.5)]
    spans += [("z", 2, 2, 0.1), ("z", 3, 3, 0.2), ("z", 4, 4, 0.3), ("x", 2, 2, 7)]
    assert model.dated_shocks == tuple(DatedShock(*span) for span in spans)
    assert (model.command.name, model.command.options) == ("perfect_foresight", {"periods": 12})


def test_a_path_can_start_from_the_steady_state_of_old_parameters():
    model = load_model(CASES / "reform.mod")
    assert (model.initval, model.endval) == ({"y": 2, "c": 20, "x": 0}, {"x": 0.2})
    assert not model.steady_after_initval and model.steady_after_endval


def test_history():
    assert load_model(CASES / "history.mod").histval == {("y", 0): 2, ("y", -1): 5, ("k", 0): 1}


def test_a_stochastic_solution_starts_from_endval(tmp_path):
    model = load_text(tmp_path, BASE + "initval; y = 1; e = 1; end; endval; e = 2; end; stoch_simul;")
    assert (model.initval, model.endval) == ({"y": 1, "e": 2}, {})


def test_priors_in_every_form():
    model = load_model(CASES / "priors.mod")
    assert {each.name: (each.initial, each.lower, each.upper, each.prior) for each in model.estimated} == {
        "rho": (0.4, 0.1, 0.95, WrittenPrior("beta", 0.5, 0.1)),
        "beta": (0.85, None, None, WrittenPrior("beta", 0.8, 0.05, 0.5, 0.99)),
        "a": (1, None, None, WrittenPrior("uniform", None, None, 0, 2)),
        "b": (0.2, -0.5, 0.5, WrittenPrior("uniform", None, None, -1, 1)),
        "d": (0.4, None, None, WrittenPrior("gamma", 1, 0.5, 0.1)),
        "f": (0.3, None, None, WrittenPrior("uniform", 0.3, 0.1)),
        "stderr e": (0.7, None, None, WrittenPrior("inv_gamma", 0.5, math.inf)),
        "stderr u": (None, None, None, WrittenPrior("inv_gamma", 0.5, 1)),
        "stderr c": (0.2, None, None, WrittenPrior("inv_gamma2", 0.1, 1)),
        "corr e, u": (0.1, None, None, WrittenPrior("normal", 0, 0.2)),
    }
    assert model.observables == ("y", "c")
    kept = {"datafile": "sample.mat", "first_obs": 2, "presample": 1, "prefilter": 1, "mh_replic": 0}
    assert model.command.options == kept


def test_the_ends_of_a_uniform_prior_outrank_its_moments(tmp_path):
    model = load_text(tmp_path, BASE + "estimated_params; rho, uniform_pdf, 0.5, -0.29, 0, 1; end;")
    assert model.estimated[0].prior == WrittenPrior("uniform", None, None, 0, 1)


def test_maximum_likelihood_forms(tmp_path):
    model = load_text(tmp_path, BASE + "estimated_params; rho; beta, 0.8; stderr e, , 0, 1; end;")
    found = [(each.prior, each.initial, each.lower, each.upper) for each in model.estimated]
    assert found == [(None, None, None, None), (None, 0.8, None, None), (None, None, 0, 1)]


def test_options_are_kept_or_listed(tmp_path):
    options = "ORDER = 3, irf=8, hp_filter=1.6e3, loglinear, nograph, periods=99, irf_shocks=(e, u)"
    model = load_text(tmp_path, BASE + f"resid(1); check;\nstoch_simul({options}) c, y;\nrho = 0.1;")
    assert model.command.options == {"order": 3, "irf": 8, "hp_filter": 1600, "loglinear": True}
    assert model.command.variables == ("c", "y")
    assert model.parameter_values["rho"] == 0.5
    assert [(each.place.line, each.text) for each in model.skipped] == [
        (6, "resid(1);"),
        (6, "check;"),
        (7, "stoch_simul(nograph)"),
        (7, "stoch_simul(periods=99)"),
        (7, "stoch_simul(irf_shocks=(e, u))"),
        (8, "rho = 0.1;"),
    ]
    assert model.skipped[-1].reason == "comes after the stoch_simul on line 7"


def test_estimation_reads_on_past_a_simulation(tmp_path):
    text = BASE + (
        "stoch_simul(order=2, loglinear);\nbeta = 0.1;\nvarobs y;\nestimated_params; rho, 0.3; end;\n"
        "estimation(datafile=old/data.xlsx, xls_range=B2:C9, optim=('MaxIter', 200), nobs=8);"
    )
    solved, estimated = load_text(tmp_path, text), load_text(tmp_path, text, for_estimation=True)
    assert (solved.command.name, solved.parameter_values["beta"]) == ("stoch_simul", 0.9)
    assert (estimated.command.name, estimated.parameter_values["beta"]) == ("estimation", 0.1)
    expected = {"datafile": "old/data.xlsx", "xls_range": "B2:C9", "nobs": 8, "loglinear": True}
    assert estimated.command.options == expected
    assert solved.estimated == estimated.estimated != ()


def test_overrides_act_where_the_assignment_stands(tmp_path):
    text = BASE + "beta = rho + 0.1;\nshocks; var e; stderr rho; var u = 1; corr e, u = 0.2; end;"
    model = load_text(tmp_path, text, overrides={"rho": 0.25, "stderr u": 3})
    assert model.parameter_values == {"rho": 0.25, "beta": 0.35}
    assert model.shock_values == {"stderr e": 0.25, "stderr u": 3, "corr e, u": 0.2}
    added = load_text(tmp_path, BASE, overrides={"stderr e": 2, "corr u,e": -0.5})
    assert added.shock_values == {"stderr e": 2, "corr e, u": -0.5}


def test_a_value_that_nothing_needs_may_be_missing(tmp_path):
    model = load_text(tmp_path, BASE + "parameters spare later;\nspare = 2*later;\nlater = 1;")
    assert "spare" not in model.parameter_values
    assert model.skipped[0].reason == "nothing needs it, and the parameter 'later' is used before it is set"


@pytest.mark.parametrize(
    ("equation", "tex"),
    [
        ("y = beta*y(+1)^2", r"y_{t} = \beta \, {y_{t+1}}^{2}"),
        (
            "y - (k - 1) = (y/k)^-1",
            r"y_{t} - \left({k_H}_{t} - 1\right) = {\left(\frac{y_{t}}{{k_H}_{t}}\right)}^{-1}",
        ),
        ("y = -(y + r_x)*2", r"y_{t} = -\left(y_{t} + r_{x}\right) \cdot 2"),
        ("y = p^2", r"y_{t} = {\left(p^d\right)}^{2}"),
        ("y = y + -2*y", r"y_{t} = y_{t} + \left(-2 \, y_{t}\right)"),
        (
            "log(y) = sqrt(steady_state(y))*1e-9",
            r"\log\left(y_{t}\right) = \sqrt{\overline{y}} \cdot 1 \times 10^{-9}",
        ),
    ],
)
def test_tex(tmp_path, equation, tex):
    text = f"var y k $k_H$; parameters beta r_x p $p^d$; beta=1; r_x=1; p=1; model; {equation}; k = y; end;"
    model = load_text(tmp_path, text)
    assert equation_tex(model, model.equations[0]) == tex

import pytest

from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from tests.modfile.helpers import BASE, message

HEAD = "var y;\nvarexo e;\nparameters alpha;\n"
SET = HEAD + "alpha = 1;\n"
ESTIMATE = "varobs y; estimation;"
PATHS = "simul(periods=5);"

WHOLE_FILES = [
    (SET + "model;\ny = alpah*e;\nend;", "m.mod, line 6: 'alpah' is not declared. Did you mean 'alpha'?"),
    (SET + "model; Y = e; end;", "line 5: 'Y' is not declared. Did you mean 'y'?"),
    (SET + "model; y = zzz; end;", "'zzz' is not declared. Declare it first"),
    (HEAD + "phi = 1;\nmodel; y = phi; end;", "Line 4 gives it a value, but it must also be listed under"),
    (HEAD + "model;\ny = alpha*e;\nend;", "line 5: the parameter 'alpha' is used before it is set. Give it"),
    (
        HEAD + "parameters b;\nalpha = b;\nb = 1;\nmodel; y = alpha; end;",
        "line 5: the parameter 'b' is used before",
    ),
    (HEAD + "alpah = 1;\nmodel; y = alpha; end;", "Line 4 sets 'alpah', which is not declared. Did you mean"),
    (HEAD + "x = 1; alpha = 1;\nmodel; y = alpha; end;", "Dynare hands line 4 to MATLAB"),
    (
        HEAD + "alpha = alph;\nmodel; y = alpha; end;",
        "line 4: 'alph' is neither declared nor set above this line. Did",
    ),
    (HEAD + "alpha = log(-1);\nmodel; y = alpha; end;", "line 4: the value of 'alpha' is not a real number"),
    (
        SET + "var z;\nmodel; y = e; end;",
        "line 6: the model has 1 equation but 2 variables. Declared with 'var' but in no equation: z.",
    ),
    (SET + "var z;\nmodel; y = z; end;", "1 equation but 2 variables. Each variable needs one equation: add"),
    (
        SET + "model; y = e; y = 1; end;",
        "2 equations but 1 variable. Each variable needs one equation: remove",
    ),
    (SET + "var z;\nmodel; y = e; y = 1; end;", "line 5: the variable 'z' is in no equation"),
    (SET, "m.mod: the file has no model block with equations"),
    ("", "m.mod: the file has no model block with equations"),
    (SET + "model;\ny = e;\n", "line 5: this model block is never closed"),
    (SET + "model;\ny = e;\nshocks;", "line 5: this model block is never closed"),
    (SET + "model;\ny = e\nend;", "line 6: expected ';' after 'e' but found 'end'. End each statement"),
    (
        SET + "model;\ny = e\n-y = 1;\nend;",
        "line 6: this equation has two '=' signs. A semicolon may be missing",
    ),
    (SET + "model; y = 2 e; end;", "expected ';' but found 'e'. An operator such as * may be missing."),
    (SET + "model; y = (e; end;", "expected ')' but found ';'. Check that the parentheses balance"),
    (SET + "model; y = e*; end;", "expected a number, a name or '(' but found ';'"),
    (SET + "model; y = e^2^3; end;", "a^b^c is ambiguous. Write (a^b)^c or a^(b^c)."),
    (
        SET + "model; y = alpha(1 - e); end;",
        "must hold a lead or lag, such as (+1) or (-1). For a product, write alpha*(...).",
    ),
    (
        SET + "model; y = sqr(e); end;",
        "'sqr' is not a built-in function, and external MATLAB functions are not supported. "
        "Did you mean 'sqrt'?",
    ),
    (SET + "model; y = max(e); end;", "max() takes two arguments, not 1"),
    (SET + "model; y = diff(e); end;", "the operator diff() is not supported"),
    (
        SET + "model; y = \u06f2*e; end;",
        "(extended arabic-indic digit two) can stand only in comments and labels",
    ),
    (SET + "model; y = \u2212e; end;", "(minus sign) can stand only in comments and labels"),
    (SET + "model; # z = e; y = z(-1); end;", "the model-local variable 'z' cannot have a lead or lag"),
    (SET + "model; # alpha = e; end;", "'alpha' is already a parameter, so # cannot define it"),
    (SET + "/* note\nmodel;", "line 5: this comment is never closed"),
    (SET + "y = e;", "line 5: a statement cannot start with the variable 'y'. Equations belong"),
    (SET + "alpha = y(-1);", "'y' can have a lead or lag only inside the model"),
    ("var y\nvarexo e;", "line 1: expected ';' after 'y' but found 'varexo'"),
    ("parameters a\na = 1;", "line 1: this 'parameters' list runs into the assignment on line 2"),
    ("var y; parameters y;", "'y' is already declared as a variable"),
    ("var inf;", "'inf' is a word of Dynare's language"),
    ("paramters a b;", "line 1: 'paramters' is not a Dynare statement. Did you mean 'parameters'?"),
    (
        "\u0645\u062f\u0644\nvar y;",
        "line 1: the character '\u0645' (arabic letter meem) can stand only in comments",
    ),
]

AFTER_THE_MODEL = [
    ("stoch_simull(order=1);", "'stoch_simull' is not a Dynare statement. Did you mean 'stoch_simul'?"),
    ("stoch_simul yy;", "'yy' is not declared. Did you mean 'y'?"),
    ("stoch_simul e;", "'e' is a shock, but a variable is needed"),
    ("stoch_simul(order=1)\n", "expected ';' after ')' but found the end of the text"),
    ("stoch_simul(irf=-1);", "in 'irf=-1', the value must be a whole number from 0 to 100,000"),
    ("stoch_simul(order);", "the option 'order' needs a value"),
    ("stoch_simul(loglinear=yes);", "the option 'loglinear' takes no value"),
    ("stoch_simul(hp_filtre=1600);", "Did you mean 'hp_filter'?"),
    ("varobs y y;", "'y' is listed twice in varobs"),
    ("varobs y; varobs c;", "this is a second varobs statement"),
    ("steady_state_model; y = c; end;", "the variable 'c' is used before steady_state_model sets it"),
    ("steady_state_model; y = 0; c = y(-1); end;", "'y' cannot have a lead or lag in steady_state_model"),
    ("steady_state_model; e = 0; end;", "steady_state_model cannot set the shock 'e'"),
    (
        "steady_state_model; rho = rho/2; end;",
        "changes the parameter 'rho' each time it runs (0.25, then 0.125)",
    ),
    (
        "parameters s; steady_state_model; s = 1; end; shocks; var e = s; end;",
        "steady_state_model sets it, but not until",
    ),
    ("initval; rho = 1; end;", "'rho' is a parameter, but a variable or shock is needed"),
    ("initval; y = sqrt(-1); end;", "the value of 'y' is not a real number"),
    ("initval; y = 1/c; end;", "the value of 'y' is infinite. Look for a division by zero"),
    ("endval; y = 1; end; initval; y = 1; end;", "this initval block comes after an endval block"),
    ("histval; y(1) = 1; end;", "histval sets periods up to 0"),
    ("histval; y(0) = 1; end; endval; y = 1; end;" + PATHS, "histval and endval cannot be used together"),
    ("shocks; stderr 1; end;", "expected 'var', 'corr' or 'end' but found 'stderr'"),
    ("shocks; var e; end;", "expected 'stderr' or 'periods' but found 'end'"),
    ("shocks; var e = -1; end;", "the variance of 'e' is -1. It must be finite and not negative."),
    ("shocks; var e = 1; var e = 2; end;", "this block gives the size of 'e' twice"),
    ("shocks; corr e, u = 0; var u, e = 0; end;", "this block links 'e' and 'u' twice"),
    ("shocks; corr e, e = 1; end;", "'e' and 'e' must be two different shocks, or two observed variables"),
    ("shocks; var e = 1; var u = 1; var e, u = 2; end;", "the correlation of 'e' and 'u' comes to 2"),
    ("shocks; var y = 1; end;", "gives a size to 'y', which is neither a shock nor observed"),
    ("shocks; var y; periods 1; values 1; end;", "'y' is a variable, and only a shock can take dated values"),
    ("shocks; var e; periods 3:1; values 1; end;", "the periods 3:1 run backwards"),
    ("shocks; var e; periods 1 2; values 1; end;", "'e' has 2 period(s) or range(s) but 1 value(s)"),
    ("shocks; var e; periods 1; values rho; end;", "expected a number, or an expression in parentheses,"),
    (
        "shocks; var e; periods 9; values 1; end;" + PATHS,
        "'e' has a value outside the simulated periods, 1 to 5",
    ),
    ("simul;", "the simulation has no length"),
    ("perfect_foresight_solver;", "perfect_foresight_solver has no paths to solve"),
    ("perfect_foresight_setup(periods=5); initval; y = 1; end;", "this comes after perfect_foresight_setup"),
    (
        "estimated_params; rho, beta_pfd, 0.5, 0.1; end;",
        "'beta_pfd' is not a prior shape. Did you mean 'beta_pdf'?",
    ),
    ("estimated_params; rho, 0, 1; end;", "the line for 'rho' has the wrong fields. Write NAME[, INITIAL"),
    ("estimated_params; rho; rho; end;", "'rho' is listed twice in estimated_params"),
    ("estimated_params; e, 1; end;", "'e' is a shock. To estimate its size, write 'stderr e'."),
    (
        "estimated_params; rho, beta_pdf, , , 0, 1; end;",
        "the prior of 'rho' needs a mean and a standard deviation",
    ),
    ("estimated_params; rho, 0.5, 1, 0; end;", "the lower bound of 'rho' is above its upper bound"),
    (
        "estimated_params; rho; beta, normal_pdf, 0, 1; end;",
        "'rho' has no prior, though other estimated parameters do",
    ),
    (
        "estimated_params; stderr c, 1; end;" + ESTIMATE,
        "'stderr c' is a measurement error, but 'c' is not observed",
    ),
    (
        "steady_state_model; rho = 0; end; estimated_params; rho; end;" + ESTIMATE,
        "'rho' is estimated, but steady_state_model overwrites it",
    ),
]

REFUSALS = [
    ("stoch_simul; ramsey_constraints;", "a constraint on the Ramsey planner (ramsey_constraints)"),
    ("occbin_setup(simul_periodic_solution);", "the OccBin option 'simul_periodic_solution'"),
    ("model(nonsense); end;", "the model option 'nonsense'"),
    ("var(log) z;", "var(log)"),
    ("extended_path;", "the extended path method (extended_path)"),
    (
        "initval_file(filename='x.m');",
        "reading values from another file (initval_file)",
    ),
    ("mshocks; var e; periods 1; values 2; end;", "a multiplicative shock (mshocks)"),
    ("Sigma_e = [1 0; 0 1];", "a covariance matrix given whole (sigma_e)"),
    ("endval(learnt_in=2); end;", "the endval option 'learnt_in'"),
    (
        "steady_state_model; [y, c] = f(rho); end;",
        "an unseen MATLAB function with several results in steady_state_model",
    ),
    ("steady_state_model; y = f(1); end;", "the MATLAB function 'f'"),
    ("rho = 1; steady; beta = y;", "a value that depends on the numerical result of this command"),
    (
        "steady; initval; y = 1; end;" + PATHS,
        "a second initval block that changes part of a computed steady state",
    ),
    ("stoch_simul(bandpass_filter=[6 32]);", "the stoch_simul option 'bandpass_filter=[6 32]'"),
    ("stoch_simul(one_sided_hp_filter=1600);", "the stoch_simul option 'one_sided_hp_filter=1600'"),
    ("stoch_simul(qz_criterium=1.1);", "the stoch_simul option 'qz_criterium=1.1'"),
    ("simul(periods=5, linear_approximation);", "the perfect_foresight option 'linear_approximation'"),
    ("estimation(lik_init=4);", "the estimation option 'lik_init=4'"),
    ("estimation(order=2);", "the estimation option 'order=2'"),
    ("estimation(nobs=[50:60]);", "recursive estimation (nobs=[50:60])"),
    ("deterministic_trends; y (rho); end;" + ESTIMATE, "a trend in the observables (deterministic_trends)"),
    ("estimated_params; dsge_prior_weight, 1; end;", "DSGE-VAR estimation (dsge_prior_weight)"),
    ("estimated_params(overwrite); end;", "the estimated_params option 'overwrite'"),
    ("rho.prior(shape=beta);", "the form rho.prior(...)"),
    (
        "estimated_params; rho; end; identification; stoch_simul;",
        "identification, which can leave the estimated parameters at other values,",
    ),
    (
        "shocks; var e = 1; var u = 1; var e, u = 0.1; end; estimated_params; stderr e; end;" + ESTIMATE,
        "a fixed covariance of 'e' and 'u' while their size is estimated",
    ),
]


@pytest.mark.parametrize(("text", "expected"), WHOLE_FILES)
def test_mistake_in_declarations_or_equations(tmp_path, text, expected):
    assert expected in message(tmp_path, text)


@pytest.mark.parametrize(("text", "expected"), AFTER_THE_MODEL)
def test_mistake_after_the_model(tmp_path, text, expected):
    found = message(tmp_path, BASE + text)
    assert found.startswith("m.mod, line 6: ") and expected in found


@pytest.mark.parametrize(("text", "feature"), REFUSALS)
def test_refusal_names_the_feature(tmp_path, text, feature):
    assert message(tmp_path, BASE + text).startswith(f"m.mod, line 6: {feature} is not supported")


def test_a_rewriting_statement_is_named_before_the_errors_that_it_explains(tmp_path):
    text = "var y r;\nmodel; y = r; end;\nsteady_state_model; y = r; end;\nchange_type(parameters) r;"
    assert message(tmp_path, text).startswith("m.mod, line 4: rewriting the model")


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        (
            {"rhoo": 1},
            "'rhoo' cannot be set, because the model has no such parameter or shock. Did you mean 'rho'?",
        ),
        ({"stderr y": 1}, "'stderr y' cannot be set, because the model has no such parameter or shock"),
        ({"stderr e": -1}, "'stderr e' cannot be set to -1"),
        ({"corr e, u": 2}, "'corr e, u' cannot be set to 2"),
        (
            {"beta": 1},
            "line 6: 'beta' cannot be set from outside, because steady_state_model computes it here",
        ),
    ],
)
def test_bad_override(tmp_path, overrides, expected):
    assert expected in message(tmp_path, BASE + "steady_state_model; beta = rho; end;", overrides=overrides)


def test_unreadable_files(tmp_path):
    with pytest.raises(UserError, match="absent.mod: there is no such file"):
        load_model(tmp_path / "absent.mod")
    with pytest.raises(UserError, match="cannot be read"):
        load_model(tmp_path)
    assert "is not a plain text file" in message(tmp_path, b"PK\x03\x04\x14\x00\x06\x00 word/document.xml")


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        (
            "u;\nparameters",
            "u parameters",
            "line 2: this 'varexo' list runs into 'parameters' on line 2. End the list",
        ),
        ("y(-1)", "y[-1]", "line 5: expected ';' but found '['. Use round brackets"),
        ("y(-1)", "y(t-1)", "line 5: dates are written without t. Write y for y(t), y(-1) for y(t-1)"),
        ("0.5", "0,5", "line 4: expected ';' but found ','. Write decimals with a point"),
    ],
)
def test_habits_from_other_notations_are_explained(right, wrong, expected, tmp_path):
    assert expected in message(tmp_path, BASE.replace(right, wrong))

"""Small models for policy questions, and files that ask Dynare's commands of them."""

import math

BETA, KAPPA, RHO, WEIGHT, SIZE = 0.99, 0.1, 0.6, 0.25, 0.2
# The textbook New Keynesian model with a cost-push shock (Clarida, Gali and Gertler 1999).
PRIVATE_SECTOR = f"""
var x pi r u; varexo e d; parameters beta kappa rho weight phi phi_x;
beta = {BETA}; kappa = {KAPPA}; rho = {RHO}; weight = {WEIGHT}; phi = 1.5; phi_x = 0;
model(linear);
x = x(+1) - (r - pi(+1)) + d;
pi = beta*pi(+1) + kappa*x + u;
u = rho*u(-1) + e;
RULE
end;
shocks; var e; stderr {SIZE}; var d; stderr 0.1; end;
"""
TAYLOR = PRIVATE_SECTOR.replace("RULE", "r = phi*pi + phi_x*x;")
PLANNED = PRIVATE_SECTOR.replace("RULE", "") + "planner_objective pi^2 + weight*x^2;\n"

# Sticky prices, habit and a distorted steady state.
STICKY = """
var c n pi r a lam; varexo e u; parameters beta h theta cost phi phi_y;
beta = 0.99; h = 0.5; theta = 6; cost = 50; phi = 1.5; phi_y = 0;
model;
# wage = n / lam;
lam = 1 / (c - h*c(-1));
lam = beta * r * lam(+1) / pi(+1);
cost*(pi - 1)*pi = 1 - theta + theta*wage/exp(a) + beta*cost*lam(+1)/lam*(pi(+1) - 1)*pi(+1)*n(+1)/n + u;
c = exp(a)*n*(1 - cost/2*(pi - 1)^2);
a = 0.7*a(-1) + 0.1*a(-2) + e;
RULE
end;
shocks; var e; stderr 0.01; var u; stderr 0.05; end;
"""
STICKY_RULE = STICKY.replace("RULE", "r = pi^phi * (c/steady_state(c))^phi_y / beta;") + (
    "steady_state_model; pi = 1; r = 1/beta; a = 0; n = sqrt((theta - 1)/theta/(1 - h)); c = n;"
    " lam = 1/(c*(1 - h)); end;\n"
)
UTILITY = "log(c - h*c(-1)) - n^2/2"
_RAMSEY = STICKY.replace("RULE", "") + "planner_objective -log(lam) - n^2/2;\n"
RAMSEY_GUESSED = _RAMSEY + (
    "ramsey_model(planner_discount=beta);\n"
    "initval; pi = 1; r = 1/beta; n = sqrt(5/3); c = n; lam = 2/c; end;\n"
)
RAMSEY_FORMULAS = _RAMSEY + (
    "steady_state_model; pi = beta*r; a = 0; kept = 1 - cost/2*(pi - 1)^2;\n"
    "n = sqrt((theta - 1 + cost*(1 - beta)*(pi - 1)*pi)/theta/(1 - h)/kept); c = n*kept;\n"
    "lam = 1/(c*(1 - h)); end;\ninitval; r = 1.012; end;\n"
)
_COMMIT = "ramsey_model(planner_discount=beta, instruments=(r));\n"
_HISTORY = (
    "histval; a(0) = 0.02; a(-1) = 0.01; c(0) = 1.28; n(0) = 1.28; lam(0) = 1.55;"
    " r(0) = 1.01; pi(0) = 1; end;\n"
)
_IMPULSE = "shocks; var u; periods 1; values 0.03; end;\n"

OPEN = """
var y pi r a; varexo e u v; parameters rho phi; rho = 0.8; phi = 1.5;
model;
y - 2 = 0.5*(y(+1) - 2) + 0.5*(y(-1) - 2) - 0.3*(r - pi(+2)) + a;
pi = 0.99*pi(+1) + 0.1*(y - 2) + u;
r = phi*pi + v + 0.1*a(-2) + 0.2*v(-1);
a = rho*a(-1) + e;
end;
steady_state_model; y = 2; pi = 0; r = 0; a = 0; end;
shocks; var e; stderr 0.1; var u; stderr 0.2; var v; stderr 0.3; end;
"""
_PATHS = (
    "conditional_forecast_paths; var pi; periods 1 2 3; values 0.1 0.2 0.3;"
    " var y; periods 1:2; values 2.2; end;\n"
)
_CONDITIONAL = "conditional_forecast(parameter_set={}, controlled_varexo=(u, e), periods=6, replic=4000);\n"
_ESTIMATE = (
    "varobs y pi; estimated_params; rho, 0.7, beta_pdf, 0.6, 0.1; end;\n"
    "estimation(datafile=observed, mh_replic=0, order=1, plot_priors=0{});\n"
)
_FIRST, _VALUE = "stoch_simul(order=1, irf=0);\n", "evaluate_planner_objective;\n"
_SECOND = _FIRST.replace("1", "2")
_DISCRETION = (
    "discretionary_policy(instruments=(r), planner_discount=beta, discretionary_tol=1e-13, irf=0, order=1);\n"
)

FILES = {
    "ramsey_first": RAMSEY_FORMULAS + _COMMIT + _FIRST + _VALUE,
    "ramsey_second": RAMSEY_FORMULAS + _COMMIT + _SECOND + _VALUE,
    "ramsey_history": RAMSEY_FORMULAS + _COMMIT + _HISTORY + _SECOND + _VALUE,
    # With several shocks, Dynare 5.3 misorders the products of states and shocks in the objective.
    "ramsey_impulse": RAMSEY_FORMULAS.replace("varexo e u", "varexo u")
    .replace("+ e;", "+ u/5;")
    .replace("var e; stderr 0.01;", "")
    + _COMMIT
    + _HISTORY
    + _IMPULSE
    + _SECOND
    + _VALUE,
    "ramsey_guessed": RAMSEY_GUESSED + _SECOND,
    "ramsey_command": RAMSEY_FORMULAS
    + "ramsey_policy(planner_discount=beta, instruments=(r), irf=0) pi MULT_3;\n",
    "ramsey_linear": PLANNED + _COMMIT + _SECOND + _VALUE,
    "ramsey_path": RAMSEY_FORMULAS
    + _COMMIT
    + "steady;\nshocks(overwrite); var u; periods 1:3; values 0.2; end;\n"
    + "perfect_foresight_setup(periods=120); perfect_foresight_solver(tolf=1e-11, tolx=1e-11);\n"
    + _VALUE,
    "discretion": PLANNED + _DISCRETION + _VALUE,
    "discretion_inertia": PLANNED.replace(
        "kappa*x + u", "kappa*x(-1) + u + 0.3*(pi(-2) - pi) + 0.1*e(-1)"
    ).replace("weight*x^2", "weight*x^2 + 0.1*r^2 + 0.05*x*pi")
    + _DISCRETION
    + _VALUE,
    "rule": TAYLOR
    + "optim_weights; pi 1; x weight; r 0.2; x, pi 0.1; end;\nosr_params phi phi_x;\n"
    + "osr_params_bounds; phi, 1.1, 3; phi_x, 0, 2; end;\nosr(opt_algo=9, irf=0);\n",
    "outlook": OPEN
    + "shocks; corr e, v = 0.4; end;\nhistval; y(0) = 2.5; a(0) = 0.1; a(-1) = 0.2; v(0) = 0.3; end;\n"
    + "stoch_simul(order=1, irf=0, conditional_variance_decomposition=[1 2 8]);\n"
    + "forecast(periods=7, conf_sig=0.68);\n"
    + _PATHS
    + _CONDITIONAL.format("calibration"),
    "forecast_logs": STICKY_RULE.replace("exp(a)", "a")
    .replace("a = 0;", "a = 1;")
    .replace("0.1*a(-2)", "0.3")
    + "histval; c(0) = 1.2; a(0) = 1.02; end;\nstoch_simul(order=1, irf=0, loglinear);\nforecast;\n"
    + "conditional_forecast_paths; var c; periods 1:2; values 0.25; end;\n"
    + "conditional_forecast(parameter_set=calibration, controlled_varexo=(e), periods=4, replic=4000);\n",
    "estimated": OPEN
    + _ESTIMATE.format("")
    + "forecast;\n"
    + _PATHS
    + _CONDITIONAL.format("prior_mean")
    + _FIRST,
    "welfare": STICKY_RULE.replace("var c n", "var w c n")
    .replace("# wage", f"w = {UTILITY} + beta*w(+1);\n# wage")
    .replace("- h)); end;", "- h)); w = (-log(lam) - n^2/2)/(1 - beta); end;")
    + _SECOND,
}


def write(folder, name, text=None):
    y = "; ".join(repr(2 + 0.4 * math.sin(1.1 * t)) for t in range(30))
    pi = "; ".join(repr(0.2 * math.cos(2.3 * t)) for t in range(30))
    (folder / "observed.m").write_text(f"y = [{y}];\npi = [{pi}];\n")
    path = folder / f"{name}.mod"
    path.write_text(text or FILES[name], encoding="utf-8")
    return path

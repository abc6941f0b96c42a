"""Small models with known answers, and a way to load one from text."""

from irandsge.api.solution import labelled_solution
from irandsge.modfile.load import load_model
from irandsge.run import solving

# Log utility and full depreciation (Brock and Mirman 1972): k = alpha beta exp(a) k(-1)^alpha exactly.
ALPHA, BETA, RHO, SIGMA = 0.33, 0.96, 0.8, 0.02
GROWTH_EQUATIONS = f"""
var c k a;
varexo e;
parameters alpha beta rho;
alpha = {ALPHA}; beta = {BETA}; rho = {RHO};
model;
[name='Euler'] 1/c = beta*alpha*exp(a(+1))*k^(alpha-1)/c(+1);
[name='Resources'] c + k = exp(a)*k(-1)^alpha;
[name='Technology'] a = rho*a(-1) + e;
end;
"""
GROWTH_STEADY_STATE = """
steady_state_model;
a = 0;
k = (alpha*beta)^(1/(1-alpha));
c = k^alpha - k;
end;
"""
GROWTH = GROWTH_EQUATIONS + GROWTH_STEADY_STATE + f"shocks; var e; stderr {SIGMA}; end;\n"
CAPITAL = (ALPHA * BETA) ** (1 / (1 - ALPHA))
CONSUMPTION = CAPITAL**ALPHA - CAPITAL


def load(folder, text):
    path = folder / "model.mod"
    path.write_text(text.strip("\n") + "\n", encoding="utf-8")
    return load_model(path)


def solve(model, order=None, periods=None):
    return labelled_solution(solving.solve(model, order, periods))


def small(variables, equations, shocks="e", rest=""):
    """A model whose first equation is on line 4, and whose shocks have unit variance."""
    sizes = " ".join(f"var {name} = 1;" for name in shocks.split())
    return f"var {variables};\nvarexo {shocks};\nmodel;\n{equations}\nend;\nshocks; {sizes} end;\n{rest}\n"


def write_solution(model, out, order=None, periods=None):
    solve(model, order, periods).write(out)

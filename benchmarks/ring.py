"""A model of any size: a ring of countries with seven equations, two states and one shock each.

Trade ties them into one block, and there is no steady_state_model, so the steady state is searched for.
"""

COUNTRY = """
c{i}^(-sigma) = beta*c{i}(+1)^(-sigma)*(r{i}(+1) + 1 - delta);
w{i} = psi*n{i}^nu*c{i}^sigma;
y{i} = exp(a{i})*k{i}(-1)^{alpha}*n{i}^(1 - {alpha});
r{i} = {alpha}*y{i}/k{i}(-1);
w{i} = (1 - {alpha})*y{i}/n{i};
c{i} + k{i} - (1 - delta)*k{i}(-1) = (1 - trade)*y{i} + trade*y{next};
a{i} = {rho}*a{i}(-1) + 0.02*a{next}(-1) + e{i};"""


def ring_model(equations: int) -> str:
    count = equations // 7

    def each(template: str) -> str:
        return " ".join(
            template.format(i=i, next=(i + 1) % count, alpha=0.3 + (i % 7) / 100, rho=0.8 + (i % 13) / 100)
            for i in range(count)
        )

    return f"""var {each("y{i} c{i} k{i} n{i} w{i} r{i} a{i}")};
varexo {each("e{i}")};
parameters beta sigma delta psi nu trade;
beta = 0.99; sigma = 2; delta = 0.025; psi = 1; nu = 1; trade = 0.1;
model;{each(COUNTRY)}
end;
initval; {each("y{i} = 2; c{i} = 1.5; k{i} = 20; n{i} = 0.6; w{i} = 2; r{i} = 0.035;")} end;
steady;
shocks; {each("var e{i}; stderr 0.01;")} end;
"""

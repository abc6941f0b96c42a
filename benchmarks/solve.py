"""Time `irandsge solve --no-figures` against `dynare nograph`, as whole processes, in CPU seconds.

    python benchmarks/solve.py [--equations 70 700] [--orders 1 2]

First comes the shipped model `defence`: the median of several turns each, after one that fills both caches.
The others are a ring of countries with seven equations, two states and one shock each. Trade ties them into
one block, and there is no steady_state_model, so the steady state has to be searched for.
"""

import argparse
import tempfile
from pathlib import Path

from processes import dynare, irandsge

DEFENCE = Path(__file__).parents[1] / "workflow/models/defence/model.mod"
SOLVE = ["solve", "timed.mod", "--out", "out", "--no-figures"]

COUNTRY = """
c{i}^(-sigma) = beta*c{i}(+1)^(-sigma)*(r{i}(+1) + 1 - delta);
w{i} = psi*n{i}^nu*c{i}^sigma;
y{i} = exp(a{i})*k{i}(-1)^{alpha}*n{i}^(1 - {alpha});
r{i} = {alpha}*y{i}/k{i}(-1);
w{i} = (1 - {alpha})*y{i}/n{i};
c{i} + k{i} - (1 - delta)*k{i}(-1) = (1 - trade)*y{i} + trade*y{next};
a{i} = {rho}*a{i}(-1) + 0.02*a{next}(-1) + e{i};"""


def ring_model(equations: int, order: int) -> str:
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
stoch_simul(order={order}, irf=40, nograph);
"""


def compare(label: str, text: str, turns: int, folder: Path) -> None:
    (folder / "timed.mod").write_text(text, encoding="utf-8")
    pairs = [(irandsge(SOLVE, folder), dynare("timed", folder)) for _ in range(turns)]
    ours, theirs = (
        sorted(each, key=lambda cost: cost.seconds)[turns // 2] for each in zip(*pairs, strict=True)
    )
    print(f"{label}: irandsge {ours}; Dynare {theirs}; {theirs.times(ours)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--equations", type=int, nargs="*", default=[70, 700])
    parser.add_argument("--orders", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, defence = Path(name), DEFENCE.read_text(encoding="utf-8")
        compare("defence, filling the caches", defence, 1, folder)
        compare("defence", defence, 9, folder)
        for equations in options.equations:
            for order in options.orders:
                compare(f"{equations} equations, order {order}", ring_model(equations, order), 1, folder)


if __name__ == "__main__":
    main()

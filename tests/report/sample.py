"""A small folder of made-up results, with numbers simple enough to check by hand."""

import math

from irandsge.base.files import read_json, write_csv, write_json
from irandsge.base.notices import notice
from irandsge.study.model_yaml import Description

# Markup in HTML, LaTeX, matplotlib and a spreadsheet, all at once.
AWKWARD = "=1+1 <b>50%</b> of a_b & $x^2$ {#} \\input"

VARIABLES = {
    "y": ("Output", "percent", 2.0),
    "c": (AWKWARD, "percent", 1.5),
    "pi": ("Inflation", "points", 1.05),
    "nx": ("Net exports", "level", 0.0),
}
SHOCKS = {"e_oil": ("Oil shock", 0.1), "e_tax": ("Tax shock", 0.01)}
LABELS = {"y": "تولید", "pi": "تورم", "e_oil": "تکانهٔ نفتی", "rho": "ماندگاری تکانه‌ها"}
PERIODS = 12


def table(path, header, rows):
    write_csv(path, header.split(","), rows)


def edit_json(path, **changes):
    write_json(path, read_json(path) | changes)


def write_solution(folder, rho=0.5, scale=1.0):
    """Every variable moves by scale * stderr * rho^(t - 1)."""
    variables = [{"name": n, "long_name": long, "unit": unit} for n, (long, unit, _) in VARIABLES.items()]
    shocks = [
        {"name": name, "long_name": long, "stderr": size, "tex": f"e^{{{name[2:]}}}"}
        for name, (long, size) in SHOCKS.items()
    ]
    equations = [
        {"name": AWKWARD, "tex": r"y_{t} = -\rho \, y_{t-1} + \frac{c_{t}}{\left(1 + \pi_{t}\right)^{2}}"}
    ]
    write_json(
        folder / "solution.json",
        {"format_version": 1, "order": 1, "variables": variables, "shocks": shocks, "equations": equations}
        | {
            "parameters": [{"name": "rho", "long_name": "Persistence", "value": rho, "tex": r"\rho"}],
            "shown": [],
            "notices": [],
        },
    )
    table(folder / "steady_state.csv", "variable,value", [(name, x[2]) for name, x in VARIABLES.items()])
    responses = [
        (shock, variable, t + 1, scale * size * rho**t)
        for shock, (_, size) in SHOCKS.items()
        for variable in VARIABLES
        for t in range(PERIODS)
    ]
    table(folder / "irf.csv", "shock,variable,period,value", responses)
    moments = [(name, x[2], 0.12, rho) for name, x in VARIABLES.items()]
    table(folder / "moments.csv", "variable,mean,std,autocorrelation", moments)
    shares = [(name, *each) for name in VARIABLES for each in (("e_oil", 99.0), ("e_tax", 1.0))]
    table(folder / "variance_decomposition.csv", "variable,shock,share", shares)


def write_scenario(folder, rho):
    write_solution(folder, rho)
    table(
        folder / "calibration.csv",
        "name,value,origin,long_name,paper_value,data_value,source,note,guess",
        [
            ("rho", rho, "data", "", 0.5, rho, "Survey 9.1, 1370-1396", AWKWARD, False),
            ("stderr e_tax", 0.01, "decoded", "", 0.01, None, "", "", True),
        ],
    )
    table(
        folder / "moments_vs_data.csv",
        "series,variable,statistic,model,data,published_model,published_data,frequency,filter,sample",
        [("gdp", "y", "std", rho / 10, 0.061234, 0.07, None, "annual", "hp", "1370-1396")],
    )


def write_posterior(folder, converged=True, repeats_prior=False):
    facts = {
        "format_version": 1,
        "converged": converged,
        "chains": 2,
        "draws": 1000,
        "sampler": "random_walk",
    }
    facts |= {"acceptance": 0.25, "log_marginal_laplace": -101.5, "log_marginal_mhm": -101.25, "notices": []}
    write_json(folder / "posterior.json", facts)
    names = ("rho", "stderr e_oil")
    table(
        folder / "summary.csv",
        "parameter,prior_mean,mode,mean,sd,hpd_low,hpd_high,r_hat,ess_bulk,prior_family,prior_sd,"
        "converged,repeats_prior,implausible",
        [
            (n, 0.5, 0.8, 0.8, 0.05, 0.72, 0.88, 1.002, 812.4, "beta", 0.2, converged, repeats_prior, False)
            for n in names
        ],
    )
    densities = [
        (name, x / 50, 6 * x / 50 * (1 - x / 50), 8 * math.exp(-200 * (x / 50 - 0.8) ** 2))
        for name in names
        for x in range(51)
    ]
    table(folder / "densities.csv", "parameter,x,prior,posterior", densities)
    table(
        folder / "irf.csv",
        "shock,variable,period,mean,low,median,high,percent_mean,percent_low,percent_median,percent_high",
        [
            (shock, variable, t + 1, *(size * 0.8**t * k for k in (1, 0.5, 1, 1.5, 50, 20, 49, 80)))
            for shock, (_, size) in SHOCKS.items()
            for variable in VARIABLES
            for t in range(PERIODS)
        ],
    )


def write_history(folder):
    """Three years of quarters. The two shocks and the initial state explain 60%, 30% and 10% of each path."""
    path = {f"{1370 + t // 4}Q{t % 4 + 1}": 0.02 * (t - 5) for t in range(12)}
    paths = [(name, period, x) for name in VARIABLES for period, x in path.items()]
    measured = [("obs_y", period, x / 2 - 0.015) for period, x in path.items()]
    table(folder / "smoothed_variables.csv", "variable,period,value", paths + measured)
    table(folder / "observed.csv", "observable,period,value", measured[3::4])
    shocks = [(name, period, x) for name in SHOCKS for period, x in path.items()]
    table(folder / "smoothed_shocks.csv", "shock,period,value", shocks)
    shares = {"e_tax": 0.3, "e_oil": 0.6, "initial": 0.1}
    parts = [(name, period, shock, x * share) for name, period, x in paths for shock, share in shares.items()]
    table(folder / "historical_decomposition.csv", "variable,period,shock,value", parts)
    fans = [(name, step, 0, -0.2, -0.1, 0, 0.1, 0.2) for name in VARIABLES for step in (1, 2)]
    table(folder / "forecast.csv", "variable,horizon,mean,q05,q25,q50,q75,q95", fans)


def write_diagnostics(folder):
    traces = [("rho", chain, draw, 0.8 + chain / draw) for chain in (1, 2) for draw in (100, 500, 900)]
    table(folder / "trace.csv", "parameter,chain,draw,value", traces)
    spreads = [(draw, name, 2.0, 2 + 100 / draw) for draw in (100, 900) for name in ("interval", "m2", "m3")]
    table(folder / "brooks_gelman.csv", "draw,statistic,within,pooled", spreads)
    own = [(name, *row) for name in ("rho", "stderr e_oil") for row in spreads]
    table(folder / "brooks_gelman_parameters.csv", "parameter,draw,statistic,within,pooled", own)
    moments = [("y", name, 0.12, 0.1, 0.14) for name in ("mean", "std", "autocorrelation")]
    table(folder / "moments.csv", "variable,statistic,mean,low,high", moments)
    shares = [("y", "e_oil", 99, 98, 99.5), ("y", "e_tax", 1, 0.5, 2)]
    table(folder / "variance_decomposition.csv", "variable,shock,mean,low,high", shares)


def write_claims_and_welfare(folder):
    header = "id,statement,outcome,value,headline,scenario,holds_under,"
    header += "probability,prior_probability,rests_on_prior"
    verdicts = [("1", "holds", True, ""), ("2a", "fails", True, "rho_0.9"), ("3", "fails", False, "")]
    rows = [
        (name, AWKWARD, outcome, 0.5, star, "paper", under, "", "", "")
        for name, outcome, star, under in verdicts
    ]
    table(folder / "paper/claims.csv", header, rows)
    table(
        folder / "data/claims.csv", header, [("1", AWKWARD, "fails", -1, True, "data", "", 0.25, 0.3, True)]
    )
    for name, ratio in {"paper": 0.75, "data": 0.7}.items():
        table(folder / name / "published.csv", "table,row,value", [("ratios", 0, ratio)])
    gains = [("rho", 0.9, "A", 1.234, -2.0, "negative"), ("rho", 0.2, "A", -0.5, 3.0, "")]
    gains += [("rho", 1.5, "A", None, None, "no_steady_state")]
    table(folder / "welfare.csv", "parameter,value,measure,gain,steady_state_gain,flag", gains)
    write_json(folder / "welfare.json", {"format_version": 1, "baseline": {"rho": 0.5}, "notices": []})


def write_description(folder, scenarios, **given):
    description = Description.model_validate(given).model_dump(mode="json")
    blank = {"title": None, "note": None, "defines": {}, "parameters": {}, "estimated": False, "sweep": None}
    description["scenarios"] = {name: blank | entry for name, entry in scenarios.items()}
    for name, sweep in description["sweeps"].items():
        sweep["scenarios"] = [each for each, entry in scenarios.items() if entry.get("sweep") == name]
    write_json(folder / "description.json", description | {"name": folder.name})


def write_paper_model(folder, **posterior):
    """A model with all that a shipped one has."""
    points = {f"rho_{x}": {"sweep": "rho", "parameters": {"rho": x}} for x in (0.2, 0.9)}
    write_description(
        folder,
        {"paper": {}, "data": {"estimated": True}, **points},
        title={"en": "Oil and output", "fa": "نفت و تولید"},
        question=AWKWARD,
        citation="A made-up paper.",
        labels=LABELS,
        sweeps={"rho": {"parameter": "rho", "values": [0.2, 0.9]}},
        figures={
            "oil": {"shock": "e_oil", "variables": list(VARIABLES), "key": True},
            "rho": {"shock": "e_oil", "variables": ["y"], "sweep": "rho"},
        },
        observables={"obs_y": {"series": "gdp", "variable": "y"}},
        oil_comparison={"shock": "e_oil", "oil": "c", "inflation": "pi"}
        | dict.fromkeys(("output", "consumption", "investment"), "y"),
        tables={"ratios": {"title": AWKWARD, "rows": [{"label": "c/y", "published_data": 0.58}]}},
        welfare={
            "discount": "0.99",
            "consumption": "c",
            "measures": {"A": {"utility": "log(c)", "label": {"en": "Households"}}},
            "policies": {"rho": [0.9, 0.2, 1.5]},
            "flags": {"negative": {"when": "c < 0", "label": {"en": "consumption turns negative"}}},
        },
        published_posterior={"rho": {"mean": 0.7, "low": 0.6, "high": 0.75}},
    )
    for name, rho in {"paper": 0.5, "data": 0.8, "rho_0.2": 0.2, "rho_0.9": 0.9}.items():
        write_scenario(folder / name, rho)
    write_posterior(folder / "data" / "posterior", **posterior)
    write_history(folder / "data" / "posterior")
    write_diagnostics(folder / "data" / "posterior")
    write_claims_and_welfare(folder)
    used = {"name": "obs_y", "observable": "obs_y", "series": "gdp", "variable": "y", "frequency": "annual"}
    used |= {"detrend": "one_sided_hp", "first": "1370", "last": "1372", "count": 3, "source": "Survey"}
    left_out = {"observable": "obs_c", "series": "farm_output", "variable": "c"}
    write_json(
        folder / "data/inputs/observables.json", {"used": [used], "left_out": [left_out], "notices": []}
    )


def write_bare_model(folder):
    """A user's model file with no description, data or Persian labels."""
    write_description(folder, {"paper": {}, "data": {}})
    for name in ("paper", "data"):
        write_solution(folder / name)


def write_series(results):
    spans = [
        {"frequency": "annual", "start": "1370", "end": "1379", "source": "Survey"},
        {"frequency": "quarterly", "start": "1378Q1", "end": "1379Q4", "source": "Survey + Census"},
    ]
    template = "{series} is interpolated by {method} in {periods}."
    made_up = notice("interpolated", template, series="gdp", method="denton", periods="1378Q1-1379Q4")
    gdp = {"label": {"en": "GDP", "fa": "تولید"}, "available": True, "spans": spans, "notices": [made_up]}
    farm = {"label": {"en": AWKWARD, "fa": None}, "available": False, "spans": [], "notices": []}
    for name, facts in {"gdp": gdp, "farm_output": farm}.items():
        write_json(results / f"data/series/{name}.json", {"units": {"en": "Rials", "fa": "ریال"}} | facts)
    periods = [*(str(year) for year in range(1370, 1380) if year != 1374), "1378Q1", "1378Q2", "1378Q3"]
    rows = [
        (period, 100 + t + 5 * ("Q2" in period), 100 + t, 99 + t, 0.01) for t, period in enumerate(periods)
    ]
    table(results / "data/checks/gdp.csv", "period,raw,adjusted,trend,cycle", rows)
    coverage = {"frequency": "annual", "start": "1370", "end": "1379", "observations": 9, "missing": 1}
    test = {"frequency": "annual", "of": "difference", "statistic": -3.456, "p_value": 0.0091}
    check = {"logged": True, "filter": "hp", "coverage": [coverage], "unit_root": [test]}
    write_json(results / "data/checks/gdp.json", gdp | check | {"units": {"en": "Rials", "fa": "ریال"}})


def write_results(results, **posterior):
    write_paper_model(results / "oil", **posterior)
    write_bare_model(results / "bare")
    write_series(results)
    changes = [
        ("posterior", "oil", "data", "rho", 0.7, 0.8),
        ("claim", "oil", "paper", "1", "fails", "holds"),
    ]
    table(results / "changes.csv", "kind,model,scenario,name,before,after", changes)
    return results

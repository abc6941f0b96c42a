"""MADE-UP results that reach every table and sentence of the report, with a different number in every place.

The numbers are random, so they need not make sense together: a low end may lie above its high end.
"""

import itertools
import random

from irandsge.analyses.registry import declared, maker_of
from irandsge.base.files import write_csv, write_json
from irandsge.base.notices import notice
from irandsge.data.periods import parse_period
from irandsge.views.present import RELEASED
from tests.report.sample import edit_json, write_description

VARIABLES = {
    "y": ("Output", "percent"),
    "pi": ("Inflation", "points"),
    "nx": ("Net exports", "level"),
    "c": ("Consumption", "percent"),
    "i": ("Investment", "percent"),
    "oil": ("Oil revenue", "percent"),
}
SHOCKS = {"e_tax": "Tax shock", "e_oil": "Oil shock", "e_m": "Money shock"}
PARAMETERS = {"rho": "Persistence", "phi": "Response", "size": "Size", "eta": "Elasticity", "nu": "Share"}
ESTIMATED = [*PARAMETERS, "stderr e_oil", "stderr e_tax"]
# The columns of the data, with their series and variables.
OBSERVED = {"obs_gdp": ("gdp", "y"), "obs_rate": ("rate", "pi"), "obs_cpi": ("cpi", "c")}
QUANTILES = "mean q05 q25 q50 q75 q95"
BAND = "mean low median high percent_mean percent_low percent_median percent_high"


def quarters(first, count):
    """From so many quarters after the present."""
    return [str(parse_period(RELEASED).shifted(first + step)) for step in range(count)]


def banded(*names):
    return " ".join(f"{name} {name}_low {name}_high" for name in names)


class MadeUp:
    def __init__(self, results, seed):
        self.results, self.random = results, random.Random(seed)
        self.counts = itertools.count(31, 7)

    def size(self):
        return self.random.uniform(1, 90)

    def signed(self):
        return self.size() * self.random.choice((-1, 1))

    def facts(self, names):
        return {name: self.signed() for name in names.split()}

    def write(self, path, rows):
        write_csv(path, list(rows[0]), [list(row.values()) for row in rows])

    def grid(self, path, columns, positive="", change=None, **keys):
        """A row for each combination of `keys`, with a random number in each of `columns` and `positive`."""
        rows = []
        for values in itertools.product(*keys.values()):
            row = dict(zip(keys, values, strict=True)) | self.facts(columns)
            row |= {name: self.size() for name in positive.split()}
            rows.append(row | (change(row) if change else {}))
        self.write(path, rows)

    def notice(self, code, text, **names):
        return notice(code, text, **names, **{x: f"{self.size():.1f}" for x in ("gap", "share") if x in text})

    def solution(self, folder, variables=VARIABLES, shocks=SHOCKS, sizes=None, periods=12, **facts):
        sizes = {name: self.size() / 300 for name in shocks} | (sizes or {})
        listing = {
            "variables": [{"name": x, "long_name": y[0], "unit": y[1]} for x, y in variables.items()],
            "shocks": [{"name": x, "long_name": y, "stderr": sizes[x]} for x, y in shocks.items()],
            "parameters": [{"name": x, "long_name": y, "value": self.size()} for x, y in PARAMETERS.items()],
        }
        equations = [{"name": "Demand (12)", "tex": "y = c"}]
        write_json(
            folder / "solution.json", {"order": 1, "shown": [], "equations": equations} | listing | facts
        )
        self.grid(folder / "steady_state.csv", "", "value", variable=variables)
        if shocks:
            self.grid(
                folder / "irf.csv", "value", shock=shocks, variable=variables, period=range(1, periods + 1)
            )
            self.grid(folder / "moments.csv", "mean autocorrelation", "std", variable=variables)
            self.grid(folder / "variance_decomposition.csv", "", "share", variable=variables, shock=shocks)

    def calibration(self, folder):
        def origin(row):
            own = {"rho": "data", "phi": "paper", "eta": "estimated"}.get(row["name"], "assumed")
            source = "Survey 9.1, 1370-1396" * (own == "data")
            same = {"data": {"data_value": row["value"]}, "paper": {"paper_value": row["value"]}}.get(own, {})
            return {"origin": own, "source": source, "note": "", "guess": own == "paper"} | same

        self.grid(folder / "calibration.csv", "value paper_value data_value", change=origin, name=PARAMETERS)
        links = {"gdp": "y", "cpi": "c", "rate": "c"}
        self.grid(
            folder / "moments_vs_data.csv",
            "model data published_model published_data",
            change=lambda row: {
                "variable": links[row["series"]],
                "frequency": "annual",
                "filter": "hp",
                "sample": f"{1340 + len(row['statistic'])}-1396",
            },
            series=links,
            statistic=("mean", "std", "relative_std", "autocorrelation", "correlation_with_output"),
        )
        self.grid(folder / "published.csv", "value", table=["ratios"], row=(0, 1))

    def observables(self, folder, left_out):
        used = [
            {"name": name, "observable": name, "latent": name, "series": series, "variable": variable}
            | {"frequency": "quarterly", "detrend": "none", "growth": series != "rate"}
            | {"first": f"137{place}Q2", "last": f"139{place}Q3", "count": next(self.counts)}
            | {"source": f"Survey, 137{place}Q2-139{place}Q3"}
            for place, (name, (series, variable)) in enumerate(OBSERVED.items())
        ]
        annual = {"name": "obs_gdp_annual", "frequency": "annual", "first": "1361Q4", "last": "1366Q4"}
        used.append(used[0] | annual | {"count": next(self.counts), "per_head": True})
        absent = [{"series": f"absent_{x}", "variable": "i"} for x in "abcdef"[:left_out]]
        write_json(folder / "inputs/observables.json", {"used": used, "left_out": absent})

    def posterior(self, folder, repeating, sampler="hamiltonian"):
        facts = {"converged": True, "sampler": sampler, "chains": next(self.counts)}
        facts |= {"draws": 12000 + next(self.counts)} | self.facts("acceptance")
        facts["coverage"] = self.random.randrange(60, 89) / 100
        facts |= self.facts("log_marginal_laplace log_marginal_mhm")
        facts |= self.facts("log_marginal_smc log_marginal_smc_error") if sampler == "smc" else {}
        levels = {"crisis": 3, "calm": 2}
        facts["volatility"] = [
            {"name": x, "levels": n, "shocks": ["e_oil"], "parameters": {}} for x, n in levels.items()
        ]
        write_json(folder / "posterior.json", facts)
        chances = {
            "crisis": [(0.1, 0.2, 0.7)] * 2 + [(0.1, 0.6, 0.3), (0.2, 0.2, 0.6)],
            "calm": [(0.6, 0.4)] * 4,
        }
        self.write(
            folder / "regimes.csv",
            [
                {"name": name, "period": period, "level": level, "probability": chance}
                for name, path in chances.items()
                for period, row in zip(quarters(-4, 4), path, strict=True)
                for level, chance in enumerate(row, 1)
            ],
        )

        def flags(row):
            place = ESTIMATED.index(row["parameter"])
            raised = {"converged": True, "repeats_prior": place < repeating, "implausible": place == 5}
            return raised | {"prior_family": "beta", "median": row["median"] / 300}

        columns = "prior_mean prior_sd mode mean sd hpd_low hpd_high r_hat"
        self.grid(folder / "summary.csv", columns, "median ess_bulk ess_tail", flags, parameter=ESTIMATED)
        self.grid(folder / "irf.csv", BAND, shock=SHOCKS, variable=VARIABLES, period=range(1, 13))
        statistics = ("mean", "std", "autocorrelation")
        self.grid(folder / "moments.csv", "mean low high", variable=VARIABLES, statistic=statistics)
        self.grid(folder / "variance_decomposition.csv", "mean low high", variable=VARIABLES, shock=SHOCKS)
        dates = quarters(-4, 3)
        self.grid(folder / "smoothed_variables.csv", "value low high", variable=["y"], period=dates)
        self.grid(folder / "smoothed_shocks.csv", "value low high", shock=["e_oil"], period=dates)
        self.grid(folder / "trace.csv", "value", parameter=["rho"], chain=(1, 2), draw=(100, 200))
        spreads = {"statistic": ("interval", "m2", "m3"), "draw": (100, 200)}
        self.grid(folder / "brooks_gelman_parameters.csv", "within pooled", parameter=ESTIMATED, **spreads)

    def fit(self, folder, lead, best):
        values = {name: 500 + self.size() for name in ("ar", "bvar", "sv_var")}
        values[best] += 100
        benchmarks = {
            name: {"value": value, "error": self.size() / 100}
            | {
                "parts": [
                    {"series": series, "yearly": False, "lags": next(self.counts)}
                    | self.facts("tightness decay log_marginal")
                    for series in ([[x] for x in OBSERVED] if name == "ar" else [list(OBSERVED)])
                ]
            }
            for name, value in values.items()
        }
        model = {"value": values[best] + lead, "error": None}
        text = "The variance of the measurement error is {share}% of that of {observable}."
        notices = [self.notice("large_measurement_error", text, observable="obs_gdp")]
        notices += [self.notice("loses_to_ar", "It loses by {gap} log points.")] * (lead < 0)
        facts = {"model": model, "observations": next(self.counts), "benchmarks": benchmarks}
        write_json(folder / "fit.json", facts | {"notices": notices})
        rows = ({"model": model} | benchmarks).items()
        self.write(
            folder / "fit.csv",
            [{"name": x, "log_marginal": y["value"], "simulation_error": y["error"]} for x, y in rows],
        )
        self.grid(
            folder / "predictive_checks.csv",
            "data low median high p_value",
            change=lambda row: {"second": "obs_gdp_annual" * (row["statistic"] == "correlation")},
            statistic=("std", "autocorrelation", "correlation"),
            first=OBSERVED,
        )
        self.grid(
            folder / "measurement_errors.csv",
            "sd share low high model_share",
            change=lambda _: {"observations": next(self.counts)},
            observable=("obs_gdp", "obs_gdp_annual"),
        )

    def backtest(self, folder):
        origins, cases = ["1390Q4", "1391Q4", "1392Q4"], {"measure": ("growth", "level"), "horizon": (1, 4)}
        facts = {"first_origin": origins[0], "last_origin": origins[-1], "estimations": [{}] * 6}
        write_json(folder / "backtest.json", facts)
        self.grid(
            folder / "backtest.csv",
            f"actual {banded('model', 'ar')}",
            series=["gdp"],
            origin=origins,
            **cases,
        )
        self.grid(
            folder / "backtest_summary.csv",
            "bias",
            "rmse relative_rmse coverage",
            lambda _: {"count": next(self.counts)},
            series=("gdp", "gdp_annual", "cpi"),
            **cases,
            forecaster=("model", "outlook", "ar", "bvar", "sv_var", "random_walk", "no_change"),
        )
        best = {"rmse": "random_walk", "crps": "sv_var", "log_score": "ar", "coverage": "sv_var"}
        ends = itertools.cycle(
            [(0.5, 0.9), (0.8, 1.3), (1.1, 1.7), (None, None), (0.7, 1.2), (0.7, 1.1), (0.5, 0.6)]
        )
        self.grid(
            folder / "backtest_comparison.csv",
            "subject_against",
            "value against_ar",
            lambda row: (
                {"count": next(self.counts), "best": row["forecaster"] == best[row["score"]]}
                | dict(zip(("low", "high"), next(ends), strict=True))
            ),
            information=("quarterly", "monthly"),
            subject=("model", "outlook"),
            first_origin=origins[:2],
            series=("gdp", "cpi"),
            measure=["growth"],
            horizon=[4],
            score=tuple(best),
            forecaster=("model", "outlook", "ar", "sv_var", "random_walk"),
        )

    def claims(self, folder):
        """Each verdict has another count, and so have the headlines."""
        kinds = [("holds", "")] * 7 + [("fails", "rule")] * 2 + [("fails", "")] * 4 + [("untestable", "")]
        rows = [
            {"id": f"{place}a" if place == 3 else str(place), "statement": "It rises", "outcome": outcome}
            | {"value": self.signed(), "headline": place in (1, 2, 3, 8, 10), "holds_under": under}
            | {"scenario": "paper"}
            for place, (outcome, under) in enumerate(kinds, 1)
        ]
        self.write(folder / "paper/claims.csv", rows)
        again = [
            row | {"scenario": "data", "outcome": "fails"} | self.facts("value probability prior_probability")
            for row in rows[1:5]
        ]
        self.write(folder / "data/claims.csv", again)

    def analysis(self, folder, kind, **facts):
        write_json(folder / f"{kind}.json", {"kind": kind} | facts)
        write_json(folder / "checksums.json", {})
        return [folder / f"{name}.csv" for name in declared()[maker_of(kind)].tables]

    def outlook(self, folder, measures, last_figures, origin=-1, periods=12):
        """`measures` are those of each observable."""
        cases = {"slide": {"title": None, "level": {"obs_cpi": 1} if len(measures) > 2 else {}}}
        (start,), dates = quarters(origin, 1), quarters(origin + 1, periods)
        future, past, shocks = self.analysis(
            folder,
            "outlook",
            origin=start,
            shown=list(measures),
            series={name: OBSERVED[name][0] for name in measures if name in OBSERVED},
            last_figures={name: quarters(step, 1)[0] for name, step in last_figures.items()},
            settings={"origin": None, "cases": cases},
            draws=next(self.counts),
        )
        readings = [{"variable": x, "measure": y} for x, own in measures.items() for y in own.split()]
        self.write(
            future,
            [
                {"case": case, **reading, "period": date} | self.facts(QUANTILES)
                for case, reading, date in itertools.product(["baseline", *cases], readings, dates)
            ],
        )
        self.write(past, [each | {"period": start} | self.facts("smoothed data") for each in readings])
        self.grid(shocks, "value size", case=cases, shock=SHOCKS, period=dates)

    def policy(self, folder):
        rules, bounds = ("data", "rule"), {name: [self.signed(), self.signed()] for name in ("rho", "phi")}
        weights = {"pi": 1, "y": 0.37, "y, pi": 2.5}
        loss, terms = self.analysis(folder / "loss", "loss", weights=weights, draws=next(self.counts))
        self.grid(loss, banded("loss", "relative"), rule=rules)
        self.grid(terms, "std", rule=rules, variable=("pi", "y"))
        utility = {"utility": "log(c) - 0.3 * n^2"}
        (ranking,) = self.analysis(folder / "rank", "welfare_ranking", settings=utility)
        self.grid(ranking, f"welfare {banded('gain')}", rule=rules, measure=("conditional", "unconditional"))
        for name, aim in {"least": {"loss": weights}, "most": {"loss": None, "welfare": utility}}.items():
            facts = self.facts("value initial_value gain") | {"initial": self.facts("rho phi")}
            (best,) = self.analysis(folder / name, "osr", settings=aim | {"parameters": bounds}, **facts)
            self.grid(best, "value", parameter=bounds)
        sizes, points = self.analysis(folder / "frontier", "frontier", initial=[self.size(), self.size()])
        self.grid(sizes, "std", weight=(0.15, 0.85), variable=("pi", "y"))
        self.grid(points, "value", weight=(0.15, 0.85), parameter=bounds)
        (file,) = self.analysis(folder / "spending", "multipliers", settings={"spending": "i"})
        columns = banded("impact", "cumulative", "present_value")
        self.grid(file, columns, variable=("y", "c"), horizon=(1, 4, 20))
        (file,) = self.analysis(folder / "shares", "variance_by_horizon")
        self.grid(file, banded("share"), variable=("y", "pi"), shock=SHOCKS, horizon=(1, 8))
        (file,) = self.analysis(folder / "replay", "history", start="1391Q2", without=["e_oil"])
        self.grid(file, "actual mean low high", variable=["y"], period=("1391Q2", "1391Q3"))

    def describe(self, name, scenarios, asked=None, **given):
        """`asked` gives each analysis its question and scenario."""
        folder = self.results / name
        title = {"en": f"The {name} model", "fa": "الگو"}
        write_description(folder, scenarios, title=title, **given)
        blank = {"title": None, "note": None, "history": None, "variables": []}
        analyses = {
            key: blank
            | {question: {}, "scenario": scenario, "against": ["rule"] * (question in ("loss", "welfare"))}
            for key, (question, scenario) in (asked or {}).items()
        }
        edit_json(folder / "description.json", analyses=analyses)
        return folder

    def estimated(self, folder, repeating=2, left_out=0, lead=None, best="bvar", sampler="hamiltonian"):
        self.observables(folder, left_out)
        self.posterior(folder / "posterior", repeating, sampler)
        self.fit(folder, lead or self.size(), best)

    def full_model(self):
        sweeps = {"rho": [round(0.05 + k / 10, 2) for k in range(9)], "size": [0.02, 0.05]}
        points = {f"{x}_{y}": {"sweep": x, "parameters": {x: y}} for x, own in sweeps.items() for y in own}
        scenarios = {
            "paper": {},
            **{name: {"estimated": True, "ratios": "data"} for name in ("data", "wide", "thin")},
            "rule": {
                "posterior_from": "data",
                "extends": "data",
                "parameters": {"phi": 1.75},
                "defines": {"N": 3},
            },
        }
        questions = {"loss": "loss", "rank": "welfare", "least": "best_rule", "most": "best_rule"}
        questions |= {"frontier": "frontier", "spending": "multipliers", "shares": "variance"}
        questions |= {"replay": "history", "ahead": "forecast"}
        rows = [{"label": x, "of": "steady_state", "variable": "y"} for x in ("First", "Second")]
        folder = self.describe(
            "full",
            scenarios | points,
            {name: (question, "data") for name, question in questions.items()},
            citation="A made-up paper (1399).",
            parameters={name: {"origin": "decoded", "guess": True} for name in ("rho", "phi", "eta")},
            sweeps={name: {"parameter": name, "values": values} for name, values in sweeps.items()},
            figures={
                "rho": {"shock": "e_tax", "variables": ["y"], "sweep": "rho"},
                "oil": {"shock": "e_oil", "variables": list(VARIABLES), "key": True},
            },
            oil_comparison=OIL,
            tables={
                "ratios": {
                    "title": "Ratios",
                    "rows": [x | self.facts("published_model published_data") for x in rows],
                }
            },
            published_posterior={name: self.facts("mean low high") for name in ("rho", "eta")},
            welfare={
                "discount": "0.99",
                "consumption": "c",
                "measures": {x: {"utility": "log(c)"} for x in ("rich", "poor")},
                "policies": {"rho": [0.9, 0.2]},
            },
        )
        for name, entry in (scenarios | points).items():
            size = entry.get("parameters", {}).get("size")
            self.solution(folder / name, sizes=size and {"e_oil": size}, periods=2 if name in points else 12)
        for name in ("paper", "data"):
            self.calibration(folder / name)
        self.estimated(folder / "data", left_out=4)
        self.estimated(folder / "wide", repeating=5, lead=-self.size(), best="ar", sampler="smc")
        self.estimated(folder / "thin", repeating=3, left_out=1)
        self.backtest(folder / "data")
        self.claims(folder)
        self.grid(folder / "bayes_factors.csv", "log_bayes_factor", first=["data"], second=("wide", "thin"))
        self.grid(
            folder / "welfare.csv",
            "gain steady_state_gain",
            change=lambda _: {"flag": ""},
            parameter=("rho", "phi"),
            value=(0.9, 0.2),
            measure=("rich", "poor"),
        )
        write_json(folder / "welfare.json", {"baseline": self.facts("rho phi")})
        sizes, responses = self.analysis(folder / "rule/bands", "counterfactual")
        self.grid(sizes, f"baseline std low high {banded('change')}", variable=VARIABLES)
        self.grid(responses, BAND, shock=SHOCKS, variable=VARIABLES, period=range(1, 13))
        self.policy(folder / "data/analyses")
        measures = {"obs_gdp": "growth level", "obs_rate": "growth", "obs_cpi": "growth level", "nx": "level"}
        self.outlook(folder / "data/analyses/ahead", measures, {"obs_gdp": -3, "nx": -2})

    def forecasting_model(self, name, last_figures, lead=None, origin=-1, periods=12):
        """With little but an estimate and its forecast."""
        folder = self.describe(
            name, {"paper": {}, "data": {"estimated": True}}, {"ahead": ("forecast", "data")}
        )
        for scenario in ("paper", "data"):
            self.solution(folder / scenario)
        self.estimated(folder / "data", lead=lead, best="ar")
        measures = {"obs_gdp": "growth", "y": "cycle"}
        self.outlook(folder / "data/analyses/ahead", measures, last_figures, origin, periods)
        if name == "short":
            check = {
                "statement": "It rises",
                "value": 3,
                "headline": False,
                "holds_under": "",
                "scenario": "data",
            }
            outcomes = enumerate(("holds", "holds", "fails"), 1)
            self.write(folder / "paper/claims.csv", [check | {"id": x, "outcome": y} for x, y in outcomes])

    def calibrated_models(self):
        folder = self.describe("annual", {"paper": {}, "data": {}}, frequency="annual", oil_comparison=OIL)
        for scenario in ("paper", "data"):
            self.solution(folder / scenario, order=3, variance_order=2, hp_filter=6.25)
        claim = {
            "statement": "It falls",
            "value": 3,
            "headline": False,
            "holds_under": "",
            "scenario": "paper",
        }
        outcomes = enumerate(("holds", "holds", "untestable"), 1)
        self.write(folder / "paper/claims.csv", [claim | {"id": x, "outcome": y} for x, y in outcomes])
        many = {f"x{k}": (None, "percent") for k in range(11)}, {f"e{k}": None for k in range(22)}
        self.solution(self.describe("large", {"paper": {}}) / "paper", *many, periods=2)
        for name, extras in {"foresight": {}, "kinked": {"regimes": {}}}.items():
            folder = self.describe(name, {"paper": {}}) / "paper"
            self.solution(folder, shocks={}, extra_tables=extras)
            self.grid(folder / "path.csv", "value", variable=VARIABLES, period=range(4))

    def series(self):
        for place, (name, last) in enumerate({"gdp": 1399, "cpi": 1397, "rate": 1388}.items()):
            own, other = "Survey 9.1", ("Census", "Census", "Bank")[place]
            spans = [
                {
                    "frequency": "annual",
                    "start": str(1340 + place),
                    "end": str(1350 + place),
                    "source": other,
                },
                {"frequency": "annual", "start": str(1351 + place), "end": str(last - 1), "source": own},
                {"frequency": "quarterly", "start": f"{1351 + place}Q1", "end": f"{last}Q2", "source": own},
            ]
            covers = {own: spans[1:], other: [spans[0] | {"end": str(1360 + place)}]}
            sources = [
                {"source": x, "covers": y, "compiler": None, "terms": "CC BY 4.0", "year": "iranian"}
                for x, y in covers.items()
            ]
            overlap = {"better": own, "worse": other, "start": str(1352 + place), "end": str(1360 + place)}
            overlap |= {"largest_in": str(1356 + place)} | self.facts("mean_gap largest_gap")
            facts = {"label": {"en": name.upper()}, "units": {"en": "Rials of 1390"}, "available": True}
            facts |= {"spans": spans, "sources": sources, "overlaps": [overlap]}
            raised = self.notice("made_up", "{series} jumps by {gap}% in 1377Q2.", series=name)
            write_json(self.results / f"data/series/{name}.json", facts | {"notices": [raised]})
            coverage = [x | {y: next(self.counts) for y in ("observations", "missing")} for x in spans[1:]]
            tests = [
                {"frequency": frequency, "of": form} | self.facts("statistic p_value")
                for frequency, form in itertools.product(("annual", "quarterly"), ("level", "difference"))
            ]
            check = {"logged": True, "filter": "hp", "coverage": coverage, "unit_root": tests}
            write_json(self.results / f"data/checks/{name}.json", check)
            self.grid(
                self.results / f"data/checks/{name}.csv", "raw adjusted trend cycle", period=(1370, 1371)
            )
        absent = {"label": None, "units": None, "available": False, "spans": [], "notices": []}
        write_json(self.results / "data/series/absent.json", absent)

    def across_models(self):
        entrants = [("full", "data"), ("bvar", ""), ("ragged", "data"), ("ar", ""), ("sv_var", "")]
        self.write(
            self.results / "compare.csv",
            [
                {"rank": rank, "name": name, "scenario": scenario, "converged": True}
                | self.facts("log_marginal log_bayes_factor")
                | {"simulation_error": self.size()}
                for rank, (name, scenario) in enumerate(entrants, 1)
            ],
        )
        changes = [
            ("series", "", "", "gdp", "3 values, 1397 to 1399", "4 values, 1397 to 1400"),
            ("series", "", "", "gdp 1398Q2", self.signed(), self.signed()),
            ("ratio", "full", "data", "nu", self.signed(), self.signed()),
            ("posterior", "full", "wide", "rho", self.signed(), self.signed()),
        ]
        write_csv(
            self.results / "changes.csv", ["kind", "model", "scenario", "name", "before", "after"], changes
        )


OIL = {
    "shock": "e_oil",
    "oil": "oil",
    "output": "y",
    "consumption": "c",
    "investment": "i",
    "inflation": "pi",
}


def write_study(results, seed=0):
    made_up = MadeUp(results, seed)
    made_up.series()
    made_up.full_model()
    made_up.forecasting_model("ragged", {"obs_gdp": -15})
    made_up.forecasting_model("losing", {}, lead=-made_up.size())
    made_up.forecasting_model("old", {"obs_gdp": -25, "y": -22}, origin=-20)
    made_up.forecasting_model("short", {}, origin=-7, periods=4)
    made_up.calibrated_models()
    made_up.across_models()
    return results

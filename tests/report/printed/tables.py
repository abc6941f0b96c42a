"""The rows that each table may hold, from the result files: table -> rows, and in a row heading -> cell.

A heading under a group is `group: title`, and one that a table repeats is `the one before / title`.
"""

from functools import partial
from statistics import fmean

from tests.report.printed.files import english, number, particulars, qualified, span
from tests.report.printed.matching import Including, Said

STATISTICS = {
    "std": "Standard deviation",
    "relative_std": "S.d. relative to output",
    "autocorrelation": "Autocorrelation",
    "correlation": "Correlation",
    "correlation_with_output": "Correlation with output",
    "mean": "Mean",
}
VERDICTS = {"holds": "Holds", "variant": "Variant only", "fails": "Fails", "untestable": "Untestable"}
FORECASTERS = {"model": "Model", "ar": "AR", "bvar": "VAR", "no_change": "No change"}
FORECASTERS |= {"sv_var": "VAR-SV", "random_walk": "Random walk", "outlook": "Published"}
MEASURES = {"growth": "Percent on a year earlier", "level": "Level", "cycle": "Gap from trend, percent"}
ENDS = {"Mean": "mean", "Low": "low", "High": "high"}


def cells(row, columns, group="", factor=1.0):
    """`columns` gives the file's column for each heading."""
    return {f"{group}: {x}" if group else x: number(row, column, factor) for x, column in columns.items()}


def interval(row, column):
    ends = number(row, f"{column}_low"), number(row, f"{column}_high")
    return None if None in ends else Said("{} to {}", *ends)


def model_tables(model):
    found = {
        "claims": _claims(model),
        "claims_by_scenario": _claims_by_scenario(model),
        "welfare": _welfare(model),
        "volatilities": _volatilities(model),
        "moments_vs_data": _moments_against_data(model),
        "moments": _moments(model),
        "marginal_likelihood": map(_run, model.estimated),
        "benchmarks": (_benchmarks(each) for each in model.estimated if each.marginals.get("ar") is not None),
        "bayes_factors": _bayes_factors(model),
        "scenarios": map(_scenario, model.scenarios.values()),
        "steady_state": _steady_state(model),
        "symbols": ({"Symbol": name} for name in model.paper.symbols),
    }
    for name in model.description["tables"]:
        found[f"published_{name}"] = _published(model, name)
    for scenario in model.scenarios.values():
        own = _OF_A_SCENARIO | (_OF_AN_ESTIMATE if scenario.entry["estimated"] else {})
        found |= {f"{name}_{scenario.name}": rows(scenario) for name, rows in own.items()}
    for name, (_, scenario, files) in model.analyses.items():
        for kind, (table, rows) in _OF_AN_ANALYSIS.items():
            if files.json(f"{kind}.json"):
                found[f"analysis_{name}_{table}"] = rows(scenario, files)
    return found


def _claims(model):
    for row, verdict in model.verdicts:
        yield {
            "No.": model.claim_number(row["id"]),
            "Verdict": VERDICTS[verdict],
            "Value": number(row, "value"),
        }


def _claims_by_scenario(model):
    for scenario in model.scenarios.values():
        rows = [*model.paper.rows("claims.csv"), *scenario.rows("claims.csv")]
        outcomes = {row["id"]: row["outcome"] for row in rows if row["scenario"] == scenario.name}
        ids = model.paper.distinct("claims.csv", "id")
        yield {"Scenario": scenario.title} | {
            title: ", ".join(model.claim_number(x) for x in ids if outcomes.get(x) == outcome)
            for outcome, title in VERDICTS.items()
        }


def _probabilities(scenario):
    for row in scenario.rows("claims.csv"):
        yield {"No.": scenario.model.claim_number(row["id"])} | cells(
            row, {"Prior": "prior_probability", "Posterior": "probability"}, "Probability"
        )


def _welfare(model):
    for parameter, value in model.distinct("welfare.csv", "parameter", "value"):
        row = {"Policy": model.paper.label(parameter), "New value": float(value)}
        row["Baseline"] = model.json("welfare.json")["baseline"].get(parameter)
        for own in model.rows("welfare.csv", parameter=parameter, value=value):
            label = english(model.description["welfare"]["measures"][own["measure"]]["label"], own["measure"])
            row[f"Gain, %: {label}"] = number(own, "gain")
            row[f"Steady states only, %: {label}"] = number(own, "steady_state_gain")
        yield row


def _volatilities(model):
    for scenario in model.scenarios.values():
        for row in scenario.rows("bands/counterfactual.csv"):
            unit, factor = scenario.unit(row["variable"])
            sizes = {"As estimated": "baseline", "Scenario": "std", "Low": "low", "High": "high"}
            yield (
                {
                    "Scenario": scenario.title,
                    "Variable": scenario.label(row["variable"]),
                    "Unit of s.d.": unit,
                }
                | cells(row, sizes, "Standard deviation", factor)
                | cells(row, {"Mean": "change", "Low": "change_low", "High": "change_high"}, "Change, %")
            )


def _moments_against_data(model):
    for row in model.paper.rows("moments_vs_data.csv"):
        key = {each: row[each] for each in ("series", "variable", "statistic")}
        shared = len({x["series"] for x in model.paper.rows("moments_vs_data.csv", variable=key["variable"])})
        label = model.study.series_label(row["series"]) if shared > 1 else model.paper.label(row["variable"])
        yield (
            {"Statistic": STATISTICS[row["statistic"]], "Variable": label, "Sample": row["sample"]}
            | {f"Model: {x.title}": number(x.row("moments_vs_data.csv", **key), "model") for x in model.main}
            | cells(row, {"Data": "data"})
            | cells(row, {"Model": "published_model", "Data": "published_data"}, "Published")
        )


def _published(model, name):
    for place, row in enumerate(model.description["tables"][name]["rows"]):
        ours = {x.title: number(x.row("published.csv", table=name, row=place), "value") for x in model.main}
        yield (
            {"": english(row["label"])}
            | {f"Recomputed: {title}": value for title, value in ours.items()}
            | cells(row, {"Model": "published_model", "Data": "published_data"}, "Published")
        )


def _moments(model):
    for name in model.paper.variables:
        units = {each.unit(name)[0] for each in model.main}
        row = {
            "Variable": model.paper.label(name),
            "Unit of s.d.": "Own units" if len(units) > 1 else min(units),
        }
        for scenario in model.main:
            own, group = scenario.row("moments.csv", variable=name), scenario.title * (len(model.main) > 1)
            row |= cells(own, {"Mean": "mean", "Autocorrelation": "autocorrelation"}, group)
            row |= cells(
                own, {"Standard deviation": "std"}, group, 1 if len(units) > 1 else scenario.unit(name)[1]
            )
        yield row


def _variance(scenario):
    for shock in scenario.shocks:
        rows = scenario.rows("variance_decomposition.csv", shock=shock)
        yield {"Shock": scenario.label(shock)} | {
            scenario.label(x["variable"]): number(x, "share") for x in rows
        }


def _run(scenario):
    facts = scenario.json("posterior/posterior.json")
    marginals = {
        "Laplace": "log_marginal_laplace",
        "Modified harmonic mean": "log_marginal_mhm",
        "Sequential Monte Carlo": "log_marginal_smc",
        "Its standard error": "log_marginal_smc_error",
    }
    return (
        {"Scenario": scenario.title}
        | cells(facts, {"Chains": "chains", "Draws per chain": "draws", "Acceptance rate": "acceptance"})
        | cells(facts, marginals, "Log marginal likelihood")
    )


def _observables(scenario):
    for used in scenario.observables["used"]:
        ends = (str(used[x])[: 4 if used["frequency"] == "annual" else None] for x in ("first", "last"))
        label = qualified(scenario.label(used["variable"]), particulars(used))
        row = {"Variable": label, "Series": used["series"], "Sample": span(*ends)}
        yield row | {"Observations": used["count"], "Source": used["source"]}
    for each in scenario.observables["left_out"]:
        yield {"Series": each["series"], "Observations": 0, "Source": "No data; left out"}


def _posterior(scenario):
    for row in scenario.rows("posterior/summary.csv"):
        published = scenario.model.description["published_posterior"].get(row["parameter"], {})
        yield (
            {"Parameter": row["parameter"]}
            | cells(row, {"Mean": "prior_mean", "S.d.": "prior_sd"}, "Prior")
            | cells(row, {"Mean": "mean", "Low": "hpd_low", "High": "hpd_high"}, "Posterior")
            | cells(published, ENDS, "Published posterior")
        )


def _convergence(scenario):
    columns = {"Mode": "mode", "S.d.": "sd", "R-hat": "r_hat", "Effective sample size": "ess_bulk"}
    return ({"Parameter": x["parameter"]} | cells(x, columns) for x in scenario.rows("posterior/summary.csv"))


def _posterior_moments(scenario):
    for name in scenario.variables:
        unit, factor = scenario.unit(name)
        row = {"Variable": scenario.label(name), "Unit of s.d.": unit}
        for statistic, scale in {"std": factor, "autocorrelation": 1}.items():
            own = scenario.row("posterior/moments.csv", variable=name, statistic=statistic)
            row |= cells(own, ENDS, STATISTICS[statistic], scale)
        yield row


def _posterior_variance(scenario):
    for shock in scenario.shocks:
        row = {"Shock": scenario.label(shock)}
        for name in scenario.variables:
            own = scenario.row("posterior/variance_decomposition.csv", shock=shock, variable=name)
            row |= cells(own, ENDS, scenario.label(name))
        yield row


def _benchmarks(scenario):
    found = scenario.marginals
    rivals = [name for name in found if name != "model"]
    lead = min(found["model"] - found[name] for name in rivals)
    error = max(number(scenario.row("fit.csv", name=x), "simulation_error") for x in rivals)
    return {
        "Scenario": scenario.title,
        "Observations": scenario.json("fit.json")["observations"],
        **{f"Log marginal likelihood: {FORECASTERS[name]}": value for name, value in found.items()},
        "Lead over the best benchmark": lead,
        "Benchmarks' simulation error": error if error >= 0.005 else None,
        "Outcome": "Loses" if lead < 0 else "Wins",
    }


def _choices(scenario):
    columns = {"Lags": "lags", "Tightness": "tightness", "Decay": "decay"}
    columns["Log marginal likelihood"] = "log_marginal"
    latent = {x.get("latent"): scenario.label(x["variable"]) for x in reversed(scenario.observables["used"])}
    for name, benchmark in scenario.json("fit.json").get("benchmarks", {}).items():
        for part in benchmark["parts"]:
            series = latent.get(part["series"][0], part["series"][0]) if name == "ar" else "All series"
            yield {"Benchmark": FORECASTERS[name], "Series": series} | cells(part, columns)


def _bayes_factors(model):
    for row in model.rows("bayes_factors.csv"):
        first, second = (model.scenarios[row[each]].title for each in ("first", "second"))
        yield {"Scenario": first, "Against": second, "Log Bayes factor": number(row, "log_bayes_factor")}


def _predictive(scenario):
    for row in scenario.rows("predictive_checks.csv"):
        names = ", ".join(scenario.column_label(row[each]) for each in ("first", "second") if row[each])
        yield (
            {"Statistic": STATISTICS[row["statistic"]], "Variable": names}
            | cells(row, {"Data": "data", "Share above the data": "p_value"})
            | cells(row, {"Low": "low", "Median": "median", "High": "high"}, "Simulated")
        )


def _measurement_errors(scenario):
    for row in scenario.rows("measurement_errors.csv"):
        yield (
            {"Variable": scenario.column_label(row["observable"])}
            | cells(
                row, {"Observations": "observations", "S.d.": "sd", "Percent of the model's": "model_share"}
            )
            | cells(row, ENDS | {"Mean": "share"}, "Percent of the data's variance")
        )


def _backtest_case(scenario, series, measure, horizon):
    study = scenario.model.study
    name = series if series in study.series else series.removesuffix("_annual")
    label = study.series_label(name) if scenario.measured else scenario.label(name)
    details = ["growth"] * (measure == "growth") + ["annual"] * (name != series)
    return {"Series": qualified(label, details), "Horizon": int(horizon)}


def _compared(scenario, **view):
    """Each case's first cells, with the subject's row and the best benchmark's by score."""
    file, keys = "backtest_comparison.csv", ("first_origin", "series", "measure", "horizon")
    for case in scenario.distinct(file, *keys):
        where = dict(zip(keys, case, strict=True)) | view
        rows = (
            scenario.rows(file, **where, **x) for x in ({"forecaster": view["subject"]}, {"best": "true"})
        )
        own, best = ({row["score"]: row for row in each} for each in rows)
        if own:
            yield {"Origins from": case[0]} | _backtest_case(scenario, *case[1:]), own, best


def _against(row, group, heading):
    ends = Said("{} to {}", number(row, "low"), number(row, "high")) if row["low"] else None
    return {
        f"{group}: Best": FORECASTERS[row["forecaster"]],
        f"{group}: {heading}": number(row, "subject_against"),
        f"{group}: {heading} / {group}: 90% interval": ends,
    }


def _backtest_points(scenario, **view):
    for row, own, best in _compared(scenario, **view):
        own, best = own["rmse"], best["rmse"]
        outcome = best["low"] and (
            "Loses" if float(best["low"]) > 1 else "Wins" if float(best["high"]) < 1 else "Unclear"
        )
        row |= {"Forecasts": number(own, "count"), "Outcome": outcome or None}
        row |= cells(own, {FORECASTERS[view["subject"]]: "against_ar"}, "Error relative to the AR")
        row |= cells(best, {"Best benchmark": "against_ar"}, "Error relative to the AR")
        yield row | _against(best, "Against the best benchmark", "Ratio")


def _backtest_densities(scenario, **view):
    for row, own, best in _compared(scenario, **view):
        row |= _against(best["crps"], "CRPS: lower is better", "Ratio")
        row |= _against(best["log_score"], "Log score: higher is better", "Difference")
        row |= cells(
            own["coverage"], {FORECASTERS[view["subject"]]: "value"}, "Percent inside the 90% interval"
        )
        yield row | cells(best["coverage"], {"Best benchmark": "value"}, "Percent inside the 90% interval")


def _backtest(scenario):
    file = "backtest_summary.csv"
    for series, measure, horizon in scenario.distinct(file, "series", "measure", "horizon"):
        row = _backtest_case(scenario, series, measure, horizon)
        for own in scenario.rows(file, series=series, measure=measure, horizon=horizon):
            title = FORECASTERS[own["forecaster"]]
            if title == "Published" and not scenario.rows("backtest_comparison.csv", subject="outlook"):
                continue
            row[f"Error relative to the AR: {title}"] = number(own, "relative_rmse")
            row[f"Percent inside the 90% interval: {title}"] = number(own, "coverage")
            row |= cells(own, {"Forecasts": "count", "Error of the AR": "rmse"}) if title == "AR" else {}
        yield row


def _calibration(scenario):
    for row in scenario.rows("calibration.csv"):
        used, paper, data = (number(row, each) for each in ("value", "paper_value", "data_value"))
        numbered = [row[each].lstrip("'") for each in ("source", "note") if any(map(str.isdigit, row[each]))]
        yield {
            "Parameter": row["name"],
            "Value": used,
            **dict.fromkeys(("Paper's value", "Model file's value"), None if paper == used else paper),
            "Data's value": None if data == used else data,
            "Source and note": Including(next(iter(numbered), "")),
        }


def _scenario(scenario):
    settings = [f"{name}={value}" for name, value in scenario.entry["defines"].items()]
    settings += [f"{name}={value:g}" for name, value in scenario.entry["parameters"].items()]
    return {"Name": scenario.name, "Scenario": scenario.title, "Settings": ", ".join(settings)}


def _steady_state(model):
    for name in model.paper.variables:
        values = {x.title: number(x.row("steady_state.csv", variable=name), "value") for x in model.main}
        yield {"Variable": name} | values


def _loss(scenario, files):
    for place, row in enumerate(files.rows("loss.csv")):
        terms = files.rows("loss_terms.csv", rule=row["rule"])
        yield {
            "Scenario": scenario.model.scenarios[row["rule"]].title,
            **cells(row, {"Loss": "loss", "Relative to the first": "relative"}),
            "Loss / 90% interval": interval(row, "loss"),
            "Relative to the first / 90% interval": interval(row, "relative") if place else None,
            **{f"Standard deviation: {scenario.label(x['variable'])}": number(x, "std") for x in terms},
        }


def _welfare_ranking(scenario, files):
    for rule in files.distinct("welfare_ranking.csv", "rule"):
        row = {"Scenario": scenario.model.scenarios[rule].title}
        for own in files.rows("welfare_ranking.csv", rule=rule):
            heading = f"Gain, %: {own['measure'].capitalize()}"
            row |= {heading: number(own, "gain"), f"{heading} / Gain, %: 90% interval": interval(own, "gain")}
        yield row


def _best_rule(scenario, files):
    facts = files.json("osr.json")
    for row in files.rows("osr.csv"):
        low, high = facts["settings"]["parameters"][row["parameter"]]
        yield {
            "Parameter": scenario.label(row["parameter"]),
            "The model's rule": facts["initial"][row["parameter"]],
            "Best rule": number(row, "value"),
            "Range searched: Low": low,
            "Range searched: High": high,
        }
    if facts["settings"]["loss"]:
        yield {"Parameter": "Loss", "The model's rule": facts["initial_value"], "Best rule": facts["value"]}
    else:
        yield {"Parameter": "Gain, %", "The model's rule": 0, "Best rule": facts["gain"]}


def _frontier(scenario, files):
    for weight in files.distinct("frontier.csv", "weight"):
        row = {"Weight": float(weight)}
        for own in files.rows("frontier.csv", weight=weight):
            row[f"Standard deviation: {scenario.label(own['variable'])}"] = number(own, "std")
        for own in files.rows("frontier_rules.csv", weight=weight):
            row[f"Best rule: {scenario.label(own['parameter'])}"] = number(own, "value")
        yield row


def _by_horizon(variable, heading, title, rows, column):
    """A row of numbers, with the row of their intervals that must come next if it comes at all."""
    row = {"Variable": variable, heading: title} | {
        f"Horizon: {x['horizon']}": number(x, column) for x in rows
    }
    yield row
    intervals = {f"Horizon: {x['horizon']}": interval(x, column) for x in rows}
    yield {"Variable": variable, heading: "90% interval", "after": row} | intervals


def _multipliers(scenario, files):
    for name in files.distinct("multipliers.csv", "variable"):
        rows = files.rows("multipliers.csv", variable=name)
        for title, column in {"Cumulative": "cumulative", "Present value": "present_value"}.items():
            yield from _by_horizon(scenario.label(name), "Multiplier", title, rows, column)


def _variance_by_horizon(scenario, files):
    for name, shock in files.distinct("variance_by_horizon.csv", "variable", "shock"):
        rows = files.rows("variance_by_horizon.csv", variable=name, shock=shock)
        yield from _by_horizon(scenario.label(name), "Shock", scenario.label(shock), rows, "share")


def forecast_names(scenario, facts, variable, measure):
    """What a forecast calls a variable, and the unit of one of its measures."""
    study, series = scenario.model.study, facts["series"].get(variable)
    units = english(study.series.get(series, {}).get("units")) if measure == "level" else ""
    return study.series_label(series) if series else scenario.label(variable), units or MEASURES[measure]


def _outlook(scenario, files):
    facts = files.json("outlook.json")
    lines = {"Median forecast": ("baseline", "q50"), "Low": ("baseline", "q05"), "High": ("baseline", "q95")}
    lines |= {english(x["title"], name): (name, "q50") for name, x in facts["settings"]["cases"].items()}
    for variable, measure in files.distinct("outlook.csv", "variable", "measure"):
        heading = "{} ({})".format(*forecast_names(scenario, facts, variable, measure))
        for title, (case, column) in lines.items():
            rows = files.rows("outlook.csv", case=case, variable=variable, measure=measure)
            yield {"Variable": heading, "Case": title} | {x["period"]: number(x, column) for x in rows}


_OF_A_SCENARIO = {"variance": _variance, "calibration": _calibration}
_OF_AN_ESTIMATE = {
    "observables": _observables,
    "posterior": _posterior,
    "convergence": _convergence,
    "claim_probabilities": _probabilities,
    "posterior_moments": _posterior_moments,
    "posterior_variance": _posterior_variance,
    "benchmarks": _choices,
    "predictive": _predictive,
    "measurement_errors": _measurement_errors,
    "backtest": _backtest,
    **{
        f"backtest_{kind}{whose}{knowing}": partial(rows, subject=subject, information=information)
        for kind, rows in (("points", _backtest_points), ("densities", _backtest_densities))
        for subject, whose in (("model", ""), ("outlook", "_outlook"))
        for information, knowing in (("quarterly", ""), ("monthly", "_monthly"))
    },
}
_OF_AN_ANALYSIS = {
    "loss": ("loss", _loss),
    "welfare_ranking": ("welfare", _welfare_ranking),
    "osr": ("rule", _best_rule),
    "frontier": ("frontier", _frontier),
    "multipliers": ("multipliers", _multipliers),
    "variance_by_horizon": ("variance", _variance_by_horizon),
    "outlook": ("outlook", _outlook),
}


def front_tables(study):
    # A model's checks on its own estimates are no paper's findings.
    models = [x for x in study.models.values() if any(row["scenario"] == "paper" for row, _ in x.verdicts)]
    return {
        "claims_tally": map(_tally, models),
        "claims": ({"Paper": each.title} | row for each in models for row in _claims(each)),
        "ranking": _ranking(study),
        "sources": _sources(study),
        "changes": _changes(study),
    }


def _tally(model):
    headlines = model.tally(headline=True)
    return {
        "Paper": model.title,
        **{f"Findings: {title}": model.tally(verdict) for verdict, title in VERDICTS.items()},
        "Headlines that hold": Said("{} of {}", model.tally("holds", True), headlines) if headlines else None,
    }


def _ranking(study):
    columns = {
        "Rank": "rank",
        "Log marginal likelihood": "log_marginal",
        "Against the best": "log_bayes_factor",
    }
    for row in study.rows("compare.csv"):
        title = study.models[row["name"]].title if row["scenario"] else FORECASTERS[row["name"]]
        error = number(row, "simulation_error") or 0
        yield {"Model": title, "Benchmarks' simulation error": error if error >= 0.005 else None} | cells(
            row, columns
        )


def _sources(study):
    spans = [
        (source, name, each)
        for name, facts in study.series.items()
        for each in facts["spans"]
        for source in each["source"].split(" + ")
    ]
    for source in {each[0] for each in spans}:
        own = [each for each in spans if each[0] == source]
        years = sorted(each[end][:4] for *_, each in own for end in ("start", "end"))
        yield {"Source": source, "Series": len({x[1] for x in own}), "Years": span(years[0], years[-1])}


def _changes(study):
    def state(text):
        return float(text) if text.lstrip("-")[:1].isdigit() and " " not in text else VERDICTS.get(text, text)

    for row in study.rows("changes.csv"):
        found = {"Before": state(row["before"]), "After": state(row["after"])}
        if row["kind"] == "series":
            series, _, period = row["name"].partition(" ")
            found["Description"] = f"{study.series_label(series)} {period}".strip()
        elif row["kind"] != "claim":
            found["Description"] = study.models[row["model"]].paper.label(row["name"])
        yield found


def oil_tables(study):
    models = [each for each in study.models.values() if each.description["oil_comparison"]]
    on_data = [x.lead if x.lead.entry.get("ratios") == "data" else x.scenarios["data"] for x in models]
    return {
        "oil_paper": (_oil(each.paper) for each in models),
        "oil_data": map(_oil, on_data),
        "oil_variables": ({"Model": each.title} for each in models),
    }


def _oil(scenario):
    """Yearly averages for oil revenue 10% higher in the first year, with inflation at an annual rate."""
    names = scenario.model.description["oil_comparison"]
    per_year = {"quarterly": 4, "annual": 1}[scenario.model.description["frequency"]]

    def average(role, year):
        return fmean(scenario.response(names["shock"], names[role])[(year - 1) * per_year : year * per_year])

    row = {"Model": scenario.model.title}
    for role, rate in {"output": 1, "consumption": 1, "investment": 1, "inflation": per_year}.items():
        for year in (1, 3):
            row[f"{role.capitalize()}: Year {year}"] = rate * average(role, year) * 10 / average("oil", 1)
    return row


def data_tables(study):
    kinds = {"coverage": _coverage, "source_spans": _source_spans, "overlaps": _overlaps}
    kinds |= {"unit_roots": _unit_roots, "source_terms": _terms}
    return {
        table: [
            {"Series": study.series_label(name)} | row
            for name, facts in study.series.items()
            for row in rows(facts, study.json(f"data/checks/{name}.json"))
        ]
        for table, rows in kinds.items()
    }


def _coverage(facts, _):
    row = {}
    for frequency in ("annual", "quarterly"):
        ends = sorted(
            x[end] for x in facts["spans"] if x["frequency"] == frequency for end in ("start", "end")
        )
        row[frequency.capitalize()] = span(ends[0], ends[-1]) if ends else None
    yield row


def _listed(spans):
    """In order, without the years that lie within a stretch of quarters."""

    def repeats(years):
        quarters = (x for x in spans if x["frequency"] == "quarterly" and years["frequency"] == "annual")
        return any(x["start"][:4] <= years["start"] and years["end"] <= x["end"][:4] for x in quarters)

    ends = sorted({(x["start"], x["end"]) for x in spans if not repeats(x)})
    return ", ".join(span(*each) for each in ends)


def _source_spans(facts, _):
    for each in facts.get("sources", []):
        used = [x for x in facts["spans"] if each["source"] in x["source"].split(" + ")]
        yield {
            "Source": each["source"],
            "Offers": _listed(each["covers"]),
            "Used for": _listed(used) or "Not used",
        }


def _overlaps(facts, _):
    for each in facts.get("overlaps", []):
        yield {
            "Source used": each["better"],
            "Compared with": each["worse"],
            "Sample": span(each["start"], each["end"]),
            "Largest in": each["largest_in"],
        } | cells(each, {"Mean gap": "mean_gap", "Largest gap": "largest_gap"})


def _terms(facts, _):
    return ({"Source": x["source"], "Terms": x["terms"] or "Not stated"} for x in facts.get("sources", []))


def _unit_roots(_, check):
    for each in check.get("coverage", []):
        row = {"Sample": span(each["start"], each["end"])}
        row |= cells(each, {"Observations": "observations", "Missing": "missing"})
        for test in (x for x in check["unit_root"] if x["frequency"] == each["frequency"]):
            group = {"level": "Level", "difference": "First difference"}[test["of"]]
            row |= cells(test, {"Statistic": "statistic", "p-value": "p_value"}, group)
        yield row

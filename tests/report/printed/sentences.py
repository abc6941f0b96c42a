"""What the sentences, titles, captions and legends of each page may say, from the result files."""

import math
import re
from collections import defaultdict
from itertools import groupby

from irandsge.document.wording.language import phrases
from tests.report.printed.files import Files, number, span, strings_in
from tests.report.printed.matching import Said, verbatim
from tests.report.printed.tables import forecast_names

RIVALS = {"ar": "an autoregression for each series", "bvar": "a Bayesian VAR"}
RIVALS["sv_var"] = "a VAR with stochastic volatility"
# What follows the coverage of a posterior's bands, in each figure and table that gives it.
_BANDED = {
    "posterior": ["highest posterior density"],
    **{name: ["bands"] for name in ("posterior_moments", "posterior_variance")},
    **{name: ["posterior band"] for name in ("smoothed_variables", "smoothed_shocks")},
}
# The arguments of a notice in which the report puts long names for symbols.
_SYMBOLS = re.compile("parameters?|names?|variables?|shocks|observables?|series|case")


def fixed_words(study):
    """Words whose digits are no results: the report's own definitions, and names and notes from the files."""
    texts = [part for english, _ in phrases().values() for part in re.split(r"\{\w+\}", english)]
    texts += ["90% interval", "50% interval"]
    for facts in study.series.values():
        texts += strings_in([facts["label"], facts["units"], [each["source"] for each in facts["spans"]]])
        texts += strings_in(facts.get("sources", []))
    for model in study.models.values():
        texts += strings_in(model.description)
        for scenario in model.scenarios.values():
            texts += [scenario.title, *(each.get("long_name") or "" for each in scenario.symbols.values())]
            texts += [each["name"] for each in scenario.solution.get("equations", [])]
            texts += [row["note"] for row in scenario.rows("calibration.csv")]
    return verbatim(texts)


def notices(folder):
    """Each notice in a folder's files, in the pieces that lie between its symbols."""
    texts, files = [], Files(folder)
    for path in folder.glob("**/*.json"):
        facts = files.json(str(path.relative_to(folder)))
        for each in facts.get("notices", []):
            given = " ".join(value for key, value in each["args"].items() if _SYMBOLS.fullmatch(key))
            names = "|".join(re.findall(r"[^\W\d]\w*", given)) or "$^"
            texts += re.split(rf"\b(?:{names})\b:?", each["text"].replace("`", ""))
    return [
        Said("{}", each)
        for each in {x.strip() for x in texts}
        if re.search(r"[^\d.]{2}|\(", each) and re.search(r"\d", each)
    ]


def marks(scenario):
    counts = scenario.count("repeats_prior"), len(scenario.rows("posterior/summary.csv"))
    return [Said("the prior ({} of {} parameters)", *counts)]


def in_brief(model):
    scenario = model.main[-1]
    guessed = sum(each["guess"] for each in model.description["parameters"].values())
    yield Said("were guessed: {}.", guessed)
    yield Said("could not be read in the paper: {}.", guessed)
    yield Said("findings hold in {} of {} cases", model.tally("holds"), model.tally())
    yield Said("passes {} of its {} checks", model.tally("holds"), model.tally())
    yield Said("in its abstract in {} of {}.", model.tally("holds", True), model.tally(headline=True))
    yield from _responses(model, scenario)
    for name in scenario.distinct("path.csv", "variable"):
        first, *_, last = (number(row, "value") for row in scenario.rows("path.csv", variable=name))
        yield Said("“{}” goes from {} to {}", scenario.label(name), first, last)
    if estimates := scenario.estimates or next(iter(model.estimated), None):
        yield from _trust(estimates)
    for _, own, files in model.analyses.values():
        if own is scenario and (facts := files.json("outlook.json")) and not facts["settings"]["origin"]:
            yield from _outlook(scenario, files, facts)
            break


def key_figure(model):
    figures = list(model.description["figures"].values())
    figure = next((each for each in figures if each["key"]), figures[0] if figures else None)
    shocks = [each for each in model.main[-1].shocks if model.main[-1].symbols[each]["stderr"]]
    return figure or {"shock": next(iter(shocks), ""), "sweep": None, "scenarios": ["paper", "data"]}


def _responses(model, scenario):
    shock = key_figure(model)["shock"]
    yield Said("though the {}% band includes zero", scenario.percent)
    for name in scenario.variables:
        (unit, factor), path = scenario.unit(name), scenario.response(shock, name)
        if path and scenario.banded_responses:
            rows = scenario.rows(scenario.banded_responses, shock=shock, variable=name)[: len(path)]
            own_base = scenario.symbols[name]["unit"] == "percent" and rows[0]["percent_median"]
            path = [number(x, "percent_median") if own_base else number(x, "median", factor) for x in rows]
        if path:
            peak = max(path, key=abs)
            for period in ("quarter", "year", "period"):
                words = (
                    scenario.label(name),
                    "rises" if peak > 0 else "falls",
                    abs(peak),
                    unit.lower(),
                    period,
                )
                yield Said("{} {} by up to {} {} ({} {}", *words, path.index(peak) + 1)
        folder, share = ("posterior/", "mean") if scenario.entry["estimated"] else ("", "share")
        if rows := scenario.rows(f"{folder}variance_decomposition.csv", variable=name):
            row = max(rows, key=lambda each: number(each, share) or 0)
            words = scenario.label(row["shock"]), number(row, share), scenario.label(name)
            yield Said("{}” explains {}% of the variance of “{}”", *words)


def _trust(scenario):
    total = len(scenario.rows("posterior/summary.csv"))
    yield Said("say little about {} of the {} estimated", scenario.count("repeats_prior"), total)
    yield Said("outside their plausible range: {}.", scenario.count("implausible"))
    yield Said("left out for want of data: {} (", len(scenario.observables["left_out"]))
    if (found := scenario.marginals).get("ar") is not None:
        best = max(RIVALS, key=found.get)
        if (lead := found["model"] - found[best]) < 0:
            yield Said("worse than {}, by {} log points", RIVALS[best], -lead)
        else:
            yield Said("better than its best statistical benchmark, {}, by {} log points", RIVALS[best], lead)


def _last_figures(scenario, facts):
    for name, last in facts["last_figures"].items():
        yield Said("{} ({})", forecast_names(scenario, facts, name, "growth")[0], last or "")


def _outlook(scenario, files, facts):
    yield from _last_figures(scenario, facts)
    ends = [facts["last_figures"].get(name, facts["origin"]) or "" for name in facts["shown"]]
    yield Said("the data end in {}.", max(ends))
    yield Said("the forecast ends in {},", files.distinct("outlook.csv", "period")[-1])
    for row in files.rows("outlook.csv", case="baseline"):
        label, unit = forecast_names(scenario, facts, row["variable"], row["measure"])
        numbers, date = [number(row, x) for x in ("q50", "q05", "q95")], f"forecasts for {row['period']},"
        yield Said("{}", date)
        if row["measure"] == "growth":
            yield Said("{}: growth of {}% over the year ({} to {})", label, *numbers, given=date)
            yield Said("{}: {}% over the year ({} to {})", label, *numbers, given=date)
        else:
            yield Said(
                "{}: {} ({} to {})", label if unit == "Level" else f"{label} ({unit})", *numbers, given=date
            )


def _turbulent_periods(scenario):
    for ladder in scenario.json("posterior/posterior.json").get("volatility", []):
        chances = defaultdict(float)
        for row in scenario.rows("posterior/regimes.csv", name=ladder["name"]):
            chances[row["period"]] += number(row, "probability") * (
                int(row["level"]) - 1 >= ladder["levels"] / 2
            )
        runs = [list(run) for likely, run in groupby(chances, lambda x, at=chances: at[x] > 0.5) if likely]
        yield Said("turbulent than not in {}.", ", ".join(span(run[0], run[-1]) for run in runs))


def model_prose(model):
    """The paragraphs of a model's page, apart from those of its analyses."""
    yield from in_brief(model)
    for scenario in model.estimated:
        yield from _turbulent_periods(scenario)
    for verdict, words in {"variant": "true only in", "fails": "failing", "untestable": "untestable"}.items():
        yield Said("{} {}", model.tally(verdict), words)
    paper = model.paper
    shocks = sum(bool(paper.symbols[each]["stderr"]) for each in paper.shocks)
    variables = len(paper.solution["shown"] or paper.variables)
    room = min(24 if paper.solution["shown"] else 9, 120 // max(1, min(shocks, 20)))
    yield Said("The first {} of {} variables", room, variables)
    yield Said("The first {} of {} shocks", 20, shocks)


def figure_scenarios(model, figure):
    if figure["sweep"]:
        return [model.scenarios[each] for each in model.description["sweeps"][figure["sweep"]]["scenarios"]]
    names = figure["scenarios"]
    return model.main if names == ["paper", "data"] else [model.scenarios[each] for each in names]


def shock_sizes(scenarios, shock):
    """The size to which a figure's responses are scaled is the first estimated one, or else the first."""
    own = {each: size for each in scenarios if (size := each.shock_size(shock))}
    common = next((own[x] for x in own if x.banded_responses), next(iter(own.values()), None))
    yield Said("one standard deviation ({}).", common)
    yield Said("scaled to a shock of {}", common)
    yield Said("The {} lines run", len(scenarios))
    for scenario, size in own.items():
        yield from [Said("{}% posterior band", scenario.percent)] * bool(scenario.banded_responses)
        yield Said("{} ({})", size, scenario.title)
        yield Said("{} (shock of {})", scenario.title, size)
        yield Said("{} (posterior median, shock of {})", scenario.title, size)


def model_blocks(model):
    """The name of a figure or table -> what its title, caption and legend may say."""
    found = defaultdict(list)
    for name, figure in model.description["figures"].items():
        found[f"irf_{name}"] += shock_sizes(figure_scenarios(model, figure), figure["shock"])
    overlays = {f"overlay_{x}": figure_scenarios(model, {"sweep": x}) for x in model.description["sweeps"]}
    for name, scenario in model.scenarios.items():
        overlays.setdefault(
            f"overlay_{name}", [model.scenarios[scenario.entry.get("extends") or "paper"], scenario]
        )
        found[f"variance_{name}"] += _method(scenario)
    for name, scenarios in (overlays | {"shock": model.main}).items():
        found[f"{name}_paths"] += shock_sizes(scenarios, "")
        for shock in scenarios[-1].shocks:
            found[f"{name}_{shock}"] += shock_sizes(scenarios, shock)
    found["moments"] += _method(model.paper)
    for scenario in model.estimated:
        for name in _BANDED:
            found[f"{name}_{scenario.name}"] += [Said("{}% {}", scenario.percent, x) for x in _BANDED[name]]
        chains = scenario.distinct("posterior/trace.csv", "chain")
        found[f"traces_{scenario.name}"] += [Said("Chain {}", each) for each in chains]
        if facts := scenario.json("backtest.json"):
            origins = span(facts["first_origin"], facts["last_origin"])
            found[f"backtest_{scenario.name}"] += [
                Said("Origins {}, with {} estimations", origins, len(facts["estimations"]))
            ]
            longest = max(map(int, scenario.distinct("backtest.csv", "horizon")))
            found[f"backtest_paths_{scenario.name}"] += [Said("At a horizon of {} periods", longest)]
    return found


def _method(scenario):
    yield Said("with smoothing {}.", scenario.solution.get("hp_filter"))
    yield Said("variances of order {}.", scenario.solution.get("variance_order", 1))


def analysis(scenario, files):
    """What the section of one analysis may say."""
    for path in files.path.glob("*.json"):
        facts = files.json(path.name)
        yield Said("intervals are over {} posterior draws", facts.get("draws"))
        yield Said("replayed from {}.", facts.get("start"))
        settings = facts.get("settings", {})
        yield from verbatim(strings_in([settings.get("utility"), settings.get("welfare")]))
        for term, weight in (facts.get("weights") or settings.get("loss") or {}).items():
            names = ", ".join(scenario.label(each.strip()) for each in term.split(","))
            yield Said("{} × {}({})", weight, "cov" if "," in term else "var", names)
        if facts.get("kind") == "outlook":
            yield Said("Forecast from {}", facts["origin"])
            yield from _last_figures(scenario, facts)


def data_prose(study):
    def quarter(period):
        return 4 * int(period[:4]) + int(period[5:] or 4)

    ends = {
        name: max((each["end"] for each in facts["spans"]), key=lambda x: (quarter(x), x))
        for name, facts in study.series.items()
        if facts["spans"] and any(each["covers"] for each in facts.get("sources", []))
    }
    latest = max(map(quarter, ends.values()), default=math.inf)
    for name, end in ends.items():
        if quarter(end) == latest:
            yield Said("The data run to {},", end)
        elif latest - quarter(end) > 12:
            yield Said("{} ({})", name, end)


def data_blocks(study):
    return {
        f"check_{name}": [Said("{}: {}.", span(x["start"], x["end"]), x["source"]) for x in facts["spans"]]
        for name, facts in study.series.items()
    }

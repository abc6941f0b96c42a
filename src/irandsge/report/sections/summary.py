"""What a model found and how far to trust it, in a few sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from irandsge.analyses.claims.show import findings_sentence
from irandsge.analyses.forecast.brief import Outlook, outlook_in_brief
from irandsge.document.content import Band, Line, Paragraph
from irandsge.document.wording.language import Language
from irandsge.report.sections.responses import key_figure, response_chart
from irandsge.results.tables import column, flag, value
from irandsge.views.cautions import cause_of, guessed_parameters
from irandsge.views.scenario import ModelResults, ScenarioResults
from irandsge.views.standing import lead_over_benchmarks, why_not_evidence

# How many variables a sentence names.
MOST_NAMED = 3
# Notices that make an estimate doubtful, and that have no sentence of their own here.
_DOUBTS = (
    "filtered_data_only",
    "prior_conflict",
    "several_modes",
    "negative_level",
    "units_mean",
    "units_scale",
    "mean_unsolvable",
    "volatility_missed",
    "large_measurement_error",
    "not_identified",
    "not_identified_jointly",
)
# Notices that put every result of a scenario in doubt.
_UNSOUND = ("guard_broken", "steady_state_unchecked", "matlab_call_skipped", "kinks_ignored", "horizon_short")


def _size(number: float, language: Language) -> str:
    """To two digits, which is all that a sentence can carry."""
    decimals = max(0, 1 - int(np.floor(np.log10(abs(number))))) if abs(number) > 1e-9 else 0
    return language.number(number, decimals)


def _largest_responses(model: ModelResults, scenario: ScenarioResults) -> str:
    """Read from the same panels as the figure, so that the two cannot disagree."""
    language, say, parts = model.language, model.language.say, []
    shock, variables = key_figure(model)
    if shock not in scenario.shocks:
        return ""
    for panel in response_chart("", [scenario], shock, variables[:MOST_NAMED]).panels:
        line = next(each for each in panel.layers if isinstance(each, Line))
        peak = int(np.abs(np.nan_to_num(line.y)).argmax())
        if not abs(line.y[peak]) > 1e-9:
            continue
        when = say("peak_in", period=language.term("period", scenario.frequency), number=peak + 1)
        band = next((each for each in panel.layers if isinstance(each, Band)), None)
        if band and band.low[peak] < 0 < band.high[peak]:
            when = say("sign_unsure", when=when, percent=scenario.percent)
        words = {"name": panel.title, "unit": panel.unit.lower(), "size": _size(abs(line.y[peak]), language)}
        parts.append(say("rises" if line.y[peak] > 0 else "falls", when=when, **words))
    if not parts:
        return ""
    return say("largest_responses", shock=scenario.symbols.shock_label(shock), responses=" ".join(parts))


def _chief_shock(model: ModelResults, scenario: ScenarioResults) -> str:
    """The shock that explains most of the key figure's first variable; for an estimate, over the draws."""
    variable = next(iter(key_figure(model)[1]), "")
    result, key = (scenario.posterior, "mean") if scenario.estimated else (scenario.solved, "share")
    rows = result.tables.variance_decomposition.groups("variable").get(variable, [])
    shares = np.nan_to_num(column(rows, key))
    if np.count_nonzero(shares) < 2:
        return ""
    symbols, shock = scenario.symbols, rows[int(shares.argmax())]["shock"]
    words = {"shock": symbols.shock_label(shock), "name": symbols.label(variable)}
    return model.language.say("chief_shock", share=round(shares.max()), **words)


def _paths(model: ModelResults, scenario: ScenarioResults) -> str:
    language, found = model.language, scenario.solved.tables.path.groups("variable")
    parts = [
        language.say(
            "goes_from",
            name=scenario.symbols.label(name),
            first=value(found[name][0], "value") or 0.0,
            last=value(found[name][-1], "value") or 0.0,
        )
        for name in model.variables[:MOST_NAMED]
        if name in found
    ]
    key = "surprise_path_ends" if "regimes" in scenario.solved.extras else "path_ends"
    return language.say(key, paths=language.join(parts, clauses=True)) if parts else ""


def _found(model: ModelResults) -> Iterator[str]:
    scenario = model.main[-1]
    yield findings_sentence(model, in_full=False)
    own = [_largest_responses(model, scenario), _chief_shock(model, scenario), _paths(model, scenario)]
    if any(own) and len(model.scenarios) > 1 and len(model.main) > 1:
        yield model.language.say("summary_scenario", scenario=scenario.title)
    yield from own


def _fit(scenario: ScenarioResults) -> str:
    language = scenario.language
    if not (found := lead_over_benchmarks(scenario)):
        return language.say("trust_no_benchmark")
    best, lead = found
    words = {"gap": language.number(abs(lead), 1), "rival": language.say(f"rival_{best}")}
    return language.say("trust_loses" if lead < 0 else "trust_wins", **words)


def _codes(scenario: ScenarioResults) -> set[str]:
    return {each["code"] for each in scenario.notices()}


def _estimated(scenario: ScenarioResults) -> tuple[str, list[str]]:
    """The verdict on an estimate, and its grounds."""
    say, rows, codes = scenario.language.say, scenario.posterior.tables.summary.rows, _codes(scenario)
    repeating, implausible = (sum(flag(row, x) for row in rows) for x in ("repeats_prior", "implausible"))
    converged = scenario.posterior.facts["converged"]
    left_out, interpolated = len(scenario.observables.get("left_out", [])), "interpolated" in codes
    grounds = [say("trust_converged" if converged else "trust_unconverged"), _fit(scenario)]
    grounds += [say("trust_repeats", count=repeating, total=len(rows))] * bool(repeating)
    grounds += [say("trust_implausible", count=implausible)] * bool(implausible)
    grounds += [say("trust_left_out", count=left_out, command="snakemake fetch")] * bool(left_out)
    grounds += [say(f"mark_{code}") for code in ("interpolated", "updated") if code in codes]
    doubts = [say(f"doubt_{code}") for code in _DOUBTS if code in codes]
    if doubts:
        grounds.append(
            say("trust_doubts", doubts=scenario.language.join(dict.fromkeys(doubts), clauses=True))
        )
    if fault := why_not_evidence(scenario):
        return "unusable" if fault == "unconverged" else "weak", grounds
    against = lead_over_benchmarks(scenario)
    doubtful = (
        doubts
        or (against and against[1] < 0)
        or any(cause_of(code) in ("other", "sampling") for code in codes)
        or implausible
        or left_out
        or interpolated
        or 3 * repeating > len(rows)
    )
    return "mixed" if doubtful else "sound", grounds


def _trust(model: ModelResults) -> Iterator[str]:
    say, scenario = model.language.say, model.main[-1]
    # The estimates behind the sentences above, or else any that the page shows.
    estimates = scenario.estimates or next(iter(model.estimated), None)
    unsound = [say(f"doubt_{code}") for code in _UNSOUND if code in _codes(scenario)]
    if not scenario.estimates:
        yield say("trust_calibrated")
    if estimates:
        verdict, grounds = _estimated(estimates)
        if estimates is not scenario:
            yield say("trust_of", scenario=estimates.title)
        yield say(f"trust_{'mixed' if unsound and verdict == 'sound' else verdict}")
        yield from grounds
    if unsound:
        yield say("trust_unsound", doubts=model.language.join(unsound, clauses=True))
    others = [x.title for x in model.estimated if x is not estimates and not x.posterior.facts["converged"]]
    if others:
        yield say("trust_others_unconverged", scenarios=model.language.join(others))
    if guessed := guessed_parameters(model):
        yield say("trust_guesses", count=guessed)


def summary(model: ModelResults, outlook: Outlook | None = None) -> Sequence[Paragraph]:
    say = model.language.say
    parts = {
        "summary_found": _found(model),
        "summary_trust": _trust(model),
        "summary_outlook": [(outlook or outlook_in_brief(model)).text],
    }
    return [Paragraph(" ".join(filter(None, part)), opening=say(key)) for key, part in parts.items()]

"""A model's notices: in long names, and sorted by cause, so that each can stand beside what it affects."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from irandsge.document.content import Messages
from irandsge.views.catalogue import series_label
from irandsge.views.scenario import ModelResults, ScenarioResults, about

_CODES = {
    "solution": """
        kinks_ignored shock_without_variance draws_unsolved steady_state_not_unique
        steady_state_moved steady_state_unchecked steady_state_far_from_guess steady_state_inexact
        steady_state_refined
        steady_state_restarted decision_rules_shortened matlab_call_skipped parameter_assigned_in_matlab
    """,
    "paths": "horizon_short terminal_values_as_given",
    "moments": "unit_root third_order_moments",
    "calibration": "ratio_fell_back ratios_without_data guard_broken starting_values",
    "observables": """
        observables_left_out filtered_data_only stretch_empty interpolated units_mean units_scale
        data_unit_dropped trend_removed far_from_wide_start volatility_left_out
    """,
    "identification": """
        repeats_prior not_identified not_identified_jointly identification_unchecked unobserved_unit_root
    """,
    "estimates": """
        implausible prior_conflict negative_level mean_unsolvable mean_unsupported frozen_values
        prior_shifted prior_weibull_shift prior_limit_unused
    """,
    "sampling": "unconverged one_chain several_modes mode_at_edge hessian_repaired updated",
    "fit": """
        loses_to_ar loses_to_bvar loses_to_sv_var benchmark_rough no_benchmark volatility_missed
        large_measurement_error diffuse_start
    """,
    "series": """
        gaps jump unit_change seasonality not_fetched divisor_missing incomplete_quarters levels_differ
        outside_sample population_interpolated source_passed_over too_short too_short_to_adjust
        calendar_years calendar_years_last sources_disagree seasons_differ season_borrowed future_periods
        uneven_ends zeros_in_season additive_season months_estimated fixed_season scale_against_unit
        source_upheld source_overruled source_kept_as_own source_kept_as_revised source_kept_for_quarters
        break_adjusted break_estimated break_unknown months_unlinked
    """,
}
_CAUSES = {code: cause for cause, codes in _CODES.items() for code in codes.split()}
# These belong to one estimation, and stand in its own section.
OF_AN_ESTIMATE = ("observables", "identification", "estimates", "sampling", "fit")

# The arguments of a notice that hold symbols, and the names among them: `rho`, `stderr e` or `corr a, b`.
_SYMBOLS = (
    "parameter",
    "parameters",
    "name",
    "names",
    "variable",
    "variables",
    "shocks",
    "observable",
    "observables",
    "series",
)
_NAME = re.compile(r"(corr \w+, \w+|stderr \w+|[^\W\d]\w*)")


def cause_of(code: str) -> str:
    """`other` stands at the top of the page, so that a new kind of notice is never hidden."""
    return "series" if code.startswith("read_") else _CAUSES.get(code, "other")


def _long_name(name: str, key: str, scenario: ScenarioResults, of_data: bool) -> str:
    language, symbols = scenario.language, scenario.symbols
    if (of_data or key == "series") and (facts := scenario.series_facts(name)):
        label = series_label(name, facts, language)
    elif name in scenario.measurements:
        label = scenario.column_label(name)
    else:
        label = "" if of_data else symbols.long_name(name)
    return (
        language.say("quoted", name=label) if label and label != language.name(name) else language.name(name)
    )


def in_words(notice: Mapping[str, Any], scenario: ScenarioResults) -> str:
    """A notice with long names in place of its symbols."""
    language, text, args = scenario.language, notice["text"], dict(notice["args"])
    of_data = cause_of(notice["code"]) == "series"
    for key in (each for each in _SYMBOLS if args.get(each)):
        parts = _NAME.split(given := args[key])
        parts[::2] = (language.localise(language.join(each.split(", "))) for each in parts[::2])
        parts[1::2] = (_long_name(name, key, scenario, of_data) for name in parts[1::2])
        args[key] = "".join(parts)
        # The English is stored whole. A symbol such as `a` may also be one of its words.
        before, *rest = re.split(rf"(?<!\w){re.escape(given)}(?!\w)", text)
        if len(rest) == 1:
            text = before + args[key] + rest[0]
        elif rest and args[key] != given:
            text += f" ({given}: {args[key]})"
    return language.notice({**notice, "text": notice["text"] if language.persian else text, "args": args})


def _texts(scenario: ScenarioResults, cause: str) -> list[str]:
    def placed(code: str) -> str:
        found = cause_of(code)
        # A scenario that is not estimated has no section of its own.
        return "other" if found in OF_AN_ESTIMATE and not scenario.estimated else found

    found = (each for each in scenario.notices() if placed(each["code"]) == cause)
    return list(dict.fromkeys(in_words(each, scenario) for each in found))


def warnings_of(scenarios: Sequence[ScenarioResults], cause: str, more: Sequence[str] = ()) -> Messages:
    """Each once, naming the scenarios that it is about unless it is about them all."""
    owners: dict[str, list[ScenarioResults]] = {}
    for scenario in scenarios:
        for text in _texts(scenario, cause):
            owners.setdefault(text, []).append(scenario)
    items = [text if len(owned) == len(scenarios) else about(owned, text) for text, owned in owners.items()]
    title = scenarios[0].language.say(f"cause_{cause}")
    return Messages([*items, *more], "note" if cause == "series" else "warning", title)


def model_warnings(model: ModelResults, cause: str, more: Sequence[str] = ()) -> Messages:
    return warnings_of(sorted(model.scenarios.values(), key=lambda x: x is not model.lead), cause, more)


def guessed_parameters(model: ModelResults) -> int:
    return sum(each["guess"] for each in model.description.get("parameters", {}).values())

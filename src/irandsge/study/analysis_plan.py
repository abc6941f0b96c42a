"""The scenarios that each of a model's analyses is about."""

from collections.abc import Mapping, Sequence
from typing import Any

from irandsge.analyses.entry import AnalysisEntry
from irandsge.analyses.registry import with_keys
from irandsge.base.yaml_file import Layer, check_distinct, mistake
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.settings import EstimationSettings
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import ResolvedScenario


def resolve_analyses(
    description: Description,
    scenarios: Mapping[str, ResolvedScenario],
    layers: Sequence[Layer],
    own: Mapping[str, Any] | None,
    estimation: EstimationSettings,
) -> dict[str, AnalysisEntry]:
    """Return the analyses, each with its `scenario`, and those that every estimated scenario gets unasked.

    `own` is what the config says under `analyses`, if the model is a shipped one. What it does not mention
    goes when the config has taken away what that needs.
    """
    check_distinct(description.analyses, layers, ["analyses"])
    estimated = [name for name, each in scenarios.items() if each.estimated and not each.on_request]
    leading = description.lead if description.lead in estimated else next(iter(estimated), "data")
    resolved = {}
    for name, entry in description.analyses.items():
        scenario = entry.scenario or (leading if entry.analysis.needs == "estimates" else "paper")
        entry = entry.model_copy(update={"scenario": scenario})
        try:
            _check(entry, scenarios)
        except UserError as error:
            if own is not None and name not in own:
                continue
            raise mistake(layers, ["analyses", name], error.cause, error.remedy) from None
        block = None if own is None else (own.get(name) or {}).get(entry.question) or {}
        settings = entry.analysis.complete(entry.settings, block, estimation)
        resolved[name] = entry.model_copy(update={entry.question: settings})
    for key, analysis in with_keys().items():
        asked = {entry.scenario for entry in resolved.values() if entry.question == key}
        for scenario in sorted(scenarios, key=lambda name: name != leading):
            if analysis.unasked_name and scenarios[scenario].estimated and scenario not in asked:
                name = analysis.unasked_name + ("" if scenario == leading else f"_{scenario}")
                while name.casefold() in map(str.casefold, resolved):
                    name += "_"
                settings = analysis.complete(analysis.settings(**analysis.unasked_settings), None, estimation)
                resolved[name] = AnalysisEntry(scenario=scenario, **{key: settings})
    return resolved


def _check(entry: AnalysisEntry, scenarios: Mapping[str, ResolvedScenario]) -> None:
    own, from_data = str(entry.scenario), entry.analysis.needs == "estimates"
    for name in (named := [own, *entry.others]):
        if name not in scenarios:
            remedy = did_you_mean(name, scenarios) or f"The choices are: {', '.join(scenarios)}."
            raise UserError(f"there is no scenario '{name}'", remedy=remedy)
        if named.count(name) > 1:
            raise UserError(f"the scenario '{name}' would be compared with itself", remedy="Name it once.")
        if scenarios[name].on_request:
            cause = f"the scenario '{name}' is estimated only on request"
            raise UserError(cause, remedy="List it under 'estimate'.")
    if from_data and not scenarios[own].estimated:
        cause = f"'{entry.question}' starts from data, but the scenario '{own}' is not estimated"
        raise UserError(cause, remedy="Name an estimated one as 'scenario'.")
    for name in entry.others if from_data else ():
        if scenarios[name].posterior_from != own:
            cause = f"the scenario '{name}' does not take the posterior of '{own}'"
            raise UserError(cause, remedy=f"Give it 'extends: {own}', without 'posterior: false'.")
        if scenarios[name].planner:
            raise UserError(
                f"{entry.question} cannot be replayed under a planner", remedy="Name a scenario with a rule."
            )

"""The scenarios that each of a model's analyses is about."""

from collections.abc import Container, Mapping, Sequence

from irandsge._core.yaml_file import Layer, check_distinct, mistake
from irandsge.errors import UserError, did_you_mean
from irandsge.study.analysis_settings import AnalysisEntry
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import ResolvedScenario


def resolve_analyses(
    description: Description,
    scenarios: Mapping[str, ResolvedScenario],
    layers: Sequence[Layer],
    optional: Container[str],
) -> dict[str, AnalysisEntry]:
    """Each with its `scenario`. An `optional` one goes if the config has taken away what it needs."""
    check_distinct(description.analyses, layers, ["analyses"])
    estimated = [name for name, each in scenarios.items() if each.estimated and not each.on_request]
    leading = description.lead if description.lead in estimated else next(iter(estimated), "data")
    resolved = {}
    for name, entry in description.analyses.items():
        scenario = entry.scenario or (leading if entry.needs_estimates else "paper")
        entry = entry.model_copy(update={"scenario": scenario})
        try:
            _check(entry, scenarios)
        except UserError as error:
            if name in optional:
                continue
            raise mistake(layers, ["analyses", name], error.cause, error.remedy) from None
        resolved[name] = entry
    return resolved


def _check(entry: AnalysisEntry, scenarios: Mapping[str, ResolvedScenario]) -> None:
    own = str(entry.scenario)
    for name in (named := [own, *entry.others]):
        if name not in scenarios:
            remedy = did_you_mean(name, scenarios) or f"The choices are: {', '.join(scenarios)}."
            raise UserError(f"there is no scenario '{name}'", remedy=remedy)
        if named.count(name) > 1:
            raise UserError(f"the scenario '{name}' would be compared with itself", remedy="Name it once.")
        if scenarios[name].on_request:
            cause = f"the scenario '{name}' is estimated only on request"
            raise UserError(cause, remedy="List it under 'estimate'.")
    if entry.needs_estimates and not scenarios[own].estimated:
        cause = f"'{entry.question}' starts from data, but the scenario '{own}' is not estimated"
        raise UserError(cause, remedy="Name an estimated one as 'scenario'.")
    for name in entry.others if entry.history else ():
        if scenarios[name].posterior_from != own:
            cause = f"the scenario '{name}' does not take the posterior of '{own}'"
            raise UserError(cause, remedy=f"Give it 'extends: {own}' and 'posterior: true'.")
        if scenarios[name].planner:
            raise UserError(
                "history cannot be replayed under a planner", remedy="Name a scenario with a rule."
            )

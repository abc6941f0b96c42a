"""The scenarios that each of a model's analyses is about."""

from collections.abc import Mapping, Sequence
from typing import Any

from irandsge.base.yaml_file import Layer, check_distinct, mistake
from irandsge.errors import UserError, did_you_mean
from irandsge.study.analysis_settings import LONGEST_FORECAST, AnalysisEntry, OutlookSettings
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import ResolvedScenario


def resolve_analyses(
    description: Description,
    scenarios: Mapping[str, ResolvedScenario],
    layers: Sequence[Layer],
    own: Mapping[str, Any] | None,
    forecast_periods: int,
) -> dict[str, AnalysisEntry]:
    """Each with its `scenario`, and a plain forecast for each estimated scenario that has none.

    `own` is what the config says under `analyses`, if the model is a shipped one. What it does not mention
    goes when the config has taken away what that needs.
    """
    check_distinct(description.analyses, layers, ["analyses"])
    estimated = [name for name, each in scenarios.items() if each.estimated and not each.on_request]
    leading = description.lead if description.lead in estimated else next(iter(estimated), "data")
    resolved, forecast_periods = {}, min(forecast_periods, LONGEST_FORECAST)
    for name, entry in description.analyses.items():
        scenario = entry.scenario or (leading if entry.needs_estimates else "paper")
        entry = entry.model_copy(update={"scenario": scenario})
        try:
            _check(entry, scenarios)
        except UserError as error:
            if own is not None and name not in own:
                continue
            raise mistake(layers, ["analyses", name], error.cause, error.remedy) from None
        if forecast := entry.forecast:
            mentioned = (((own or {}).get(name) or {}).get("forecast") or {}).get("cases") or {}
            cases = {
                key: case if own is None or key in mentioned else case.model_copy(update={"optional": True})
                for key, case in forecast.cases.items()
            }
            periods = forecast.periods if "periods" in forecast.model_fields_set else forecast_periods
            forecast = forecast.model_copy(update={"cases": cases, "periods": periods})
            entry = entry.model_copy(update={"forecast": forecast})
        resolved[name] = entry
    forecasts = {each.scenario for each in resolved.values() if each.forecast}
    for scenario in sorted(scenarios, key=lambda each: each != leading):
        if scenarios[scenario].estimated and scenario not in forecasts:
            name = "outlook" if scenario == leading else f"outlook_{scenario}"
            while name.casefold() in map(str.casefold, resolved):
                name += "_"
            plain = OutlookSettings(periods=forecast_periods, optional=True)
            resolved[name] = AnalysisEntry(scenario=scenario, forecast=plain)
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
            raise UserError(cause, remedy=f"Give it 'extends: {own}', without 'posterior: false'.")
        if scenarios[name].planner:
            raise UserError(
                "history cannot be replayed under a planner", remedy="Name a scenario with a rule."
            )

"""Turns a model's scenarios and sweeps into a flat list, each with everything it inherits."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from irandsge.analyses.claims.settings import Claim, scenarios_named
from irandsge.base.schema import Strict, Text
from irandsge.base.yaml_file import Keys, Layer, check_distinct, mistake
from irandsge.errors import did_you_mean
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.study.model_yaml import Description, LadderSettings, Observable, PriorEntry, Scenario

_BUILT_IN = {
    "paper": Scenario(ratios="paper"),
    "data": Scenario(ratios="data"),
}


class ResolvedScenario(Strict):
    title: Text | None = None
    note: Text | None = None
    extends: str | None = None
    # The scenario itself, then those it extends, ending with `paper`.
    lineage: tuple[str, ...] = ()
    defines: dict[str, bool | int | float | str] = {}
    parameters: dict[str, float] = {}
    ratios: Literal["paper", "data"] = "paper"
    priors: dict[str, PriorEntry] = {}
    volatility: dict[str, LadderSettings] = {}
    observables: dict[str, Observable] = {}
    estimated: bool = False
    on_request: bool = False
    sweep: str | None = None
    planner: PlannerSettings | None = None
    # As it was given here, or in a scenario between here and `estimated_ancestor`.
    posterior: bool | None = None
    # For a scenario that is not estimated: the nearest estimated one that it extends.
    estimated_ancestor: str | None = None
    # That one again, if its estimates are taken; `changed` are the parameters set since.
    posterior_from: str | None = None
    changed: tuple[str, ...] = ()


def resolve_scenarios(
    description: Description, estimated: Sequence[str], layers: Sequence[Layer]
) -> dict[str, ResolvedScenario]:
    declared = dict(_BUILT_IN)
    for name, scenario in description.scenarios.items():
        given = {key: getattr(scenario, key) for key in scenario.model_fields_set}
        declared[name] = _BUILT_IN[name].model_copy(update=given) if name in _BUILT_IN else scenario
    sweep_of = {}
    for sweep_name, sweep in description.sweeps.items():
        for value in sweep.values:
            name = f"{sweep_name}_{value:.10g}".replace("+", "")
            if name in declared:
                raise mistake(layers, ["sweeps", sweep_name], f"the scenario '{name}' would exist twice")
            title = Text(en=f"{sweep.parameter} = {value:.10g}")
            declared[name] = Scenario(
                extends=sweep.extends,
                parameters={sweep.parameter: value},
                title=title,
                posterior=sweep.posterior,
            )
            sweep_of[name] = sweep_name

    for name in declared:
        if name.endswith((".csv", ".json")):
            raise mistake(layers, ["scenarios", name], "a scenario's name cannot end in .csv or .json")
    check_distinct(declared, layers, ["scenarios"])

    def place(name: str, key: str = "extends") -> Keys:
        return ["sweeps", sweep_of[name], key] if name in sweep_of else ["scenarios", name, key]

    def inherited_estimates(name: str, parent: ResolvedScenario) -> dict[str, Any]:
        scenario, keys = declared[name], place(name, "posterior")
        if name in (*estimated, *description.estimate_on_request):
            if scenario.posterior:
                cause = f"the scenario '{name}' is estimated itself, so it cannot take another's posterior"
                raise mistake(layers, keys, cause, "Remove 'posterior', or do not estimate it.")
            if scenario.planner or parent.planner:
                cause = f"the scenario '{name}' has a planner, so it cannot be estimated"
                raise mistake(layers, place(name, "planner"), cause, "Do not estimate it.")
            return {}
        ancestor = parent.lineage[0] if parent.estimated else parent.estimated_ancestor
        wanted = parent.posterior if scenario.posterior is None else scenario.posterior
        if ancestor and wanted is not False and scenario.volatility is not None:
            cause = f"'{name}' takes the estimates of '{ancestor}', so it cannot have a volatility of its own"
            raise mistake(layers, place(name, "volatility"), cause, "List it under 'estimate'.")
        if wanted and not ancestor:
            cause = f"'{name}' extends no estimated scenario, so there is no posterior to take"
            remedy = (
                f"Give it 'extends: {estimated[0]}'." if estimated else "Estimate a scenario, and extend it."
            )
            raise mistake(layers, keys, cause, remedy)
        return {
            "posterior": wanted,
            "estimated_ancestor": ancestor,
            "posterior_from": None if wanted is False else ancestor,
            "changed": tuple(sorted({*parent.changed, *scenario.parameters})) if ancestor else (),
        }

    def resolve(name: str, children: tuple[str, ...]) -> ResolvedScenario:
        scenario = declared[name]
        parent_name = scenario.extends or (None if name == "paper" else "paper")
        if parent_name is None:
            parent = ResolvedScenario(
                priors=description.priors,
                volatility=description.volatility,
                observables=description.observables,
            )
        elif parent_name not in declared:
            cause = f"there is no scenario '{parent_name}'"
            raise mistake(layers, place(name), cause, did_you_mean(parent_name, declared))
        elif parent_name in (name, *children):
            raise mistake(layers, place(name), f"the scenario '{name}' ends up extending itself")
        else:
            parent = resolve(parent_name, (name, *children))
        for removed, entry in scenario.observables.items():
            if entry is None and removed not in parent.observables | description.observables:
                keys = ["scenarios", name, "observables", removed]
                cause = f"there is no observable '{removed}' to remove"
                raise mistake(layers, keys, cause, did_you_mean(removed, parent.observables))
        observables = {**(parent.observables if scenario.inherit_observables else {}), **scenario.observables}
        return ResolvedScenario(
            title=scenario.title,
            note=scenario.note,
            extends=parent_name,
            lineage=(name, *parent.lineage),
            defines=parent.defines | scenario.defines,
            parameters=parent.parameters | scenario.parameters,
            ratios=scenario.ratios or parent.ratios,
            priors=parent.priors | scenario.priors,
            volatility=parent.volatility if scenario.volatility is None else scenario.volatility,
            observables={key: entry for key, entry in observables.items() if entry},
            estimated=name in (*estimated, *description.estimate_on_request),
            on_request=name in description.estimate_on_request and name not in estimated,
            sweep=sweep_of.get(name),
            planner=scenario.planner or parent.planner,
            **inherited_estimates(name, parent),
        )

    resolved = {name: resolve(name, ()) for name in declared}
    # To take a scenario's estimates is to request them.
    taken = {each.posterior_from for each in resolved.values()}
    return {
        name: each.model_copy(update={"on_request": False}) if name in taken else each
        for name, each in resolved.items()
    }


def claims_in(name: str, scenarios: Mapping[str, ResolvedScenario], claims: Sequence[Claim]) -> list[Claim]:
    """The claims that are judged in a scenario: those of the nearest home in its lineage.

    A claim that compares named scenarios is judged in its home alone. A planner's scenario takes none.
    """
    if scenarios[name].planner:
        return []
    homes = {"paper", *(claim.home for claim in claims)}
    home = next(each for each in scenarios[name].lineage if each in homes)
    return [claim for claim in claims if claim.home == home and (name == home or not scenarios_named(claim))]


def variants_for(
    claim: Claim, scenarios: Mapping[str, ResolvedScenario], claims: Sequence[Claim]
) -> list[str]:
    """The other readings of the paper in which a claim is judged: no data, no estimation, no sweep."""
    return [
        name
        for name, scenario in scenarios.items()
        if name != claim.home
        and scenario.ratios == "paper"
        and not (scenario.estimated or scenario.posterior_from or scenario.planner or scenario.sweep)
        and claim.id in [each.id for each in claims_in(name, scenarios, claims)]
    ]

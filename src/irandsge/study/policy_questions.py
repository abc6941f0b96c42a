"""The answer to an analysis that needs only solved scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from irandsge.analyses.best_rule.compute import optimal_rule, volatility_frontier
from irandsge.analyses.determinacy.compute import determinacy_map
from irandsge.analyses.multipliers.compute import fiscal_multipliers
from irandsge.analyses.shared.loss import compare_losses
from irandsge.analyses.shared.search import Rebuild
from irandsge.analyses.variance.compute import variance_by_horizon
from irandsge.analyses.welfare.compute import rank_by_welfare
from irandsge.modfile.model import Model
from irandsge.results import tabulate_analysis as tabulate
from irandsge.results.analysis import AnalysisResult
from irandsge.solve.solution import solve_model
from irandsge.study.analysis_settings import AnalysisEntry


def answer(
    entry: AnalysisEntry, models: Mapping[str, Model], rebuild: Rebuild | None = None
) -> AnalysisResult:
    """`models` are those of its scenario, and then of those that it is `against`."""
    model = next(iter(models.values()))
    if entry.loss:
        return tabulate.tabulate_losses(compare_losses(models, entry.loss))
    if entry.welfare:
        return tabulate.tabulate_ranking(rank_by_welfare(models, entry.welfare))
    if entry.best_rule:
        return tabulate.tabulate_rule(optimal_rule(model, entry.best_rule, rebuild))
    if entry.frontier:
        return tabulate.tabulate_frontier(volatility_frontier(model, entry.frontier, rebuild))
    if entry.determinacy:
        return tabulate.tabulate_determinacy(determinacy_map(model, entry.determinacy, rebuild))
    if entry.multipliers:
        return tabulate.tabulate_multipliers(fiscal_multipliers(model, entry.multipliers))
    assert entry.variance
    horizons = entry.variance.horizons
    shares = variance_by_horizon(solve_model(model), horizons)
    return tabulate.tabulate_variance_by_horizon(list(model.variables), list(model.shocks), horizons, shares)


def following(model: Model, load: Callable[[Mapping[str, float]], Model]) -> Rebuild:
    """A flat `model` has no formulas left, so `load` gives what its file computes from a rule's values."""
    before = load({})

    def rebuild(values: Mapping[str, float]) -> Model:
        after = load(values)
        parameters, sizes = (
            {name: value for name, value in new.items() if value != old.get(name)}
            for new, old in (
                (after.parameter_values, before.parameter_values),
                (after.shock_values, before.shock_values),
            )
        )
        parameters = model.parameter_values | parameters | dict(values)
        return replace(model, parameter_values=parameters, shock_values=model.shock_values | sizes)

    return rebuild

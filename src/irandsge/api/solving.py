"""From a parsed model to its solution, by the method that its command asks for."""

from irandsge.api.solution import Solution
from irandsge.api.solution_questions import shares_by_horizon
from irandsge.api.solved import TransitionPath
from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model
from irandsge.results import tabulate_analysis as tabulate
from irandsge.results.tables import ComputedTable, long_rows
from irandsge.results.tabulate_solution import tabulate_path, tabulate_perturbation
from irandsge.solve.moments import refuse_moments_past_kinks
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.stoch_simul import stoch_simul


def solve(model: Model, order: int | None = None, periods: int | None = None) -> Solution | TransitionPath:
    """As the model's command asks. Under perfect foresight `periods` is the length of the path."""
    if model.command and model.command.name == "occbin_solver":
        return _piecewise(model, periods)
    if not (model.command and model.command.name == "perfect_foresight"):
        return _perturb(model, order, periods)
    from irandsge.solve.paths.foresight import perfect_foresight  # the sparse solver is slow to import

    length = int(model.command.options.get("periods", 0)) if periods is None else periods
    model = with_policy(model)
    return TransitionPath(*tabulate_path(model, perfect_foresight(model, length)))


def _piecewise(model: Model, periods: int | None) -> TransitionPath:
    from irandsge.solve.paths.occbin import piecewise_linear_path

    path, binding = piecewise_linear_path(model, periods)
    solved = TransitionPath(*tabulate_path(model, path))
    axes = [[each.name for each in model.constraints], range(1, len(binding) + 1)]
    solved.extras = {
        "regimes": ComputedTable(
            ("name", "period", "binds"), lambda: long_rows(axes, binding.T[None].astype(int))
        )
    }
    outcome = f"Solved by OccBin: a constraint binds in {binding.any(axis=1).sum()} of {len(binding)} periods"
    solved.facts |= {"extra_tables": {"regimes": {}}, "outcome": outcome}
    return solved


def _perturb(model: Model, order: int | None, periods: int | None) -> Solution:
    command, extras, doubts = model.command, [], []
    if command and command.name == "osr":
        from irandsge.solve.policy.optimal_rule import osr  # the optimiser is slow to import

        rule = osr(model)
        model = at_values(model, rule.parameters)
        extras.append(tabulate.tabulate_rule(rule))
    solved = stoch_simul(model, order, periods)
    if not (command or order or model.estimated):
        try:
            refuse_moments_past_kinks(solved.first, "the model")
        except UserError as error:
            error.remedy = f"{error.remedy} Or ask for perturbation, with stoch_simul or an order."
            raise
    if command and command.horizons:
        extras.append(shares_by_horizon(solved, command.horizons))
    if command and command.name == "ramsey_policy":
        from irandsge.solve.policy.planner_value import planner_value

        try:
            extras.append(tabulate.tabulate_planner_value(planner_value(solved.model, solved.order)))
        except UserError as error:
            text = "The planner's objective was not evaluated: {cause}."
            doubts.append(notice("planner_value_missing", text, cause=error.cause))
    facts, tables = tabulate_perturbation(solved)
    facts["notices"] += [*doubts, *(each for extra in extras for each in extra.notices)]
    if extras:
        facts["extra_tables"] = {each.kind: each.facts for each in extras}
    solution = Solution(facts, tables, solved)
    solution.extras = {each.kind: each.tables[each.kind] for each in extras}
    return solution

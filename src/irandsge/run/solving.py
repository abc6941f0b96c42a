"""From a parsed model to its solution, by the method that its command asks for."""

from irandsge.base.notices import notice
from irandsge.errors import UserError
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model
from irandsge.results.solution import SolutionResult, add_table
from irandsge.results.tables import ComputedTable, long_rows
from irandsge.results.tabulate_solution import tabulate_path, tabulate_perturbation
from irandsge.solve.moments import refuse_moments_past_kinks
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.stoch_simul import stoch_simul


def solve(model: Model, order: int | None = None, periods: int | None = None) -> SolutionResult:
    """Solve the model as its command asks. Under perfect foresight `periods` is the length of the path."""
    if model.command and model.command.name == "occbin_solver":
        return _piecewise(model, periods)
    if not (model.command and model.command.name == "perfect_foresight"):
        return _perturb(model, order, periods)
    from irandsge.solve.paths.foresight import perfect_foresight  # the sparse solver is slow to import

    length = int(model.command.options.get("periods", 0)) if periods is None else periods
    model = with_policy(model)
    return tabulate_path(model, perfect_foresight(model, length))


def _piecewise(model: Model, periods: int | None) -> SolutionResult:
    from irandsge.solve.paths.occbin import piecewise_linear_path

    path, binding = piecewise_linear_path(model, periods)
    solution = tabulate_path(model, path)
    axes = [[constraint.name for constraint in model.constraints], range(1, len(binding) + 1)]
    header = ("name", "period", "binds")
    add_table(
        solution, "regimes", ComputedTable(header, lambda: long_rows(axes, binding.T[None].astype(int)))
    )
    solution.facts["outcome"] = (
        f"Solved by OccBin: a constraint binds in {binding.any(axis=1).sum()} of {len(binding)} periods"
    )
    return solution


def _perturb(model: Model, order: int | None, periods: int | None) -> SolutionResult:
    """Solve by perturbation, with the analyses that the command includes. Those are slow to import."""
    command, extras, notices = model.command, [], []
    if command and command.name == "osr":
        from irandsge.analyses.best_rule.compute import best_values, osr

        extras.append(osr(model))
        model = at_values(model, best_values(extras[0]))
    solved = stoch_simul(model, order, periods)
    if not (command or order or model.estimated):
        try:
            refuse_moments_past_kinks(solved.first, "the model")
        except UserError as error:
            error.remedy = f"{error.remedy} Or ask for perturbation, with stoch_simul or an order."
            raise
    if command and command.horizons:
        from irandsge.analyses.variance.compute import variance_shares

        extras.append(variance_shares(solved.model, solved.first, sorted(set(command.horizons))))
    if command and command.name == "ramsey_policy":
        from irandsge.analyses.planner_objective.compute import planner_value

        try:
            extras.append(planner_value(solved.model, solved.order))
        except UserError as error:
            text = "The planner's objective was not evaluated: {cause}."
            notices.append(notice("planner_value_missing", text, cause=error.cause))
    solution = tabulate_perturbation(solved)
    solution.facts["notices"] += notices
    for extra in extras:
        solution.facts["notices"] += extra.notices
        add_table(solution, extra.kind, extra.tables[extra.kind], extra.facts)
    return solution

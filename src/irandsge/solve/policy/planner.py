"""Closing a model whose policy is left to a planner."""

from collections.abc import Mapping

from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.steady.steady_state import SteadyState, steady_state_of


def with_policy(model: Model, values: Mapping[str, float] | None = None) -> Model:
    """The model with its planner's equations, so that it has one for each variable. Others are unchanged.

    `values` replace parameters first, because the policy depends on them.
    """
    if model.planner is None or len(model.equations) == len(model.variables):
        return model
    # These solve ordinary models themselves, and are slow to import.
    from irandsge.solve.policy.discretion import under_discretion
    from irandsge.solve.policy.ramsey import under_commitment

    return (under_discretion if model.planner.discretion else under_commitment)(
        at_values(model, values or {})
    )


def find_steady_state(
    model: Model, values: Mapping[str, float] | None = None, program: Program | None = None
) -> SteadyState:
    """The steady state of any model, under its planner if it has one.

    `values` replace parameters as they stand; top-level assignments that use them are not redone.
    """
    return steady_state_of(program or compile_model(with_policy(model, values)), values)

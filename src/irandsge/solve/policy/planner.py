"""Closing a model whose policy is left to a planner."""

from irandsge.modfile.model import Model


def with_policy(model: Model) -> Model:
    """With an equation for each variable. A model that has that already is returned as it is."""
    if model.planner is None or len(model.equations) == len(model.variables):
        return model
    # These solve ordinary models themselves, and are slow to import.
    from irandsge.solve.policy.discretion import under_discretion
    from irandsge.solve.policy.ramsey import under_commitment

    return (under_discretion if model.planner.discretion else under_commitment)(model)

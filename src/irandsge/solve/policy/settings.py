"""The planner who can take the place of a policy rule."""

from pydantic import Field

from irandsge.base.schema import Strict


class PlannerSettings(Strict):
    """A planner who takes the place of a policy rule."""

    objective: str
    """One period's objective. `STEADY_STATE(x)` is the value of x under the rule."""
    discount: str | float
    """The planner's discount factor: a number, or a formula in the parameters."""
    replaces: tuple[str, ...] = Field(min_length=1)
    """The `name` tags of the equations that go."""
    instruments: tuple[str, ...] = ()
    """The variables that the planner sets."""
    discretion: bool = False
    """The planner cannot commit."""

"""The one rule for showing a deviation from the steady state: in percent, in points, or as it is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """A deviation from the steady state, times `factor`, is in this unit."""

    name: str
    factor: float
    # Whether the factor divides by the steady state.
    relative: bool = False


def unit_name(declared: str | None, steady_state: float, in_logs: bool = False) -> str:
    """What the model file declares, or else percent wherever the steady state is positive.

    A steady state that is zero but for rounding must be given as 0, as a solution has it.
    """
    return "points" if in_logs else declared or ("percent" if steady_state > 0 else "level")


def unit_of(declared: str | None, steady_state: float, in_logs: bool = False) -> Unit:
    if in_logs:
        return Unit("percent", 100.0)
    name = unit_name(declared, steady_state)
    if name == "percent" and steady_state:
        return Unit("percent", 100 / abs(steady_state), relative=True)
    return Unit("points", 100.0) if name == "points" else Unit("level", 1.0)

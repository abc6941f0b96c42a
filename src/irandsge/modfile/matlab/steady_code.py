"""Steady-state code, and the names that it is called with. Holding it loads no interpreter."""

from dataclasses import dataclass
from pathlib import Path

BLOCK = "steady_state_model"


@dataclass(frozen=True)
class SteadyCode:
    """`sources` has the text of `name`, of each function that it may call, and of each file that it reads.

    Names are in Dynare's order.
    """

    name: str
    sources: dict[str, str]
    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    shocks: tuple[str, ...]
    model_file: Path
    # Of a Ramsey planner: the code takes them as given.
    instruments: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return BLOCK if self.name == BLOCK else f"{self.name}.m"

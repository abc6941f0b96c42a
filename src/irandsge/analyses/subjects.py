"""What an analysis is asked about: the first argument of the `run` in its compute.py."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from irandsge.modfile.model import Model

if TYPE_CHECKING:
    import numpy as np

    from irandsge.estimate.problem import Problem
    from irandsge.study.at_draws import AtDraws

# Returns the model that its file gives when these parameters are set, with all that follows from them.
Rebuild = Callable[[Mapping[str, float]], Model]


@dataclass(frozen=True)
class Models:
    """Scenarios by name: the one asked about, and then its rivals. A search also gets `rebuild`."""

    by_name: Mapping[str, Model]
    rebuild: Rebuild | None = None

    @property
    def own(self) -> Model:
        return next(iter(self.by_name.values()))


@dataclass(frozen=True)
class Estimates:
    """A model with its data, and `sample`, its posterior's draws as [draw, parameter]."""

    problem: "Problem"
    sample: "np.ndarray"
    # What a study recorded of how its series became observables; empty for other data.
    observed: Mapping[str, Any]
    # The changed model, if the analysis has a setting `under` that names a scenario.
    under: "AtDraws | None" = None

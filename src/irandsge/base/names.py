"""The names of shock sizes and correlations, as in Dynare's estimated_params: `stderr e` and `corr a, b`."""

import math
from typing import Literal

Kind = Literal["parameter", "stderr", "corr"]
BOUNDS: dict[Kind, tuple[float, float]] = {
    "parameter": (-math.inf, math.inf),
    "stderr": (0.0, math.inf),
    "corr": (-1.0, 1.0),
}


def stderr_of(shock: str) -> str:
    """The name of a shock's size. An observed variable in its place means its measurement error."""
    return f"stderr {shock}"


def corr_of(first: str, second: str) -> str:
    return f"corr {first}, {second}"


def kind_of(name: str) -> Kind:
    return "stderr" if name.startswith("stderr ") else "corr" if name.startswith("corr ") else "parameter"


def members(name: str) -> list[str]:
    """['e'] for `stderr e`, ['a', 'b'] for `corr a, b`, and nothing for a parameter."""
    return name.replace(",", " ").split()[1:]

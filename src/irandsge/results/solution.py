"""The files that describe a solved model. Auxiliary variables are left out of them."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from irandsge._core.files import replacing, write_csv, write_json
from irandsge.modfile.model import Declaration, Model
from irandsge.modfile.tex import equation_tex
from irandsge._core.notices import Notice
from irandsge.solve.moments import Moments

FORMAT_VERSION = 1


def write_steady_state(model: Model, values: np.ndarray, out: Path) -> None:
    write_csv(
        out / "steady_state.csv", ["variable", "value"], zip(model.variables, values.tolist(), strict=False)
    )


def write_responses(model: Model, responses: np.ndarray, out: Path) -> None:
    """`responses` is [shock, variable, period].

    The bytes are those of `write_csv`, which is much slower over a large model's millions of rows.
    """
    with replacing(out / "irf.csv") as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        stream.write("shock,variable,period,value\n")
        for shock, block in zip(model.shocks, responses + 0.0, strict=False):
            for variable, path in zip(model.variables, block.tolist(), strict=False):
                stream.write(
                    "".join([f"{shock},{variable},{t},{value!r}\n" for t, value in enumerate(path, 1)])
                )


def write_moments(model: Model, moments: Moments | None, out: Path) -> None:
    """With no moments the files hold only their headers."""
    rows, shares = [], []
    if moments:
        table = np.column_stack([moments.mean, moments.std, moments.autocorrelation]).tolist()
        rows = [(variable, *numbers) for variable, numbers in zip(model.variables, table, strict=False)]
        shares = [
            (variable, shock, share)
            for variable, numbers in zip(model.variables, moments.shares.tolist(), strict=False)
            for shock, share in zip(model.shocks, numbers, strict=True)
        ]
    write_csv(out / "moments.csv", ["variable", "mean", "std", "autocorrelation"], rows)
    write_csv(out / "variance_decomposition.csv", ["variable", "shock", "share"], shares)


def write_description(
    model: Model,
    method: Mapping[str, object],
    parameters: Mapping[str, float],
    levels: np.ndarray,
    notices: Iterable[Notice],
    out: Path,
) -> None:
    """solution.json. `method` says how the model was solved; `levels` decide each variable's default unit."""

    def unit(declaration: Declaration, level: float) -> str:
        if method.get("loglinear"):
            return "points"
        # A steady state of 1e-17 is a rounded zero, and no base for a percentage.
        return declaration.attributes.get("unit", "percent" if level > 1e-10 else "level")

    content = {
        "format_version": FORMAT_VERSION,
        **method,
        "variables": [
            _symbol(each) | {"unit": unit(each, level)}
            for each, level in zip(model.variables.values(), levels, strict=False)
        ],
        "shocks": [
            _symbol(each) | {"stderr": abs(model.shock_values.get(f"stderr {name}", 0.0))}
            for name, each in model.shocks.items()
        ],
        "parameters": [
            _symbol(each) | {"value": parameters[name] if math.isfinite(parameters[name]) else None}
            for name, each in model.parameters.items()
        ],
        "shown": list(model.command.variables) if model.command else [],
        "equations": [{"name": each.name, "tex": equation_tex(model, each)} for each in model.equations],
        "skipped": [
            {
                "file": Path(each.place.file).name,
                "line": each.place.line,
                "text": each.text,
                "reason": each.reason,
            }
            for each in model.skipped
        ],
        "notices": [*model.notices, *notices],
    }
    write_json(out / "solution.json", content)


def _symbol(declaration: Declaration) -> dict[str, object]:
    return {
        "name": declaration.name,
        "long_name": declaration.long_name,
        "tex": declaration.tex,
        "unit": declaration.attributes.get("unit"),
    }

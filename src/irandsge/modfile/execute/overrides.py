"""Values that the caller puts in place of the file's own."""

import math
import re
from collections.abc import Mapping

from irandsge.base.names import BOUNDS, corr_of, kind_of, stderr_of
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Place
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.statements.shocks import ordered_pair


def checked_overrides(draft: ParsedFile, overrides: Mapping[str, float]) -> dict[str, float]:
    """The same values under their standard names: `alpha`, `stderr e`, `corr a, b`."""
    checked = {}
    for written, value in overrides.items():
        name = standard_name(draft, written)
        lowest, highest = BOUNDS[kind_of(name)]
        if not (math.isfinite(value) and lowest <= value <= highest):
            raise UserError(
                f"'{written}' cannot be set to {value}", file=draft.path, remedy="Correct the value."
            )
        checked[name] = float(value)
    for each in draft.steady_state_model:
        if each.name in checked:
            cause = f"'{each.name}' cannot be set from outside, because steady_state_model computes it here"
            raise error_at(each.place, cause, "Set the parameters that it is computed from.")
    return checked


def standard_name(draft: ParsedFile, written: str) -> str:
    sized = [*draft.shocks, *draft.observables]
    match re.split(r"[\s,]+", written.strip()):
        case [name] if name in draft.parameters:
            return name
        case ["stderr", name] if name in sized:
            return stderr_of(name)
        case ["corr", first, second] if first in sized and second in sized:
            return corr_of(*ordered_pair(draft, first, second, Place(str(draft.path), 0)))
    remedy = did_you_mean(written, [*draft.parameters, *(stderr_of(name) for name in sized)])
    raise UserError(
        f"'{written}' cannot be set, because the model has no such parameter or shock",
        file=draft.path,
        remedy=remedy or "Name a parameter, 'stderr SHOCK' or 'corr SHOCK, SHOCK'.",
    )

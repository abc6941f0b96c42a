"""A steady state that MATLAB code computes: NAME_steadystate.m, or a steady_state_model with calls."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from irandsge.errors import UserError
from irandsge.modfile.matlab.steady_code import BLOCK, SteadyCode

# A flat model file carries the code after this, as one line of JSON.
MARK = "// irandsge computes the steady state by this code; the block below has its values, for Dynare: "
_COUNT = re.compile(r"\b(length|numel)\(M_\.params\)|\bsize\(M_\.params, ?1\)")


class SteadyFunction(SteadyCode):
    """Runs the code, and carries it in a flat model file."""

    @property
    def reads_files(self) -> bool:
        return any(name.startswith("./") for name in self.sources)

    @property
    def saves(self) -> bool:
        return any(re.search(r"(?m)^[^%\n]*\bsave\b", code) for code in self.sources.values())

    def run(self, given: Mapping[str, float]) -> dict[str, float]:
        """Every variable, and each parameter that it changes. `given` has parameters, shocks and guesses."""
        from irandsge.modfile.matlab.arrays import CannotRunError
        from irandsge.modfile.matlab.as_dynare import run_steady_code

        try:
            found = run_steady_code(self, given)
        except CannotRunError as fault:
            file, line = fault.place or (self.title, 0)
            raise UserError(
                f"no steady state: the MATLAB code {fault.cause}",
                file=self.model_file if file == BLOCK else self.model_file.with_name(file),
                place=BLOCK if file == BLOCK else f"line {line}" if line else None,
                remedy=fault.remedy or "Check the code and the parameters that it reads.",
            ) from None
        if lacking := [name for name in self.variables if not math.isfinite(found[name])]:
            cause = f"no steady state: {self.title} gives no finite value for {', '.join(lacking[:8])}"
            raise UserError(cause, file=self.model_file, remedy="Check that all its parameters are set.")
        return {
            name: value
            for name, value in found.items()
            if name in self.variables
            or not (value == given.get(name) or (math.isnan(value) and math.isnan(given.get(name, math.nan))))
        }

    @cached_property
    def carried(self) -> dict[str, str]:
        """`sources`, less the functions, files and values that the code cannot read at any parameters."""
        from irandsge.modfile.matlab.as_dynare import run_steady_code
        from irandsge.modfile.matlab.carried import reachable

        results = (*self.variables, *self.parameters) if self.name == BLOCK else ()
        # How many parameters there are does not depend on their values.
        counted = self.sources | {self.name: _COUNT.sub("M_.param_nbr", self.sources[self.name])}
        start = partial(run_steady_code, replace(self, sources=counted), {})
        return reachable(self.sources, self.name, self.model_file, start, results)

    def as_comment(self) -> str:
        parts = [self.name, self.carried, self.variables, self.parameters, self.shocks]
        # An @ could start a macro, which Dynare expands even in a comment.
        return MARK + json.dumps(parts).replace("@", "\\u0040")

    @classmethod
    def from_comment(cls, line: str, model_file: Path) -> "SteadyFunction":
        try:
            name, sources, variables, parameters, shocks = json.loads(line.removeprefix(MARK))
            sources = {name: sources[name], **sources}
            return cls(name, sources, tuple(variables), tuple(parameters), tuple(shocks), model_file)
        except (ValueError, TypeError, KeyError):
            cause = "the comment that holds the steady state's code is damaged"
            raise UserError(cause, file=model_file, remedy="Delete it, or write the file again.") from None

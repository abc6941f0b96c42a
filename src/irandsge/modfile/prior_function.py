"""NAME_prior_restrictions.m: MATLAB code whose result is added to the log posterior."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from irandsge.errors import UserError

# A flat model file carries the code after this, as one line of JSON.
MARK = "// irandsge adds this code's result to the log prior; Dynare needs it as NAME_prior_restrictions.m: "


@dataclass(frozen=True)
class PriorFunction:
    """`sources` has the text of `name` and of each function that it may call."""

    name: str
    sources: dict[str, str]
    model_file: Path

    def run(self, parameters: Mapping[str, float], shocks: Sequence[str], covariance: object) -> float:
        """The code sees `M_` with the parameters, in their order, and the shocks' `covariance`."""
        from irandsge.modfile.matlab.arrays import CannotRunError
        from irandsge.modfile.matlab.as_dynare import run_prior_code

        try:
            return run_prior_code(self.name, self.sources, parameters, shocks, covariance)
        except CannotRunError as fault:
            file, line = fault.place or (f"{self.name}.m", 0)
            raise UserError(
                f"the MATLAB code of the prior's restrictions {fault.cause}",
                file=self.model_file.with_name(file),
                place=f"line {line}" if line else None,
                remedy=fault.remedy or "It may read M_.params, M_.Sigma_e and their names.",
            ) from None

    def as_comment(self, parameters: Iterable[str], shocks: Sequence[str]) -> str:
        """The code as a comment, with only the functions, files and values that the code can read."""
        from irandsge.modfile.matlab.as_dynare import run_prior_code
        from irandsge.modfile.matlab.carried import reachable

        start = partial(run_prior_code, self.name, self.sources, dict.fromkeys(parameters, 0.0), shocks, 0.0)
        sources = reachable(self.sources, self.name, self.model_file, start)
        # An @ could start a macro, which Dynare expands even in a comment.
        return MARK + json.dumps([self.name, sources]).replace("@", "\\u0040")

    @classmethod
    def from_comment(cls, line: str, model_file: Path) -> "PriorFunction":
        try:
            name, sources = json.loads(line.removeprefix(MARK))
            return cls(name, {name: sources[name], **sources}, model_file)
        except (ValueError, TypeError, KeyError):
            cause = "the comment that holds the prior's restrictions is damaged"
            raise UserError(cause, file=model_file, remedy="Delete it, or write the file again.") from None

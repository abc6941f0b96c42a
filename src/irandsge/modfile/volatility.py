"""Changing volatility, which Dynare cannot say: Markov chains that scale some shocks and move their means."""

import json
from dataclasses import astuple, dataclass
from pathlib import Path

from irandsge.errors import UserError

# A flat model file carries each ladder after this, as one line of JSON.
MARK = "// irandsge switches these shocks' volatility; Dynare keeps it constant: "


@dataclass(frozen=True)
class Ladder:
    """A chain over `levels` of volatility, which scales `shocks` and moves the mean of each of `means`."""

    name: str
    levels: int
    shocks: tuple[str, ...]
    means: tuple[str, ...]

    @property
    def parameters(self) -> dict[str, str]:
        """Its parameters' names, by their part: `spread`, `rise`, `fall`, `leap`, `mean_SHOCK`."""
        parts = ["spread", "rise", "fall", *["leap"] * (self.levels > 2), *(f"mean_{x}" for x in self.means)]
        return {part: f"{self.name}_{part}" for part in parts}

    def as_comment(self) -> str:
        return MARK + json.dumps(astuple(self))

    @classmethod
    def from_comment(cls, line: str, model_file: Path) -> "Ladder":
        try:
            name, levels, shocks, means = json.loads(line.removeprefix(MARK))
            return cls(name, int(levels), tuple(shocks), tuple(means))
        except (ValueError, TypeError):
            cause = "the comment that holds the changing volatility is damaged"
            raise UserError(cause, file=model_file, remedy="Delete it, or write the file again.") from None

"""What every part of `Model` rests on: the file, the changes made to it, and the names it declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.modfile.reader import ModelReader

if TYPE_CHECKING:
    from irandsge.study.model_yaml import Description, PriorEntry


@dataclass(frozen=True, repr=False, eq=False)
class ModelFile:
    _reader: ModelReader
    _values: Mapping[str, float] = field(default_factory=dict)
    _priors: Mapping[str, "PriorEntry"] = field(default_factory=dict)
    _description: "Description | None" = None

    @property
    def path(self) -> Path:
        """The model file."""
        return self._reader.path

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in order of declaration."""
        return list(self._reader.declarations().variables)

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks, in order of declaration."""
        return list(self._reader.declarations().shocks)

    @property
    def observables(self) -> list[str]:
        """The variables after `varobs`."""
        return list(self._reader.declarations().observables)

"""What a posterior knows of its model, its data and its dates."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from irandsge.api.fit import stored_fit
from irandsge.api.labelled import Displayed, warn
from irandsge.api.origin import Origin
from irandsge.base.notices import Notice, notice
from irandsge.data.period_index import index_from_labels
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model as ParsedModel
from irandsge.results.fit import FitResult
from irandsge.results.posterior import PosteriorResult
from irandsge.results.tables import distinct

if TYPE_CHECKING:
    pass

ENDS = ("mean", "low", "high")


class Estimated(Displayed, PosteriorResult):
    """The stored tables, with the problem that they came from."""

    _origin: Origin
    # Set by whoever has them at hand; otherwise they are made from the stored files.
    _model: ParsedModel | None = None
    _index: pd.Index | None = None
    _stored_fit: FitResult | None = None

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Use `open_posterior`, which also finds the folder."""
        posterior = super().read(folder)
        posterior._origin = Origin(folder)
        posterior._stored_fit = stored_fit(folder, posterior)
        return posterior

    @property
    def converged(self) -> bool:
        """Whether every parameter has R-hat below 1.01 and a bulk effective sample size of 400 or more."""
        return bool(self.facts["converged"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this estimate and its fit, each with a `code` and a `text`."""
        return [*super().notices, *(self._stored_fit.notices if self._stored_fit else ())]

    @property
    def variables(self) -> list[str]:
        """The names of the model's variables."""
        return [each["name"] for each in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the model's shocks."""
        return [each["name"] for each in self.facts["shocks"]]

    @property
    def _sample(self) -> np.ndarray:
        return self.tables.sample.frame(all_numbers=True)[list(self._problem.names)].to_numpy()

    @cached_property
    def _problem(self) -> Problem:
        if (model := self._model or self._origin.model()) is None:
            cause = "version 0.1.0 did not keep the model with this posterior"
            raise UserError(cause, file=self._origin.folder, remedy="Pass it: open_posterior(folder, model).")
        return self._origin.problem(model, self.tables)

    @property
    def _periods(self) -> pd.Index:
        labels = distinct(self.tables.smoothed_variables.rows, "period")
        return index_from_labels(labels) if self._index is None else self._index

    def _dated(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.set_axis(self._periods)

    def _in_levels(self, levels: pd.DataFrame, from_deviations: bool = True) -> pd.DataFrame:
        names, means = levels.columns.get_level_values(0), self._origin.stored_model.get("data_means", {})
        if from_deviations:
            levels = levels + [self.facts["steady_state"][name] + means.get(name, 0.0) for name in names]
        if model := self._model or self._origin.model():
            return np.exp(levels) if model.command and model.command.options.get("loglinear") else levels
        if all(each["unit"] == "points" for each in self.facts["variables"]):
            text = "Version 0.1.0 did not keep the model. If it was loglinear, these are logarithms."
            warn([notice("perhaps_logarithms", text)])
        return levels

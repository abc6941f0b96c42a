"""What a posterior knows of its model, its data and its dates."""

import numpy as np
import pandas as pd

from irandsge.api.labelled import Written, warn
from irandsge.base.notices import Notice
from irandsge.data.period_index import index_from_labels
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Model as ParsedModel
from irandsge.results import released
from irandsge.results.fit import FitResult
from irandsge.results.posterior import PosteriorResult
from irandsge.run.stored_posterior import StoredPosterior

ENDS = ("mean", "low", "high")


class Estimated(Written, PosteriorResult):
    """The stored tables, with the problem that they came from."""

    def __init__(self, stored: StoredPosterior) -> None:
        super().__init__(stored.facts, stored.tables)
        self._origin = stored

    def _plain(self) -> StoredPosterior:
        return self._origin

    @property
    def _model(self) -> ParsedModel | None:
        return self._origin.model

    @property
    def _stored_fit(self) -> FitResult | None:
        return self._origin.fit

    @_stored_fit.setter
    def _stored_fit(self, fit: FitResult) -> None:
        self._origin.fit = fit

    @property
    def converged(self) -> bool:
        """Whether every parameter has R-hat below 1.01 and a bulk effective sample size of 400 or more."""
        return bool(self.facts["converged"])

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this estimate and its fit, each with a `code` and a `text`."""
        return self._origin.notices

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
        return self._origin.sample

    @property
    def _problem(self) -> Problem:
        return self._origin.problem

    @property
    def _periods(self) -> pd.Index:
        return index_from_labels(self._origin.periods) if self._origin.index is None else self._origin.index

    def _dated(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.set_axis(self._periods)

    def _in_levels(self, levels: pd.DataFrame, from_deviations: bool = True) -> pd.DataFrame:
        names, means = levels.columns.get_level_values(0), self._origin.stored_model.get("data_means", {})
        if from_deviations:
            levels = levels + [self.facts["steady_state"][name] + means.get(name, 0.0) for name in names]
        if model := self._origin.model:
            return np.exp(levels) if model.command and model.command.options.get("loglinear") else levels
        warn(released.perhaps_logarithms(self.facts))
        return levels

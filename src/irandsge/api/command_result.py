"""The result of maximum likelihood, of a smoother at given parameters, or of a check of identification."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.api.labelled import Written
from irandsge.base.notices import Notice
from irandsge.results.analysis import AnalysisResult

if TYPE_CHECKING:
    import pandas as pd


class CommandResult(Written):
    """What `Model.run` gives for `shock_decomposition`, `calib_smoother` or `identification`.

    Examples
    --------
    >>> irandsge.load("ar.mod").run()["02_shock_decomposition"].table  # doctest: +SKIP
    """

    def __init__(self, result: AnalysisResult) -> None:
        self._result, self.facts = result, result.facts

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this result, each with a `code` and a `text`."""
        return self._result.notices

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Each table, under the name of its file."""
        return {name: table.frame() for name, table in self._result.tables.items()}

    @property
    def table(self) -> "pd.DataFrame":
        """The first of them."""
        return next(iter(self._result.tables.values())).frame()

    def _plain(self) -> AnalysisResult:
        return self._result

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        return self.facts["outcome"], self.notices, self.table


class Estimates(CommandResult):
    """Estimates by maximum likelihood, from `Model.maximise_likelihood`: `table` has `parameter, value, sd`.

    `Model.run` also gives one for an estimation that stays at a point, under `mode_compute=0`.

    Examples
    --------
    >>> irandsge.load("ml.mod").maximise_likelihood(data).table  # doctest: +SKIP
    """

    @property
    def mode(self) -> "pd.Series":
        """The estimates, by parameter."""
        return self.table.reindex(columns=["parameter", "value"]).set_index("parameter")["value"]

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood at the estimates."""
        return float(self.facts["log_likelihood"])

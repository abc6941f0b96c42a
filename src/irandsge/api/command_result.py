"""The result of maximum likelihood, of a smoother at given parameters, or of a check of identification."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.api.labelled import Displayed
from irandsge.base.files import write_json
from irandsge.base.notices import Notice
from irandsge.results.output import written_together
from irandsge.results.tables import ResultTable

if TYPE_CHECKING:
    import pandas as pd

    from irandsge.estimate.problem import Problem

FORMAT_VERSION = 1


class CommandResult(Displayed):
    """What `Model.run` gives for `shock_decomposition`, `calib_smoother` or `identification`.

    Examples
    --------
    >>> irandsge.load("ar.mod").run()["02_shock_decomposition"].table  # doctest: +SKIP
    """

    def __init__(self, kind: str, facts: Mapping[str, Any], tables: Mapping[str, ResultTable]) -> None:
        self.facts = {"format_version": FORMAT_VERSION, "kind": kind, **facts}
        self._tables = dict(tables)

    @property
    def notices(self) -> list[Notice]:
        """Warnings that bear on this result, each with a `code` and a `text`."""
        return list(self.facts["notices"])

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Each table, under the name of its file."""
        return {name: table.frame() for name, table in self._tables.items()}

    @property
    def table(self) -> "pd.DataFrame":
        """The first of them."""
        return next(iter(self._tables.values())).frame()

    def write(self, folder: Path | str, figures: bool = False) -> None:
        """Write the tables and the facts, in place of the last result written there. Your other files stay.

        Parameters
        ----------
        folder
            It is made if need be.
        figures
            Also draw `figures/`, if there is a smoothed history.

        Examples
        --------
        >>> result.write("results/smoother")  # doctest: +SKIP
        """
        facts = f"{self.facts['kind']}.json"
        with written_together(Path(folder), last=facts) as scratch:
            for name, table in self._tables.items():
                table.write(scratch / f"{name}.csv")
            write_json(scratch / facts, self.facts)
            if figures and "smoothed_variables" in self._tables:
                from irandsge.report.render import render_history  # display only

                render_history(self.facts, self._tables, scratch)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        return self.facts["outcome"], self.notices, self.table


class Estimates(CommandResult):
    """Estimates by maximum likelihood, from `Model.maximise_likelihood`: `table` has `parameter, value, sd`.

    `Model.run` also gives one for an estimation that stays at a point, under `mode_compute=0`.

    Examples
    --------
    >>> irandsge.load("ml.mod").maximise_likelihood(data).table  # doctest: +SKIP
    """

    _problem: "Problem"

    @property
    def mode(self) -> "pd.Series":
        """The estimates, by parameter."""
        return self.table.reindex(columns=["parameter", "value"]).set_index("parameter")["value"]

    @property
    def log_likelihood(self) -> float:
        """At the estimates."""
        return float(self.facts["log_likelihood"])

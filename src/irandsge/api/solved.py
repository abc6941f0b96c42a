"""What every solved model has, and a path under perfect foresight."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from irandsge.api.labelled import Written
from irandsge.base.notices import Notice
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import counted, wide

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Solved(Written, SolutionResult):
    """What both kinds of solution have."""

    @property
    def variables(self) -> list[str]:
        """The names of the declared variables."""
        return [each["name"] for each in self.facts["variables"]]

    @property
    def shocks(self) -> list[str]:
        """The names of the shocks."""
        return [each["name"] for each in self.facts["shocks"]]

    @property
    def parameters(self) -> "pd.Series":
        """The value of each parameter, as `steady_state_model` leaves it."""
        import pandas as pd

        values = {each["name"]: each["value"] for each in self.facts["parameters"]}
        return pd.Series(values, name="value", dtype=float).rename_axis("parameter")

    @property
    def steady_state(self) -> "pd.Series":
        """In levels, by variable. Under perfect foresight it is the final one."""
        return self.tables.steady_state.frame().set_index("variable")["value"].rename("steady_state")


class TransitionPath(Solved):
    """A model solved under perfect foresight or by OccBin, as from `Model.solve` or `open_solution`.

    Examples
    --------
    >>> irandsge.load("reform.mod").solve().path["c"]  # doctest: +SKIP
    """

    @property
    def path(self) -> "pd.DataFrame":
        """In levels: a column a variable, and a row a period, from 0 (the start) to one after the last."""
        return counted(wide(self.tables.path, "period", ["variable"], ["value"]))

    def plot(self, variables: str | Sequence[str] | None = None) -> "Figure":
        """Draw the paths in levels, with an ordinary Axes a variable.

        Parameters
        ----------
        variables
            By default the first nine.

        Examples
        --------
        >>> irandsge.load("reform.mod").solve().plot(["c", "k"])  # doctest: +SKIP
        """
        from irandsge.api.plots import plot_path

        return plot_path(self, variables)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        method = "by OccBin" if "regimes" in self.extras else "under perfect foresight"
        heading = f"Path {method}: {len(self.variables)} variables, {self.facts['periods']} periods"
        return heading, self.notices, self.path

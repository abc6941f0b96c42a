"""The result of a policy analysis or a forecast, with its labelled table and its figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

from irandsge.api.labelled import Written, chosen, warn
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import counted, wide

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from irandsge.analyses.presentation import Presentation


class Analysis(Written, AnalysisResult):
    """A ranking, a frontier, a map of determinacy, multipliers, a decomposition or a planner's objective.

    Examples
    --------
    >>> solution.variance_by_horizon([1, 8]).table.loc["y"].index.tolist()
    [1, 8]
    """

    @property
    def table(self) -> "pd.DataFrame":
        """The result, labelled. The method that gave it describes the rows and columns."""
        return self._show.frame()

    def plot(self, variables: str | Sequence[str] | None = None) -> "Figure":
        """Draw a forecast, a frontier, a map, multipliers or a decomposition on ordinary Axes.

        Parameters
        ----------
        variables
            Where there is an Axes a variable, those to draw; by default the first nine.

        Examples
        --------
        >>> len(solution.variance_by_horizon([1, 4, 8]).plot(["y", "pi"]).axes)
        2
        """
        from irandsge.document.figures.axes import draw_on_axes

        known = self._show.variables()
        chart = self._show.own_chart(chosen(variables, known, "variable") if known and variables else None)
        if chart is None:
            raise UserError("this result has no figure", remedy="See its table.")
        return draw_on_axes(chart)

    @property
    def _show(self) -> "Presentation":
        from irandsge.analyses.presentation import standalone

        return standalone(self)

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        heading, table = self._show.printed()
        return heading, self.notices, table


class Forecast(Analysis):
    """A forecast of a solved model, as from `Solution.forecast`.

    Examples
    --------
    >>> solution.forecast(4).table["y"].columns.tolist()
    ['mean', 'low', 'high']
    """

    @property
    def table(self) -> "pd.DataFrame":
        """A row a period from 1, and columns (variable, `mean`, `low` or `high`)."""
        return super().table

    @property
    def shocks(self) -> "pd.DataFrame":
        """The shocks that deliver the mean: a row a period and a column a shock."""
        return counted(wide(self.tables["forecast_shocks"], "period", ["shock"], ["value"]))

    @property
    def shock_sizes(self) -> "pd.DataFrame":
        """The same in standard deviations; NaN where a shock that has no variance is moved."""
        return counted(wide(self.tables["forecast_shocks"], "period", ["shock"], ["size"]))


class OptimalRule(Analysis):
    """The best simple rule, as from `Model.optimal_rule`.

    Examples
    --------
    >>> model.with_parameters(rule.parameters).solve()  # doctest: +SKIP
    """

    @property
    def parameters(self) -> "pd.Series":
        """The best values, ready for `Model.with_parameters`."""
        return self.tables["osr"].frame().set_index("parameter")["value"]

    @property
    def value(self) -> float:
        """The loss or the welfare there."""
        return float(self.facts["value"])

    @property
    def gain(self) -> float | None:
        """The gain in welfare over the model's own rule, in percent of consumption; None under a loss."""
        return self.facts["gain"]

    @property
    def table(self) -> "pd.DataFrame":
        """By parameter: its best `value`, the model's `initial` one, its bounds, and a `remark`."""
        return super().table


Kind = TypeVar("Kind", bound=Analysis)


def labelled(result: AnalysisResult) -> Analysis:
    return {"forecast": Forecast, "osr": OptimalRule}.get(result.kind, Analysis)(result.facts, result.tables)


def told(kind: type[Kind], result: AnalysisResult) -> Kind:
    """The result as a `kind`, once its notices have warned the caller of the method that asked for it."""
    warn(result.notices, depth=4)
    return cast(Kind, labelled(result))


def open_analysis(folder: Path | str, kind: str | None = None) -> Analysis:
    """Open a forecast or a policy analysis that a command or `Analysis.write` has stored.

    Parameters
    ----------
    folder
        A file there that has been edited is refused.
    kind
        Such as `forecast` or `osr`, if the folder holds several.

    Examples
    --------
    >>> irandsge.open_analysis("out/02_forecast").plot()  # doctest: +SKIP
    """
    return labelled(AnalysisResult.read(Path(folder), kind))

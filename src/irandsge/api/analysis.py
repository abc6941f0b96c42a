"""The result of a policy analysis or a forecast, with its labelled table and its figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.api.labelled import Displayed, counted, wide
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.analysis import AnalysisResult
from irandsge.results.output import written_together

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_HEADINGS = {
    "loss": "Quadratic loss, and the standard deviations behind it",
    "frontier": "Volatility frontier: standard deviations and the best rule, by the second variance's weight",
    "determinacy": "Determinacy",
    "multipliers": "Fiscal multipliers, by horizon",
    "variance_by_horizon": "Shares of the variance of forecast errors, in percent",
    "planner_objective": "The planner's objective",
    "counterfactual": "Standard deviations over the posterior, and their change in percent",
    "outlook": "Forecast",
    "history": "Counterfactual history, as deviations from the steady state",
}
_INDEXES = {
    "counterfactual": ["variable"],
    "outlook": ["case", "variable", "measure", "period"],
    "history": ["variable", "period"],
}


class Analysis(Displayed, AnalysisResult):
    """A ranking, a frontier, a map of determinacy, multipliers, a decomposition or a planner's objective.

    Examples
    --------
    >>> solution.variance_by_horizon([1, 8]).table.loc["y"].index.tolist()
    [1, 8]
    """

    @property
    def table(self) -> "pd.DataFrame":
        """The result, labelled. The method that gave it describes the rows and columns."""
        import pandas as pd

        kind, tables = self.kind, self.tables
        long = tables[kind].frame()
        if kind == "welfare_ranking":
            table = wide(tables[kind], "rule", ["measure"], ["gain", "welfare"])
            return table.swaplevel(axis=1)[["gain", "welfare"]]
        if kind == "loss":
            deviations = wide(tables["loss_terms"], "rule", ["variable"], ["std"])
            return long.set_index("rule").join(deviations.add_prefix("std "))
        if kind == "frontier":
            deviations = wide(tables[kind], "weight", ["variable"], ["std"]).add_prefix("std ")
            return deviations.join(wide(tables["frontier_rules"], "weight", ["parameter"], ["value"]))
        if kind == "determinacy":
            first, *second = self.facts["parameters"]
            if not second:
                return long.set_index("x")[["status"]].rename_axis(first)
            return long.pivot(index="x", columns="y", values="status").rename_axis(
                index=first, columns=second[0]
            )
        if kind in _INDEXES:
            return long.set_index(_INDEXES[kind]).sort_index(
                level=_INDEXES[kind][:-1] or None, sort_remaining=False
            )
        if kind == "planner_objective" or long.empty:
            return long if long.empty else long.set_index("measure")
        long = long.astype({"horizon": int}).set_index(["variable", "horizon"])
        if kind == "multipliers":
            return long
        shares = {shock: rows["share"] for shock, rows in long.groupby("shock", sort=False)}
        return pd.DataFrame(shares).rename_axis(columns="shock")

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
        from irandsge.api.analysis_charts import chart_of  # display only
        from irandsge.document.figures.axes import draw_on_axes  # display only

        if (chart := chart_of(self, variables)) is None:
            raise UserError("this result has no figure", remedy="See its table.")
        figure = draw_on_axes(chart)
        if self.kind == "frontier":  # its ticks can have many digits
            figure.axes[0].locator_params(axis="x", nbins=4)
        return figure

    def write(self, folder: Path | str, figures: bool = False) -> None:
        """Write the tables and the facts, in place of the last result written there. Your other files stay.

        Parameters
        ----------
        folder
            It is made if need be.
        figures
            Also draw `figures/`.

        Examples
        --------
        >>> solution.forecast(8).write("results/forecast")  # doctest: +SKIP
        """
        with written_together(Path(folder), last=f"{self.kind}.json") as scratch:
            self.write_files(scratch)
            if figures:
                from irandsge.api.analysis_charts import save_chart  # display only

                save_chart(self, scratch / "figures")

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        heading = _HEADINGS.get(self.kind) or (
            f"Second-order welfare; gains over '{self.facts['baseline']}' in percent of consumption"
        )
        if self.kind == "determinacy":
            counts = self.tables[self.kind].frame()["status"].value_counts(sort=False).to_frame("points")
            return f"{heading} over {' and '.join(self.facts['parameters'])}", self.notices, counts
        return heading, self.notices, self.table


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
        return counted(wide(self.tables["forecast"], "period", ["variable"], ["mean", "low", "high"]))

    @property
    def shocks(self) -> "pd.DataFrame":
        """The shocks that deliver the mean: a row a period and a column a shock."""
        return counted(wide(self.tables["forecast_shocks"], "period", ["shock"], ["value"]))

    @property
    def shock_sizes(self) -> "pd.DataFrame":
        """The same in standard deviations; NaN where a shock that has no variance is moved."""
        return counted(wide(self.tables["forecast_shocks"], "period", ["shock"], ["size"]))

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        settings = self.facts["settings"]
        heading = f"Forecast{' of logarithms' if self.facts['loglinear'] else ''}: the means"
        if settings["conditions"]:
            how = "announced" if settings["announced"] else "as surprises"
            heading += f", given {', '.join(settings['conditions'])} ({how})"
        return heading, self.notices, self.table.xs("mean", axis=1, level=1).T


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
        """Under welfare, the gain over the model's own rule, in percent of consumption."""
        return self.facts["gain"]

    @property
    def table(self) -> "pd.DataFrame":
        """By parameter: its best `value`, the model's `initial` one, its bounds, and a `remark`."""
        facts, table = self.facts, self.parameters.to_frame()
        remarks = {
            "on_bound": "on a bound",
            "at_edge": "at the edge of determinacy",
            "unbounded": "no finite optimum",
            "flat": "no effect",
        }
        table["initial"] = [facts["initial"][name] for name in table.index]
        for side, end in enumerate(("lower", "upper")):
            table[end] = [facts["settings"]["parameters"][name][side] for name in table.index]
        table["remark"] = [
            "; ".join(text for key, text in remarks.items() if x in facts[key]) for x in table.index
        ]
        return table.astype({"lower": float, "upper": float})

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        heading = f"Optimal simple rule: {self.facts['objective']} {self.value:.8g}"
        if (initial := self.facts["initial_value"]) is not None:
            heading += f", from {initial:.8g}"
        if self.gain is not None:
            heading += f"; a gain of {self.gain:.3g}% of consumption"
        return heading, self.notices, self.table


def labelled(result: AnalysisResult) -> Analysis:
    return {"forecast": Forecast, "osr": OptimalRule}.get(result.kind, Analysis)(result.facts, result.tables)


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

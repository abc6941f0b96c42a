"""A model file, and what can be done with it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from irandsge.api.analysis import Analysis, labelled
from irandsge.api.command_result import CommandResult, Estimates
from irandsge.api.labelled import Displayed, warn, whole_number
from irandsge.api.model_estimation import EstimationMethods
from irandsge.api.policy import PolicyMethods, checked
from irandsge.api.solution import Solution, labelled_solution
from irandsge.api.solved import TransitionPath
from irandsge.base.names import stderr_of
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.modfile.execute.overrides import standard_name
from irandsge.modfile.execute.starting_values import with_starting_values
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.model import Model as ParsedModel
from irandsge.modfile.reader import ModelReader
from irandsge.modfile.write import write_model
from irandsge.results.analysis import AnalysisResult
from irandsge.results.solution import SolutionResult
from irandsge.run.saving import COMMAND_KINDS
from irandsge.run.solving import solve

if TYPE_CHECKING:
    import pandas as pd

    from irandsge.api.posterior import Posterior
    from irandsge.estimate.observed.observations import Data
    from irandsge.run.stored_posterior import StoredPosterior


@dataclass(frozen=True, repr=False, eq=False)
class Model(Displayed, EstimationMethods, PolicyMethods):
    """A Dynare model, as from `load`. It never changes: `with_parameters` and `with_priors` give new ones.

    Examples
    --------
    >>> model = irandsge.load("defence")
    >>> model.commands, "eps_oil" in model.shocks
    (['stoch_simul'], True)
    """

    @property
    def commands(self) -> list[str]:
        """The computing commands that are written in the file, in order."""
        return [each.name for each in self._reader.every_command(self._values).commands]

    @property
    def parameters(self) -> "pd.Series":
        """The parameters and shock sizes (`stderr e`) at the first command; NaN where the file sets none."""
        import pandas as pd

        model = self._first
        values = {name: model.parameter_values.get(name, math.nan) for name in model.parameters}
        values |= {stderr_of(name): 0.0 for name in model.shocks} | model.shock_values
        return pd.Series(values, name="value", dtype=float).rename_axis("parameter")

    @property
    def skipped(self) -> "pd.DataFrame":
        """The statements that `solve` does not carry out, each with its line and the reason."""
        import pandas as pd

        rows = [(each.place.line, each.text, each.reason) for each in self._first.skipped]
        return pd.DataFrame(rows, columns=["line", "text", "reason"])

    def with_parameters(
        self, values: "Mapping[str, float] | pd.Series | None" = None, /, **named: float
    ) -> "Model":
        """The same model with other values, matched by name.

        Each replaces the file's own assignments where they stand, so what the file computes from it follows.

        Parameters
        ----------
        values
            A mapping or a Series, such as `posterior.mean`. It can hold `stderr e` and `corr a, b`.
        **named
            Parameters as keywords.

        Examples
        --------
        >>> changed = model.with_parameters({"stderr eps_oil": 0.2}, rho_oil=0.9)
        >>> changed.parameters[["rho_oil", "stderr eps_oil"]].tolist()
        [0.9, 0.2]
        """
        given = {}
        for name, value in [*({} if values is None else values).items(), *named.items()]:
            try:
                given[standard_name(self._reader.declarations(), str(name))] = float(value)
            except (TypeError, ValueError):
                raise UserError(f"'{name}' must be a number, not {value!r}", file=self.path) from None
        return replace(self, _values={**self._values, **given})._checked()

    def solve(self, order: int | None = None, periods: int | None = None) -> Solution | TransitionPath:
        """Solve the model as its first command asks, with that command's order, horizon and filter.

        Parameters
        ----------
        order
            1 or 2, in place of the file's.
        periods
            The horizon of the responses, or the length of a path under perfect foresight.

        Examples
        --------
        >>> model.solve(periods=12).irf().index[-1]
        12
        """
        if self._description:
            order = self._description.order if order is None else order
            periods = self._description.periods if periods is None else periods
        order = None if order is None else whole_number(order, "order", 1)
        periods = None if periods is None else whole_number(periods, "periods", 0)
        result = labelled_solution(solve(self._parsed(), order, periods))
        warn(result.notices)
        return result

    def optimal_policy(
        self,
        objective: str,
        *,
        discount: str | float,
        replaces: str | Sequence[str],
        instruments: str | Sequence[str] = (),
        discretion: bool = False,
        order: int | None = None,
    ) -> Solution:
        """Solve the model with a planner in place of its policy rule: a Ramsey planner, or under discretion.

        Parameters
        ----------
        objective
            One period's, as a formula. `STEADY_STATE(x)` is the value of x under the rule.
        discount
            The planner's discount factor: a formula in the parameters, or a number.
        replaces
            The `name` tag of the rule's equation, or of several.
        instruments, discretion
            Discretion needs a quadratic objective, and a variable for each equation that is replaced.
        order
            1 or 2, in place of the file's.

        Examples
        --------
        >>> model.optimal_policy("pi^2 + x^2", discount="beta", replaces="Taylor rule")  # doctest: +SKIP
        """
        from irandsge.solve.policy.delegation import with_planner
        from irandsge.solve.policy.settings import PlannerSettings

        settings = checked(
            PlannerSettings,
            objective=objective,
            discount=discount,
            replaces=[replaces] if isinstance(replaces, str) else replaces,
            instruments=[instruments] if isinstance(instruments, str) else instruments,
            discretion=discretion,
        )
        order = None if order is None else whole_number(order, "order", 1)
        result = labelled_solution(solve(with_planner(self._parsed(), settings), order))
        assert isinstance(result, Solution)
        warn(result.notices)
        return result

    def run(
        self,
        data: "Data | None" = None,
        *,
        seed: int = 1,
        out: Path | str | None = None,
        figures: bool = False,
        **settings: Any,
    ) -> "dict[str, Solution | TransitionPath | Posterior | Analysis | CommandResult]":
        """Run every computing command in turn. Values pass from one to the next as in Dynare.

        Parameters
        ----------
        data, seed, **settings
            As for `estimate`, for every estimation in the file.
        out
            A folder in which each command gets one of its own, under its name in the result.
        figures
            Also draw `figures/` in each.

        Examples
        --------
        >>> list(model.run())
        ['01_stoch_simul']
        """
        from irandsge.base.schema import from_keywords
        from irandsge.estimate.settings import EstimationSettings
        from irandsge.run.commands import run_commands

        if self._priors and "estimation" in self.commands:
            raise UserError(
                "run takes its priors from the file alone", file=self.path, remedy="Use estimate."
            )
        file, given = self._reader.every_command(self._values), from_keywords(EstimationSettings, settings)
        steps = run_commands(
            file, None if out is None else Path(out), data, given, whole_number(seed, "seed", 0), figures
        )
        results = {name: _presented(result) for name, _, result in steps}
        warn([*(each for result in results.values() for each in result.notices), *file.trailing.notices])
        return results

    def to_dynare(self) -> str:
        """The model at its first command as one flat file, with no macros and no MATLAB, that Dynare runs.

        Examples
        --------
        >>> "rho_oil = 0.9;" in model.with_parameters(rho_oil=0.9).to_dynare()
        True
        """
        return write_model(self._first)

    @cached_property
    def _first(self) -> ParsedModel:
        """A file may be fit for estimation though its first command cannot run."""
        try:
            return self._reader.model(self._values)
        except UserError as error:
            try:
                estimable = self._to_estimate(self.variables)
            except UserError:
                raise error from None
            if not estimable.estimated:
                raise
            return replace(estimable, observables=tuple(self.observables))

    def _parsed(self, values: Mapping[str, float] | None = None) -> ParsedModel:
        return with_starting_values(self._reader.model({**self._values, **(values or {})}))

    def _checked(self) -> "Model":
        _ = self._first
        return self

    def _display(self) -> tuple[str, Sequence[Notice], "pd.DataFrame"]:
        model, table = self._first, self.parameters.to_frame()
        names = {name: each.long_name for name, each in model.parameters.items() if each.long_name != name}
        if names:
            table["meaning"] = [names.get(name, "") for name in table.index]
        title = (
            self._description.title.en if self._description and self._description.title else self.path.name
        )
        heading = f"Model ({title}): {len(model.variables)} variables, {len(model.shocks)} shocks"
        return heading, model.notices, table


def _presented(
    result: "SolutionResult | StoredPosterior | AnalysisResult",
) -> "Solution | TransitionPath | Posterior | Analysis | CommandResult":
    if isinstance(result, SolutionResult):
        return labelled_solution(result)
    if not isinstance(result, AnalysisResult):
        from irandsge.api.posterior import Posterior

        return Posterior(result)
    if result.kind in COMMAND_KINDS:
        return Estimates(result) if result.kind == "estimates" else CommandResult(result)
    return labelled(result)


def load(model: Path | str, defines: Defines | None = None, *, scenario: str | None = None) -> Model:
    """Read a Dynare model file, or a shipped model by name.

    Parameters
    ----------
    model
        A `.mod` file; or a name such as `defence`, looked for in `workflow/models/`, then in the package.
    defines
        Macro variables, as after Dynare's `-D`.
    scenario
        One from the YAML file beside the model; `paper` for a model that is loaded by name.

    Examples
    --------
    >>> irandsge.load("monetary_regimes", scenario="money_growth").commands
    ['stoch_simul']
    """
    path = Path(model)
    by_name = isinstance(model, str) and model == path.stem and not path.is_file()
    if not by_name and scenario is None:
        return Model(ModelReader(path, defines))._checked()
    from irandsge.api.shipped import described, find_model

    named = find_model(path.name, scenario or "paper") if by_name else described(path, str(scenario))
    reader = ModelReader(named.file, {**named.scenario.defines, **(defines or {})})
    return Model(reader, named.scenario.parameters, named.scenario.priors, named.description)._checked()


def open_posterior(folder: Path | str, model: Model | Path | str | None = None) -> "Posterior":
    """Open a posterior that the workflow, a command or Python has stored, in this or an earlier version.

    Parameters
    ----------
    folder
        The one that holds `posterior.json`, or the one above it. A file that has been edited is refused.
    model
        The model that was estimated, or its file. Only a posterior from the command line of version 0.1.0
        needs it, for `solve` and for a new `forecast`. It is checked against the stored draws.

    Examples
    --------
    >>> irandsge.open_posterior("results/defence/data/posterior").summary  # doctest: +SKIP
    """
    from irandsge.api.posterior import Posterior
    from irandsge.run.stored_posterior import StoredPosterior

    folder = Path(folder)
    if not (folder / Posterior.FACTS).is_file() and (folder / "posterior" / Posterior.FACTS).is_file():
        folder /= "posterior"
    stored = StoredPosterior(folder)
    if model is not None:
        observables = list(stored.tables.observed.groups("observable"))
        stored.model = (model if isinstance(model, Model) else load(model))._to_estimate(observables)
        _ = stored.problem
    return Posterior(stored)

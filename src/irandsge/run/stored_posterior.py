"""A posterior that is read back from its folder: its tables and draws, and the model and data they are of."""

import io
import shutil
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from irandsge.analyses.fit.compute import stored_fit
from irandsge.base.files import write_bytes
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.modfile.execute.starting_values import at_values
from irandsge.modfile.load import load_flat_text
from irandsge.modfile.model import Model
from irandsge.results import released
from irandsge.results.folder import read_facts, refuse_changed
from irandsge.results.netcdf import read_netcdf
from irandsge.results.posterior import DRAWS_FILE, MODE_FILE, MODEL_FILE, SERIES_FILE, PosteriorResult
from irandsge.results.solution import SolutionResult
from irandsge.results.stored_run import DENSITY_TOLERANCE
from irandsge.results.tables import column, distinct
from irandsge.results.tabulate_solution import tabulate_perturbation
from irandsge.solve.stoch_simul import stoch_simul

if TYPE_CHECKING:
    import pandas as pd

_HELD_BYTES = 200_000_000
_CHECKED_DRAWS = 5
# The notices that bear on results at the point estimate.
_OF_THE_CENTRE = ("unconverged", "mean_unsolvable", "mean_unsupported", "several_modes", "updated")


class StoredPosterior(PosteriorResult):
    """Holds the files of `folder` as they are now. Draws too large for that are read only if unchanged."""

    # Set by whoever has just sampled: the index of the user's data, and a temporary folder to keep alive.
    index: "pd.Index | None" = None
    scratch: object = None

    def __init__(self, folder: Path) -> None:
        read = PosteriorResult.read(folder)
        super().__init__(read.facts, read.tables)
        refuse_changed(folder, [DRAWS_FILE, MODEL_FILE, SERIES_FILE])
        self.folder = folder.absolute()
        self.stored_model = read_facts(folder / MODEL_FILE) or released.model_beside(self.folder)
        self.observed = read_facts(folder / SERIES_FILE)
        self.fit = stored_fit(folder, self)
        self.names = distinct(self.tables.summary.rows, "parameter")
        files = filter(Path.is_file, (folder / x for x in (DRAWS_FILE, MODEL_FILE, MODE_FILE, SERIES_FILE)))
        self._held = {path.name: path.read_bytes() for path in files if path.stat().st_size < _HELD_BYTES}
        self._stamp = self._draws_stamp()

    @property
    def notices(self) -> list[Notice]:
        return [*super().notices, *(self.fit.notices if self.fit else ())]

    @property
    def periods(self) -> list[str]:
        return distinct(self.tables.smoothed_variables.rows, "period")

    @property
    def sample(self) -> np.ndarray:
        """The draws that results are averaged over, as [draw, parameter]."""
        return np.column_stack([column(self.tables.sample.rows, name) for name in self.names])

    def statistic(self, name: str) -> dict[str, float]:
        """A column of summary.csv, such as `mode`, by parameter."""
        return dict(zip(self.names, column(self.tables.summary.rows, name).tolist(), strict=True))

    def draws(self) -> tuple[np.ndarray, np.ndarray]:
        """Every draw as [chain, draw, parameter], and its log posterior as [chain, draw]."""
        held = self._held.get(DRAWS_FILE)
        return read_netcdf(io.BytesIO(held) if held else self._unchanged_draws(), self.names)

    @cached_property
    def model(self) -> Model | None:
        """The stored model, if there is one. Whoever has it at hand may set this."""
        if not self.stored_model:
            return None
        return replace(load_flat_text(self.stored_model["text"]), path=self.folder / MODEL_FILE)

    @cached_property
    def problem(self) -> Problem:
        """The model on the stored data. Refused unless the draws have their stored log posterior under it."""
        if (model := self.model) is None:
            raise released.no_model(self.folder)
        periods, seen = self.periods, self.tables.observed.groups("observable")
        if set(model.observables) == set(seen) and [x.name for x in model.estimated] == self.names:
            series = [{row["period"]: float(row["value"]) for row in seen[x]} for x in model.observables]
            data = np.array([[values.get(period, np.nan) for values in series] for period in periods])
            problem, (draws, stored) = Problem(model, data, periods), self.draws()
            problem.data_means = self.stored_model.get("data_means", {})
            spread = np.linspace(0, draws.shape[1] - 1, _CHECKED_DRAWS).astype(int)
            now = [problem.log_posterior(theta) for theta in draws[0, spread]]
            if np.allclose(now, stored[0, spread], rtol=1e-10, atol=DENSITY_TOLERANCE):
                return problem
        remedy = "Give the very model that was estimated, or estimate again."
        raise UserError(f"the draws in {self.folder} are not of this model", file=model.path, remedy=remedy)

    def solve(self) -> SolutionResult:
        """The first-order solution at the point estimate."""
        model = at_values(self.problem.model, self.facts["centre"])
        solution = tabulate_perturbation(stoch_simul(model, order=1))
        solution.facts["notices"][:0] = [x for x in self.notices if x["code"] in _OF_THE_CENTRE]
        return solution

    def write_files(self, folder: Path) -> None:
        super().write_files(folder)
        for name, content in self._held.items():
            write_bytes(folder / name, content)
        if DRAWS_FILE not in self._held:
            shutil.copyfile(self._unchanged_draws(), folder / DRAWS_FILE)
        if self.fit:
            self.fit.write_files(folder)

    def _draws_stamp(self) -> tuple[int, int] | None:
        path = self.folder / DRAWS_FILE
        return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None

    def _unchanged_draws(self) -> Path:
        if self._stamp is None or self._draws_stamp() != self._stamp:
            cause = "this file is missing, or has been replaced since the posterior was opened"
            raise UserError(cause, file=self.folder / DRAWS_FILE, remedy="Estimate again, or open it again.")
        return self.folder / DRAWS_FILE

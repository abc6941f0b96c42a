"""What a stored posterior rests on: its draws, and the model and data that they are of."""

import io
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from irandsge.base.files import write_bytes
from irandsge.errors import UserError
from irandsge.estimate.problem import Problem
from irandsge.modfile.load import load_flat_text
from irandsge.modfile.model import Model
from irandsge.results.folder import read_facts
from irandsge.results.netcdf import read_netcdf
from irandsge.results.output import refuse_changed
from irandsge.results.posterior import DRAWS_FILE, MODE_FILE, MODEL_FILE, SERIES_FILE, PosteriorTables
from irandsge.results.stored_run import DENSITY_TOLERANCE
from irandsge.results.tables import distinct

_HELD_BYTES = 200_000_000
_CHECKED_DRAWS = 5


class Origin:
    """Holds the files of `folder` as they are now. Draws too large for that are read only if unchanged."""

    def __init__(self, folder: Path) -> None:
        refuse_changed(folder, [DRAWS_FILE, MODEL_FILE, SERIES_FILE])
        self.folder = folder.absolute()
        self.stored_model = read_facts(folder / MODEL_FILE)
        # Version 0.1.0's workflow kept the model one folder up, and its command did not keep it.
        beside = self.folder.parent / "inputs/estimation.mod"
        if not self.stored_model and beside.is_file():
            self.stored_model = {"text": beside.read_text(encoding="utf-8")}
        self.observed = read_facts(folder / SERIES_FILE)
        files = [
            path
            for name in (DRAWS_FILE, MODEL_FILE, MODE_FILE, SERIES_FILE)
            if (path := self.folder / name).is_file()
        ]
        self._held = {path.name: path.read_bytes() for path in files if path.stat().st_size < _HELD_BYTES}
        self._stamp = self._draws_stamp()

    def draws(self, names: list[str]) -> tuple[np.ndarray, np.ndarray]:
        held = self._held.get(DRAWS_FILE)
        return read_netcdf(io.BytesIO(held) if held else self._unchanged_draws(), names)

    def copy_to(self, folder: Path) -> None:
        for name, content in self._held.items():
            write_bytes(folder / name, content)
        if DRAWS_FILE not in self._held:
            shutil.copyfile(self._unchanged_draws(), folder / DRAWS_FILE)

    def model(self) -> Model | None:
        if not self.stored_model:
            return None
        return replace(load_flat_text(self.stored_model["text"]), path=self.folder / MODEL_FILE)

    def problem(self, model: Model, tables: PosteriorTables) -> Problem:
        """`model` on the stored data. Refused unless the draws have their stored log posterior under it."""
        periods, seen = (
            distinct(tables.smoothed_variables.rows, "period"),
            tables.observed.groups("observable"),
        )
        names = distinct(tables.summary.rows, "parameter")
        if set(model.observables) == set(seen) and [each.name for each in model.estimated] == names:
            columns = [
                {row["period"]: float(row["value"]) for row in seen[name]} for name in model.observables
            ]
            data = np.array([[column.get(period, np.nan) for column in columns] for period in periods])
            problem, (draws, stored) = Problem(model, data, periods), self.draws(names)
            problem.data_means = self.stored_model.get("data_means", {})
            spread = np.linspace(0, draws.shape[1] - 1, _CHECKED_DRAWS).astype(int)
            now = [problem.log_posterior(theta) for theta in draws[0, spread]]
            if np.allclose(now, stored[0, spread], rtol=1e-10, atol=DENSITY_TOLERANCE):
                return problem
        remedy = "Give the very model that was estimated, or estimate again."
        raise UserError(f"the draws in {self.folder} are not of this model", file=model.path, remedy=remedy)

    def _draws_stamp(self) -> tuple[int, int] | None:
        path = self.folder / DRAWS_FILE
        return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None

    def _unchanged_draws(self) -> Path:
        if self._stamp is None or self._draws_stamp() != self._stamp:
            cause = "this file is missing, or has been replaced since the posterior was opened"
            raise UserError(cause, file=self.folder / DRAWS_FILE, remedy="Estimate again, or open it again.")
        return self.folder / DRAWS_FILE

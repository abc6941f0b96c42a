"""The `estimation` commands of a file that is run, and what they leave for the commands after them."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from irandsge.base.notices import Notice, distinct, notice
from irandsge.modfile.execute.starting_values import starting_value
from irandsge.modfile.model import THE_ESTIMATE, Model
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.tasks import Task
from irandsge.results import kept
from irandsge.results.analysis import AnalysisResult
from irandsge.results.folder import remove_written
from irandsge.run.mode_file import GivenMode, estimated_values, mode_in, named_mode
from irandsge.run.saving import save

if TYPE_CHECKING:
    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.problem import Problem
    from irandsge.estimate.settings import EstimationSettings
    from irandsge.run.stored_posterior import StoredPosterior

# Under mh_replic=0, the folder within an estimation's that has Dynare's results: those at the mode.
AT_MODE = "at_mode"
# Notices about an estimation's own tables or lines. All others bear on whatever takes its values.
_NOT_PASSED_ON = (
    "benchmark_rough", "diffuse_start", "hessian_repaired", "matlab_call_skipped", "no_benchmark",
    "no_standard_error", "prior_restricted", "trend_removed",
)  # fmt: skip


class Estimations:
    """Carries out a file's estimations. An earlier run may have left a mode in the folder `out`."""

    def __init__(self, out: Path | None) -> None:
        self.out = out
        # Of the last estimation: its problem and mode, any posterior, and the notices of its values.
        self.problem: Problem | None = None
        self._mode: dict[str, float] = {}
        self._posterior: StoredPosterior | None = None
        self.notices: list[Notice] = []
        # Of the last search, and of the last command that asked for draws.
        self._found: GivenMode | None = None
        self._sampled: StoredPosterior | None = None

    def carry_out(
        self,
        task: Task,
        data: "Data | None",
        settings: "EstimationSettings | None",
        seed: int,
        folder: Path | None,
        figures: bool,
    ) -> "StoredPosterior | AnalysisResult":
        """Estimate as the options ask: at a given point, by maximum likelihood, or by sampling."""
        from irandsge.run.estimation import sample_posterior
        from irandsge.run.point_estimation import estimate_by_likelihood, evaluate_at

        model, command = task.model, task.model.command
        assert command is not None
        given = named_mode(model, self._found, self.out) if model.estimated else None
        origin = f"the mode that the estimation on line {command.place.line} found"
        stays = command.stays or (model.lacks_priors and not command.search.climbs)
        problem = _problem_at(_telling_of_draws(model) if stays else model, data, given)
        result: StoredPosterior | AnalysisResult
        if stays or model.lacks_priors:
            if stays:
                result = evaluate_at(problem, given and replace(given, notices=_passed_on(given.notices)))
            else:
                result = estimate_by_likelihood(problem, settings, seed)
            mode, sd = estimated_values(result.tables["estimates"].rows)
            if not stays:
                self._found = GivenMode(mode, sd, math.nan, origin, result.notices)
            if folder:
                if (folder / kept.CHAINS).is_dir():
                    kept.set_aside(folder, "the command no longer samples a posterior")
                save(result, folder, figures)
            self._posterior = None
        else:
            result = self._posterior = sample_posterior(problem, data, settings, seed, folder, figures)
            mode, problem = result.statistic("mode"), result.problem
            if (command.search.climbs or command.search.by_draws) and (found := mode_in(result.folder)):
                self._found = replace(found, origin=origin)
            if command.draws:
                self._sampled = result
        if folder:
            withdraw(folder / AT_MODE)
            if self._posterior and not command.draws:
                at_mode = evaluate_at(_problem_at(model, data, self._found), self._found)
                save(at_mode, folder / AT_MODE, figures)
        values = mode
        if command.search.by_draws and not model.lacks_priors:
            values = problem.values(problem.initial)
        elif result is self._sampled:
            values = result.facts["centre"]
        task.hand_on(values, observations=len(problem.data))
        self.problem, self._mode, self.notices = problem, mode, _passed_on(result.notices)
        return result

    def parameter_set(self, model: Model) -> dict[str, float]:
        """The estimated values that the command's option of that name stands for."""
        command = model.command
        assert command is not None
        chosen, sampled = command.options["parameter_set"], self._sampled
        if chosen == "calibration":
            return {}
        if chosen == "prior_mean":
            estimated = (self.problem.model if self.problem else model).estimated
            means = {x.name: starting_value(replace(x, initial=None)) for x in estimated}
            if lacking := [name for name, mean in means.items() if mean is None]:
                cause = f"the prior of {lacking[0]} states no mean"
                raise error_at(command.place, cause, "Choose another parameter_set.")
            return {name: mean for name, mean in means.items() if mean is not None}
        if sampled and set(sampled.names) != set(self._mode):
            sampled = None
        if chosen == THE_ESTIMATE and sampled:
            return dict(sampled.facts["centre"])
        if chosen in (THE_ESTIMATE, "mle_mode") or (chosen == "posterior_mode" and not model.lacks_priors):
            return dict(self._mode)
        # Under mh_replic=0 a posterior is sampled all the same.
        if not (posterior := sampled or self._posterior):
            remedy = "Use mle_mode." if model.lacks_priors else "Use posterior_mode, or ask for draws."
            raise error_at(command.place, f"parameter_set={chosen} needs a posterior", remedy)
        if chosen == "posterior_mean":
            return posterior.statistic("mean")
        return dict(zip(posterior.names, np.median(posterior.draws()[0], axis=(0, 1)).tolist(), strict=True))


def withdraw(folder: Path) -> None:
    """Remove the results that were written there, and the folder unless the user has other files in it."""
    for written in filter(Path.is_dir, (folder / AT_MODE, folder)):
        remove_written(written)
        with suppress(OSError):
            written.rmdir()


def _problem_at(model: Model, data: "Data | None", mode: GivenMode | None) -> "Problem":
    """The problem with the mode's values as its initial ones. Stored chains of its posterior still count."""
    from irandsge.estimate.problem import problem_of

    problem = problem_of(model, data)
    problem.initial = np.array(
        list((problem.values(problem.initial) | (mode.values if mode else {})).values())
    )
    return problem


def _passed_on(notices: Iterable[Notice]) -> list[Notice]:
    return distinct(x for x in notices if x["code"] not in _NOT_PASSED_ON)


def _telling_of_draws(model: Model) -> Model:
    """The model with a notice of why it gets no draws, if it asks for some."""
    command = model.command
    if not (command and command.draws and model.estimated and not model.lacks_priors):
        return model
    text = (
        "The estimation on line {line} has mode_compute=0 and no mode_file. As in Dynare, it makes no draws "
        "and stays at the starting values, which are no estimates. To sample, remove mode_compute=0."
    )
    return replace(model, notices=(*model.notices, notice("not_estimated", text, line=command.place.line)))

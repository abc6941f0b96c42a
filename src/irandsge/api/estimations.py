"""The `estimation` commands of a file that is run, and what they leave for the commands after them."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.api.mode_file import GivenMode, mode_in, named_mode
from irandsge.base.notices import Notice, distinct, notice
from irandsge.modfile.execute.starting_values import starting_value
from irandsge.modfile.model import THE_ESTIMATE, Model
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.tasks import Task
from irandsge.results import kept
from irandsge.results.output import remove_written

if TYPE_CHECKING:
    from irandsge.api.command_result import Estimates
    from irandsge.api.posterior import Posterior
    from irandsge.estimate.observed.observations import Data
    from irandsge.estimate.settings import EstimationSettings

# Under mh_replic=0, the folder within an estimation's that has Dynare's results: those at the mode.
AT_MODE = "at_mode"
# Notices about an estimation's own tables or lines. All others bear on whatever takes its values.
_NOT_PASSED_ON = (
    "benchmark_rough", "diffuse_start", "hessian_repaired", "matlab_call_skipped", "no_benchmark",
    "no_standard_error", "prior_restricted", "trend_removed",
)  # fmt: skip


class Estimations:
    """`out` is the folder of the run, in which an earlier one may have left a mode."""

    def __init__(self, out: Path | None) -> None:
        self.out = out
        self.last: Posterior | Estimates | None = None
        # The notices that go with the estimates.
        self.doubts: list[Notice] = []
        # Of the last search, and of the last command that asked for draws.
        self._found: GivenMode | None = None
        self._sampled: Posterior | None = None

    def carry_out(
        self,
        task: Task,
        data: "Data | None",
        settings: "EstimationSettings | None",
        seed: int,
        folder: Path | None,
        figures: bool,
    ) -> "Posterior | Estimates":
        """As its options ask: at a given point, by maximum likelihood, or by sampling the posterior."""
        from irandsge.api.point_estimation import estimate_by_likelihood, evaluate_at
        from irandsge.api.sampling import sample_posterior

        model, command = task.model, task.model.command
        assert command is not None
        given = named_mode(model, self._found, self.out) if model.estimated else None
        start = given.values if given else None
        result: Posterior | Estimates
        if command.stays or (model.lacks_priors and not command.search.climbs):
            result = evaluate_at(_telling_of_draws(model), data, _passed_on(given))
        elif model.lacks_priors:
            result = estimate_by_likelihood(model, data, settings, seed, start)
            sd = dict(zip(result.mode.index, result.table["sd"], strict=True))
            self._keep(GivenMode(result.mode.to_dict(), sd, float("nan"), "", result.notices), model)
        else:
            result = posterior = sample_posterior(model, data, settings, seed, folder, figures, start=start)
            if command.search.climbs or command.search.by_draws:
                self._keep(mode_in(posterior._origin.folder), model)
            if command.draws:
                self._sampled = posterior
        values = result.mode.to_dict()
        if command.search.by_draws and not model.lacks_priors:
            values = result._problem.values(result._problem.initial)
        elif result is self._sampled:
            values = self._sampled.centre.to_dict()
        if folder and result.facts.get("kind") == "estimates":
            if (folder / kept.CHAINS).is_dir():
                kept.set_aside(folder, "the command no longer samples a posterior")
            result.write(folder, figures)
        if folder:
            withdraw(folder / AT_MODE)
            if result.facts.get("kind") != "estimates" and not command.draws:
                evaluate_at(model, data, self._found).write(folder / AT_MODE, figures)
        task.hand_on(values, observations=len(result._problem.data))
        self.last, self.doubts = result, _doubts(result.notices)
        return result

    def parameter_set(self, model: Model) -> dict[str, float]:
        """The estimated values that the command's option of that name stands for."""
        from irandsge.api.posterior import Posterior

        command = model.command
        assert command is not None
        chosen, sampled = command.options["parameter_set"], self._sampled
        if chosen == "calibration":
            return {}
        if chosen == "prior_mean":
            means = {
                x.name: starting_value(replace(x, initial=None))
                for x in (self.last._problem.model if self.last else model).estimated
            }
            if lacking := [name for name, mean in means.items() if mean is None]:
                cause = f"the prior of {lacking[0]} states no mean"
                raise error_at(command.place, cause, "Choose another parameter_set.")
            return {name: mean for name, mean in means.items() if mean is not None}
        assert self.last is not None
        if sampled and set(sampled.mode.index) != set(self.last.mode.index):
            sampled = None
        if chosen == THE_ESTIMATE and sampled:
            return dict(sampled.centre)
        if chosen in (THE_ESTIMATE, "mle_mode") or (chosen == "posterior_mode" and not model.lacks_priors):
            return dict(self.last.mode)
        # Under mh_replic=0 a posterior is sampled all the same.
        if not (posterior := sampled or (self.last if isinstance(self.last, Posterior) else None)):
            remedy = "Use mle_mode." if model.lacks_priors else "Use posterior_mode, or ask for draws."
            raise error_at(command.place, f"parameter_set={chosen} needs a posterior", remedy)
        return dict(posterior.mean if chosen == "posterior_mean" else posterior.draws.median())

    def _keep(self, mode: GivenMode | None, model: Model) -> None:
        assert mode and model.command
        self._found = replace(
            mode, origin=f"the mode that the estimation on line {model.command.place.line} found"
        )


def withdraw(folder: Path) -> None:
    """Remove the results that were written there, and the folder unless the user has other files in it."""
    for each in filter(Path.is_dir, (folder / AT_MODE, folder)):
        remove_written(each)
        with suppress(OSError):
            each.rmdir()


def _doubts(notices: "list[Notice]") -> list[Notice]:
    return distinct(each for each in notices if each["code"] not in _NOT_PASSED_ON)


def _passed_on(mode: GivenMode | None) -> GivenMode | None:
    return mode and replace(mode, notices=_doubts(list(mode.notices)))


def _telling_of_draws(model: Model) -> Model:
    """A file that asks for draws, and gets none, is told why."""
    command = model.command
    if not (command and command.draws and model.estimated and not model.lacks_priors):
        return model
    text = (
        "The estimation on line {line} has mode_compute=0 and no mode_file. As in Dynare, it makes no draws "
        "and stays at the starting values, which are no estimates. To sample, remove mode_compute=0."
    )
    return replace(model, notices=(*model.notices, notice("not_estimated", text, line=command.place.line)))

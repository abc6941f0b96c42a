"""One of a model's `analyses`: a policy question, a forecast, or counterfactual history."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge._core.files import read_json
from irandsge._core.schema import Strict
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.results.output import CHECKSUMS
from irandsge.stages import calibrate
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.estimates import at_draws, read_draws
from irandsge.study.analysis_settings import AnalysisEntry

if TYPE_CHECKING:
    from irandsge.results.analysis import AnalysisResult


class Settings(Strict):
    entry: AnalysisEntry
    # For history under another scenario: the parameters that it sets.
    changed: tuple[str, ...] = ()
    # For a search: how its scenario is read from the model file.
    reading: calibrate.Settings | None = None


def jobs(planning: Planning) -> Iterator[Request]:
    for model in planning.models.values():
        for name, entry in model.description.analyses.items():
            own, *others = (f"{model.name}/{each}" for each in (entry.scenario, *entry.others))
            searches = entry.best_rule or entry.frontier or entry.determinacy
            reading = calibrate.settings_of(model, str(entry.scenario), planning.config) if searches else None
            settings = Settings(
                entry=entry.model_copy(update={"title": None, "note": None}),
                changed=model.scenarios[entry.others[0]].changed if entry.history and others else (),
                reading=reading,
            )
            uses = {
                "solved": [] if entry.needs_estimates else [own, *others],
                "calibrated": [own, *others] if entry.history else [],
                **dict.fromkeys(("observed", "sample"), [own] if entry.needs_estimates else []),
            }
            wildcards = {"model": model.name, "scenario": str(entry.scenario), "analysis": name}
            yield Request(wildcards, settings, uses, calibrate.sources_of(reading) if reading else ())


def run(job: Job, out: Path) -> None:
    settings = Settings(**job.settings)
    try:
        result = (_from_data if settings.entry.needs_estimates else _from_solutions)(job, settings)
        known = list(result.tables[result.kind].groups("variable")) if settings.entry.variables else []
        for name in (each for each in settings.entry.variables if each not in known):
            raise UserError(f"there is no variable '{name}' to show", remedy=did_you_mean(name, known))
    except UserError as error:
        model, _, name = job.subject.split("/")
        raise error.within(f"the analysis '{name}' of {model}") from None
    result.write_files(out)


def _from_solutions(job: Job, settings: Settings) -> "AnalysisResult":
    from irandsge.study.policy_questions import answer, following

    entry, files = settings.entry, {path.parent.name: path for path in job.files("solved")}
    models = {str(name): load_model(files[str(name)]) for name in (entry.scenario, *entry.against)}
    if not (reading := settings.reading):
        return answer(entry, models)
    model = models[str(entry.scenario)]
    ratios = {name: value for name, value in model.parameter_values.items() if name in reading.ratios}

    def load(values: Mapping[str, float]) -> Model:
        return reading.load({**reading.overrides, **ratios, **values})

    return answer(entry, models, following(model, load))


def _from_data(job: Job, settings: Settings) -> "AnalysisResult":
    import numpy as np

    from irandsge.estimate.problem import load_problem
    from irandsge.study.outlook.forecast import outlook
    from irandsge.study.outlook.history import other_history
    from irandsge.study.outlook.observed import restore

    entry, files = settings.entry, {path.suffix: path for path in job.files("observed")}
    problem = load_problem(files[".mod"])
    series = restore(problem, read_json(files[".json"]))
    sample = np.array([[draw[name] for name in problem.names] for draw in read_draws(job.file("sample"))])
    if entry.forecast:
        return outlook(problem, sample, entry.forecast, series)
    assert entry.history
    name = entry.history.under
    under = at_draws(job, str(entry.scenario), name, settings.changed) if name else None
    return other_history(problem, sample, under, entry.history.without, entry.history.start)


STAGE = Stage(
    rule="answer_analysis",
    topic="solve",
    subject=f"{SCENARIO}/{{analysis}}",
    folder=f"results/{SCENARIO}/analyses/{{analysis}}",
    inputs={
        "solved": Some("solve.model"),
        "calibrated": Some("calibrate.model"),
        "observed": Some("observe"),
        "sample": Some("posterior.sample"),
    },
    outputs={"checksums": CHECKSUMS},
    targets=("all", "solve"),
    jobs=jobs,
    run=run,
)

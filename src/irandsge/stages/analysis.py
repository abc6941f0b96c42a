"""One of a model's `analyses`: a policy question, a forecast, or counterfactual history."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.files import read_json
from irandsge.base.schema import Strict
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.results.analysis import KINDS
from irandsge.results.output import CHECKSUMS
from irandsge.solve.policy.settings import PlannerSettings
from irandsge.stages import calibrate
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.estimates import at_draws, read_draws
from irandsge.study.analysis_settings import AnalysisEntry

if TYPE_CHECKING:
    from irandsge.results.analysis import AnalysisResult
    from irandsge.study.counterfactual import AtDraws


class Changes(Strict):
    """How a scenario differs from the estimated one whose draws it takes."""

    parameters: tuple[str, ...] = ()
    planner: PlannerSettings | None = None


class Settings(Strict):
    entry: AnalysisEntry
    # The scenario whose posterior counts, and those of the analysis that take its draws.
    estimated: str | None = None
    varying: dict[str, Changes] = {}
    # For a search: how its scenario is read from the model file.
    reading: calibrate.Settings | None = None


def jobs(planning: Planning) -> Iterator[Request]:
    for model in planning.models.values():
        for name, entry in model.description.analyses.items():
            own = str(entry.scenario)
            named = {each: model.scenarios[each] for each in (own, *entry.others)}
            sources = {each: each if x.estimated else x.posterior_from for each, x in named.items()}
            estimated = next(filter(None, sources.values()), None)
            varying = {
                each: Changes(parameters=x.changed, planner=x.planner)
                for each, x in named.items()
                if estimated and sources[each] == estimated and not entry.searches
            }
            reading = calibrate.settings_of(model, own, planning.config) if entry.searches else None
            settings = Settings(
                entry=entry.model_copy(update={"title": None, "note": None}),
                estimated=estimated,
                varying=varying,
                reading=reading,
            )
            scenarios: dict[str, Sequence[str | None]] = {
                "solved": [] if entry.needs_estimates else list(named),
                "calibrated": [estimated, *varying] if varying and not entry.forecast else [],
                "observed": [own] if entry.needs_estimates else [],
                "sample": [estimated] if varying else [],
            }
            uses = {key: [f"{model.name}/{x}" for x in names] for key, names in scenarios.items()}
            wildcards = {"model": model.name, "scenario": own, "analysis": name}
            sources_read = calibrate.sources_of(reading) if reading else ()
            yield Request(wildcards, settings, uses, sources_read, light=not (varying or reading))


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
    from irandsge.study.policy_bands import at_the_mean, with_bands
    from irandsge.study.policy_questions import answer, following

    entry, files = settings.entry, {path.parent.name: path for path in job.files("solved")}
    models = {str(name): load_model(files[str(name)]) for name in (entry.scenario, *entry.against)}
    if not (reading := settings.reading):
        result = answer(entry, models)
        if not settings.varying:
            return result
        varying = {name: _at_draws(job, settings, name) for name in settings.varying}
        return with_bands(result, entry, models, varying, read_draws(job.file("sample")))
    model = models[str(entry.scenario)]
    ratios = {name: value for name, value in model.parameter_values.items() if name in reading.ratios}

    def load(values: Mapping[str, float]) -> Model:
        return reading.load({**reading.overrides, **ratios, **values})

    result = answer(entry, models, following(model, load))
    return at_the_mean(result) if settings.estimated else result


def _at_draws(job: Job, settings: Settings, scenario: str) -> "AtDraws":
    changes = settings.varying[scenario]
    return at_draws(job, str(settings.estimated), scenario, changes.parameters, changes.planner)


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
    under = _at_draws(job, settings, name) if name else None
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
    may_write=[
        *(f"{kind}.json" for kind in KINDS),
        *(f"{x}.csv" for tables in KINDS.values() for x in tables),
    ],
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)

"""One entry of a model's `analyses`: it gathers what the analysis needs, and runs it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.analyses.entry import AnalysisEntry
from irandsge.analyses.registry import with_keys
from irandsge.analyses.subjects import Estimates, Models, Rebuild
from irandsge.base.files import read_json
from irandsge.base.schema import Strict
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.results.folder import CHECKSUMS
from irandsge.stages import calibrate
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.stages.shared.estimates import Changes, at_draws, read_draws

if TYPE_CHECKING:
    from irandsge.results.analysis import AnalysisResult


class Settings(Strict):
    # The entry's key. Of the analyses' code, the job's hash covers that folder's alone.
    analysis: str
    entry: AnalysisEntry
    # The scenario whose posterior counts, and those of the analysis that take its draws.
    estimated: str | None = None
    varying: dict[str, Changes] = {}
    # For a search: how its scenario is read from the model file.
    reading: calibrate.Settings | None = None


def jobs(planning: Planning) -> Iterator[Request]:
    for model in planning.models.values():
        for name, entry in model.description.analyses.items():
            own, needs = str(entry.scenario), entry.analysis.needs
            named = {key: model.scenarios[key] for key in (own, *entry.others)}
            sources = {key: key if x.estimated else x.posterior_from for key, x in named.items()}
            estimated = next(filter(None, sources.values()), None)
            varying = {
                key: Changes(parameters=scenario.changed, planner=scenario.planner)
                for key, scenario in named.items()
                if estimated and sources[key] == estimated and needs != "search"
            }
            reading = calibrate.settings_of(model, own, planning.config) if needs == "search" else None
            settings = Settings(
                analysis=entry.question,
                entry=entry.model_copy(update={"title": None, "note": None}),
                estimated=estimated,
                varying=varying,
                reading=reading,
            )
            from_data = needs == "estimates"
            scenarios: dict[str, Sequence[str | None]] = {
                "solved": [] if from_data else list(named),
                "calibrated": [estimated, *varying] if varying and (entry.others or not from_data) else [],
                "observed": [own] if from_data else [],
                "sample": [estimated] if varying else [],
            }
            uses = {key: [f"{model.name}/{x}" for x in names] for key, names in scenarios.items()}
            wildcards = {"model": model.name, "scenario": own, "analysis": name}
            sources_read = calibrate.sources_of(reading) if reading else ()
            yield Request(wildcards, settings, uses, sources_read, light=not (varying or reading))


def run(job: Job, out: Path) -> None:
    settings = Settings(**job.settings)
    compute = _from_data if settings.entry.analysis.needs == "estimates" else _from_solutions
    try:
        result = compute(job, settings)
        known = list(result.tables[result.kind].groups("variable")) if settings.entry.variables else []
        for name in (each for each in settings.entry.variables if each not in known):
            raise UserError(f"there is no variable '{name}' to show", remedy=did_you_mean(name, known))
    except UserError as error:
        model, _, name = job.subject.split("/")
        raise error.within(f"the analysis '{name}' of {model}") from None
    result.write_files(out)


def _from_solutions(job: Job, settings: Settings) -> "AnalysisResult":
    from irandsge.analyses.answer import answer, answer_with_bands

    entry, files = settings.entry, {path.parent.name: path for path in job.files("solved")}
    models = Models({name: load_model(files[name]) for name in (str(entry.scenario), *entry.against)})
    if settings.reading:
        models = replace(models, rebuild=_rebuild(models.own, settings.reading))
    if not settings.estimated:
        return answer(settings.analysis, models, entry.settings)
    varying = {name: at_draws(job, settings.estimated, name, x) for name, x in settings.varying.items()}
    draws = read_draws(job.file("sample")) if varying else []
    return answer_with_bands(settings.analysis, models, entry.settings, varying, draws)


def _rebuild(model: Model, reading: calibrate.Settings) -> Rebuild:
    """Return the flat `model` at a rule's values. It has no formulas left, so its file says what follows."""
    ratios = {name: value for name, value in model.parameter_values.items() if name in reading.ratios}
    before = reading.load({**reading.overrides, **ratios})

    def rebuild(values: Mapping[str, float]) -> Model:
        after = reading.load({**reading.overrides, **ratios, **values})
        parameters, sizes = (
            {name: value for name, value in new.items() if value != old.get(name)}
            for new, old in (
                (after.parameter_values, before.parameter_values),
                (after.shock_values, before.shock_values),
            )
        )
        parameters = model.parameter_values | parameters | dict(values)
        return replace(model, parameter_values=parameters, shock_values=model.shock_values | sizes)

    return rebuild


def _from_data(job: Job, settings: Settings) -> "AnalysisResult":
    import numpy as np

    from irandsge.analyses.answer import answer
    from irandsge.estimate.problem import load_problem

    entry, files = settings.entry, {path.suffix: path for path in job.files("observed")}
    problem = load_problem(files[".mod"])
    sample = np.array([[draw[name] for name in problem.names] for draw in read_draws(job.file("sample"))])
    others = (at_draws(job, str(settings.estimated), name, settings.varying[name]) for name in entry.others)
    estimates = Estimates(problem, sample, read_json(files[".json"]), next(others, None))
    return answer(settings.analysis, estimates, entry.settings)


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
        *(f"{analysis.kind}.json" for analysis in with_keys().values()),
        *(f"{table}.csv" for analysis in with_keys().values() for table in analysis.tables),
    ],
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)

"""The jobs of one model. Each is given only the settings it reads, so that no other change reruns it."""

import glob
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.stages.paths import calibrated_model, scenario_folder, series_files
from irandsge.stages.runtime.job import CHECKSUMS, Job, to_hash
from irandsge.study.claims.schema import scenarios_named
from irandsge.study.config import Config
from irandsge.study.load import StudyModel
from irandsge.study.scenarios import claims_in, variants_for

_SOLUTION_FILES = (
    *("model.mod", "calibration.csv", "scenario.json", "solution.json", CHECKSUMS),
    *("steady_state.csv", "irf.csv", "moments.csv", "variance_decomposition.csv"),
)


def model_jobs(model: StudyModel, config: Config) -> Iterator[Job]:
    yield Job("describe", model.name, f"results/{model.name}", ["description.json"], [], _description(model))
    for name, scenario in model.scenarios.items():
        yield _calibrate(model, name, config)
        if scenario.estimated:
            yield _observe(model, name, config)
            yield from _sampling(model, name, config.seed)
        yield _solve(model, name)
        yield _moments(model, name, config)
        yield _claims(model, name, config.seed)
    if welfare := model.description.welfare:
        inputs = [f"{scenario_folder(model.name, 'paper')}/model.mod"]
        outputs = ["welfare.csv", "welfare.json"]
        yield Job("welfare", model.name, f"results/{model.name}", outputs, inputs, _given(welfare))


def refusal_job(name: str, error: UserError) -> Job:
    """Stands for a model that cannot be planned: it fails with the reason while the other models run."""
    return Job("describe", name, f"results/{name}", ["description.json"], [], {"error": str(error)})


def _given(content: Any) -> Any:
    """Settings as JSON, without the keys left at their defaults."""
    if isinstance(content, BaseModel):
        return content.model_dump(mode="json", exclude_unset=True)
    if isinstance(content, Mapping):
        return {key: _given(value) for key, value in content.items()}
    return [_given(item) for item in content] if isinstance(content, list | tuple) else content


def _job(
    stage: str,
    model: StudyModel,
    scenario: str,
    outputs: Sequence[str],
    inputs: Sequence[str],
    **settings: Any,
) -> Job:
    folder = scenario_folder(model.name, scenario)
    return Job(stage, f"{model.name}/{scenario}", folder, list(outputs), list(inputs), _given(settings))


def _data_settings(model: StudyModel, config: Config) -> dict[str, Any]:
    return {
        "frequency": model.description.frequency,
        "sample": config.data.sample,
        "filters": config.data.filters,
    }


def _description(model: StudyModel) -> dict[str, Any]:
    content = model.description.model_dump(mode="json")
    scenarios = model.scenarios
    for name, sweep in content["sweeps"].items():
        sweep["scenarios"] = [each for each in scenarios if scenarios[each].sweep == name]
    return content | {
        "name": model.name,
        "scenarios": {name: scenario.model_dump(mode="json") for name, scenario in scenarios.items()},
        "estimate": [name for name, scenario in scenarios.items() if scenario.estimated],
    }


def _calibrate(model: StudyModel, name: str, config: Config) -> Job:
    description, scenario = model.description, model.scenarios[name]
    asked = description.ratios if scenario.ratios == "data" else {}
    ratios = {key: ratio for key, ratio in asked.items() if key not in scenario.parameters}
    job = _job(
        "calibrate",
        model,
        name,
        ["inputs/model.mod", "inputs/calibration.csv", "inputs/scenario.json"],
        series_files(ratio.series for ratio in ratios.values()),
        file=model.file.as_posix(),
        defines=scenario.defines,
        overrides=scenario.parameters,
        estimated=scenario.estimated,
        ratios=ratios,
        guards=description.guards,
        parameters=description.parameters,
        **(_data_settings(model, config) if ratios else {}),
    )
    return replace(job, sources=to_hash(_model_sources(model.file, scenario.defines, scenario.estimated)))


def _model_sources(file: Path, defines: Mapping[str, Any], for_estimation: bool) -> list[Path]:
    """The model file, what it includes under these switches, and any MATLAB that it may call."""
    scripts = sorted(file.parent.glob("*.m"))
    if b"include" not in file.read_bytes().replace(b"\0", b""):
        return [file, *scripts]
    included = load_model(file, defines, for_estimation=for_estimation).sources
    return [*(Path(os.path.relpath(each)) for each in included), *scripts]


def _observe(model: StudyModel, name: str, config: Config) -> Job:
    observables = model.description.observables
    job = _job(
        "observe",
        model,
        name,
        ["inputs/estimation.mod", "inputs/observables.csv", "inputs/observables.json"],
        [calibrated_model(model.name, name), *series_files(each.series for each in observables.values())],
        file=model.file.as_posix(),
        datafile=model.description.datafile,
        observables=observables,
        priors=model.scenarios[name].priors,
        **(_data_settings(model, config) if observables else {}),
    )
    if model.datafile is None:
        return job
    # Dynare lets a datafile be named without its extension.
    candidates = [model.datafile, *model.datafile.parent.glob(f"{glob.escape(model.datafile.name)}.*")]
    return replace(
        job, sources=to_hash(sorted(each for each in candidates if each.is_file() and each != model.file))
    )


def _sampling(model: StudyModel, name: str, seed: int) -> Iterator[Job]:
    folder, settings = scenario_folder(model.name, name), model.estimation
    problem = [f"{folder}/inputs/estimation.mod", f"{folder}/inputs/observables.csv"]
    mode = _job(
        "mode", model, name, ["posterior/mode.json"], problem, estimation=settings.for_mode(), seed=seed
    )
    yield mode
    receipts = []
    for chain in range(1, settings.chains + 1):
        receipt = f"posterior/chains/{chain}.json"
        inputs = [*problem, *mode.output_paths]
        job = _job(
            "chain", model, name, [receipt], inputs, estimation=settings.for_chain(), seed=seed, chain=chain
        )
        draws = [f"{folder}/posterior/chains/{chain}/{name}" for name in ("state.json", "draws.bin")]
        yield replace(job, subject=f"{job.subject}/{chain}", in_place=draws)
        receipts += job.output_paths
    yield _job(
        "posterior",
        model,
        name,
        [
            "posterior/summary.csv",
            "posterior/sample.csv",
            "posterior/posterior.json",
            f"posterior/{CHECKSUMS}",
        ],
        [*problem, *mode.output_paths, *receipts],
        estimation=settings.model_dump(mode="json"),
        seed=seed,
        plausible=model.description.plausible,
        periods=model.description.periods,
    )


def _solve(model: StudyModel, name: str) -> Job:
    folder, description = scenario_folder(model.name, name), model.description
    estimated = model.scenarios[name].estimated
    inputs = [f"{folder}/inputs/{file}" for file in ("model.mod", "calibration.csv", "scenario.json")]
    if estimated:
        inputs += [f"{folder}/posterior/posterior.json"]
    return _job(
        "solve",
        model,
        name,
        _SOLUTION_FILES,
        inputs,
        estimated=estimated,
        guards=description.guards if estimated else (),
        order=description.order,
        periods=description.periods,
    )


def _moments(model: StudyModel, name: str, config: Config) -> Job:
    moments = model.description.moments
    inputs = [
        f"{scenario_folder(model.name, name)}/model.mod",
        *series_files(each.series for each in moments.values()),
    ]
    return _job(
        "moments",
        model,
        name,
        ["moments_vs_data.csv"],
        inputs,
        moments=moments,
        **_data_settings(model, config),
    )


def _claims(model: StudyModel, name: str, seed: int) -> Job:
    """`paper` lists every claim, each judged in its home, and names the variants that rescue a failure."""
    description, scenarios = model.description, model.scenarios
    claims = list(description.claims) if name == "paper" else claims_in(name, scenarios, description.claims)
    variants = {each.id: variants_for(each, scenarios, claims) for each in claims} if name == "paper" else {}
    needed = {name, *(row.scenario or name for table in description.tables.values() for row in table.rows)}
    for claim in claims:
        needed |= {*scenarios_named(claim), *([claim.home, *variants[claim.id]] if name == "paper" else [])}
    inputs = [f"{scenario_folder(model.name, each)}/model.mod" for each in sorted(needed)]
    estimated = scenarios[name].estimated
    if estimated:
        folder = scenario_folder(model.name, name)
        inputs += [
            f"{folder}/posterior/sample.csv",
            f"{folder}/posterior/summary.csv",
            f"{folder}/inputs/estimation.mod",
        ]
    return _job(
        "claims",
        model,
        name,
        ["claims.csv", "published.csv"],
        inputs,
        claims=claims,
        variants=variants,
        tables=description.tables,
        periods=description.periods,
        estimated=estimated,
        seed=seed if estimated else None,
    )

"""A study: its config, and each model's description laid under the config's entry for it."""

import os
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.claims.settings import scenarios_named
from irandsge.base.schema import Schema
from irandsge.base.yaml_file import Keys, Layer, merge, mistake, read_layer, validate
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.settings import EstimationSettings
from irandsge.modfile.model import Model
from irandsge.modfile.reader import ModelReader
from irandsge.study.analysis_plan import resolve_analyses
from irandsge.study.config import Config, load_config, model_entry
from irandsge.study.model_yaml import Description, Observable
from irandsge.study.scenarios import ResolvedScenario, resolve_scenarios

COMMAND_LINE = Path("--config")


@dataclass(frozen=True)
class StudyModel:
    name: str
    file: Path
    description: Description
    scenarios: dict[str, ResolvedScenario]
    estimation: EstimationSettings
    # The data of the model file's own `varobs`; None when the description lists observables instead.
    datafile: Path | None
    backtest: BacktestSettings = BacktestSettings()

    @property
    def series(self) -> list[str]:
        """The series that its ratios, observables and moments name."""
        return [name for _, name in series_references(self.description)]


@dataclass(frozen=True)
class Study:
    config: Config
    models: dict[str, StudyModel]
    # A mistake in one model's own files must not stop the others, so it is kept until its turn.
    broken: dict[str, UserError]


def load_study(
    model_folder: Path = Path("workflow/models"),
    config_files: Sequence[Path] = (Path("config.yaml"),),
    overrides: Mapping[str, Any] | None = None,
) -> Study:
    """Read and check everything, with paths relative to the working directory."""
    layers = [read_layer(path) for path in config_files]
    if overrides:
        layers.append(Layer(COMMAND_LINE, dict(overrides)))
    config = load_config(layers)
    models, broken = {}, {}
    for name in config.models:
        try:
            models[name] = _load_model(name, config, layers, Path(os.path.relpath(model_folder)))
        except UserError as error:
            if error.file in [layer.file for layer in layers]:
                raise
            broken[name] = error
    return Study(config, models, broken)


def _load_model(name: str, config: Config, config_layers: Sequence[Layer], folder: Path) -> StudyModel:
    entry = config.models[name]
    layers = [
        Layer(layer.file, model_entry(layer.content["models"][name]) or {}, ("models", name))
        for layer in config_layers
        if name in (layer.content.get("models") or {})
    ]
    file = Path(str(entry.get("file") or folder / name / "model.mod"))
    if "file" not in entry and not file.is_file():
        shipped = [path.parent.name for path in folder.glob("*/model.mod")]
        remedy = did_you_mean(name, shipped) or "For a model of your own, add 'file: PATH.mod'."
        raise mistake(layers, [], f"there is no model '{name}' in {folder}", remedy)
    if not file.is_file():
        raise mistake(layers, ["file"], f"{file} does not exist", "Paths are relative to the study folder.")
    own = [read_layer(path) for path in [file.with_suffix(".yaml")] if path.is_file()]
    layers = [*own, *layers]
    content = _without_removed(reduce(merge, [*(layer.content for layer in own), entry]))
    content = _without_overruled(content, entry)
    description = _without_undeclared(validate(Description, content, layers), config.data.series)

    paper = description.scenarios.get("paper")
    reader = ModelReader(file, paper.defines if paper else None)
    model = reader.for_estimation({}) if _asks_for_estimation(description, reader) else reader.model({})
    datafile = None if description.observables else _datafile(description, model)
    estimated = _estimated(description, model, datafile)
    scenarios = resolve_scenarios(description, estimated, layers)
    for kind, known, references in (
        ("series", config.data.series, series_references(description)),
        ("scenario", scenarios, _scenario_references(description, estimated)),
        ("sweep", description.sweeps, _sweep_references(description)),
    ):
        for keys, wanted in references:
            if wanted not in known:
                remedy = did_you_mean(wanted, known) or f"The choices are: {', '.join(known) or 'none'}."
                raise mistake(layers, keys, f"there is no {kind} '{wanted}'", remedy)
    _check_estimated(description, scenarios, bool(datafile and model.observables), layers)

    def overridden(key: str, common: Schema) -> Schema:
        settings = merge(given := common.model_dump(exclude_unset=True), getattr(description, key))
        if "file" not in entry and key == "estimation":  # A shipped model's keys yield to the user's.
            settings = merge(merge(settings, given), entry.get(key) or {})
        own = [Layer(each.file, each.content.get(key) or {}, (*each.prefix, key)) for each in layers]
        return validate(type(common), settings, own)

    estimation, backtest = (
        overridden("estimation", config.estimation),
        overridden("backtest", config.backtest),
    )
    own_analyses = None if "file" in entry else entry.get("analyses") or {}
    analyses = resolve_analyses(description, scenarios, layers, own_analyses, estimation)
    description = description.model_copy(update={"analyses": analyses})
    return StudyModel(name, file, description, scenarios, estimation, datafile, backtest)


def _asks_for_estimation(description: Description, reader: ModelReader) -> bool:
    """Whether to read the file for estimation, which refuses much that `irandsge solve` takes."""
    if description.estimate is not None or description.estimate_on_request:
        return bool(description.estimate or description.estimate_on_request)
    file = reader.declarations()
    has_priors = description.priors or any(step.kind == "priors" for step in file.steps)
    return file.for_estimation or bool(has_priors and (description.observables or description.datafile))


def _check_estimated(
    description: Description,
    scenarios: Mapping[str, ResolvedScenario],
    has_data: bool,
    layers: Sequence[Layer],
) -> None:
    for scenario in scenarios.values():
        if scenario.estimated and not (scenario.observables or has_data):
            remedy = "List 'observables', or give the model file a 'varobs' and this entry a 'datafile'."
            key = "estimate_on_request" if scenario.on_request else "estimate"
            raise mistake(layers, [key], "there is nothing to estimate the model on", remedy)
    if description.compare and not scenarios[description.compare].estimated:
        cause = f"the scenario '{description.compare}' is not estimated"
        raise mistake(layers, ["compare"], cause, "List it under 'estimate' or 'estimate_on_request'.")
    for keys, name in [(["estimate_on_request"], "paper"), *_shown_scenarios(description)]:
        if scenarios[name].on_request and not (name == "data" and keys[0] == "figures"):
            cause = f"the report always needs the scenario '{name}', which is estimated only on request"
            raise mistake(
                layers, keys, cause, "Make a scenario that extends it, and put that one on request."
            )


def _without_removed(content: dict[str, Any]) -> dict[str, Any]:
    """The description without the entries that `name: false` removes, in a block such as `observables`."""
    return {
        key: {name: entry for name, entry in block.items() if entry not in (False, "false")}
        if isinstance(block, dict) and key not in ("estimation", "backtest", "welfare")
        else block
        for key, block in content.items()
    }


def _without_overruled(content: dict[str, Any], entry: Mapping[str, Any]) -> dict[str, Any]:
    """The description without a shipped `lead` that the config's `estimate` leaves unestimated."""
    content = dict(content)
    chosen = entry.get("estimate")
    if "estimate" in entry and "lead" not in entry:
        estimated = chosen if isinstance(chosen, list | tuple) else ["data"] if chosen else []
        if content.get("lead") not in estimated:
            content.pop("lead", None)
    return content


def _without_undeclared(description: Description, series: Container[str]) -> Description:
    """The description without the optional observables whose series a study's older config lacks."""

    def undeclared(entry: Observable | None) -> bool:
        return entry is not None and entry.optional and entry.series not in series

    def declared(observables: Mapping[str, Observable | None]) -> dict[str, Any]:
        # A scenario's removal of an observable that is already gone goes with it.
        kept = {
            name: entry
            for name, entry in observables.items()
            if not undeclared(entry or description.observables.get(name))
        }
        return {"observables": kept}

    scenarios = {
        name: scenario.model_copy(update=declared(scenario.observables))
        for name, scenario in description.scenarios.items()
    }
    return description.model_copy(update={**declared(description.observables), "scenarios": scenarios})


def _datafile(description: Description, model: Model) -> Path | None:
    if description.datafile:
        return Path(description.datafile)
    named = model.command.options.get("datafile") if model.command else None
    return None if named is None else model.path.parent / str(named)


def _estimated(description: Description, model: Model, datafile: Path | None) -> tuple[str, ...]:
    wanted = description.estimate
    if wanted is None:
        wanted = bool((model.estimated or description.priors) and (description.observables or datafile))
    if isinstance(wanted, bool):
        return ("data",) if wanted and "data" not in description.estimate_on_request else ()
    return wanted


def series_references(description: Description) -> Iterator[tuple[Keys, str]]:
    for block in ("ratios", "observables", "moments"):
        for name, entry in getattr(description, block).items():
            yield [block, name, "series"], entry.series
    for name, scenario in description.scenarios.items():
        for key, observable in scenario.observables.items():
            if observable:
                yield ["scenarios", name, "observables", key, "series"], observable.series


def _scenario_references(description: Description, estimated: Sequence[str]) -> Iterator[tuple[Keys, str]]:
    yield from ((["estimate"], name) for name in estimated)
    yield from ((["estimate_on_request"], name) for name in description.estimate_on_request)
    yield from [(["compare"], description.compare)] if description.compare else []
    yield from _shown_scenarios(description)


def _shown_scenarios(description: Description) -> Iterator[tuple[Keys, str]]:
    """The scenarios that the report cannot do without, each with the keys that name it."""
    yield from [(["lead"], description.lead)] if description.lead else []
    for name, figure in description.figures.items():
        yield from ((["figures", name, "scenarios"], each) for each in figure.scenarios)
    for index, claim in enumerate(description.claims):
        keys: Keys = ["claims", index]
        yield from ((keys, each) for each in (claim.home, *scenarios_named(claim)))
    for name, table in description.tables.items():
        yield from ((["tables", name], row.scenario) for row in table.rows if row.scenario)


def _sweep_references(description: Description) -> Iterator[tuple[Keys, str]]:
    for name, figure in description.figures.items():
        if figure.sweep:
            yield ["figures", name, "sweep"], figure.sweep

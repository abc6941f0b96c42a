"""Finding a model by name: in the study that we are in, or among those that come with the package."""

from dataclasses import dataclass
from pathlib import Path

from irandsge.base.shipped import template_folder
from irandsge.base.yaml_file import read_layer, validate
from irandsge.errors import UserError, did_you_mean
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import ResolvedScenario, resolve_scenarios

MODELS = Path("workflow/models")


@dataclass(frozen=True)
class NamedModel:
    file: Path
    description: Description
    scenario: ResolvedScenario


def find_model(name: str, scenario: str) -> NamedModel:
    found = [*(template_folder() / MODELS).glob("*/model.mod"), *MODELS.glob("*/model.mod")]
    files = {file.parent.name: file for file in sorted(found, key=lambda file: file.parent.name)}
    if name not in files:
        remedy = did_you_mean(name, files) or f"Name a .mod file, or one of {', '.join(files)}."
        raise UserError(f"there is no file or shipped model '{name}'", remedy=remedy)
    return described(files[name], scenario)


def described(file: Path, scenario: str) -> NamedModel:
    """With the YAML file beside it, if there is one."""
    layers = [read_layer(path) for path in [file.with_suffix(".yaml")] if path.is_file()]
    description = validate(Description, layers[0].content if layers else {}, layers)
    scenarios = resolve_scenarios(description, (), layers)
    if scenario not in scenarios:
        remedy = did_you_mean(scenario, scenarios) or f"The scenarios are: {', '.join(scenarios)}."
        raise UserError(f"there is no scenario '{scenario}'", file=file, remedy=remedy)
    if scenarios[scenario].ratios == "data" and description.ratios:
        remedy = f"Run the workflow, and load results/{file.parent.name}/{scenario}/model.mod."
        raise UserError(
            f"the scenario '{scenario}' takes ratios from a study's data", file=file, remedy=remedy
        )
    return NamedModel(file, description, scenarios[scenario])

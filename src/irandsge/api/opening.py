"""Opening what is on disk: a model, by its file or its name, and stored results."""

from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.api.model import Model
from irandsge.base.shipped import template_folder
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.macro.expand import Defines
from irandsge.modfile.reader import ModelReader

if TYPE_CHECKING:
    from irandsge.api.posterior import Posterior

MODELS = Path("workflow/models")


def load(model: Path | str, defines: Defines | None = None, *, scenario: str | None = None) -> Model:
    """Read a Dynare model file, or a shipped model by name.

    Parameters
    ----------
    model
        A `.mod` file; or a name such as `defence`, looked for in `workflow/models/`, then in the package.
    defines
        Macro variables, as after Dynare's `-D`.
    scenario
        One from the YAML file beside the model; `paper` for a model that is loaded by name.

    Examples
    --------
    >>> irandsge.load("monetary_regimes", scenario="money_growth").commands
    ['stoch_simul']
    """
    path = Path(model)
    by_name = isinstance(model, str) and model == path.stem and not path.is_file()
    if not by_name and scenario is None:
        return Model(ModelReader(path, defines))._checked()
    return _in_scenario(_named(path.name) if by_name else path, str(scenario or "paper"), defines)


def _named(name: str) -> Path:
    """The file of the study's model of that name, or else of the shipped one."""
    found = [*(template_folder() / MODELS).glob("*/model.mod"), *MODELS.glob("*/model.mod")]
    files = {file.parent.name: file for file in sorted(found, key=lambda file: file.parent.name)}
    if name not in files:
        remedy = did_you_mean(name, files) or f"Name a .mod file, or one of {', '.join(files)}."
        raise UserError(f"there is no file or shipped model '{name}'", remedy=remedy)
    return files[name]


def _in_scenario(file: Path, name: str, defines: Defines | None) -> Model:
    """The model in a scenario of the YAML file beside it, if there is one."""
    from irandsge.base.yaml_file import read_layer, validate
    from irandsge.study.model_yaml import Description
    from irandsge.study.scenarios import resolve_scenarios

    layers = [read_layer(path) for path in [file.with_suffix(".yaml")] if path.is_file()]
    description = validate(Description, layers[0].content if layers else {}, layers)
    scenarios = resolve_scenarios(description, (), layers)
    if (scenario := scenarios.get(name)) is None:
        remedy = did_you_mean(name, scenarios) or f"The scenarios are: {', '.join(scenarios)}."
        raise UserError(f"there is no scenario '{name}'", file=file, remedy=remedy)
    if scenario.ratios == "data" and description.ratios:
        remedy = f"Run the workflow, and load results/{file.parent.name}/{name}/model.mod."
        raise UserError(f"the scenario '{name}' takes ratios from a study's data", file=file, remedy=remedy)
    reader = ModelReader(file, {**scenario.defines, **(defines or {})})
    return Model(reader, scenario.parameters, scenario.priors, description, scenario.volatility)._checked()


def open_posterior(folder: Path | str, model: Model | Path | str | None = None) -> "Posterior":
    """Open a posterior that the workflow, a command or Python has stored, in this or an earlier version.

    Parameters
    ----------
    folder
        The one that holds `posterior.json`, or the one above it. A file that has been edited is refused.
    model
        The model that was estimated, or its file. Only a posterior from the command line of version 0.1.0
        needs it, for `solve` and for a new `forecast`. It is checked against the stored draws.

    Examples
    --------
    >>> irandsge.open_posterior("results/defence/data/posterior").summary  # doctest: +SKIP
    """
    from irandsge.api.posterior import Posterior
    from irandsge.run.stored_posterior import StoredPosterior

    folder = Path(folder)
    if not (folder / Posterior.FACTS).is_file() and (folder / "posterior" / Posterior.FACTS).is_file():
        folder /= "posterior"
    stored = StoredPosterior(folder)
    if model is not None:
        observables = list(stored.tables.observed.groups("observable"))
        stored.model = (model if isinstance(model, Model) else load(model))._to_estimate(observables)
        _ = stored.problem
    return Posterior(stored)

"""What a posterior is of. Labels, comments, periods' names and the file's command options are no part."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from irandsge.estimate.options import FilterOptions, filter_options
from irandsge.estimate.problem import Problem
from irandsge.modfile.model import Declaration, EstimatedParameter, Model
from irandsge.modfile.write import write_model

# The others only say how the data were read, and the data themselves are compared.
_FILTER_OPTIONS = ("presample", "loglinear", "lik_init", "prior_trunc")


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def identity(problem: Problem) -> dict[str, Any]:
    """The parts that decide the posterior, apart, so that a change can be named."""
    return {
        "model": model_key(problem.model),
        "priors": {each.name: _prior_in_words(each) for each in problem.model.estimated},
        "observables": dict(zip(problem.observables, map(digest, problem.data.T.tolist()), strict=True)),
    }


def model_key(model: Model) -> str:
    options, defaults = asdict(filter_options(model)), asdict(FilterOptions())
    changed = {name: options[name] for name in _FILTER_OPTIONS if options[name] != defaults[name]}
    # The code counts, not its results, whose last digits vary by machine.
    if code := model.steady_function:
        changed["steady_function"] = code.as_comment()
    return digest(write_model(_bare(model)), changed)


def problem_key(problem: Problem) -> str:
    return digest(identity(problem))


def differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """In words, what differs between two identities."""
    found = ["the model"] if before["model"] != now["model"] else []
    for part, words in (("priors", "the prior of"), ("observables", "the data of")):
        names = [name for name in before[part] | now[part] if before[part].get(name) != now[part].get(name)]
        found += [f"{words} {', '.join(names)}"] if names else []
    return found or ([] if list(before["priors"]) == list(now["priors"]) else ["the order of the priors"])


def _prior_in_words(entry: EstimatedParameter) -> str:
    """A prior in words, with the initial value, which decides where the search for the mode begins."""
    fields = asdict(entry.prior) if entry.prior else {}
    fields |= {"lower": entry.lower, "upper": entry.upper, "initial": entry.initial}
    return ", ".join(f"{name} {value}" for name, value in fields.items() if value is not None)


def _bare(model: Model) -> Model:
    def unlabelled(declared: Mapping[str, Declaration]) -> dict[str, Declaration]:
        return {name: Declaration(name, "", "") for name in declared}

    return replace(
        model,
        variables=unlabelled(model.variables),
        shocks=unlabelled(model.shocks),
        parameters=unlabelled(model.parameters),
        equations=tuple(
            replace(each, name="", tags={"dynamic": ""} if "dynamic" in each.tags else {})
            for each in model.equations
        ),
        estimated=(),
        command=None,
        steady_function=None,
    )

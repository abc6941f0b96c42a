"""The shipped models and their scenarios, loaded once for all the tests here."""

from functools import cache
from pathlib import Path

from irandsge.analyses.claims.measures import Measurer
from irandsge.base.yaml_file import read_layer
from irandsge.modfile.load import load_model
from irandsge.solve.solution import solve_model
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import resolve_scenarios

ROOT = Path(__file__).parents[2]
MODELS = sorted(path.parent.name for path in ROOT.glob("workflow/models/*/model.mod"))

# All but our own model have a paper, and so claims.
PAPERS = [name for name in MODELS if name != "core"]


def model_file(name):
    return ROOT / "workflow" / "models" / name / "model.mod"


@cache
def description(name):
    return Description(**read_layer(model_file(name).with_suffix(".yaml")).content)


@cache
def scenarios(name):
    return resolve_scenarios(description(name), (), [])


@cache
def load(name, scenario="paper"):
    chosen = scenarios(name)[scenario]
    return load_model(model_file(name), chosen.defines, chosen.parameters)


@cache
def solution(name, scenario="paper"):
    return solve_model(load(name, scenario))


@cache
def measurer(name):
    return Measurer(lambda scenario: load(name, scenario))


# Every scenario that needs no data.
CASES = [
    (name, each) for name in MODELS for each, chosen in scenarios(name).items() if chosen.ratios == "paper"
]

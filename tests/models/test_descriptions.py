"""Each model's YAML file against its model file: nothing unlabelled, and nothing that names a stranger."""

import re

import pytest
from pydantic import BaseModel

from irandsge.base.schema import Text
from irandsge.modfile.expression import symbols
from irandsge.modfile.load import parse_expression
from tests.models.shipped import CASES, MODELS, PAPERS, description, load, measurer

PERSIAN = re.compile("[\u0600-\u06ff]")


def variants(name):
    return [load(name, scenario) for model, scenario in CASES if model == name]


def declarations(name):
    return {
        symbol: declared
        for model in variants(name)
        for symbol, declared in (model.variables | model.shocks | model.parameters).items()
    }


def texts(value):
    if isinstance(value, Text):
        yield value
    elif isinstance(value, BaseModel):
        yield from texts(list(vars(value).values()))
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts(each)


@pytest.mark.parametrize("name", MODELS)
def test_every_symbol_has_a_name_in_both_languages(name):
    declared, labels = declarations(name), description(name).labels
    assert labels.keys() == declared.keys() | description(name).volatility.keys()
    assert all(PERSIAN.search(label) for label in labels.values() if label)
    assert all(each.long_name != symbol and labels[symbol] for symbol, each in declared.items())
    assert len({each.tex for each in declared.values()}) == len(declared)


@pytest.mark.parametrize("name", MODELS)
def test_all_prose_is_translated(name):
    prose = [text for text in texts(description(name)) if re.search("[a-z]", text.en)]
    assert len(prose) > (40 if name in PAPERS else 10)
    assert [text.en for text in prose if not PERSIAN.search(text.fa or "")] == []


@pytest.mark.parametrize(("name", "scenario"), CASES)
def test_every_equation_has_its_own_name(name, scenario):
    names = [equation.name for equation in load(name, scenario).equations]
    assert len(set(names)) == len(names)
    assert not any(re.fullmatch(r"equation \d+", each) for each in names)


@pytest.mark.parametrize("name", MODELS)
def test_every_value_has_an_origin(name):
    given = {key for model in variants(name) for key in model.parameter_values | model.shock_values}
    origins = description(name).parameters
    assert {key for key, each in origins.items() if each.origin != "derived"} == given
    assert origins.keys() - given <= load(name).parameters.keys()


@pytest.mark.parametrize("name", MODELS)
def test_figures_links_and_priors_name_real_symbols(name):
    model, described = load(name), description(name)
    for figure in described.figures.values():
        assert figure.shock in model.shocks
        assert set(figure.variables) <= model.variables.keys()
    assert sum(figure.key for figure in described.figures.values()) == 1
    if name in PAPERS:
        assert set(vars(described.oil_comparison).values()) <= (model.variables | model.shocks).keys()
    for link in (*described.observables.values(), *described.moments.values()):
        used = {each.name for each in symbols(parse_expression(link.expression or link.variable))}
        assert link.variable in used <= (model.variables | model.parameters).keys()
    estimated = {each.name for each in model.estimated}
    assert described.plausible.keys() | described.published_posterior.keys() <= estimated
    settable = model.parameters.keys() | model.shock_values.keys()
    assert all(scenario.priors.keys() <= settable for scenario in described.scenarios.values())


@pytest.mark.parametrize("name", MODELS)
def test_every_row_of_a_table_is_one_number(name):
    for table in description(name).tables.values():
        assert all(measurer(name).measure(row, "paper").shape == (1,) for row in table.rows)


def test_the_published_depreciation_rate_is_outside_its_plausible_range():
    defence = description("defence")
    low, high = defence.plausible["delta"]
    (prior,) = [each.prior for each in load("defence").estimated if each.name == "delta"]
    assert low < prior.mean < high < defence.published_posterior["delta"].low


def test_guessed_digits_agree_with_the_legible_ones():
    """A note starts with the printed pattern, in which ? is one of 0, 1, 4, 5, 9 and # is 7 or 8."""
    agriculture, values = description("agriculture"), load("agriculture").parameter_values
    guesses = {
        name: each.note.en.split(";")[0] for name, each in agriculture.parameters.items() if each.guess
    }
    assert agriculture.published_posterior.keys() <= guesses.keys()
    for name, pattern in guesses.items():
        # A value keeps fewer digits than were printed, so its last may have been rounded up.
        leading = str(values[name])[:-1]
        allowed = [{"?": "01459", "#": "78"}.get(mark, mark) for mark in pattern]
        assert all(digit in choices for digit, choices in zip(leading, allowed, strict=False)), name
    assert all(values[name] == each.mean for name, each in agriculture.published_posterior.items())

"""Walras' law: the budget constraint that each model leaves out must hold without being imposed."""

import numpy as np
import pytest

from irandsge.modfile.load import load_model
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import solve_model
from tests.models.shipped import CASES, model_file, scenarios


def largest_gap(file, defines, parameters):
    solved = solve_model(load_model(file, defines | {"BUDGET_CHECK": 1}, parameters))
    rows = [row for row, variable in enumerate(solved.variables) if variable.endswith("_gap")]
    assert rows
    return np.abs(impulse_responses(solved, 40)[:, rows]).max()


@pytest.mark.parametrize(("name", "scenario"), CASES)
def test_redundant_constraint_holds_along_responses(name, scenario):
    chosen = scenarios(name)[scenario]
    assert largest_gap(model_file(name), chosen.defines, chosen.parameters) < 1e-11


def test_a_leak_in_the_accounts_is_seen(tmp_path):
    """Exports valued at the wrong price leave the steady state alone, and must show in the gap."""
    leaky = tmp_path / "leaky.mod"
    text = model_file("defence").read_text(encoding="utf-8")
    leaky.write_text(text.replace("nx = e * oil + pd * x", "nx = e * oil + e * x"), encoding="utf-8")
    assert largest_gap(leaky, {}, {}) > 1e-4

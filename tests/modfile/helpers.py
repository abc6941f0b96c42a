from dataclasses import replace
from pathlib import Path

import pytest

from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Place

CASES = Path(__file__).parent / "cases"

# Five lines, so whatever a test appends starts on line 6.
BASE = """var y c;
varexo e u;
parameters rho beta;
rho = 0.5; beta = 0.9;
model; y = rho*y(-1) + e; c = beta*c(+1) + y + u; end;
"""


def load_text(folder, text, **options):
    path = folder / "m.mod"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_model(path, **options)


def message(folder, text, **options):
    with pytest.raises(UserError) as caught:
        load_text(folder, text, **options)
    return str(caught.value).replace(f"{folder}/", "")


def content(model):
    """The model without what tells where it was read from."""

    def unplaced(items):
        return tuple(replace(item, place=Place("", 0)) for item in items)

    return replace(
        model,
        path=Path(),
        sources=(),
        skipped=(),
        notices=(),
        equations=unplaced(model.equations),
        steady_state_model=unplaced(model.steady_state_model),
        estimated=unplaced(model.estimated),
        command=model.command and unplaced([model.command])[0],
    )

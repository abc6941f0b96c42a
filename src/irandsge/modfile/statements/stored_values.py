"""`load_params_and_steady_state`: a text file of names and numbers."""

import math

from irandsge.modfile.execute.state import State
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines
from irandsge.modfile.statements.boundaries import check_before_setup, open_boundary


def read_stored_values(draft: ParsedFile, opening: Token) -> None:
    scanner = draft.scanner
    scanner.skip_statement()
    name = scanner.since(opening).partition("(")[2].rpartition(")")[0].strip(" '\"")

    def run(state: State) -> None:
        check_before_setup(state)
        values, boundary = _values(state, name), open_boundary(state, "initval")
        for key, value in values.items():
            if key in draft.parameters:
                # MATLAB's own copy keeps its old value.
                state.parameters[key] = state.overrides.get(key, value)
                state.recomputed.pop(key, None)
            elif key in draft.variables or key in draft.shocks:
                state.levels[key] = boundary.values[key] = value
                boundary.inherited.discard(key)
            else:
                state.skip("the model has no such name", f"{key} in {name}")

    draft.add_step("setting", opening, run)


def _values(state: State, name: str) -> dict[str, float]:
    path = state.draft.path.parent / name
    if not path.is_file():
        raise error_at(state.step.place, f"there is no file '{name}'", "Put it beside the model.")
    if path not in state.draft.sources:
        state.draft.sources.append(path)
    values = {}
    for line in (line for line in read_lines(path) if line.text.strip()):
        try:
            key, written = line.text.split()
            values[key] = float(written)
        except ValueError:
            raise error_at(line.place, "this line is not a name and a number", "Correct it.") from None
        if not math.isfinite(values[key]):
            raise error_at(line.place, f"the value of '{key}' is not finite", "Correct or delete the line.")
    return values

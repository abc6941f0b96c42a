"""The options of `estimation` that decide at which point its results, and later commands, stand."""

import re
from pathlib import PurePosixPath

from irandsge.modfile.execute.state import State
from irandsge.modfile.model import Search
from irandsge.modfile.statements.command_options import checked_value


def search_in_force(state: State) -> Search:
    options = state.search_options
    algorithm, file = (options.get(name) for name in ("mode_compute", "mode_file"))
    reuses, by_draws = (
        name in options and bool(checked_value(bool, options[name]))
        for name in ("load_mh_file", "mh_posterior_mode_estimation")
    )
    climbs = not (algorithm and re.fullmatch(r"0+\.?0*", str(checked_value(str, algorithm))))
    name = str(checked_value(str, file)) if file and not by_draws else ""
    if name and state.may_have_saved:
        _refuse_written(state, name)
    return Search(climbs, name, reuses, by_draws)


def _refuse_written(state: State, name: str) -> None:
    stem = re.escape(PurePosixPath(name.replace("\\", "/")).stem)
    for step in state.draft.steps[: state.draft.position(state.step)]:
        if step.kind == "matlab" and re.search(rf"\b(save|copyfile|movefile)\b.*\b{stem}\b", step.text):
            feature = f"a mode_file that the code on line {step.place.line} may have written"
            raise state.refusal(feature, "Save it beforehand, and remove that code.")

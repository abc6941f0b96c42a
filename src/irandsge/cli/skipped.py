"""What was skipped, as a few lines for a person. The result's JSON file has every entry."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from irandsge.modfile.model import AT_A_POINT
from irandsge.modfile.statements.command_options import DISPLAY, KEPT
from irandsge.modfile.statements.others import MOVE_PARAMETERS, NOT_RUN, ONLY_RUN, SKIPPED

_ANALYSES = {
    *AT_A_POINT, *MOVE_PARAMETERS, *KEPT, "simul", "perfect_foresight_solver", "occbin_solver",
    *(word for word, reason in SKIPPED.items() if reason in (NOT_RUN, ONLY_RUN)),
}  # fmt: skip
_ROUTINE = (DISPLAY, "MATLAB code", "comes after the ")


def skipped_lines(skipped: Iterable[Mapping[str, Any]]) -> list[str]:
    """An analysis gets a line of its own. Plotting, display and the like share one line for each file."""
    lines, routine = [], dict[str, list[Mapping[str, Any]]]()
    for each in skipped:
        reason, word = each["reason"], re.split(r"\W", each["text"])[0].lower()
        if reason.startswith((NOT_RUN, ONLY_RUN)) or (
            word in _ANALYSES and reason.startswith("comes after the ")
        ):
            lines.append(f"NOT RUN: {_entry(each)}")
        elif reason.startswith(_ROUTINE):
            routine.setdefault(each["file"], []).append(each)
        else:
            lines.append(f"Skipped {_entry(each)}")
    for file, entries in routine.items():
        first, last = (end(each["line"] for each in entries) for end in (min, max))
        many = f"{file}, lines {first} to {last}: {len(entries)} statements of display or unused code"
        lines += [f"Skipped {many}"] if len(entries) > 3 else [f"Skipped {_entry(each)}" for each in entries]
    return lines


def _entry(each: Mapping[str, Any]) -> str:
    return f"{each['file']}, line {each['line']}: {each['text']} ({each['reason']})"

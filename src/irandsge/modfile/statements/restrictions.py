"""What narrows a prior: `irf_calibration`, `moment_calibration` and NAME_prior_restrictions.m."""

import math
import re

from irandsge.modfile.execute.state import State, known
from irandsge.modfile.execute.values import attempt
from irandsge.modfile.expression import Expression, Number
from irandsge.modfile.model import Restriction
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
from irandsge.modfile.prior_function import MARK, PriorFunction
from irandsge.modfile.statements.option_lists import read_options
from irandsge.modfile.statements.steady_function import with_helpers

_SIGNS = {"+": (Number(0), Number(math.inf)), "-": (Number(-math.inf), Number(0))}
_PERIODS = re.compile(r"(-\()?([+-]?\d{1,6})(?::([+-]?\d{1,6}))?(?(1)\))")


def read_restrictions(draft: ParsedFile, opening: Token) -> None:
    scanner, of_responses, entries = draft.scanner, opening.word == "irf_calibration", []
    options = read_options(scanner)
    scanner.expect(";")
    while not scanner.block_ends(opening):
        place, name = scanner.place(scanner.peek()), draft.declared_name("variable")
        periods = _read_periods(draft, 1) if of_responses else None
        scanner.expect(",")
        other = draft.declared_name("shock" if of_responses else "variable")
        periods = periods or _read_periods(draft, 0)
        if of_responses and periods[0] < 1:
            raise error_at(place, "the periods of a response count from 1")
        scanner.expect(",")
        entries.append((name, other, periods, _read_range(draft), place))
        scanner.expect(";")

    def run(state: State) -> None:
        for option in options:
            state.estimation_refusals.append(refusal(option.place, f"{opening.word}({option.name})"))
        # As in Dynare, a second block replaces the first.
        state.restrictions[opening.word] = []
        for name, other, periods, ends, place in entries:
            lower, upper = (known(attempt(state, end, place, f"the range of '{name}'")) for end in ends)
            if not lower < upper:
                raise error_at(place, f"the range of '{name}' is empty", "Put its lower end first.")
            state.restrictions[opening.word].append(Restriction(name, other, *periods, lower, upper))

    draft.add_step("priors", opening, run)


def _read_periods(draft: ParsedFile, default: int) -> tuple[int, int]:
    """`(2)`, `(-1:1)` or `(-(1:4))`."""
    scanner, text = draft.scanner, ""
    opening = scanner.peek()
    if not scanner.accept("("):
        return default, default
    while scanner.peek().text not in (",", ";") and scanner.peek().kind != "end":
        text += scanner.take().text
    found = _PERIODS.fullmatch(text[:-1]) if text.endswith(")") else None
    first, last = (int(found[2]), int(found[3] or found[2])) if found else (1, 0)
    if not -limits.PERIODS <= first <= last <= limits.PERIODS:
        raise scanner.error(opening, f"'({text}' is not a period or a range of them", "Write (2) or (1:4).")
    return (-last, -first) if found and found[1] else (first, last)


def _read_range(draft: ParsedFile) -> tuple[Expression, Expression]:
    scanner = draft.scanner
    if scanner.peek().text in _SIGNS:
        return _SIGNS[scanner.take().text]
    scanner.expect("[")
    lower = draft.parse_value()
    scanner.expect(",")
    upper = draft.parse_value()
    scanner.expect("]")
    return lower, upper


def find_prior_function(draft: ParsedFile) -> PriorFunction | None:
    """Dynare picks the file up by its name alone. A flat copy of the model carries it in a comment."""
    name = f"{draft.path.stem}_prior_restrictions"
    if name in draft.matlab_files:
        return PriorFunction(name, with_helpers(draft, name), draft.path)
    carried = [line.text for line in read_lines(draft.path) if line.text.startswith(MARK)]
    return PriorFunction.from_comment(carried[0], draft.path) if carried else None

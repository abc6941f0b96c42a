"""What an estimation is told beside its command: parameters and priors, their restrictions, and trends."""

import math
import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from irandsge.base.names import corr_of, stderr_of
from irandsge.errors import did_you_mean
from irandsge.modfile import limits, volatility
from irandsge.modfile.execute.values import attempt
from irandsge.modfile.expression import Expression, Number, symbols
from irandsge.modfile.model import EstimatedParameter, Model, Place, Restriction, WrittenPrior
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, read_lines, refusal
from irandsge.modfile.passes import ParsedFile, State, known
from irandsge.modfile.prior_function import MARK, PriorFunction
from irandsge.modfile.statements.equations import with_helpers
from irandsge.modfile.statements.option_lists import read_options
from irandsge.modfile.statements.shocks import ordered_pair

_FAMILIES = {
    **{f"{name}_pdf": name for name in ("beta", "gamma", "normal", "uniform", "weibull")},
    "inv_gamma_pdf": "inv_gamma",
    "inv_gamma1_pdf": "inv_gamma",
    "inv_gamma2_pdf": "inv_gamma2",
}
_FORMS = {
    "estimated_params": "NAME[, INITIAL[, LOWER, UPPER]][, SHAPE, MEAN, SD[, P3[, P4[, SCALE]]]];",
    "estimated_params_init": "NAME, INITIAL;",
    "estimated_params_bounds": "NAME, LOWER, UPPER;",
}


@dataclass
class _Row:
    name: str
    place: Place
    family: str
    # The fields before the prior's shape and after it; None where one is left empty.
    before: list[Expression | None]
    after: list[Expression | None]

    def numbers(self, state: State, fields: list[Expression | None], count: int) -> list[float | None]:
        values = [
            None
            if each is None or (isinstance(each, Number) and math.isnan(each.value))
            else known(attempt(state, each, self.place, f"a field of '{self.name}'"))
            for each in fields
        ]
        return (values + [None] * count)[:count]


def read_estimated(draft: ParsedFile, opening: Token) -> None:
    scanner, block = draft.scanner, opening.word
    options = read_options(scanner)
    for option in options:
        if (block, option.name) != ("estimated_params_init", "use_calibration"):
            raise refusal(option.place, f"the {block} option '{option.name}'")
    scanner.expect(";")
    rows: dict[str, _Row] = {}
    while not scanner.block_ends(opening):
        row = _read_row(draft)
        if not _fits(block, row):
            raise error_at(
                row.place, f"the line for '{row.name}' has the wrong fields", f"Write {_FORMS[block]}"
            )
        if row.name in rows:
            raise error_at(row.place, f"'{row.name}' is listed twice in {block}", "Keep one line.")
        rows[row.name] = row

    def run(state: State) -> None:
        if block == "estimated_params":
            for name, old in state.estimated.items():
                state.skip("a later estimated_params block replaces this one", name, old.place)
            state.estimated = {name: _estimated(state, row) for name, row in rows.items()}
            _check_one_method(list(state.estimated.values()))
            return
        state.use_calibration |= bool(options)
        for name, row in rows.items():
            first, second = row.numbers(state, row.before, 2)
            if name not in state.estimated:
                state.skip("it is not in an estimated_params block above", f"{name} in {block}")
            elif block == "estimated_params_init":
                state.estimated[name] = replace(state.estimated[name], initial=first)
            else:
                state.estimated[name] = _bounded(state.estimated[name], first, second, row.place)

    draft.add_step("priors", opening, run)


def _read_row(draft: ParsedFile) -> _Row:
    scanner = draft.scanner
    place = scanner.place(scanner.peek())
    if scanner.accept("stderr"):
        name = stderr_of(draft.declared_name("shock", "variable"))
    elif scanner.accept("corr"):
        first = draft.declared_name("shock", "variable")
        scanner.expect(",")
        name = corr_of(*ordered_pair(draft, first, draft.declared_name("shock", "variable"), place))
    elif scanner.peek().word == "dsge_prior_weight":
        raise refusal(place, "DSGE-VAR estimation (dsge_prior_weight)")
    elif scanner.peek().text in draft.shocks:
        shock = scanner.peek().text
        raise error_at(place, f"'{shock}' is a shock", f"To estimate its size, write 'stderr {shock}'.")
    else:
        name = draft.declared_name("parameter")
    row = _Row(name, place, "", [], [])
    while scanner.accept(","):
        token = scanner.peek()
        if not row.family and token.word in _FAMILIES:
            row.family = _FAMILIES[scanner.take().word]
        elif not row.family and _looks_like_shape(draft, token):
            remedy = did_you_mean(token.word, _FAMILIES) or f"The shapes are {', '.join(_FAMILIES)}."
            raise scanner.error(token, f"'{token.text}' is not a prior shape", remedy)
        else:
            fields = row.after if row.family else row.before
            fields.append(None if token.text in (",", ";") else draft.parse_value())
    scanner.expect(";")
    return row


def _looks_like_shape(draft: ParsedFile, token: Token) -> bool:
    if token.kind != "name" or draft.kind(token.text) or token.text in draft.matlab_names:
        return False
    is_close = bool(get_close_matches(token.word, _FAMILIES, cutoff=0.8))
    return is_close or token.word.endswith("pdf") or f"{token.word}_pdf" in _FAMILIES


def _fits(block: str, row: _Row) -> bool:
    if block == "estimated_params":
        return len(row.before) in (0, 1, 3) and (not row.family or 2 <= len(row.after) <= 5)
    return not row.family and len(row.before) == (1 if block == "estimated_params_init" else 2)


def _estimated(state: State, row: _Row) -> EstimatedParameter:
    initial, lower, upper = row.numbers(state, row.before, 3)
    prior = WrittenPrior(row.family, *row.numbers(state, row.after, 4)) if row.family else None
    if prior and None in (prior.mean, prior.sd) and (row.family != "uniform" or None in (prior.p3, prior.p4)):
        remedy = "Only uniform_pdf may leave them empty and give its two ends: uniform_pdf, , , 0, 1."
        raise error_at(row.place, f"the prior of '{row.name}' needs a mean and a standard deviation", remedy)
    if prior and row.family == "uniform" and None not in (prior.p3, prior.p4):
        prior = replace(prior, mean=None, sd=None)  # Older files give all four numbers.
    return _bounded(EstimatedParameter(row.name, prior, row.place, initial), lower, upper, row.place)


def _bounded(
    entry: EstimatedParameter, lower: float | None, upper: float | None, place: Place
) -> EstimatedParameter:
    if lower is not None and upper is not None and lower > upper:
        raise error_at(place, f"the lower bound of '{entry.name}' is above its upper bound", "Swap them.")
    return replace(
        entry, lower=None if lower == -math.inf else lower, upper=None if upper == math.inf else upper
    )


def _check_one_method(entries: list[EstimatedParameter]) -> None:
    without = [entry for entry in entries if entry.prior is None]
    if 0 < len(without) < len(entries):
        cause = f"'{without[0].name}' has no prior, though other estimated parameters do"
        raise error_at(without[0].place, cause, "Give all of them priors, or none for maximum likelihood.")


def read_observation_trends(draft: ParsedFile, opening: Token) -> None:
    scanner, slopes = draft.scanner, {}
    for place in scanner.entries(opening):
        name = draft.declared_name("variable")
        scanner.expect("(")
        slopes[name] = draft.parse_value(), place
        scanner.expect(")")

    def run(state: State) -> None:
        state.observation_trends = dict(slopes)

    draft.add_step("priors", opening, run)


def with_trends(state: State, model: Model, reads_data: bool) -> Model:
    """The model with its trends. As in Dynare, they take the parameters at the command, or at each draw."""
    fixed, formulas = {}, {}
    moving = {*state.estimated, *(each.name for each in model.steady_state_model)}
    for name, (formula, place) in state.observation_trends.items():
        if model.command and model.command.name in ("forecast", "conditional_forecast"):
            feature = f"{model.command.name} with a trend in the observables (observation_trends)"
            raise refusal(place, feature, "Use the option forecast of estimation.")
        if not reads_data:
            continue
        if name not in model.observables:
            raise error_at(place, f"'{name}' has a trend, but is not observed", "List it in varobs.")
        names = {each.name for each in symbols(formula)}
        if names - model.parameters.keys():
            raise refusal(place, "a slope in observation_trends from other than numbers and parameters")
        if names & moving:
            for each in sorted(names - moving):
                state.parameter(each, place)
            formulas[name] = formula
        else:
            fixed[name] = known(attempt(state, formula, place, f"the trend of '{name}'"))
    return replace(model, observation_trends=fixed, moving_trends=formulas)


_SIGNS = {"+": (Number(0), Number(math.inf)), "-": (Number(-math.inf), Number(0))}
_PERIODS = re.compile(r"(-\()?([+-]?\d{1,6})(?::([+-]?\d{1,6}))?(?(1)\))")


def read_restrictions(draft: ParsedFile, opening: Token) -> None:
    scanner, of_responses, entries = draft.scanner, opening.word == "irf_calibration", []
    options = read_options(scanner)
    for place in scanner.entries(opening):
        name = draft.declared_name("variable")
        periods = _read_periods(draft, 1) if of_responses else None
        scanner.expect(",")
        other = draft.declared_name("shock" if of_responses else "variable")
        periods = periods or _read_periods(draft, 0)
        if of_responses and periods[0] < 1:
            raise error_at(place, "the periods of a response count from 1")
        scanner.expect(",")
        entries.append((name, other, periods, _read_range(draft), place))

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
    """Read `(2)`, `(-1:1)` or `(-(1:4))`."""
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
    """Find the prior's code: by the file's name alone, as Dynare does, or in a flat copy's comment."""
    name = f"{draft.path.stem}_prior_restrictions"
    if name in draft.matlab_files:
        return PriorFunction(name, with_helpers(draft, name), draft.path)
    carried = [line.text for line in read_lines(draft.path) if line.text.startswith(MARK)]
    return PriorFunction.from_comment(carried[0], draft.path) if carried else None


def carried_ladders(path: Path) -> tuple[volatility.Ladder, ...]:
    """Read the changing volatility that a flat copy carries in its comments."""
    carried = [line.text for line in read_lines(path) if line.text.startswith(volatility.MARK)]
    return tuple(volatility.Ladder.from_comment(line, path) for line in carried)

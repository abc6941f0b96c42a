"""Commands that read the solution or the estimates before them: forecasts, the planner's objective, and
`shock_decomposition`, `calib_smoother` and `identification`, which study the observables at one point.

They are commands only when every command of the file is run.
"""

from dataclasses import replace

from irandsge.errors import did_you_mean
from irandsge.modfile import limits
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import THE_ESTIMATE, Command
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile, State
from irandsge.modfile.statements.command_options import (
    COVERAGE,
    DISPLAY,
    KEPT,
    SEARCH,
    SKIPPED,
    AllowedRange,
    checked_value,
)
from irandsge.modfile.statements.commands import kept_options
from irandsge.modfile.statements.option_lists import Option, listed, read_options
from irandsge.modfile.statements.others import NOT_RUN, read_other
from irandsge.modfile.statements.policy import names_in
from irandsge.modfile.statements.shocks import dated_values, read_dated

_BAND = {"periods": AllowedRange(1, limits.PERIODS), "conf_sig": COVERAGE}
_KEPT: dict[str, dict[str, AllowedRange | type]] = {
    "forecast": {**_BAND},
    "conditional_forecast": {**_BAND, "parameter_set": str, "controlled_varexo": str},
    "evaluate_planner_objective": {},
}
_PARAMETER_SETS = words("calibration posterior_mean posterior_median posterior_mode mle_mode prior_mean")
_OF_THE_SAMPLE = ("parameter_set", "colormap", *KEPT["estimation"], *SKIPPED, *SEARCH)
_OF_IDENTIFICATION = words("diffuse_filter lik_init nograph nodisplay graph_format tex ar advanced prior_mc")


def read_follow_up(draft: ParsedFile, opening: Token) -> None:
    if not draft.every_command:
        read_other(draft, opening)
        return
    name, given = opening.word, read_options(draft.scanner)
    variables = tuple(dict.fromkeys(draft.declared_name("variable") for _ in listed(draft.scanner)))

    def run(state: State) -> None:
        command = Command(name, _options(state, name, given), variables, state.step.place)
        before = state.previous.name if state.previous else ""
        if name == "evaluate_planner_objective":
            if not (draft.planner and before):
                cause = f"{name} needs a model under optimal policy that has been solved"
                raise error_at(command.place, cause, "Put ramsey_model and stoch_simul above it.")
        elif before in ("perfect_foresight", "occbin_solver") or (name == "forecast" and not before):
            raise error_at(command.place, f"{name} needs a stoch_simul or an estimation above it")
        state.command = _with_conditions(state, command) if name == "conditional_forecast" else command

    draft.add_step("setting", opening, run, name)


def _options(state: State, name: str, given: list[Option]) -> dict[str, float | str | bool]:
    """The options in force. `forecast` shares `periods` with stoch_simul, and `conf_sig` with estimation."""
    if name == "forecast":
        if periods := state.options.pop("periods", None):
            state.forecast_options["periods"] = periods
        given = [*(each for each in state.forecast_options.values() if each.value != "0"), *given]
        state.forecast_options.update({each.name: each for each in given if each.name == "periods"})
        state.options.update({each.name: each for each in given if each.name == "conf_sig"})
        given += [each for each in state.options.values() if each.name == "conf_sig"]
    kept = {}
    for option in given:
        if option.name in _KEPT[name]:
            kept[option.name] = checked_value(_KEPT[name][option.name], option)
        elif option.name in SKIPPED:
            state.skip(SKIPPED[option.name], f"{name}({option})", option.place)
        else:
            raise refusal(
                option.place, f"the {name} option '{option}'", did_you_mean(option.name, _KEPT[name])
            )
    if (logs := state.options.get("loglinear")) and checked_value(bool, logs):
        kept["loglinear"] = True
    return kept


def _with_conditions(state: State, command: Command) -> Command:
    place, options = command.place, dict(command.options)
    for lacking in (each for each in ("parameter_set", "controlled_varexo") if each not in options):
        raise error_at(place, f"conditional_forecast needs the option {lacking}")
    chosen = options["parameter_set"] = str(options["parameter_set"]).lower()
    if chosen not in _PARAMETER_SETS:
        raise refusal(place, f"parameter_set={chosen}", f"Use one of {', '.join(_PARAMETER_SETS)}.")
    if chosen != "calibration" and not state.estimates:
        raise error_at(place, f"parameter_set={chosen} needs an estimation above it", "Or use calibration.")
    if not state.forecast_paths:
        raise error_at(place, "conditional_forecast needs a conditional_forecast_paths block above it")
    written = Option("controlled_varexo", str(options.pop("controlled_varexo")), place)
    controls, paths = names_in(state.draft, written, "shock"), state.forecast_paths
    if len(controls) != len(paths):
        cause = f"there are conditions on {len(paths)} variable(s) but {len(controls)} controlling shock(s)"
        raise error_at(place, cause, "List one shock in controlled_varexo for each variable.")
    if len(paths) * max(map(max, paths.values())) > limits.CONDITIONS:
        cause = f"the conditions cover more than {limits.CONDITIONS:,} values, which is the limit"
        raise error_at(place, cause, "Condition on fewer periods.")
    return replace(command, options=options, paths=paths, controls=controls)


def read_forecast_paths(draft: ParsedFile, opening: Token) -> None:
    if not draft.every_command:
        read_other(draft, opening)
        return
    scanner, entries = draft.scanner, []
    scanner.expect(";")
    while not scanner.block_ends(opening):
        place = scanner.place(scanner.peek())
        scanner.expect("var")
        name = draft.declared_name("variable")
        scanner.expect(";")
        scanner.expect("periods")
        entries += read_dated(draft, name, place)

    def run(state: State) -> None:
        paths: dict[str, dict[int, float]] = {}
        for entry in entries:
            for each in dated_values(state, *entry):
                if each.first < 1 or abs(each.value) == float("inf"):
                    raise error_at(entry[-1], "a condition needs a finite value, in a period from 1 on")
                paths.setdefault(each.shock, {}).update(each.by_period)
        state.forecast_paths = {name: paths[name] for name in draft.variables if name in paths}

    draft.add_step("setting", opening, run)


def read_at_a_point(draft: ParsedFile, opening: Token) -> None:
    """Read the command. A form that cannot be run is skipped, since no later number depends on it."""
    scanner, word = draft.scanner, opening.word
    start = scanner.peek().start
    given = read_options(scanner) if draft.every_command else []
    chosen = next((str(each.value).lower() for each in given if each.name == "parameter_set"), "")
    allowed = _OF_IDENTIFICATION if word == "identification" else _OF_THE_SAMPLE
    has_input = draft.observables and (
        word != "identification" or any(step.text.startswith("estimated_params") for step in draft.steps)
    )
    unknown = [
        str(each)
        for each in given
        if each.name not in allowed or (each.name == "parameter_set" and chosen not in _PARAMETER_SETS)
    ]
    if unknown or not (draft.every_command and has_input) or draft.has_planner or draft.constraints:
        scanner.move_to(start)
        read_other(draft, opening, f": {unknown[0]} is not supported" if unknown else "")
        return
    shown = tuple(dict.fromkeys(draft.declared_name("variable") for _ in listed(scanner)))

    def run(state: State) -> None:
        if state.estimation_refusals:
            raise state.estimation_refusals[0]
        at = _parameter_set(state, word, chosen)
        others = ("parameter_set", "colormap", "advanced", "prior_mc")
        for option in (each for each in given if each.name in others[1:]):
            state.skip(DISPLAY if option.name == "colormap" else NOT_RUN, f"{word}({option})")
        before = dict(state.options)
        options = kept_options(state, "estimation", [each for each in given if each.name not in others])
        if word == "identification":  # it alone puts Dynare's options back
            state.options = before
        state.has_sample = True
        state.command = Command(
            word,
            options | {"parameter_set": at},
            shown,
            state.step.place,
            reads_simulation=state.is_simulated(options),
        )

    draft.add_step("setting", opening, run, word)


def _parameter_set(state: State, word: str, chosen: str) -> str:
    """The command's point. `shock_decomposition` keeps the last smoother's, or else takes the estimate."""
    if word == "identification":
        return "calibration"
    state.parameter_set = chosen or ("calibration" if word == "calib_smoother" else state.parameter_set)
    at = state.parameter_set or (THE_ESTIMATE if state.estimates else "calibration")
    if at == "prior_mean" and not (state.estimated and all(x.prior for x in state.estimated.values())):
        raise state.error("parameter_set=prior_mean needs priors in estimated_params above it")
    if at not in ("calibration", "prior_mean") and not state.estimates:
        raise state.error(f"parameter_set={at} needs an estimation above it")
    return at

"""`shock_decomposition`, `calib_smoother` and `identification`, which are commands when all are run."""

from functools import partial

from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.model import THE_ESTIMATE, Command
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at
from irandsge.modfile.passes import ParsedFile, State
from irandsge.modfile.statements.command_options import DISPLAY, KEPT, SEARCH, SKIPPED
from irandsge.modfile.statements.commands import kept_options
from irandsge.modfile.statements.option_lists import listed, read_options
from irandsge.modfile.statements.others import NOT_RUN, note_moved_parameters, read_other

_PARAMETER_SETS = words("calibration posterior_mean posterior_median posterior_mode mle_mode prior_mean")
_OF_THE_SAMPLE = ("parameter_set", "colormap", *KEPT["estimation"], *SKIPPED, *SEARCH)
_OF_IDENTIFICATION = words("diffuse_filter lik_init nograph nodisplay graph_format tex ar advanced prior_mc")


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
        state.afterwards = partial(note_moved_parameters, state, word)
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
        raise error_at(state.step.place, "parameter_set=prior_mean needs priors in estimated_params above it")
    if at not in ("calibration", "prior_mean") and not state.estimates:
        raise error_at(state.step.place, f"parameter_set={at} needs an estimation above it")
    return at

"""Dynare statements that are not carried out: which are skipped, and which refused."""

import re
from contextlib import suppress

from irandsge.errors import UserError
from irandsge.modfile.matlab.tokens import words
from irandsge.modfile.parse.scanner import Scanner, Token
from irandsge.modfile.parse.source import refusal
from irandsge.modfile.passes import ParsedFile, State
from irandsge.modfile.statements.command_options import DISPLAY, KEPT, by_word
from irandsge.modfile.statements.option_lists import Option, read_options

NOT_RUN = "it serves an analysis that is not run"
ONLY_RUN = "only irandsge run carries it out"


SKIPPED = by_word(
    {
        "the Blanchard-Kahn conditions are always checked": "check",
        DISPLAY: """
            model_info model_diagnostics write_latex_original_model write_latex_dynamic_model rplot dynatype
            write_latex_static_model write_latex_steady_state_model dynasave save_params_and_steady_state
            print_bytecode_dynamic_model print_bytecode_static_model model_local_variable compilation_setup
            plot_shock_decomposition plot_conditional_forecast squeeze_shock_decomposition set_time
            occbin_graph occbin_write_regimes""",
        ONLY_RUN: """
            forecast conditional_forecast conditional_forecast_paths evaluate_planner_objective""",
        NOT_RUN: """
            shock_decomposition realtime_shock_decomposition initial_condition_decomposition shock_groups
            init2shocks model_comparison bvar_density
            bvar_forecast prior_function posterior_function matched_moments epilogue
            generate_irfs varexobs external_function""",
    }
)
# These rewrite the equations, wherever they stand.
REFUSED_ANYWHERE = by_word(
    {
        "a constraint on the Ramsey planner": "ramsey_constraints",
        "rewriting the model": "change_type var_remove model_remove model_replace model_options",
        "a semi-structural model": "var_model trend_component_model var_expectation_model pac_model",
    }
)
# These matter only if they come before a computing command, or are one.
REFUSED = by_word(
    {
        "the extended path method": "extended_path det_cond_forecast",
        "the method of moments": "method_of_moments",
        "reading values from another file": """
            initval_file histval_file smoother2histval""",
        "a multiplicative shock": "mshocks",
        "a covariance matrix given whole": "sigma_e",
        "learning about shocks along a path": """
            perfect_foresight_with_expectation_errors_setup
            perfect_foresight_with_expectation_errors_solver""",
        "a Markov-switching or structural VAR": """
            markov_switching svar sbvar svar_identification ms_estimation ms_simulation ms_compute_mdd
            ms_compute_probabilities ms_irf ms_forecast ms_variance_decomposition""",
    }
)
# Those of them that compute results, and so count among a file's commands.
_COMMANDS = words("""
    extended_path det_cond_forecast method_of_moments sbvar ms_estimation ms_simulation
    perfect_foresight_with_expectation_errors_solver
""")
REFUSED_IN_ESTIMATION = by_word(
    {
        "a trend in the observables": "deterministic_trends",
        "the diffuse filter": "unit_root_vars",
        "a given start for the filter": "filter_initial_state",
        "a shock size that varies over time": "heteroskedastic_shocks",
        "this way of choosing the sample": "dsample data",
        "removing estimated parameters": "estimated_params_remove",
    }
)
# Dynare leaves the estimated parameters at whatever values these tried last.
MOVE_PARAMETERS = ("identification", "dynare_sensitivity", "calib_smoother")
# These set the parameters to the estimate, or to another `parameter_set`.
_SET_PARAMETERS = words("""
    shock_decomposition realtime_shock_decomposition conditional_forecast prior_function posterior_function
""")
# Dynare keeps the options by which these choose and filter the data, for later commands.
_LEAVE_OPTIONS = words("""
    calib_smoother shock_decomposition realtime_shock_decomposition bvar_density bvar_forecast
    dynare_sensitivity
""")
WORDS = (*SKIPPED, *REFUSED_ANYWHERE, *REFUSED, *REFUSED_IN_ESTIMATION, *MOVE_PARAMETERS)

_BLOCKS = words("""
    shock_groups init2shocks conditional_forecast_paths
    matched_moments epilogue generate_irfs mshocks
    svar_identification deterministic_trends filter_initial_state
    heteroskedastic_shocks estimated_params_remove
""")


def refuse_rewriting(scanner: Scanner) -> None:
    """Refuse a statement further down that rewrites the model, which explains an error best."""
    with suppress(UserError):
        while (token := scanner.take()).kind != "end":
            if token.text == ";" and scanner.peek().word in REFUSED_ANYWHERE:
                break
    if scanner.previous.text == ";" and (word := scanner.peek().word) in REFUSED_ANYWHERE:
        raise refusal(scanner.place(scanner.peek()), f"{REFUSED_ANYWHERE[word]} ({word})") from None


def _moves_parameters(state: State, word: str) -> bool:
    if word not in _SET_PARAMETERS or state.previous is None:
        return word in MOVE_PARAMETERS
    if chosen := re.search(r"parameter_set ?= ?(\w+)", state.step.text):
        return chosen[1] != "calibration"
    values = state.named_values()
    return word.endswith("function") or any(values.get(name) != old for name, old in state.estimates.items())


def note_moved_parameters(state: State, word: str) -> None:
    if state.estimated and _moves_parameters(state, word):
        state.moved |= state.estimated.keys()
        feature = f"{word}, which can leave the estimated parameters at other values,"
        state.moved_by = state.refusal(feature, "Move it below the computing command.")


def _leave_options(state: State, word: str, options: list[Option]) -> None:
    own = ("conf_sig", *(("forecast", "presample") if word == "realtime_shock_decomposition" else ()))
    for option in options:
        if option.name in KEPT["estimation"] and option.name not in own:
            state.options[option.name], state.has_sample = option, True
        elif option.name == "mode_file":
            state.search_options[option.name] = option
        elif option.name == "parameter_set":
            state.parameter_set = str(option.value).lower()
        elif option.name == "noconstant":
            state.estimation_refusals.append(state.refusal(f"the option noconstant, which {word} leaves on,"))


def read_other(draft: ParsedFile, opening: Token, why: str = "") -> None:
    scanner, word = draft.scanner, opening.word
    if word in REFUSED_ANYWHERE:
        raise refusal(scanner.place(opening), f"{REFUSED_ANYWHERE[word]} ({word})")
    options = read_options(scanner) if word in _LEAVE_OPTIONS else []
    scanner.skip_statement()
    while word in _BLOCKS and not scanner.block_ends(opening):
        scanner.skip_statement()

    def run(state: State) -> None:
        if word in REFUSED:
            raise state.refusal(f"{REFUSED[word]} ({word})")
        if word in REFUSED_IN_ESTIMATION:
            state.estimation_refusals.append(state.refusal(f"{REFUSED_IN_ESTIMATION[word]} ({word})"))
        _leave_options(state, word, options)
        note_moved_parameters(state, word)
        state.skip(SKIPPED.get(word, NOT_RUN) + why)

    command = word if word in _COMMANDS else ""
    draft.add_step("priors" if word in REFUSED_IN_ESTIMATION else "ignored", opening, run, command)

"""The computing commands: `stoch_simul`, optimal policy, `estimation` and perfect foresight."""

import re
from pathlib import PurePosixPath

from irandsge.modfile import limits
from irandsge.modfile.model import MULTIPLIER, Command, Search
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.passes import ParsedFile, State
from irandsge.modfile.statements.boundaries import note_steady_state
from irandsge.modfile.statements.command_options import (
    BY_HORIZON,
    FOR_DYNARE,
    KEPT,
    METHOD,
    ONLY_RUN_SEARCH,
    OWN_SAMPLER,
    PERTURBATIONS,
    SEARCH,
    SKIPPED,
    AllowedRange,
    checked_value,
    horizons_in,
    kept_value,
    reason_to_skip,
)
from irandsge.modfile.statements.option_lists import Option, listed, read_options
from irandsge.modfile.statements.policy import read_planner_options, set_discount, with_rule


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


_SIMULATION = {"periods": 0, "drop": 100}


def read_command(draft: ParsedFile, opening: Token) -> None:
    word = opening.word
    name = word if word in KEPT else "perfect_foresight"
    has_planner = word in ("ramsey_policy", "discretionary_policy")
    options, discount = (
        read_planner_options(draft, opening) if has_planner else (read_options(draft.scanner), None)
    )
    variables = tuple(dict.fromkeys(_listed_variable(draft) for _ in listed(draft.scanner)))
    if word != "perfect_foresight_setup":
        draft.computes |= name == "estimation" or not draft.for_estimation

    def run(state: State) -> None:
        if has_planner:
            set_discount(state, discount)
        if state.estimating and name == "osr":
            raise state.refusal("estimating alone after osr, which changes parameters,", "Use irandsge run.")
        if state.estimating and name != "estimation":
            # Dynare's options are global, so this one outlives its command.
            state.options.update({each.name: each for each in options if each.name == "loglinear"})
            if name == "stoch_simul":
                note_steady_state(state)
            state.skip("the model is being estimated")
        elif word == "perfect_foresight_setup":
            state.options.update({each.name: each for each in options})
            state.paths_set_up, state.steady_after_setup = True, None
            state.setup_parameters = dict(state.parameters)
        else:
            if state.previous and [name, state.previous.name].count("perfect_foresight") == 1:
                other = f"the {state.previous.name} on line {state.previous.place.line}"
                cause = f"{word} cannot share a file with {other}"
                remedy = "As in Dynare, keep perfect-foresight and stochastic commands in separate files."
                raise state.error(cause, remedy)
            if word == "perfect_foresight_solver":
                _check_paths(state)
            elif word == "simul":
                state.setup_parameters = dict(state.parameters)
            command = command_here(state, name, options, variables)
            state.command = with_rule(state, command) if name == "osr" else command

    draft.add_step("setting", opening, run, "" if word == "perfect_foresight_setup" else name)


def command_here(state: State, name: str, given: list[Option], shown: tuple[str, ...]) -> Command:
    """The command, with the options that are in force."""
    state.simulation_options |= {
        x.name: x
        for x in (*state.options.values(), *given)
        if x.name in _SIMULATION and name in PERTURBATIONS
    }
    simulates = name in PERTURBATIONS and not _why_not_simulated(state)
    if name in PERTURBATIONS and _length(state, "periods") and all(x.name != "periods" for x in given):
        _note_length(state, name, state.simulation_options["periods"]._replace(place=state.step.place))
    kept = kept_options(state, name, given)
    if name == "estimation" and state.draft.every_command:
        _check_filtered_moments(state, given)
    if kept.get("order") == 3:
        _check_history(state, kept)
    return Command(
        name,
        kept,
        shown,
        state.step.place,
        state.horizons if name in PERTURBATIONS else (),
        simulation=(_length(state, "periods"), _length(state, "drop")) if simulates else None,
        reads_simulation=state.is_simulated(kept),
        search=search_in_force(state) if name == "estimation" and state.draft.every_command else Search(),
    )


def _listed_variable(draft: ParsedFile) -> str:
    if draft.planner and not draft.planner.discretion and MULTIPLIER.fullmatch(draft.scanner.peek().text):
        token = draft.scanner.take()
        if token.text not in (f"MULT_{i + 1}" for i in range(len(draft.equations))):
            raise draft.scanner.error(token, f"there is no equation for the multiplier '{token.text}'")
        return token.text
    return draft.declared_name("variable")


def _check_paths(state: State) -> None:
    remedy = "Add perfect_foresight_setup(periods=...); above it."
    if not (state.paths_set_up or state.paths_reusable):
        if state.previous:
            feature = "solving the earlier paths again after a new block or 'steady', which they ignore,"
            raise state.refusal(feature, remedy)
        raise state.error("perfect_foresight_solver has no paths to solve", remedy)
    draft = state.draft
    if draft.every_command and draft.steady_state_model and state.setup_parameters != state.parameters:
        raise state.refusal("changing a parameter between perfect_foresight_setup and its solver", remedy)


def _length(state: State, name: str) -> int:
    option = state.simulation_options.get(name)
    return int(checked_value(AllowedRange(0), option)) if option else _SIMULATION[name]


def _why_not_simulated(state: State) -> str:
    """Why nothing can be simulated; empty if `periods` and `drop`, which stay in force, leave a sample."""
    periods, drop = (_length(state, name) for name in _SIMULATION)
    if not (state.draft.every_command and periods):
        return SKIPPED["periods"]
    if periods - drop < 3:
        return f"nothing is simulated, since drop={drop} leaves fewer than 3 periods"
    if periods * len(state.draft.variables) > limits.SIMULATED_VALUES:
        return f"moments are exact, and a simulation has a limit of {limits.SIMULATED_VALUES:,} values"
    return ""


def _note_length(state: State, command: str, option: Option) -> None:
    if reason := _why_not_simulated(state):
        state.skip(reason, f"{command}({option})", option.place)


def _check_filtered_moments(state: State, given: list[Option]) -> None:
    smoothing = state.options.get("hp_filter")
    if smoothing and kept_value("stoch_simul", smoothing) and any(x.name == "moments_varendo" for x in given):
        feature = f"moments_varendo under the hp_filter that line {smoothing.place.line} leaves in force"
        raise state.refusal(feature, "For unfiltered moments, write 'options_.hp_filter = 0;' above it.")


def _check_history(state: State, kept: dict[str, float | str | bool]) -> None:
    """A response of order 3 depends on the state's variance, which Dynare lets grow for `drop` periods."""
    drop = _length(state, "drop")
    if drop < _SIMULATION["drop"] and kept.get("irf") != 0 and not state.draft.linear:
        feature = f"averaging responses of order 3 over histories of only drop={drop} periods"
        raise state.refusal(feature, "Remove drop, or add irf=0.")


def kept_options(state: State, command: str, given: list[Option]) -> dict[str, float | str | bool]:
    """The options in force. As in Dynare, all but `order` stay so until they are given again."""
    if order := state.options.pop("order", None):
        state.skip("each command sets its own order", f"options_.{order}", order.place)
    # Options set earlier may be meant for another command.
    elsewhere = {name for table in KEPT.values() for name in table} - {*KEPT[command]}
    if command == "perfect_foresight" or (state.previous is None and not state.has_sample):
        elsewhere.discard("datafile")
    options = {name: option for name, option in state.options.items() if name not in elsewhere}
    options.update({option.name: option for option in given})
    kept = {}
    for name, option in options.items():
        state.options.pop(name, None)
        if name not in KEPT[command]:
            _pass_on(state, command, option)
            continue
        kept[name] = kept_value(command, option)
        if name in FOR_DYNARE and option in given:
            state.skip(OWN_SAMPLER, f"{command}({option})", option.place)
        if name != "order":
            state.options[name] = option
    if "kalman_algo" in kept:
        _choose_filter(state, options["kalman_algo"], kept)
    if kept.pop("linear", False) and not state.draft.linear:
        if command == "perfect_foresight":
            raise refusal(options["linear"].place, "linear, for a model that is not declared model(linear),")
        kept["order"] = 1.0
    if kept.get("lmmcp") and state.draft.planner:
        raise state.refusal("lmmcp under optimal policy", "Write the policy's equations in the model.")
    solver = options.get("solve_algo")
    if command == "perfect_foresight" and solver and solver.value in ("10", "11") and not kept.get("lmmcp"):
        raise refusal(solver.place, f"the complementarity solver {solver}", "Use the option lmmcp.")
    if command == "perfect_foresight" and "periods" not in kept:
        raise state.error("the simulation has no length", "Add the option periods=...")
    return {name: value for name, value in sorted(kept.items()) if value is not False}


def _pass_on(state: State, command: str, option: Option) -> None:
    """Put an option that `Command.options` does not hold where it is read, or skip or refuse it."""
    name, text = option.name, f"{command}({option})"
    if name == BY_HORIZON:
        state.horizons = horizons_in(option)
        if command not in PERTURBATIONS:
            state.skip("only stoch_simul decomposes variances by horizon", text, option.place)
    elif name in SEARCH:
        state.search_options[name] = option
        if not state.draft.every_command:
            state.skip(ONLY_RUN_SEARCH, text, option.place)
    elif name == "conf_sig":
        state.options[name] = option
    elif name in _SIMULATION and command in PERTURBATIONS:
        _note_length(state, command, option)
        if name == "periods":
            state.forecast_options[name] = option
    else:
        state.skip(reason_to_skip(command, option), text, option.place)


def _choose_filter(state: State, option: Option, kept: dict[str, float | str | bool]) -> None:
    """Algorithms 3 and 4 are Dynare's diffuse filters, and leave lik_init at 3."""
    if kept.pop("kalman_algo") not in (3, 4):
        state.skip(METHOD, f"estimation({option})", option.place)
    elif kept.get("lik_init") == 2:
        raise error_at(option.place, f"{option} and lik_init=2 ask for different starts", "Keep one.")
    else:
        kept["lik_init"], state.options["lik_init"] = 3.0, Option("lik_init", "3", option.place)


def read_periods(draft: ParsedFile, opening: Token) -> None:
    """The older way to give a simulation's length: `periods 100;`."""
    scanner = draft.scanner
    scanner.accept("=")
    option = Option("periods", scanner.take().text, scanner.place(opening))
    scanner.expect(";")
    draft.add_step("setting", opening, lambda state: state.options.update(periods=option))

"""The computing commands: `stoch_simul`, optimal policy, `estimation` and the perfect-foresight solvers."""

from dataclasses import replace

from irandsge.modfile.execute.state import State
from irandsge.modfile.model import MULTIPLIER, Command
from irandsge.modfile.parse import limits
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal
from irandsge.modfile.statements.boundaries import note_steady_state
from irandsge.modfile.statements.command_options import (
    FOR_DYNARE,
    KEPT,
    LASTING,
    OWN_SAMPLER,
    PERTURBATIONS,
    horizons_in,
    kept_value,
    reason_to_skip,
)
from irandsge.modfile.statements.option_lists import Option, listed, read_options
from irandsge.modfile.statements.policy import read_planner_options, set_discount, with_rule

_BY_HORIZON = "conditional_variance_decomposition"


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
                raise error_at(state.step.place, cause, remedy)
            if word == "perfect_foresight_solver":
                _check_paths(state)
            elif word == "simul":
                state.setup_parameters = dict(state.parameters)
            command = command_here(state, name, options, variables)
            state.command = with_rule(state, command) if name == "osr" else command

    computed = "" if word == "perfect_foresight_setup" else name
    draft.add_step("estimation" if name == "estimation" else "setting", opening, run, computed)


def command_here(state: State, name: str, given: list[Option], shown: tuple[str, ...]) -> Command:
    """With the options that are in force."""
    simulation = _simulation(state, given) if name in PERTURBATIONS else None
    kept = kept_options(state, name, given, used=("periods", "drop") if simulation else ())
    horizons = state.horizons if name in PERTURBATIONS else ()
    command = Command(name, kept, shown, state.step.place, horizons)
    return replace(command, simulation=simulation, reads_simulation=state.is_simulated(kept))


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
        raise error_at(state.step.place, "perfect_foresight_solver has no paths to solve", remedy)
    draft = state.draft
    if draft.every_command and draft.steady_state_model and state.setup_parameters != state.parameters:
        raise state.refusal("changing a parameter between perfect_foresight_setup and its solver", remedy)


def _simulation(state: State, given: list[Option]) -> tuple[int, int] | None:
    """`periods` and `drop`, which stay in force, if they leave a sample."""
    lasting = state.simulation_options
    lasting |= {
        x.name: x.value or "" for x in (*state.options.values(), *given) if x.name in ("periods", "drop")
    }
    periods, drop = (
        int(x) if x.isdecimal() and len(x) < 9 else -1 for x in (lasting["periods"], lasting["drop"])
    )
    fits = 0 <= drop < periods - 2 and periods * len(state.draft.variables) <= limits.SIMULATED_VALUES
    return (periods, drop) if fits and state.draft.every_command else None


def kept_options(
    state: State, command: str, given: list[Option], used: tuple[str, ...] = ()
) -> dict[str, float | str | bool]:
    """Dynare's options are global. All but `order` stay in force until they are given again."""
    if order := state.options.pop("order", None):
        state.skip("each command sets its own order", f"options_.{order}", order.place)
    # Options set earlier may be meant for another command.
    elsewhere = {name for table in KEPT.values() for name in table} - {*KEPT[command]}
    if command == "perfect_foresight" or (state.previous is None and not state.has_sample):
        elsewhere.discard("datafile")
    options = {name: option for name, option in state.options.items() if name not in elsewhere}
    waived = state.waived.setdefault(command, {})
    options.update({name: option._replace(place=state.step.place) for name, option in waived.items()})
    options.update({option.name: option for option in given})
    kept = {}
    for name, option in options.items():
        state.options.pop(name, None)
        if name == _BY_HORIZON and command in PERTURBATIONS:
            state.horizons = horizons_in(option)
            if not state.horizons:
                state.skip("it lists no horizons from 1 up", f"{command}({option})", option.place)
            continue
        if name not in KEPT[command]:
            if name == "periods" and option in given:
                state.forecast_options[name] = option
            if name not in used:
                state.skip(reason_to_skip(command, option), f"{command}({option})", option.place)
            if name in LASTING:
                waived[name] = option
            continue
        kept[name] = kept_value(command, option)
        if name in FOR_DYNARE and option in given:
            state.skip(OWN_SAMPLER, f"{command}({option})", option.place)
        if name != "order":
            state.options[name] = option
    if kept.get("lmmcp") and state.draft.planner:
        raise state.refusal("lmmcp under optimal policy", "Write the policy's equations in the model.")
    solver = options.get("solve_algo")
    if command == "perfect_foresight" and solver and solver.value in ("10", "11") and not kept.get("lmmcp"):
        raise refusal(solver.place, f"the complementarity solver {solver}", "Use the option lmmcp.")
    if command == "perfect_foresight" and "periods" not in kept:
        raise error_at(state.step.place, "the simulation has no length", "Add the option periods=...")
    return {name: value for name, value in sorted(kept.items()) if value is not False}


def read_periods(draft: ParsedFile, opening: Token) -> None:
    """The older way to give a simulation's length: `periods 100;`."""
    scanner = draft.scanner
    scanner.accept("=")
    option = Option("periods", scanner.take().text, scanner.place(opening))
    scanner.expect(";")
    draft.add_step("setting", opening, lambda state: state.options.update(periods=option))

"""The computing commands: `stoch_simul`, `estimation` and the perfect-foresight solvers."""

from irandsge.modfile.draft import Draft
from irandsge.modfile.model import Command
from irandsge.modfile.scanner import Token
from irandsge.modfile.source import error_at
from irandsge.modfile.state import State
from irandsge.modfile.statements.boundaries import find_steady_state
from irandsge.modfile.statements.command_options import KEPT, kept_value, reason_to_skip
from irandsge.modfile.statements.option_lists import Option, listed, read_options


def read_command(draft: Draft, opening: Token) -> None:
    word = opening.word
    name = word if word in KEPT else "perfect_foresight"
    options = read_options(draft.scanner)
    variables = tuple(dict.fromkeys(draft.declared_name("variable") for _ in listed(draft.scanner)))
    if word != "perfect_foresight_setup":
        draft.computes |= name == "estimation" or not draft.for_estimation

    def run(state: State) -> None:
        if state.estimating and name != "estimation":
            # Dynare's options are global, so this one outlives its command.
            state.options.update({each.name: each for each in options if each.name == "loglinear"})
            if name == "stoch_simul":
                find_steady_state(state)
            state.skip("the model is being estimated")
        elif word == "perfect_foresight_setup":
            state.options.update({each.name: each for each in options})
            state.paths_set_up = True
        elif word == "perfect_foresight_solver" and not state.paths_set_up:
            remedy = "Add perfect_foresight_setup(periods=...); above it."
            raise error_at(state.step.place, "perfect_foresight_solver has no paths to solve", remedy)
        else:
            state.command = Command(name, _kept(state, name, options), variables, state.step.place)

    draft.add_step("estimation" if name == "estimation" else "setting", opening, run)


def _kept(state: State, command: str, given: list[Option]) -> dict[str, float | str | bool]:
    # Options set earlier may be meant for another command.
    elsewhere = {name for table in KEPT.values() for name in table} - {*KEPT[command], "datafile"}
    options = {name: option for name, option in state.options.items() if name not in elsewhere}
    options.update({option.name: option for option in given})
    kept = {}
    for name, option in options.items():
        if name in KEPT[command]:
            kept[name] = kept_value(command, option)
        else:
            state.skip(reason_to_skip(command, option), f"{command}({option})", option.place)
    if command == "perfect_foresight" and "periods" not in kept:
        raise error_at(state.step.place, "the simulation has no length", "Add the option periods=...")
    return {name: value for name, value in sorted(kept.items()) if value is not False}


def read_periods(draft: Draft, opening: Token) -> None:
    """The older way to give a simulation's length: `periods 100;`."""
    scanner = draft.scanner
    scanner.accept("=")
    option = Option("periods", scanner.take().text, scanner.place(opening))
    scanner.expect(";")
    draft.add_step("setting", opening, lambda state: state.options.update(periods=option))

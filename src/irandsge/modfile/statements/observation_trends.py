"""`observation_trends`: a linear trend in the data."""

from dataclasses import replace

from irandsge.modfile.execute.state import State, known
from irandsge.modfile.execute.values import attempt
from irandsge.modfile.expression import symbols
from irandsge.modfile.model import Model
from irandsge.modfile.parse.parsed_file import ParsedFile
from irandsge.modfile.parse.scanner import Token
from irandsge.modfile.parse.source import error_at, refusal


def read_observation_trends(draft: ParsedFile, opening: Token) -> None:
    scanner, slopes = draft.scanner, {}
    scanner.expect(";")
    while not scanner.block_ends(opening):
        place, name = scanner.place(scanner.peek()), draft.declared_name("variable")
        scanner.expect("(")
        slopes[name] = draft.parse_value(), place
        scanner.expect(")")
        scanner.expect(";")

    def run(state: State) -> None:
        state.observation_trends = dict(slopes)

    draft.add_step("priors", opening, run)


def with_trends(state: State, model: Model, reads_data: bool) -> Model:
    """As in Dynare, the formulas take the parameters as they stand at the command, or at each draw."""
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

"""`observation_trends`: a linear trend in the data, with a slope that is not estimated."""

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


def trend_slopes(state: State, model: Model, reads_data: bool) -> dict[str, float]:
    """As in Dynare, the formulas take the parameters as they stand at the command."""
    found, moving = {}, {*state.estimated, *(each.name for each in model.steady_state_model)}
    for name, (formula, place) in state.observation_trends.items():
        if model.command and model.command.name in ("forecast", "conditional_forecast"):
            raise refusal(place, f"{model.command.name} with a trend in the observables (observation_trends)")
        if not reads_data:
            continue
        if name not in model.observables:
            raise error_at(place, f"'{name}' has a trend, but is not observed", "List it in varobs.")
        if any(each.name in moving or each.name not in model.parameters for each in symbols(formula)):
            feature = "a slope in observation_trends from other than numbers and fixed parameters"
            raise refusal(place, feature, "Observe the growth rate, with the slope as its mean.")
        found[name] = known(attempt(state, formula, place, f"the trend of '{name}'"))
    return found

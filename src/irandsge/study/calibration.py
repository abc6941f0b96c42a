"""Sets a scenario's parameters from the paper and the data, and checks the steady state they imply.

`calibration.csv` then lists every parameter and shock size, with where its value came from.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from pathlib import Path

from irandsge.base.files import write_csv
from irandsge.base.notices import Notice, notice
from irandsge.data.periods import Frequency
from irandsge.data.series import Series
from irandsge.data.settings import Filters, Sample
from irandsge.data.statistics.ratios import estimate_ratio
from irandsge.errors import UserError
from irandsge.modfile.expression import Operation, evaluate, symbols
from irandsge.modfile.load import parse_expression
from irandsge.modfile.model import Model
from irandsge.solve.policy.planner import find_steady_state
from irandsge.study.model_yaml import Guard, Parameter, Ratio

LoadModel = Callable[[Mapping[str, float]], Model]


@dataclass(frozen=True)
class Measured:
    """A statistic of a series, at the model's frequency, with its source and years."""

    value: float
    source: str


@dataclass(frozen=True)
class Calibration:
    model: Model
    # What the data say of each ratio that has data, whether or not it was used.
    from_data: dict[str, Measured]
    # Ratios whose data broke a guard, and so took their declared fallback.
    fell_back: tuple[str, ...]
    notices: list[Notice]


def measure_ratios(
    ratios: Mapping[str, Ratio], series: Mapping[str, Series], frequency: Frequency, filters: Filters
) -> dict[str, Measured]:
    """The statistic of each ratio whose series has enough data. `series` are already cut to the sample."""
    detrending = (frequency, filters.moments, filters.smoothing)
    return {
        name: Measured(*estimate)
        for name, ratio in ratios.items()
        if (
            estimate := estimate_ratio(
                series[ratio.series], Sample(), ratio.statistic, ratio.kind, *detrending
            )
        )
    }


def calibrate(
    load: LoadModel, ratios: Mapping[str, Ratio], statistics: Mapping[str, Measured], guards: Sequence[Guard]
) -> Calibration:
    """The model with its ratios set from `statistics`, falling back on as few as will meet the guards.

    `load(overrides)` gives the model.
    """
    paper = load({})
    usable = [name for name in _in_order(ratios) if {name, *ratios[name].requires} <= statistics.keys()]

    def with_dependants(names: Sequence[str]) -> tuple[str, ...]:
        """These ratios, and those that require them and so fall back with them."""
        grown = tuple(name for name in usable if {name, *ratios[name].requires} & set(names))
        return grown if set(grown) == set(names) else with_dependants(grown)

    def values_with(chosen: Sequence[str]) -> dict[str, float]:
        fallbacks = with_dependants(chosen)
        values: dict[str, float] = {}
        for name in usable:
            fallback = ratios[name].fallback
            if name not in fallbacks:
                known = paper.parameter_values | values | {"value": statistics[name].value}
                values[name] = evaluate(parse_expression(ratios[name].expression), known)
            elif fallback and fallback.value is not None:
                values[name] = fallback.value
        return values

    def problem_with(fallbacks: Sequence[str]) -> str | None:
        try:
            broken = broken_guards(
                load(values_with(fallbacks)), [guard for guard in guards if not guard.warn_only]
            )
        except UserError as error:
            if not usable:
                raise
            return f"there is no steady state ({error})"
        return broken[0]["text"] if broken else None

    from_data = {name: Measured(value, statistics[name].source) for name, value in values_with(()).items()}
    optional = [name for name in usable if ratios[name].fallback]
    # As few fallbacks as will do.
    choices = (choice for count in range(len(optional) + 1) for choice in combinations(optional, count))
    fell_back = next((choice for choice in choices if problem_with(choice) is None), None)
    if fell_back is None:
        culprits = [name for name in usable if problem_with([*optional, name]) is None] or usable
        raise _refusal(paper, problem_with(optional), {name: from_data[name] for name in culprits})

    fell_back = with_dependants(fell_back)
    model = load(values_with(fell_back))
    notices = _notices(model, ratios, from_data, fell_back) + broken_guards(model, guards)
    return Calibration(model, from_data, fell_back, notices)


def broken_guards(model: Model, guards: Sequence[Guard]) -> list[Notice]:
    """A notice for each guard that the steady state breaks. Raises if there is no steady state at all."""
    known = steady_values(model)
    broken = []
    for guard in guards:
        condition = parse_expression(guard.condition)
        if not isinstance(condition, Operation) or condition.name not in ("<", ">", "<=", ">="):
            raise UserError(
                f"the guard '{guard.condition}' is not a comparison", remedy="Write it like mc < 1."
            )
        if not evaluate(condition, known):
            values = ", ".join(f"{each.name} = {known[each.name]:.4g}" for each in symbols(condition))
            template = "the steady state breaks the guard {condition} ({meaning}): {values}"
            meaning = guard.meaning.en.rstrip(".")
            broken.append(
                notice("guard_broken", template, condition=guard.condition, meaning=meaning, values=values)
            )
    return broken


def steady_values(model: Model) -> dict[str, float]:
    """Every parameter, backed-out ones included, and every variable's steady state."""
    steady = find_steady_state(model)
    return dict(steady.parameters) | dict(zip(steady.variables, map(float, steady.values), strict=False))


def _in_order(ratios: Mapping[str, Ratio]) -> list[str]:
    """The ratios' names, each after those that its expression uses."""
    uses = {
        name: {each.name for each in symbols(parse_expression(ratio.expression))} & (ratios.keys() - {name})
        for name, ratio in ratios.items()
    }
    try:
        return list(TopologicalSorter({name: sorted(used) for name, used in uses.items()}).static_order())
    except CycleError as error:
        raise UserError(f"the ratios {' and '.join(error.args[1][1:])} are defined by each other") from None


def _refusal(paper: Model, problem: str | None, culprits: Mapping[str, Measured]) -> UserError:
    if not culprits:
        return UserError(str(problem), file=paper.path, remedy="Change the scenario's parameters.")
    values = ", ".join(f"{name} = {each.value:.4g} ({each.source})" for name, each in culprits.items())
    return UserError(
        f"with {values} from the data, {problem}",
        file=paper.path,
        remedy="Check the series and the sample, set the ratio in the scenario, or give it a fallback.",
    )


def _notices(
    model: Model, ratios: Mapping[str, Ratio], from_data: Mapping[str, Measured], fell_back: Sequence[str]
) -> list[Notice]:
    notices = [
        notice(
            "ratio_fell_back",
            "The data put {name} at {data}; to meet the model's guards, {used} is used instead.",
            name=name,
            data=f"{from_data[name].value:.4g}",
            used=f"{model.parameter_values.get(name, math.nan):.4g}",
        )
        for name in fell_back
    ]
    if without := [name for name in ratios if name not in from_data]:
        template = "These ratios have no data and keep the paper's values: {names}."
        notices.append(notice("ratios_without_data", template, names=", ".join(without)))
    return notices


@dataclass(frozen=True)
class Entry:
    name: str
    value: float | None
    origin: str
    long_name: str
    paper_value: float | None
    data_value: float | None
    source: str
    note: str
    guess: bool


def calibration_entries(
    calibration: Calibration,
    paper: Model,
    parameters: Mapping[str, Parameter],
    ratios: Mapping[str, Ratio],
    set_by_scenario: Mapping[str, float],
) -> list[Entry]:
    """The rows of `calibration.csv`.

    `paper` is the model with the file's own values; `ratios` are those the scenario asks the data for.
    """
    model = calibration.model
    derived = {assignment.name for assignment in model.steady_state_model} & model.parameters.keys()
    published = paper.parameter_values | paper.shock_values
    entries = []
    for name, value in (
        dict.fromkeys(model.parameters) | model.parameter_values | model.shock_values
    ).items():
        declared = parameters.get(name)
        entry = Entry(
            name=name,
            value=value,
            origin=declared.origin if declared else "assumed",
            long_name=_long_name(model, name),
            paper_value=published.get(name),
            data_value=None,
            source="model file",
            note=declared.note.en if declared and declared.note else "",
            guess=bool(declared and declared.guess),
        )
        if name in derived:
            entry = replace(entry, origin="derived", source="steady state", paper_value=None)
        elif name in set_by_scenario:
            entry = replace(entry, origin="assumed", source="scenario", note="", guess=False)
        elif name in ratios:
            entry = _from_ratio(entry, ratios[name], calibration)
        elif value != published.get(name):
            entry = replace(entry, origin="derived", source="other parameters", note="", guess=False)
        entries.append(entry)
    return entries


def _from_ratio(entry: Entry, ratio: Ratio, calibration: Calibration) -> Entry:
    measured = calibration.from_data.get(entry.name)
    if measured is None:
        needed = " and ".join((ratio.series, *ratio.requires))
        return replace(entry, note=f"Needs data for {needed}; the model file's value is kept.")
    entry = replace(entry, data_value=measured.value, source=measured.source)
    if entry.name not in calibration.fell_back:
        return replace(entry, origin="data", note=ratio.note.en if ratio.note else "", guess=False)
    if ratio.fallback is None:
        return replace(entry, note=f"Falls back together with {' and '.join(ratio.requires)}.")
    origin = entry.origin if ratio.fallback.value is None else "assumed"
    return replace(entry, origin=origin, note=f"The data's value breaks a guard. {ratio.fallback.reason.en}")


def _long_name(model: Model, name: str) -> str:
    if name in model.parameters:
        return model.parameters[name].long_name
    kind, _, members = name.partition(" ")
    declared = model.shocks | model.variables
    names = [declared[each].long_name if each in declared else each for each in members.split(", ")]
    return f"{' and '.join(names)}: {'standard deviation' if kind == 'stderr' else 'correlation'}"


def write_calibration(entries: list[Entry], path: Path) -> None:
    write_csv(path, [field.name for field in fields(Entry)], map(astuple, entries))

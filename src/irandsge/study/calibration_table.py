"""`calibration.csv`: every parameter and shock size, with where its value came from."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from irandsge.base.files import write_csv
from irandsge.modfile.model import Model
from irandsge.study.calibration import Calibration
from irandsge.study.model_yaml import Parameter, Ratio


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
    """`paper` is the model with the file's own values; `ratios` are those the scenario asks the data for."""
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
            long_name=long_name(model, name),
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


def long_name(model: Model, name: str) -> str:
    if name in model.parameters:
        return model.parameters[name].long_name
    kind, _, members = name.partition(" ")
    declared = model.shocks | model.variables
    names = [declared[each].long_name if each in declared else each for each in members.split(", ")]
    return f"{' and '.join(names)}: {'standard deviation' if kind == 'stderr' else 'correlation'}"


def write_calibration(entries: list[Entry], path: Path) -> None:
    write_csv(path, [field.name for field in fields(Entry)], map(astuple, entries))

"""Tables of moments and of variance decompositions."""

from collections.abc import Sequence

from irandsge.document.cells import fixed, given
from irandsge.document.content import Cell, Column, Number, Table
from irandsge.results.tables import Row, distinct, value
from irandsge.views.catalogue import series_label
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of

STATISTICS = ("std", "relative_std", "correlation_with_output", "autocorrelation", "mean")


def _is_trivial(row: Row) -> bool:
    """Output against itself."""
    numbers = [value(row, each) for each in ("model", "data", "published_model", "published_data")]
    relative = row["statistic"] in ("relative_std", "correlation_with_output")
    return relative and all(number is None or abs(number - 1) < 1e-9 for number in numbers)


def _series_name(model: ModelResults, row: Row) -> str:
    return series_label(row["series"], model.series.json(f"{row['series']}.json"), model.language)


def _row_name(model: ModelResults, row: Row) -> str:
    """The variable's, unless several series are tied to it, each through its own expression."""
    alike = model.paper.files.table("moments_vs_data.csv").groups("variable").get(row["variable"], [])
    is_shared = any(each["series"] != row["series"] for each in alike)
    return _series_name(model, row) if is_shared else model.paper.symbols.label(row["variable"])


def _comparison_caption(model: ModelResults) -> str:
    """Names the filters, and any series that stands in for a variable of another name."""
    language, say, rows = (
        model.language,
        model.language.say,
        model.paper.files.table("moments_vs_data.csv").rows,
    )
    filters: dict[str, dict[str, None]] = {}
    stand_ins = {}
    for row in rows:
        label, series = _row_name(model, row), _series_name(model, row)
        if row["statistic"] != "mean":
            filters.setdefault(language.term("filter", row["filter"]), {})[label] = None
        if series != label and row["data"]:
            stand_ins[label] = say("qualified", name=label, detail=series)
    usual, *others = sorted(filters, key=lambda name: -len(filters[name])) or [""]
    parts = [say("comparison_caption"), say("usual_filter", filter=usual) if usual else ""]
    parts += [say("about", subject=language.join(filters[name]), message=name) + "." for name in others]
    parts += [say("stand_ins", names=language.join(stand_ins.values()))] if stand_ins else []
    if any(row["published_model"] or row["published_data"] for row in rows):
        parts.append(say("published_basis"))
    return " ".join(filter(None, parts))


def comparison_table(model: ModelResults) -> Table:
    """The model under each main scenario, our data, and the paper's own model and data."""
    scenarios, language, say = model.main, model.language, model.language.say
    found = [
        each.files.table("moments_vs_data.csv").groups("statistic", "variable", "series")
        for each in scenarios
    ]
    order = {name: place for place, name in enumerate(STATISTICS)}
    rows: list[list[Cell]] = []
    for key in sorted(found[0], key=lambda key: order.get(key[0], len(order))):
        row = found[0][key][0]
        if _is_trivial(row):
            continue
        ours = [
            *(value(each[key][0], "model") if key in each else None for each in found),
            value(row, "data"),
        ]
        rows.append(
            [
                language.term("statistic", row["statistic"]),
                _row_name(model, row),
                *(number if row["statistic"] in ("std", "mean") else fixed(number, 2) for number in ours),
                given(value(row, "published_model")),
                given(value(row, "published_data")),
                language.term("frequency", row["frequency"]),
                language.localise(row["sample"]),
            ]
        )
    columns = [Column(say("statistic"), "heading"), Column(say("variable"), "label")]
    columns += [Column(each.title, group=say("model")) for each in scenarios]
    columns += [
        Column(say("data")),
        *(Column(say(name), group=say("published")) for name in ("model", "data")),
    ]
    columns += [Column(say("frequency"), "short"), Column(say("sample"), "short")]
    caption, marks = _comparison_caption(model), marks_of(scenarios)
    return Table(
        "moments_vs_data", say("comparison_title"), columns, rows, caption, marks
    ).without_empty_columns()


def _method_note(scenario: ScenarioResults) -> str:
    say, solution = scenario.language.say, scenario.solution
    notes = (
        [
            say(
                "moments_filtered",
                smoothing=round(solution["hp_filter"])
                if solution["hp_filter"] % 1 == 0
                else solution["hp_filter"],
            )
        ]
        if solution.get("hp_filter")
        else []
    )
    if solution.get("order") in (2, 3):
        notes.append(say("moments_second_order", order=solution.get("variance_order", 1)))
    return "".join(f" {note}" for note in notes)


def theoretical_table(scenarios: Sequence[ScenarioResults], variables: Sequence[str]) -> Table:
    first, say = scenarios[0], scenarios[0].language.say
    columns = [Column(say("variable"), "label"), Column(say("unit"), "short")]
    for scenario in scenarios:
        group = scenario.title if len(scenarios) > 1 else ""
        columns += [
            Column(say(f"statistic_{name}"), group=group) for name in ("mean", "std", "autocorrelation")
        ]
    rows: list[list[Cell]] = []
    for variable in variables:
        found = [each.solved.tables.moments.groups("variable").get(variable, [{}])[0] for each in scenarios]
        units = [each.symbols.unit(variable) for each in scenarios]
        alike = len({unit.name for unit in units}) == 1
        cells: list[Cell] = []
        for row, unit in zip(found, units, strict=True):
            std = value(row, "std")
            std = std * unit.factor if std is not None and alike else std
            cells += [value(row, "mean"), std, fixed(value(row, "autocorrelation"), 3)]
        if any(found):
            axis = first.symbols.axis(units[0]) if alike else say("unit_level")
            rows.append([first.symbols.label(variable), axis, *cells])
    return Table(
        "moments",
        say("theoretical_title"),
        columns,
        rows,
        say("theoretical_caption") + _method_note(first),
        marks_of(scenarios),
    )


def variance_table(scenario: ScenarioResults, variables: Sequence[str]) -> Table:
    """A row a shock and a column a variable."""
    say, symbols, table = (
        scenario.language.say,
        scenario.symbols,
        scenario.solved.tables.variance_decomposition,
    )
    shares = table.groups("shock", "variable")
    shown = [each for each in variables if each in table.groups("variable")]
    rows: list[list[Cell]] = []
    for shock in distinct(table.rows, "shock"):
        own = [value(shares.get((shock, each), [{}])[0], "share") for each in shown]
        if any(own):
            rows.append([symbols.label(shock), *(None if x is None else Number(x, 1) for x in own)])
    columns = [Column(say("shock"), "label"), *(Column(symbols.label(each)) for each in shown)]
    title = say("variance_of", scenario=scenario.title)
    return Table(
        f"variance_{scenario.name}",
        title,
        columns,
        rows,
        say("variance_caption") + _method_note(scenario),
        scenario.marks,
    )

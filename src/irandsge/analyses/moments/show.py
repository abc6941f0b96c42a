"""Tables of moments, beside the data's and the paper's, and of variance decompositions."""

from collections.abc import Sequence

from irandsge.analyses.claims.show import published_table
from irandsge.document.cells import fixed, given
from irandsge.document.content import Block, Cell, Column, Number, Table
from irandsge.results.tables import Row, distinct, value
from irandsge.views.catalogue import series_label
from irandsge.views.cautions import model_warnings
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of

STATISTICS = ("std", "relative_std", "correlation_with_output", "autocorrelation", "mean")


def blocks(model: ModelResults) -> list[Block]:
    """Return the moments' part of a model's page."""
    return [
        model_warnings(model, "moments"),
        comparison_table(model),
        *(published_table(model, name) for name in model.description.get("tables", {})),
        theoretical_table(model.main, model.variables),
        *(variance_table(each, model.variables) for each in model.main),
    ]


def _is_trivial(row: Row) -> bool:
    """Say whether the row sets output against itself."""
    numbers = [value(row, each) for each in ("model", "data", "published_model", "published_data")]
    relative = row["statistic"] in ("relative_std", "correlation_with_output")
    return relative and all(number is None or abs(number - 1) < 1e-9 for number in numbers)


def _series_name(model: ModelResults, row: Row) -> str:
    return series_label(row["series"], model.series.json(f"{row['series']}.json"), model.language)


def _row_name(model: ModelResults, row: Row) -> str:
    """Return the variable's name, or the series' if several are tied to it, each by its own expression."""
    alike = model.paper.files.table("moments_vs_data.csv").groups("variable").get(row["variable"], [])
    is_shared = any(each["series"] != row["series"] for each in alike)
    return _series_name(model, row) if is_shared else model.paper.symbols.label(row["variable"])


def _comparison_caption(model: ModelResults) -> str:
    """Name the filters, and any series that stands in for a variable of another name."""
    language, say = model.language, model.language.say
    rows = model.paper.files.table("moments_vs_data.csv").rows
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
    """Return the moments of each main scenario, of our data, and of the paper's own model and data."""
    scenarios, language, say = model.main, model.language, model.language.say
    tables = (scenario.files.table("moments_vs_data.csv") for scenario in scenarios)
    grouped = [table.groups("statistic", "variable", "series") for table in tables]
    order = {name: place for place, name in enumerate(STATISTICS)}
    rows: list[list[Cell]] = []
    for key in sorted(grouped[0], key=lambda key: order.get(key[0], len(order))):
        row = grouped[0][key][0]
        if _is_trivial(row):
            continue
        ours = [*(value(group.get(key, [{}])[0], "model") for group in grouped), value(row, "data")]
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
    columns += [Column(say("data")), *(Column(say(x), group=say("published")) for x in ("model", "data"))]
    columns += [Column(say("frequency"), "short"), Column(say("sample"), "short")]
    title, caption = say("comparison_title"), _comparison_caption(model)
    table = Table("moments_vs_data", title, columns, rows, caption, marks_of(scenarios))
    return table.without_empty_columns()


def _method_note(scenario: ScenarioResults) -> str:
    say, solution, notes = scenario.language.say, scenario.solution, []
    if smoothing := solution.get("hp_filter"):
        notes.append(say("moments_filtered", smoothing=smoothing if smoothing % 1 else round(smoothing)))
    if solution.get("order") in (2, 3):
        notes.append(say("moments_second_order", order=solution.get("variance_order", 1)))
    return "".join(f" {note}" for note in notes)


def theoretical_table(scenarios: Sequence[ScenarioResults], variables: Sequence[str]) -> Table:
    first, say = scenarios[0], scenarios[0].language.say
    columns = [Column(say("variable"), "label"), Column(say("unit"), "short")]
    for scenario in scenarios:
        group = scenario.title if len(scenarios) > 1 else ""
        columns += [Column(say(f"statistic_{x}"), group=group) for x in ("mean", "std", "autocorrelation")]
    rows: list[list[Cell]] = []
    for variable in variables:
        stored = [each.solved.tables.moments.groups("variable").get(variable, [{}])[0] for each in scenarios]
        units = [each.symbols.unit(variable) for each in scenarios]
        alike = len({unit.name for unit in units}) == 1
        cells: list[Cell] = []
        for row, unit in zip(stored, units, strict=True):
            std = value(row, "std")
            std = std * unit.factor if std is not None and alike else std
            cells += [value(row, "mean"), std, fixed(value(row, "autocorrelation"), 3)]
        if any(stored):
            axis = first.symbols.axis(units[0]) if alike else say("unit_level")
            rows.append([first.symbols.label(variable), axis, *cells])
    caption = say("theoretical_caption") + _method_note(first)
    return Table("moments", say("theoretical_title"), columns, rows, caption, marks_of(scenarios))


def variance_table(scenario: ScenarioResults, variables: Sequence[str]) -> Table:
    """Return each shock's share of each variable's variance, with a row for each shock."""
    say, symbols = scenario.language.say, scenario.symbols
    table = scenario.solved.tables.variance_decomposition
    shares = table.groups("shock", "variable")
    shown = [each for each in variables if each in table.groups("variable")]
    rows: list[list[Cell]] = []
    for shock in distinct(table.rows, "shock"):
        own = [value(shares.get((shock, each), [{}])[0], "share") for each in shown]
        if any(own):
            rows.append([symbols.label(shock), *(None if x is None else Number(x, 1) for x in own)])
    columns = [Column(say("shock"), "label"), *(Column(symbols.label(each)) for each in shown)]
    title, caption = say("variance_of", scenario=scenario.title), say("variance_caption")
    caption += _method_note(scenario)
    return Table(f"variance_{scenario.name}", title, columns, rows, caption, scenario.marks)

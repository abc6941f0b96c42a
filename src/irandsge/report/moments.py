"""Tables of moments and of variance decompositions."""

from collections.abc import Sequence

from irandsge.report.cells import fixed, given
from irandsge.report.content import Cell, Column, Number, Table
from irandsge.report.results import Row, distinct, value
from irandsge.report.scenario import ModelResults, Scenario, marks_of

STATISTICS = ("std", "relative_std", "correlation_with_output", "autocorrelation", "mean")


def _basis(scenario: Scenario, row: Row) -> str:
    """Frequency, filter and sample of a row."""
    language = scenario.language
    method, _, smoothing = row["filter"].partition(" ")
    parts = [
        language.term("frequency", row["frequency"]),
        f"{language.term('filter', method)} {language.localise(smoothing)}".strip(),
        language.localise(row["sample"]),
    ]
    return language.join(filter(None, parts))


def comparison_table(model: ModelResults) -> Table:
    """The model under each main scenario, our data, and the paper's own model and data."""
    scenarios, paper, say = model.main, model.paper, model.language.say
    found = [
        each.files.groups("moments_vs_data.csv", "statistic", "variable", "series") for each in scenarios
    ]
    order = {name: place for place, name in enumerate(STATISTICS)}
    rows: list[list[Cell]] = []
    bases: dict[str, dict[str, None]] = {}
    previous = ""
    for key in sorted(found[0], key=lambda key: order.get(key[0], len(order))):
        row = found[0][key][0]
        statistic = model.language.term("statistic", row["statistic"])
        label = paper.symbols.label(row["variable"])
        bases.setdefault(_basis(paper, row), {})[label] = None
        rows.append(
            [
                statistic if statistic != previous else "",
                label,
                *(value(each[key][0], "model") if key in each else None for each in found),
                value(row, "data"),
                given(value(row, "published_model")),
                given(value(row, "published_data")),
            ]
        )
        previous = statistic
    columns = [Column(say("statistic"), "label"), Column(say("variable"), "label")]
    columns += [Column(each.title, group=say("model")) for each in scenarios]
    columns += [
        Column(say("data")),
        *(Column(say(name), group=say("published")) for name in ("model", "data")),
    ]
    notes = [
        say("about", subject=model.language.join(names), message=basis) + "."
        for basis, names in bases.items()
    ]
    caption = " ".join([say("comparison_caption"), *notes])
    table = Table("moments_vs_data", say("comparison_title"), columns, rows, caption, marks_of(scenarios))
    return table.without_empty_columns()


def theoretical_table(scenarios: Sequence[Scenario], variables: Sequence[str]) -> Table:
    first, say = scenarios[0], scenarios[0].language.say
    columns = [Column(say("variable"), "label"), Column(say("unit"), "short")]
    for scenario in scenarios:
        group = scenario.title if len(scenarios) > 1 else ""
        columns += [
            Column(say(f"statistic_{name}"), group=group) for name in ("mean", "std", "autocorrelation")
        ]
    rows: list[list[Cell]] = []
    for variable in variables:
        found = [each.files.groups("moments.csv", "variable").get(variable, [{}])[0] for each in scenarios]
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
        "moments", say("theoretical_title"), columns, rows, say("theoretical_caption"), marks_of(scenarios)
    )


def variance_table(scenario: Scenario, variables: Sequence[str]) -> Table:
    """A row a shock and a column a variable."""
    say, symbols, name = scenario.language.say, scenario.symbols, "variance_decomposition.csv"
    shares = scenario.files.groups(name, "shock", "variable")
    shown = [each for each in variables if each in scenario.files.groups(name, "variable")]
    rows: list[list[Cell]] = []
    for shock in distinct(scenario.files.rows(name), "shock"):
        own = [value(shares.get((shock, each), [{}])[0], "share") for each in shown]
        if any(own):
            rows.append([symbols.label(shock), *(None if x is None else Number(x, 1) for x in own)])
    columns = [Column(say("shock"), "label"), *(Column(symbols.label(each)) for each in shown)]
    title = say("variance_of", scenario=scenario.title)
    return Table(f"variance_{scenario.name}", title, columns, rows, say("variance_caption"), scenario.marks)

"""Tables of a model's parameters, steady state and scenarios."""

from collections.abc import Sequence

from irandsge.document.cells import given
from irandsge.document.content import Badge, Cell, Code, Column, Table
from irandsge.document.wording.language import phrases
from irandsge.results.tables import Row, flag, value
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of


def _note(scenario: ScenarioResults, row: Row) -> str:
    """The file's note is in English, so it is put together again from the description."""
    language, description, name = scenario.language, scenario.description, row["name"]
    ratio = description.get("ratios", {}).get(name) or {}
    parameter = description.get("parameters", {}).get(name) or {}
    note = row.get("note", "")
    if not note:
        return language.say("paper_guess") if parameter.get("guess") and not flag(row, "guess") else ""
    for text in (ratio.get("note"), parameter.get("note")):
        if text and text["en"] == note:
            return language.pick(text)
    if not ratio:
        return language.pick(note)
    if not row.get("data_value"):
        return language.say("ratio_needs", series=", ".join([ratio["series"], *ratio["requires"]]))
    if ratio["fallback"]:
        return language.say("ratio_breaks_guard", reason=language.pick(ratio["fallback"]["reason"]))
    return language.say("ratio_follows", names=", ".join(ratio["requires"]))


def _origin(scenario: ScenarioResults, row: Row) -> Cell:
    language = scenario.language
    origin = language.term("origin", row["origin"])
    return Badge(language.say("guessed", origin=origin), "mixed") if flag(row, "guess") else origin


def _source(scenario: ScenarioResults, row: Row) -> str:
    source = row.get("source", "")
    # What follows a comma in "posterior mean, NOT CONVERGED" is said by the table's warning.
    key = "source_" + source.partition(",")[0].replace(" ", "_")
    if source == "model file":
        return ""
    return scenario.language.say(key) if key in phrases() else scenario.language.source(source)


def calibration_table(scenario: ScenarioResults) -> Table:
    say, rows = scenario.language.say, scenario.files.table("calibration.csv").rows
    cells: list[list[Cell]] = []
    for row in rows:
        used, paper, data = (value(row, name) for name in ("value", "paper_value", "data_value"))
        cells.append(
            [
                scenario.symbols.code(row["name"]),
                scenario.symbols.long_name(row["name"]),
                used if row["origin"] == "estimated" else given(used),
                _origin(scenario, row),
                None if paper == used else given(paper),
                None if data == used else given(data),
                ". ".join(filter(None, (_source(scenario, row), _note(scenario, row)))),
            ]
        )
    columns = [
        Column(say("parameter"), "short"),
        Column(say("meaning"), "label"),
        Column(say("value")),
        Column(say("origin"), "short"),
        Column(say("paper_value" if scenario.has_paper else "file_value")),
        Column(say("data_value")),
        Column(say("source_and_note"), "prose"),
    ]
    caption = [say("calibration_caption")] if any(row[4] or row[5] for row in cells) else []
    caption += [say("decoded_caption")] if any(row["origin"] == "decoded" for row in rows) else []
    caption += [say("guess_caption")] if any(flag(row, "guess") for row in rows) else []
    title = say("calibration_of", scenario=scenario.title)
    table = Table(f"calibration_{scenario.name}", title, columns, cells, " ".join(caption), scenario.marks)
    return table.without_empty_columns()


def steady_state_table(scenarios: Sequence[ScenarioResults]) -> Table:
    first, say = scenarios[0], scenarios[0].language.say
    is_nonzero = any(any(each.symbols.steady_state.values()) for each in scenarios)
    rows = [
        [
            first.symbols.code(name),
            first.symbols.long_name(name),
            *(each.symbols.steady_state.get(name) for each in scenarios),
        ]
        for name in first.symbols.variables
        # A linear model's would be all zeros.
        if is_nonzero
    ]
    columns = [Column(say("variable"), "short"), Column(say("meaning"), "label")]
    columns += [Column(each.title) for each in scenarios]
    table = Table("steady_state", say("steady_state"), columns, rows, warnings=marks_of(scenarios))
    return table.without_empty_columns()


def symbol_table(scenario: ScenarioResults) -> Table:
    """The key to the equations. The parameters are in the calibration table."""
    symbols, say = scenario.symbols, scenario.language.say
    rows: list[list[Cell]] = [
        [symbols.code(name), symbols.long_name(name)]
        for name in (*symbols.variables, *symbols.shocks)
        if symbols.long_name(name)
    ]
    columns = [Column(say("symbol"), "short"), Column(say("meaning"), "label")]
    return Table("symbols", say("symbols"), columns, rows)


def scenario_table(model: ModelResults) -> Table:
    language, say = model.language, model.language.say
    has_ratios = bool(model.description.get("ratios"))
    rows: list[list[Cell]] = []
    for scenario in model.scenarios.values():
        entry = scenario.entry
        settings = [f"{name}={setting}" for name, setting in (entry.get("defines") or {}).items()]
        settings += [f"{name}={setting:g}" for name, setting in (entry.get("parameters") or {}).items()]
        note = language.pick(entry.get("note"))
        if not note and (scenario.name == "paper" or (scenario.name == "data" and has_ratios)):
            note = language.term("scenario_note", scenario.name)
        if scenario.estimated:
            note = f"{note} {say('scenario_estimated')}".strip()
        elif scenario.estimates:
            note = f"{note} {say('scenario_takes_posterior', scenario=scenario.estimates.title)}".strip()
        if planner := entry.get("planner"):
            kind = "discretion" if planner["discretion"] else "commitment"
            note = f"{note} {language.term('scenario_planner', kind)}".strip()
        rows.append(
            [Code(scenario.name), scenario.title, Code(", ".join(settings)) if settings else None, note]
        )
    columns = [Column(say("name"), "short"), Column(say("scenario"), "label")]
    columns += [Column(say("settings"), "label"), Column(say("what_it_changes"), "prose")]
    return Table("scenarios", say("scenarios"), columns, rows).without_empty_columns()

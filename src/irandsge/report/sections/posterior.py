"""The prior against the posterior, as a table and as densities."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from irandsge.document.cells import fixed, given
from irandsge.document.content import Band, Cell, Chart, Code, Column, Line, Panel, Table
from irandsge.results.tables import Row, column, flag, value
from irandsge.views.scenario import ScenarioResults

# What fits on a printed page.
ROWS_A_PAGE = 5


def paged(
    name: str,
    title: str,
    panels: Sequence[Panel],
    caption: str,
    scenario: ScenarioResults,
    columns: int | None = None,
    of_run: bool = False,
) -> list[Chart]:
    """Return figures of about equal size, named NAME, NAME_2, and so on."""
    across, marks = columns or 4, scenario.run_marks if of_run else scenario.marks
    pages = -(-len(panels) // (across * ROWS_A_PAGE))
    if pages <= 1:
        return [Chart(name, title, panels, caption, marks, columns)]
    size = -(-len(panels) // (across * pages)) * across
    return [
        Chart(
            name if page == 0 else f"{name}_{page + 1}",
            scenario.language.say("part", title=title, part=page + 1, parts=pages),
            panels[page * size : (page + 1) * size],
            caption,
            marks,
            across,
        )
        for page in range(pages)
    ]


def _flags(scenario: ScenarioResults, row: Row) -> str:
    known = scenario.description.get("parameters", {}).get(row["parameter"]) or {}
    raised = {
        "unconverged": not flag(row, "converged"),
        "repeats_prior": flag(row, "repeats_prior"),
        "implausible": flag(row, "implausible"),
        "guess": known.get("guess"),
    }
    return scenario.language.join(scenario.language.term("flag", name) for name, up in raised.items() if up)


def posterior_table(scenario: ScenarioResults) -> Table:
    language, say = scenario.language, scenario.language.say
    published = scenario.description.get("published_posterior", {})
    rows: list[list[Cell]] = []
    for row in scenario.posterior.tables.summary.rows:
        name = row["parameter"]
        rows.append(
            [
                scenario.symbols.code(name),
                scenario.symbols.long_name(name),
                language.term("family", row["prior_family"]),
                *(given(value(row, each)) for each in ("prior_mean", "prior_sd")),
                *(value(row, each) for each in ("mean", "hpd_low", "hpd_high")),
                *(given(published.get(name, {}).get(each)) for each in ("mean", "low", "high")),
                _flags(scenario, row),
            ]
        )
    prior, posterior, paper = say("prior"), say("posterior"), say("published_posterior")
    columns = [Column(say("parameter"), "short"), Column(say("meaning"), "label")]
    columns += [Column(say("family"), "short", prior)]
    columns += [Column(say(each), group=prior) for each in ("statistic_mean", "sd")]
    columns += [Column(say(each), group=posterior) for each in ("statistic_mean", "low", "high")]
    columns += [Column(say(each), group=paper) for each in ("statistic_mean", "low", "high")]
    columns += [Column(say("flags"), "short")]
    title = say("posterior_of", scenario=scenario.title)
    table = Table(
        f"posterior_{scenario.name}",
        title,
        columns,
        rows,
        say("posterior_caption", percent=scenario.percent),
        scenario.marks,
    )
    return table.without_empty_columns()


def convergence_table(scenario: ScenarioResults) -> Table:
    say = scenario.language.say
    rows = [
        [
            scenario.symbols.code(row["parameter"]),
            scenario.symbols.long_name(row["parameter"]),
            value(row, "mode"),
            value(row, "sd"),
            fixed(value(row, "r_hat"), 3),
            fixed(value(row, "ess_bulk"), 0),
            _flags(scenario, row),
        ]
        for row in scenario.posterior.tables.summary.rows
    ]
    columns = [Column(say("parameter"), "short"), Column(say("meaning"), "label")]
    columns += [
        *(Column(say(each)) for each in ("mode", "sd", "r_hat", "ess")),
        Column(say("flags"), "short"),
    ]
    title = say("convergence_of", scenario=scenario.title)
    table = Table(
        f"convergence_{scenario.name}", title, columns, rows, say("convergence_caption"), scenario.run_marks
    )
    return table.without_empty_columns()


def density_charts(scenario: ScenarioResults, name: str) -> list[Chart]:
    say, panels = scenario.language.say, []
    for parameter, rows in scenario.posterior.tables.densities.groups("parameter").items():
        x, prior, posterior = (column(rows, each) for each in ("x", "prior", "posterior"))
        # A prior's long tail, or its pole at a bound, would flatten the posterior out of sight.
        prior[prior > 4 * np.nanmax(posterior)] = np.nan
        visible = np.flatnonzero(np.fmax(prior, posterior) > 0.02 * np.nanmax(posterior))
        if len(visible):
            kept = slice(max(visible[0] - 2, 0), visible[-1] + 3)
            x, prior, posterior = x[kept], prior[kept], posterior[kept]
        layers: list[Line | Band] = [
            Band(x, np.zeros(len(x)), posterior),
            Line(x, prior, say("prior"), "reference"),
            Line(x, posterior, say("posterior")),
        ]
        panels.append(Panel(scenario.symbols.label(parameter), layers))
    return paged(name, say("densities"), panels, say("densities_caption"), scenario)


def _observable_row(scenario: ScenarioResults, used: Mapping[str, Any]) -> list[Cell]:
    language = scenario.language
    # An annual figure sits in its fourth quarter, but is about the year.
    ends = [
        str(used[end]).partition("Q")[0] if used["frequency"] == "annual" else str(used[end])
        for end in ("first", "last")
    ]
    label = scenario.symbols.label(used["variable"])
    details = [language.say(key) for key in ("per_head", "across_gap") if used.get(key)]
    return [
        language.say("qualified", name=label, detail=language.join(details)) if details else label,
        Code(used["series"]),
        language.term("frequency", used["frequency"] or ""),
        language.term("filter", (used["detrend"] or "") + "_of_growth" * bool(used.get("growth"))),
        language.span(*ends),
        used["count"],
        language.source(used["source"]),
    ]


def observables_table(scenario: ScenarioResults) -> Table:
    say = scenario.language.say
    rows = [_observable_row(scenario, each) for each in scenario.observables.get("used", [])]
    rows += [
        [scenario.symbols.label(each["variable"]), Code(each["series"]), "", "", "", 0, say("left_out")]
        for each in scenario.observables.get("left_out", [])
    ]
    columns = [Column(say("variable"), "label")]
    columns += [Column(say(each), "short") for each in ("series", "frequency", "filter", "sample")]
    columns += [Column(say("observations")), Column(say("source"), "label")]
    title = say("observables_of", scenario=scenario.title)
    return Table(
        f"observables_{scenario.name}", title, columns, rows, warnings=scenario.run_marks
    ).without_empty_columns()

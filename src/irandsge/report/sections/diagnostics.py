"""How the chains ran, and what they imply for the model's fit and moments."""

from collections.abc import Sequence

from irandsge.document.cells import fixed
from irandsge.document.content import Badge, Cell, Chart, Column, Line, Panel, Table
from irandsge.document.wording.language import phrases
from irandsge.report.sections.posterior import paged
from irandsge.results.tables import Row, column, distinct, value
from irandsge.views.scenario import ScenarioResults, marks_of

_MARGINALS = ("laplace", "mhm", "smc", "smc_error")


def trace_charts(scenario: ScenarioResults, name: str) -> list[Chart]:
    say, panels = scenario.language.say, []
    for parameter, rows in scenario.posterior.tables.trace.groups("parameter").items():
        lines = []
        for style, chain in enumerate(distinct(rows, "chain")):
            own = [row for row in rows if row["chain"] == chain]
            label = say("chain", number=int(chain))
            lines.append(Line(column(own, "draw") / 1000, column(own, "value"), label, style, "trace"))
        panels.append(
            Panel(scenario.symbols.label(parameter), lines, x_label=say("draws_axis"), zero_line=False)
        )
    return paged(name, say("traces"), panels, say("traces_caption"), scenario, of_run=True)


def _spread_panel(scenario: ScenarioResults, title: str, rows: Sequence[Row], unit: str = "") -> Panel:
    language = scenario.language
    lines = [
        Line(column(rows, "draw") / 1000, column(rows, each), language.term("chains", each), style)
        for style, each in enumerate(("pooled", "within"))
    ]
    return Panel(title, lines, unit, language.say("draws_axis"))


def brooks_gelman_chart(scenario: ScenarioResults, name: str) -> Chart:
    language = scenario.language
    panels = [
        _spread_panel(scenario, language.term("spread", statistic), rows)
        for statistic, rows in scenario.posterior.tables.brooks_gelman.groups("statistic").items()
    ]
    return Chart(
        name, language.say("brooks_gelman"), panels, language.say("brooks_gelman_caption"), scenario.run_marks
    )


def chain_charts(scenario: ScenarioResults, suffix: str = "") -> list[Chart]:
    """Return each parameter's Brooks-Gelman plots, in a row of three, and then its traces."""
    language, name = scenario.language, "brooks_gelman_parameters"
    spreads = scenario.posterior.tables.brooks_gelman_parameters.groups("parameter", "statistic")
    panels = [
        _spread_panel(scenario, scenario.symbols.label(parameter), rows, language.term("spread", statistic))
        for (parameter, statistic), rows in spreads.items()
    ]
    title, caption = language.say(name), language.say(f"{name}_caption")
    charts = paged(name + suffix, title, panels, caption, scenario, columns=3, of_run=True)
    return [*charts, *trace_charts(scenario, f"traces{suffix}")]


def run_table(scenarios: Sequence[ScenarioResults]) -> Table:
    """Return a table with a row an estimated scenario, with its marginal likelihoods."""
    language, say = scenarios[0].language, scenarios[0].language.say
    rows: list[list[Cell]] = []
    for scenario in scenarios:
        facts = scenario.posterior.facts
        rows.append(
            [
                scenario.title,
                language.term("sampler", facts["sampler"]),
                facts["chains"],
                facts["draws"],
                fixed(facts["acceptance"], 2),
                Badge(say("yes"), "good") if facts["converged"] else Badge(say("no"), "bad"),
                *(fixed(facts.get(f"log_marginal_{method}"), 2) for method in _MARGINALS),
            ]
        )
    columns = [Column(say("scenario"), "label"), Column(say("sampler"), "short")]
    columns += [Column(say(each)) for each in ("chains", "draws", "acceptance")]
    columns += [Column(say("converged"), "short")]
    columns += [Column(say(each), group=say("log_marginal")) for each in _MARGINALS]
    samplers = dict.fromkeys(f"runs_caption_{each.posterior.facts['sampler']}" for each in scenarios)
    caption = " ".join(say(key) for key in ("runs_caption", *samplers) if key in phrases())
    table = Table("marginal_likelihood", say("runs"), columns, rows, caption, marks_of(scenarios))
    return table.without_empty_columns()


def posterior_moment_table(scenario: ScenarioResults, variables: Sequence[str]) -> Table:
    say, symbols = scenario.language.say, scenario.symbols
    found = scenario.posterior.tables.moments.groups("variable", "statistic")
    ends = ("mean", "low", "high")
    rows: list[list[Cell]] = []
    for name in (each for each in variables if (each, "std") in found):
        std, autocorrelation = found[name, "std"][0], found[name, "autocorrelation"][0]
        sizes = [value(std, end) for end in ends]
        rows.append(
            [
                symbols.label(name),
                symbols.axis(symbols.unit(name)),
                *(None if size is None else size * symbols.unit(name).factor for size in sizes),
                *(fixed(value(autocorrelation, end), 3) for end in ends),
            ]
        )
    columns = [Column(say("variable"), "label"), Column(say("unit"), "short")]
    for group in ("statistic_std", "statistic_autocorrelation"):
        columns += [Column(say(each), group=say(group)) for each in ("statistic_mean", "low", "high")]
    title, caption = (
        say("posterior_moments_of", scenario=scenario.title),
        say("posterior_moments_caption", percent=scenario.percent),
    )
    return Table(f"posterior_moments_{scenario.name}", title, columns, rows, caption, scenario.marks)


def posterior_variance_table(scenario: ScenarioResults, variables: Sequence[str]) -> Table:
    """Return a table with a row a shock, and three columns for each of the first three variables."""
    say, symbols, table = (
        scenario.language.say,
        scenario.symbols,
        scenario.posterior.tables.variance_decomposition,
    )
    found = table.groups("shock", "variable")
    shown = [each for each in variables if each in table.groups("variable")][:3]
    rows: list[list[Cell]] = []
    for shock in distinct(table.rows, "shock"):
        shares = [value(found[shock, name][0], end) for name in shown for end in ("mean", "low", "high")]
        if any(shares):
            rows.append([symbols.label(shock), *(fixed(share, 1) for share in shares)])
    columns = [Column(say("shock"), "label")]
    for name in shown:
        columns += [
            Column(say(each), group=symbols.label(name)) for each in ("statistic_mean", "low", "high")
        ]
    title, caption = (
        say("posterior_variance_of", scenario=scenario.title),
        say("posterior_variance_caption", percent=scenario.percent),
    )
    return Table(f"posterior_variance_{scenario.name}", title, columns, rows, caption, scenario.marks)

"""When each level of volatility held."""

from itertools import groupby

from irandsge.document.content import Band, Chart, Panel, Paragraph, Values
from irandsge.results.tables import column, distinct
from irandsge.views.scenario import ScenarioResults
from irandsge.views.timeline import Timeline


def _chances(scenario: ScenarioResults, ladder: str, lowest: int) -> Values:
    """Return, by period, the probability of the ladder's levels from `lowest` up."""
    levels = scenario.posterior.tables.regimes.groups("name", "level")
    parts = [
        column(rows, "probability")
        for (x, level), rows in levels.items()
        if x == ladder and int(level) >= lowest
    ]
    return sum(parts[1:], parts[0])


def _upper_half(levels: int) -> int:
    """Return the lowest level that counts as turbulent."""
    return (levels + 1) // 2 + 1


def regime_chart(scenario: ScenarioResults, suffix: str = "") -> Chart:
    """Draw a panel a ladder. It has no panels for a posterior with constant volatility."""
    language, say, label = scenario.language, scenario.language.say, scenario.symbols.label
    timeline = Timeline(periods := distinct(scenario.posterior.tables.regimes.rows, "period"))
    # Each period is a step of its own width.
    x, panels = (timeline.place(periods)[:, None] + [0, timeline.step]).ravel(), []
    for ladder in scenario.posterior.facts.get("volatility", []):
        name, levels = ladder["name"], ladder["levels"]
        turbulent, above = (100 * _chances(scenario, name, k).repeat(2) for k in (_upper_half(levels), 2))
        layers = [Band(x, 0 * x, turbulent, say("regimes_turbulent"), inner=True)]
        layers += [Band(x, turbulent, above, say("regimes_not_calmest"))] * (levels > 2)
        title = say("qualified", name=label(name), detail=language.join(map(label, ladder["shocks"])))
        panels.append(Panel(title, layers, say("regimes_unit"), timeline.label(language), "years"))
    return Chart(f"regimes{suffix}", say("regimes"), panels, say("regimes_caption"), scenario.marks, 1)


def turbulent_periods(scenario: ScenarioResults) -> Paragraph:
    """Name the periods in which each ladder was more likely than not in the upper half of its levels."""
    language, label, sentences = scenario.language, scenario.symbols.label, []
    periods = distinct(scenario.posterior.tables.regimes.rows, "period")
    for ladder in scenario.posterior.facts.get("volatility", []):
        likely = dict(
            zip(periods, _chances(scenario, ladder["name"], _upper_half(ladder["levels"])) > 0.5, strict=True)
        )
        runs = [list(run) for turbulent, run in groupby(periods, likely.get) if turbulent]
        spans = language.join(language.span(run[0], run[-1]) for run in runs)
        key = "regimes_periods" if runs else "regimes_no_periods"
        sentences.append(language.say(key, name=label(ladder["name"]), periods=spans))
    return Paragraph(" ".join([*sentences, language.say("regimes_average")]) if sentences else "")

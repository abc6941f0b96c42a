"""The forecast that a summary prints, or else why it prints none and how to get one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from irandsge.analyses.forecast.show import Show
from irandsge.results.analysis import AnalysisResult
from irandsge.views.catalogue import Facts
from irandsge.views.present import closing_quarter, present
from irandsge.views.scenario import ModelResults, ScenarioResults
from irandsge.views.standing import why_not_evidence
from irandsge.views.timeline import Timeline

# A series that ended more than this many quarters before the present is not forecast in a summary.
OLDEST = 8
_MOST_NAMED = 3
_FETCH = "snakemake fetch"


class Outlook(NamedTuple):
    """`withheld` names the reason for which `text` holds no forecast."""

    text: str
    withheld: str = ""


def outlook_in_brief(model: ModelResults, series: Iterable[Facts] | None = None) -> Outlook:
    """Sum up the leading scenario's forecast. `series` date the present; by default, those it observes."""
    scenario, language, say = model.main[-1], model.language, model.language.say

    def none(reason: str, remedy: str, **words: str) -> Outlook:
        return Outlook(
            say("no_outlook", reason=say(f"no_outlook_{reason}", **words), remedy=remedy), withheld=reason
        )

    if not scenario.estimated:
        how = say("to_lead", key="lead") if model.estimated else say("to_estimate")
        return none("unestimated", how)
    if (fault := why_not_evidence(scenario)) == "unconverged":
        return none(fault, say("to_converge", key="max_draws"))
    if series is None:
        series = [scenario.series_facts(used["series"]) for used in scenario.measurements.values()]
    result, now = _from_the_end(model, scenario), present(series)
    ends = _ends(result) if result else {}
    current = [name for name, end in ends.items() if end and _age(end, now) <= OLDEST]
    more_data = say("to_fetch", command=_FETCH) if scenario.measurements else say("to_extend")
    if fault:
        return none(fault, more_data if ends and not current else say("to_improve"))
    if result is None:
        return none("unmade", say("to_forecast", key="origin"))
    if result.facts.get("left_out"):
        return none("kinked", say("to_unkink"))
    if not current:
        last = max(filter(None, ends.values()), default=result.facts["origin"])
        return none("old", more_data, period=language.period(last))
    show = Show("forecast", result, [scenario])
    if (place := _place(show.dates, now)) is None:
        return none("past", say("to_lengthen", key="periods"), period=language.period(show.dates[-1]))
    named = current[:_MOST_NAMED]
    early = {name: ends[name] for name in named if ends[name] != result.facts["origin"]}
    too_old = {name: ends[name] for name in list(ends)[:_MOST_NAMED] if name not in current}
    sentences = [
        show.sentence(named, place),
        *show.with_ends("outlook_data_end", early),
        *show.with_ends("outlook_left_out", too_old),
    ]
    return Outlook(" ".join(sentences))


def _from_the_end(model: ModelResults, scenario: ScenarioResults) -> AnalysisResult | None:
    """Return the scenario's first forecast that starts where the data end."""
    for name, result in model.analyses.items():
        own = model.description["analyses"][name]["scenario"] == scenario.name
        if own and result.kind == "outlook" and not result.facts["settings"]["origin"]:
            return result
    return None


def _ends(result: AnalysisResult) -> dict[str, str | None]:
    """Return the last period in which the model sees each series."""
    facts = result.facts
    return {name: facts["last_figures"].get(name, facts["origin"]) for name in facts["shown"]}


def _age(period: str, now: int) -> int:
    """Return the quarters from a period's end to the present. A period without a date is never old."""
    return now - (closing_quarter(period) or now)


def _place(dates: Sequence[str], now: int) -> int | None:
    """Return the index of the period a year ahead, or of the present if later; None if all are past."""
    year_ahead = min(round(1 / Timeline(dates).step), len(dates)) - 1
    return next((place for place in range(year_ahead, len(dates)) if _age(dates[place], now) <= 0), None)

"""Parts of the report's tables that several analyses print."""

from collections.abc import Mapping, Sequence

from irandsge.analyses.presentation import Presentation
from irandsge.document.cells import fixed
from irandsge.document.content import Cell, Column
from irandsge.results.tables import Row, distinct, value


def loss_caption(show: Presentation, weights: Mapping[str, float]) -> str:
    """Return the sentence that gives a loss's formula in words."""
    language, parts = show.language, []
    for term, weight in weights.items():
        names = language.join(show.label(name.strip()) for name in term.split(","))
        moment = show.say("loss_covariance" if "," in term else "loss_variance", name=names)
        weighted = show.say("loss_weighted", weight=language.digits(f"{weight:g}"), term=moment)
        parts.append(moment if weight == 1 else weighted)
    return show.say("loss_caption", formula=" + ".join(parts))


def by_horizon(
    show: Presentation, second: str, lines: Sequence[tuple[str, str, Sequence[Row], str]], decimals: int
) -> tuple[list[Column], list[list[Cell]]]:
    """Return a table's columns, one a horizon, and its rows, each with any intervals under it.

    A line is a variable, its label under the heading `second`, its rows, and the column that has its numbers.
    """
    say, horizons = show.say, distinct(show.table.rows, "horizon")
    columns = [Column(say("variable"), "heading"), Column(say(second), "label")]
    columns += [Column(show.language.digits(x), group=say("analysis_horizon")) for x in horizons]
    printed: list[list[Cell]] = []
    for name, label, rows, key in lines:
        printed.append([show.label(name), label, *(fixed(value(row, key), decimals) for row in rows)])
        if any(intervals := [show.interval(row, key, decimals) for row in rows]):
            printed.append([show.label(name), say("interval", percent=90), *intervals])
    return columns, printed

"""One estimation in words: whether it converged, how it fits, its table, and the warnings that matter."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from irandsge.api.summary.wording import some_of
from irandsge.base.files import read_csv, read_json
from irandsge.base.notices import Notice

Rows = Sequence[Mapping[str, str]]

# The warnings that can change a conclusion, gravest first. The report has the others too.
GRAVE = (
    *("unconverged", "one_chain", "not_identified", "not_identified_jointly", "mean_unsolvable"),
    *("units_mean", "units_scale", "perhaps_logarithms", "guard_broken", "several_modes"),
    *("updated", "filtered_data_only", "mean_unsupported"),
    *("mode_at_edge", "implausible", "repeats_prior", "prior_conflict", "large_measurement_error"),
    *("identification_unchecked", "unit_change", "sources_disagree"),
)
_BENCHMARKS = {"ar": "autoregressions", "bvar": "a Minnesota VAR"}
_HEADINGS = {
    "prior_mean": "prior mean",
    "mean": "mean",
    "sd": "sd",
    "hpd_low": "{:g}% from",
    "hpd_high": "to",
    "r_hat": "R-hat",
    "ess_bulk": "ESS",
}


def convergence(facts: Mapping[str, Any], rows: Rows) -> str:
    """From posterior.json and summary.csv."""
    r_hats, sizes = ([float(row[name]) for row in rows if row[name]] for name in ("r_hat", "ess_bulk"))
    figures = [f"largest R-hat {max(r_hats):.3f}"] if r_hats else []
    figures += [f"smallest effective sample {min(sizes):,.0f}"] if sizes else []
    verdict = "converged" if facts["converged"] else "has NOT converged"
    return f"{verdict} ({', '.join(figures)})" if figures else verdict


def fit(rows: Rows) -> str:
    """From fit.csv. A gap within twice a benchmark's simulation error is not called either way."""
    found = {row["name"]: row for row in rows if row["log_marginal"]}
    if "model" not in found:
        return "There is no marginal likelihood."
    own, comparisons = float(found["model"]["log_marginal"]), []
    for name in (each for each in _BENCHMARKS if each in found):
        gap = own - float(found[name]["log_marginal"])
        if abs(gap) <= max(2 * float(found[name]["simulation_error"] or 0), 0.05):
            comparisons.append(f"about as well as {_BENCHMARKS[name]}")
        else:
            unit = "" if any("log points" in each for each in comparisons) else " log points"
            verdict = "better" if gap > 0 else "worse"
            comparisons.append(f"{verdict} than {_BENCHMARKS[name]} (by {abs(gap):.1f}{unit})")
    if not comparisons:
        return f"The log marginal likelihood is {own:.1f}; there is no benchmark."
    return f"The model fits {' and '.join(comparisons)}."


def grave_warnings(notices: Iterable[Notice]) -> list[str]:
    """One sentence or two for each kind, gravest first, with long lists of names cut short."""
    by_code: dict[str, dict[str, Notice]] = {code: {} for code in GRAVE}
    for each in notices:
        if each["code"] in by_code:
            by_code[each["code"]][each["text"]] = each
    return [_as_one(list(found.values())) for found in by_code.values() if found]


def _as_one(notices: Sequence[Notice]) -> str:
    text, names = notices[0]["text"], notices[0]["args"].get("parameters", "")
    if names:
        # Names such as `corr a, b` hold a comma, so a list that has one is left whole.
        separator = "; " if "; " in names else ", "
        if separator == "; " or "corr " not in names:
            text = text.replace(names, some_of(names.split(separator)), 1)
    return text + (f" ({len(notices) - 1} more like it.)" if len(notices) > 1 else "")


def posterior_table(folder: Path) -> str:
    """The main columns of a posterior's summary.csv, aligned."""
    rows = read_csv(folder / "summary.csv")
    percent = 100 * read_json(folder / "posterior.json").get("coverage", 0.9)
    cells = [["parameter", *(each.format(percent) for each in _HEADINGS.values()), ""]]
    for row in rows:
        marks = ["not converged"] * (row["converged"] != "true")
        marks += ["as its prior"] * (row["repeats_prior"] == "true")
        cells.append([row["parameter"], *(_cell(name, row[name]) for name in _HEADINGS), ", ".join(marks)])
    return _aligned(cells)


def estimates_table(folder: Path) -> str:
    """The estimates.csv of maximum likelihood, aligned."""
    rows = read_csv(folder / "estimates.csv")
    body = ([row["parameter"], _cell("value", row["value"]), _cell("sd", row["sd"]), ""] for row in rows)
    return _aligned([["parameter", "estimate", "sd", ""], *body])


def _cell(column: str, text: str) -> str:
    if not text:
        return "-"
    value = float(text)
    usual = ".4f" if not value or 0.001 <= abs(value) < 1e5 else ".2e"
    return format(value, {"r_hat": ".3f", "ess_bulk": ".0f"}.get(column, usual))


def _aligned(cells: Sequence[Sequence[str]]) -> str:
    """Names to the left, numbers to the right, and a last column of remarks."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), remark]).rstrip()
        for name, *numbers, remark in cells
    )
    return "\n".join(lines)

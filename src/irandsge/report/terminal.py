"""Results in a few lines of plain text: what a run of the workflow or an estimation ends with.

Only stored files are read, and nothing heavy is imported.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from irandsge.base.files import read_csv, read_json
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.results.tables import Row

WIDTH = 100
# Shared among the estimates, but each may show two.
_WARNINGS_SHOWN, _LEAST_EACH = 8, 2
_OTHERS_SHOWN = 3
_VERDICTS = {
    "holds": "hold",
    "variant": "hold only in a variant",
    "fails": "fail",
    "untestable": "cannot be tested",
}
_READ = (
    *("*/*/posterior/posterior.json", "*/*/fit.csv", "*/*/fit.json", "*/*/scenario.json", "*/*/backtest.csv"),
    *("data/series/*.json", "data/checks/*.json", "claims.csv", "changes.csv", "compare.csv"),
    *("report/index.html", "report/*/index.html", "report/fa/*/index.html"),
)
# The warnings that can change a conclusion, gravest first. The report has the others too.
GRAVE = (
    *("unconverged", "one_chain", "not_identified", "not_identified_jointly", "mean_unsolvable"),
    *("units_mean", "units_scale", "perhaps_logarithms", "guard_broken", "several_modes"),
    *("updated", "filtered_data_only", "mean_unsupported"),
    *("mode_at_edge", "implausible", "repeats_prior", "prior_conflict", "large_measurement_error"),
    *("identification_unchecked", "unit_change", "sources_disagree", "source_kept_as_own"),
)
_BENCHMARKS = {
    "ar": "autoregressions",
    "bvar": "a Minnesota VAR",
    "sv_var": "a VAR with stochastic volatility",
}
_HEADINGS = {
    "prior_mean": "prior mean",
    "mean": "mean",
    "sd": "sd",
    "hpd_low": "{:g}% from",
    "hpd_high": "to",
    "r_hat": "R-hat",
    "ess_bulk": "ESS",
}
_SHOWN_OF_A_KIND = 3
_NOUNS = {"claim": "verdict", "series": "series change", "posterior": "estimate", "ratio": "calibrated value"}
_NOW = {"holds": "now holds", "fails": "now fails", "untestable": "can no longer be tested"}
_BEFORE = {"holds": "it held", "fails": "it failed", "untestable": "it could not be tested"}
_REVISION = re.compile(r"(.+) (\d{4}\S*)(?: \(\+(\d+)\))?")
_COVERAGE = re.compile(r"(\S+)-(\S+) \((\d+)\)")


def summarise_study(
    folder: Path | str = ".", files: Iterable[Path | str] | None = None, moved: bool = True
) -> str:
    """Say what converged, how it fits, the outlook, what to heed, what moved, and where the report is.

    Parameters
    ----------
    folder
        The study.
    files
        The result files to go by, from the study's folder. By default all, whether up to date or not.
    moved
        False if it is known that no number has moved since `changes.csv` was last read.

    Examples
    --------
    >>> print(irandsge.summarise_study("my_study"))  # doctest: +SKIP
    """
    results = _Results(Path(folder, "results"), files)
    if files is None and not any(map(results.find, _READ)):
        raise UserError("there are no results here", file=folder, remedy="Name a study that has been run.")
    try:
        parts = [
            list(_estimates(results)),
            list(_outlook(results)),
            list(_other_warnings(results)),
            list(_moves(results, moved)),
            [*_counts(results), *_where(results), *wrapped(f"Next: {_next_step(results)}", "", "  ")],
        ]
    except (KeyError, ValueError, TypeError) as error:
        remedy = "Run the workflow, which puts it back."
        raise UserError("this result is damaged", file=results.last_read, remedy=remedy) from error
    return "\n\n".join("\n".join(part) for part in parts if part)


class _Results:
    def __init__(self, root: Path, files: Iterable[Path | str] | None) -> None:
        self.root = self.last_read = root
        self.only = None if files is None else {root.parent / each for each in files}

    def find(self, pattern: str) -> list[Path]:
        return sorted(
            path
            for path in self.root.glob(pattern)
            if self.has(path) and not any(part.startswith(".") for part in path.relative_to(self.root).parts)
        )

    def has(self, path: Path) -> bool:
        return path.is_file() and (self.only is None or path in self.only)

    def read(self, path: Path, reader: Callable[[Path], Any] = read_json) -> Any:
        self.last_read = path
        return reader(path)

    def notices(self, *paths: Path) -> list[Notice]:
        return [each for path in paths if self.has(path) for each in self.read(path)["notices"]]

    def name(self, path: PurePath) -> str:
        return path.relative_to(self.root).as_posix()

    @property
    def fronts(self) -> list[Path]:
        return [*self.find("report/index.html"), *self.find("report/fa/index.html")]

    @property
    def estimated(self) -> list[Path]:
        """The folders of the estimated scenarios."""
        return [path.parents[1] for path in self.find("*/*/posterior/posterior.json")]


def _estimates(results: _Results) -> Iterator[str]:
    scenarios = results.estimated
    for scenario in scenarios:
        facts = scenario / "posterior/posterior.json"
        verdict = convergence(results.read(facts), results.read(facts.with_name("summary.csv"), read_csv))
        yield from wrapped(f"{results.name(scenario)} {verdict}.", "", "  ")
        if results.has(scenario / "fit.csv"):
            yield from wrapped(fit(results.read(scenario / "fit.csv", read_csv)))
        notices = results.notices(facts, scenario / "fit.json", scenario / "scenario.json")
        # The other notices of the observables repeat those of their series.
        observed = results.notices(scenario / "inputs/observables.json")
        notices += [each for each in observed if each["code"] == "filtered_data_only"]
        # The verdict has said that one.
        warnings = grave_warnings(each for each in notices if each["code"] != "unconverged")
        room = max(_LEAST_EACH, _WARNINGS_SHOWN // len(scenarios))
        for text in warnings[:room]:
            yield from wrapped(text, "  ! ")
        if more := warnings[room:]:
            yield f"  ! The report has {counted(len(more), 'more warning')} of this weight."


def _outlook(results: _Results) -> Iterator[str]:
    """What the front page says of each estimated model's outlook, once there is such a page."""
    if not (results.estimated and results.fronts):
        return
    from irandsge.analyses.forecast.brief import outlook_in_brief
    from irandsge.document.wording.language import Language
    from irandsge.views.catalogue import read_catalogue
    from irandsge.views.scenario import ModelResults

    series, models = read_catalogue(results.root).values(), dict[str, list[str]]()
    for name in dict.fromkeys(each.parent.name for each in results.estimated):
        # The page may be older than a run that was cut short, and left this model's results incomplete.
        with suppress(UserError):
            model = ModelResults(results.root, name, Language("en"), results.only)
            models.setdefault(outlook_in_brief(model, series).text, []).append(name)
    for text, names in models.items():
        yield from wrapped(f"Outlook of {', '.join(names)}. {text}", "", "  ")


def _other_warnings(results: _Results) -> Iterator[str]:
    """The warnings about the data, and about scenarios that are only calibrated."""
    said = {each["text"] for x in results.estimated for each in results.notices(x / "scenario.json")}
    subjects: dict[str, dict[str, None]] = {}
    for path in [*results.find("data/*/*.json"), *results.find("*/*/scenario.json")]:
        subject = results.name(path.parent) if path.name == "scenario.json" else path.stem
        for each in results.notices(path):
            if each["code"] in GRAVE and each["text"] not in said:
                subjects.setdefault(each["text"], {})[subject] = None
    if subjects:
        yield "Other warnings:"
    for text, names in list(subjects.items())[:_OTHERS_SHOWN]:
        named = len(names) == 1 and text.startswith((f"{next(iter(names))}:", f"{next(iter(names))} "))
        yield from wrapped(text if named else f"{some_of(list(names), 2)}: {text}", "  ! ")
    if len(subjects) > _OTHERS_SHOWN:
        yield f"  ! The report has {len(subjects) - _OTHERS_SHOWN} more."


def _moves(results: _Results, moved: bool) -> Iterator[str]:
    for path in results.find("changes.csv"):
        if moved and (rows := results.read(path, read_csv)):
            yield f"What moved since the last run with other numbers ({path.as_posix()}):"
            yield from (line for sentence in moves_in_words(rows) for line in wrapped(sentence))
        elif not moved:
            yield "No series, calibrated value, estimate or verdict has moved since the last run."


def _counts(results: _Results) -> Iterator[str]:
    counts = {
        "series": results.find("data/series/*.json"),
        "scenarios solved": results.find("*/*/scenario.json"),
    }
    if made := [f"{what.capitalize()}: {len(found)}." for what, found in counts.items() if found]:
        yield " ".join(made)
    for path in results.find("claims.csv"):
        verdicts = Counter(row["verdict"] for row in results.read(path, read_csv))
        if told := [f"{words}: {verdicts[key]}" for key, words in _VERDICTS.items() if verdicts[key]]:
            yield f"Claims that {'; '.join(told)}."


def _where(results: _Results) -> Iterator[str]:
    pages = [*results.find("report/*/index.html"), *results.find("report/fa/*/index.html")]
    own = [each for each in pages if each.parent.name not in ("data", "fa")]
    # With one model, its page is what the reader wants.
    alone = len({each.parent.name for each in own}) == 1
    if pages := own if alone else results.fronts or pages:
        yield from wrapped(f"Report: {some_of([each.as_posix() for each in pages], 2)}", "", "  ")
    if any(each.with_name("report.docx").is_file() for each in own):
        yield "For Word: report.docx, in the folder of a model's page."
    tables = [*results.find("*/*/backtest.csv"), *results.find("compare.csv")]
    if tables:
        yield from wrapped(f"Comparisons: {some_of([each.as_posix() for each in tables], 2)}", "", "  ")


def _next_step(results: _Results) -> str:
    stuck = [x for x in results.estimated if not results.read(x / "posterior/posterior.json")["converged"]]
    if stuck:
        facts = results.read(stuck[0] / "posterior/posterior.json")
        longer = f"set `max_draws` to {4 * facts['draws']}"
        change = "set `chains` to 2 or more" if facts["chains"] == 1 else longer
        return f"under `estimation` in config.yaml, {change}, and run again. The draws so far are kept."
    if not results.fronts:
        return "`snakemake --cores all` makes the rest, and the report."
    if results.estimated and not results.find("*/*/backtest.csv"):
        return "`snakemake --cores all backtest report` tests the forecasts on past data."
    return "open the report in a browser. After an edit, the same command redoes only what it affects."


def convergence(facts: Mapping[str, Any], rows: Sequence[Row]) -> str:
    """Say whether the chains converged, from posterior.json and the rows of summary.csv."""
    r_hats, sizes = ([float(row[name]) for row in rows if row[name]] for name in ("r_hat", "ess_bulk"))
    figures = [f"largest R-hat {max(r_hats):.3f}"] if r_hats else []
    figures += [f"smallest effective sample {min(sizes):,.0f}"] if sizes else []
    verdict = "converged" if facts["converged"] else "has NOT converged"
    return f"{verdict} ({', '.join(figures)})" if figures else verdict


def fit(rows: Sequence[Row]) -> str:
    """Say how the model fits, from fit.csv. A gap within twice the simulation error counts as a tie."""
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
    *others, last = comparisons
    return f"The model fits {', '.join(others)} and {last}." if others else f"The model fits {last}."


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
    """A table as text: names to the left, numbers to the right, and a last column of remarks."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:]), remark]).rstrip()
        for name, *numbers, remark in cells
    )
    return "\n".join(lines)


def moves_in_words(rows: Sequence[Row]) -> Iterator[str]:
    """The rows of changes.csv as sentences: verdicts first, then data, estimates and calibration."""
    rest = []
    for kind, noun in _NOUNS.items():
        # Scenarios that extend another move with it, which is said once.
        distinct: dict[tuple[str, ...], Row] = {}
        for row in (each for each in rows if each["kind"] == kind):
            distinct.setdefault((row["model"], row["name"], row["before"], row["after"]), row)
        ranked = sorted(distinct.values(), key=_size, reverse=True)
        yield from map(_sentence, ranked[:_SHOWN_OF_A_KIND])
        if more := ranked[_SHOWN_OF_A_KIND:]:
            rest.append(counted(len(more), f"more {noun}"))
    if rest:
        yield f"And {', '.join(rest)}."


def _size(row: Row) -> float:
    """The relative size of a change. One that is not of a number ranks above all that are."""
    try:
        before, after = float(row["before"]), float(row["after"])
    except ValueError:
        return 2.0
    return abs(after - before) / (abs(after) + abs(before) or 1.0)


def _sentence(row: Row) -> str:
    where, name, before, after = f"{row['model']}/{row['scenario']}", row["name"], row["before"], row["after"]
    if row["kind"] == "claim":
        return f"Claim {name} of {where} {_NOW[after]}; {_BEFORE[before]} before."
    if row["kind"] == "posterior":
        return f"The estimate of {name} in {where} {_went(before, after)}."
    if row["kind"] == "ratio":
        return f"The calibrated {name} in {where} {_went(before, after)}."
    if "(" not in before + after and (revision := _REVISION.fullmatch(name)):
        series, period, others = revision.groups()
        more = f", and {counted(int(others), 'other period')} moved less" if others else ""
        return f"The series {series} was revised: {period} {_went(before, after)}{more}."
    return f"The series {name} now has {_coverage(after)}; it had {_coverage(before)}."


def _went(before: str, after: str) -> str:
    """Say how a number moved, with just enough digits to tell the two apart."""
    old, new = float(before), float(after)
    digits = next((each for each in range(4, 17) if f"{old:.{each}g}" != f"{new:.{each}g}"), 17)
    return f"{'rose' if new > old else 'fell'} from {old:.{digits}g} to {new:.{digits}g}"


def _coverage(text: str) -> str:
    found = _COVERAGE.fullmatch(text)
    return f"{counted(int(found[3]), 'value')}, {found[1]} to {found[2]}" if found else "no values"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str], most: int = 4) -> str:
    """`a, b, c, d and 7 more`."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def wrapped(text: str, first: str = "  ", later: str = "    ") -> list[str]:
    """Break the text into lines, keeping paths and names whole."""
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )

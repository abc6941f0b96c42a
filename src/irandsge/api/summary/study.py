"""A study's results in a few lines: what a run of the workflow ends with."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from irandsge.api.summary.estimate import GRAVE, convergence, fit, grave_warnings
from irandsge.api.summary.moves import moves_in_words
from irandsge.api.summary.wording import counted, some_of, wrapped
from irandsge.base.files import read_csv, read_json
from irandsge.base.notices import Notice
from irandsge.errors import UserError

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
        """The scenarios' folders."""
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
    from irandsge.document.wording.language import Language
    from irandsge.report.sections.outlook_in_brief import outlook_in_brief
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
    """Of the data, and of scenarios that are only calibrated."""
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

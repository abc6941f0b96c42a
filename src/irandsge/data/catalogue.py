"""What each series is made from: the questions that the workflow asks while it plans."""

from pathlib import Path

from irandsge.data.formula import formula_names
from irandsge.data.settings import DataSettings, Fetch, SeriesEntry, Source
from irandsge.data.vintages import download_path, indicator_path, indicators_of
from irandsge.errors import UserError, did_you_mean

SNAPSHOT = Path("data/raw/snapshot")
SNAPSHOT_REGISTER = SNAPSHOT / "register.csv"


def entry_for(name: str, settings: DataSettings) -> SeriesEntry:
    if name not in settings.series:
        remedy = did_you_mean(name, settings.series) or "Add it under data.series."
        raise UserError(f"there is no series '{name}'", file="config.yaml", remedy=remedy)
    return settings.series[name]


def config_mistake(name: str, cause: str, remedy: str) -> UserError:
    return UserError(cause, file="config.yaml", place=f"data.series.{name}", remedy=remedy)


def settings_for(name: str, settings: DataSettings, check: bool = False) -> DataSettings:
    """Only what `write_series` reads or, with `check`, `write_check`, so that no other edit reruns it."""
    entry = entry_for(name, settings)
    if check:
        brief = SeriesEntry(label=entry.label, units=entry.units, measure=entry.measure)
        return DataSettings(sample=settings.sample, filters=settings.filters, series={name: brief})
    vintage = settings.fetch.vintage if any(source.worldbank for source in entry.sources) else None
    parents = {parent: SeriesEntry() for parent in entry.parents()}
    return DataSettings(fetch=Fetch(vintage=vintage), series={**parents, name: entry})


def series_inputs(name: str, settings: DataSettings, root: Path) -> tuple[list[Path], list[str]]:
    """The raw files that the series reads, as `root / path`, and the series it is derived from."""
    entry = entry_for(name, settings)
    files = [path for source in entry.sources for path in source_files(name, source, settings, root)]
    return list(dict.fromkeys(files)), entry.parents()


def source_files(name: str, source: Source, settings: DataSettings, root: Path) -> list[Path]:
    """Empty for a source that has not been fetched, and for a formula."""
    if source.file:
        return [_user_file(name, root / source.file)]
    if source.snapshot:
        files = [snapshot_file(name, each, root) for each in formula_names(source.snapshot)]
        return [*files, root / SNAPSHOT_REGISTER]
    if source.url:
        path = download_path(source, root)
        return [path] if path.is_file() else []
    paths = [indicator_path(each, root, settings.fetch.vintage) for each in indicators_of(source).values()]
    return [path for path in paths if path] if all(paths) else []


def snapshot_file(name: str, wanted: str, root: Path) -> Path:
    """The file that holds a snapshot series, which is named `FILE.SERIES`."""
    if not (root / SNAPSHOT_REGISTER).is_file():
        raise config_mistake(
            name, f"the bundled data is missing from {SNAPSHOT}", "Copy it from a new `irandsge init` folder."
        )
    files = {path.stem: path for path in (root / SNAPSHOT).glob("*.csv") if path != root / SNAPSHOT_REGISTER}
    file, _, series = wanted.partition(".")
    if file not in files or not series:
        remedy = f"Write FILE.SERIES, as in pwt.pop; {SNAPSHOT_REGISTER} lists them."
        raise config_mistake(name, f"the snapshot has no series '{wanted}'", remedy)
    return files[file]


def _user_file(name: str, path: Path) -> Path:
    if path.is_file():
        return path
    if path.is_dir():
        raise config_mistake(name, f"{path} is a folder", "Name a file in it.")
    neighbours = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
    remedy = did_you_mean(path.name, neighbours) or "Paths are relative to the study folder."
    raise config_mistake(name, f"{path} does not exist", remedy)

"""A file that the user has put in the study."""

from pathlib import Path

from irandsge.base.addresses import is_address
from irandsge.data.providers.provider import Provider, Published, Reading, Request
from irandsge.data.readers.options import ReadOptions
from irandsge.data.settings import Aggregation, Source, config_mistake
from irandsge.data.transform.formula import formula_names
from irandsge.data.years import year_of_code
from irandsge.errors import did_you_mean

_DAYS_TO_MONTH = {"flow": "sum", "stock": "last"}


class LocalFile(Provider):
    from_user = True

    def files(self, request: Request) -> list[Path]:
        if is_address(request.source.wanted):
            raise config_mistake(request.name, "its 'file' is a web address", "Give that as a 'feed'.")
        path = request.root / request.source.wanted
        if path.is_file():
            return [path]
        if path.is_dir():
            raise config_mistake(request.name, f"{path} is a folder", "Name a file in it.")
        neighbours = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        remedy = did_you_mean(path.name, neighbours) or "Paths are relative to the study folder."
        raise config_mistake(request.name, f"{path} does not exist", remedy)

    def read(self, request: Request, files: list[Path]) -> Reading:
        return read_named_series(files[0], request.source, request.measure)


def read_named_series(path: Path, source: Source, measure: Aggregation | None = None) -> Reading:
    """The series of a file that the source's `series` or `compute`, and its `read`, select."""
    from irandsge.data.readers.read import read_series

    names: list[str | None] = [*formula_names(source.compute)] if source.compute else [source.series]
    options = source.read or ReadOptions()
    found = {name: read_series(path, name, options) for name in names}
    # Only now, since `daily` would also let a slip among months pass for daily figures.
    is_daily = any(each["code"] == "read_daily" for raw in found.values() for each in raw.notices)
    if is_daily and not options.daily and measure in _DAYS_TO_MONTH:
        options = options.model_copy(update={"daily": _DAYS_TO_MONTH[measure]})
        found = {name: read_series(path, name, options) for name in names}
    series = {
        name or raw.name: Published(
            raw.values,
            f"{path.name}: {source.compute or raw.name}",
            year=year_of_code(raw.name) if options.country == "IRN" else None,
        )
        for name, raw in found.items()
    }
    return Reading(series, source.compute, [each for raw in found.values() for each in raw.notices])
